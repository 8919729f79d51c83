// SPDX-License-Identifier: GPL-2.0
// Turn a drawing into a configuration of Chart.js. A drawing has:
//
//   x, y    axes: { title, unit, log, min, max, ticks: [{ value, label }], named }
//   lines   [{ label, colour, dash, dots, joined, stepped, points: [{ x, y, low, high }] }]
//   heat    for a heat map, whose lines are its rows: { title, unit, max, field }
//   marks   events and the warm-up, as marks.js has them
//   level   if the pointer picks points by their height
//   shows   what its menus have chosen, as words for the name and the caption of a saved file
//   caption a title, which only a saved file has
//   empty   what to say instead, if there is nothing to draw
/* global Chart, UNITS, element, format, marksScale, paintMarks, prefixFor */
/* exported CAPTION_ROW, SHADES, captionRows, configure, heightOf, ruler, shade, shortened */

const MOST_IN_LEGEND = 16;
// From none to the most, and ever darker, so that it reads in grey too.
const RAMP = [
	[255, 247, 188],
	[161, 218, 180],
	[65, 182, 196],
	[34, 94, 168],
	[8, 29, 88],
];
const SHADES = 48;
// An axis is logarithmic only if its values span this factor.
const LOG_SPAN = 10;
const BAR_ROOM = 62;
// In pixels: a row of the legend, and what an entry takes besides its text.
const LEGEND_ROW = 21;
const LEGEND_ENTRY = 31;
const CAPTION_ROW = 16;
// Of a heat map whose rows have names, each of which must show.
const NAMED_ROW = 16;
// The least pixels between two labels of an axis.
const LABEL_GAP = 8;

const ruler = element("canvas").getContext("2d");

Object.assign(Chart.defaults, { color: "#39424c", animation: false, locale: "en-US" });
Chart.defaults.font.family = "Helvetica, Arial, sans-serif";
ruler.font = `12px ${Chart.defaults.font.family}`;

function titled(title, prefix) {
	return prefix ? `${title} (${prefix})` : title;
}

function hasLegend({ heat, lines }) {
	return !heat && lines.length <= MOST_IN_LEGEND && lines.some(line => line.label);
}

// A label that is too long loses its middle.
function fitted(label, width) {
	let text = label;

	for (let keep = 60; ruler.measureText(text).width > width - 2 * LEGEND_ENTRY && keep; keep--)
		text = `${label.slice(0, keep)}…${label.slice(-keep)}`;
	return text;
}

// Words that are too long lose their end.
function shortened(words, width) {
	let text = words;

	for (let keep = 120; ruler.measureText(text).width > width && keep; keep--)
		text = `${words.slice(0, keep)}…`;
	return text;
}

// The caption, broken into rows that fit.
function captionRows({ caption }, width) {
	const rows = [];

	for (const word of caption ? caption.split(" ") : []) {
		const longer = `${rows[rows.length - 1]} ${word}`;

		if (rows.length && ruler.measureText(longer).width < width - 20)
			rows[rows.length - 1] = longer;
		else rows.push(fitted(word, width));
	}
	return rows;
}

// A long legend or caption adds to the height, and takes nothing from the plot.
function heightOf(drawing, width) {
	const above = (captionRows(drawing, width).length + Boolean(drawing.marks)) * CAPTION_ROW,
		count = drawing.lines.length;
	let rows = 1,
		used = 0;

	if (drawing.heat) {
		const named = drawing.y.named ? drawing.y.ticks.length * NAMED_ROW : 0;

		return above + 60 + Math.max(Math.min(count * 22, 260), count, named, 110);
	}
	for (const { label } of hasLegend(drawing) ? drawing.lines : []) {
		const entry = ruler.measureText(fitted(label, width)).width + LEGEND_ENTRY;

		[rows, used] = used + entry > width - 20 ? [rows + 1, entry] : [rows, used + entry];
	}
	return above + 250 + rows * LEGEND_ROW;
}

// 1, 2, 5, 10 and so on, from just below @min to just above @max.
function roundNumbers(min, max) {
	const values = [];

	for (let power = Math.floor(Math.log10(min)); power <= Math.log10(max) + 1; power++)
		values.push(...[1, 2, 5].map(step => Number(`${step}e${power}`)));
	return values.filter((value, i) => !(values[i + 1] <= min) && !(values[i - 1] >= max));
}

function extent(lines, fields) {
	let min = Infinity,
		max = -Infinity;

	for (const { points } of lines)
		for (const point of points)
			for (const field of fields) {
				min = point[field] < min ? point[field] : min;
				max = point[field] > max ? point[field] : max;
			}
	return min <= max ? [min, max] : [1, 1];
}

function scale(axis, [least, most]) {
	const { unit = UNITS.count } = axis;
	const log = axis.log && most > least * LOG_SPAN;
	const [factor, prefix] = prefixFor(axis.max === undefined ? most : axis.max, unit);
	const made = {
		type: log ? "logarithmic" : "linear",
		min: axis.min,
		max: axis.max,
		beginAtZero: !log,
		reverse: axis.reverse,
		title: { display: true, text: titled(axis.title, !log && !axis.ticks && prefix) },
		grid: { color: "#e9ecef", borderColor: "#8a939d", drawOnChartArea: !axis.plain },
		ticks: {
			includeBounds: false,
			maxRotation: 0,
			maxTicksLimit: 9,
			autoSkipPadding: 10,
			precision: unit === UNITS.count && most >= 3 ? 0 : undefined,
			callback: value => format(value / factor, UNITS.count, 9),
		},
	};
	let { ticks } = axis;

	if (log && !ticks) {
		const values = roundNumbers(least, most);
		const labelled = value => values.length < 10 || value.toExponential()[0] === "1";

		ticks = values.filter(labelled).map(value => ({ value, label: format(value, unit) }));
		[made.min, made.max] = [values[0], values[values.length - 1]];
	}
	if (ticks) {
		made.afterBuildTicks = built => {
			built.ticks = ticks.map(tick => ({ ...tick }));
		};
		made.ticks.callback = value => ticks.find(tick => tick.value === value).label;
		made.ticks.maxTicksLimit = 17;
		made.ticks.autoSkip = !axis.named;
		made.ticks.major = { enabled: false };
	}
	return made;
}

// A line, and around it a band from its least values to its greatest.
function datasets(line, order, { width, vector, crowded }) {
	const { colour, points, dots, joined = true } = line;
	const shared = {
		label: fitted(line.label, width),
		order,
		hidden: line.hidden,
		pointRadius: 0,
		borderJoinStyle: "round",
		// With segments, Chart.js draws by the context's own calls, and not by a Path2D.
		segment: vector ? {} : undefined,
	};
	const edge = field => ({
		...shared,
		role: field,
		data: points.map(point => ({ x: point.x, y: point[field] })),
		order: order + 1e6,
		borderColor: joined ? colour + "70" : colour,
		backgroundColor: colour + (crowded ? "12" : "28"),
		borderWidth: field === "high" ? 0.6 : 0,
		fill: field === "high" && joined && "+1",
		showLine: joined,
		pointStyle: "line",
		pointRadius: joined ? 0 : 5,
		pointBorderWidth: 2,
	});
	const main = {
		...shared,
		role: "line",
		data: points,
		borderColor: colour,
		backgroundColor: colour,
		borderWidth: 1.6,
		borderDash: line.dash,
		showLine: joined,
		clip: dots ? 8 : 1,
		stepped: line.stepped,
		pointRadius: dots || points.length === 1 ? (joined ? 3 : 5) : 0,
	};

	if (points.some(point => point.doubtful))
		main.pointBackgroundColor = points.map(point => (point.doubtful ? "#fff" : colour));
	return points.some(point => point.low < point.high)
		? [main, edge("high"), edge("low")]
		: [main];
}

function shade(level) {
	const place = (level / SHADES) * (RAMP.length - 1);
	const stop = Math.min(Math.floor(place), RAMP.length - 2);

	return `rgb(${RAMP[stop].map((value, i) =>
		Math.round(value + (RAMP[stop + 1][i] - value) * (place - stop)),
	)})`;
}

// The darkest are painted last, so that a peak is never painted over.
function paintCells({ ctx, chartArea, scales: { x, y } }, { lines, heat }) {
	const levels = Array.from({ length: SHADES + 1 }, () => []);
	const across = time =>
		Math.round(Math.min(Math.max(x.getPixelForValue(time), chartArea.left), chartArea.right));

	lines.forEach(({ points }, row) => {
		const [top, bottom] = [row - 0.5, row + 0.5].map(v => Math.round(y.getPixelForValue(v)));

		for (const point of points) {
			const level = Math.ceil(Math.min(point[heat.field] / heat.max, 1) * SHADES);

			if (level && point.x >= x.min)
				levels[level].push([across(point.from), across(point.x), top, bottom]);
		}
	});
	levels.forEach((cells, level) => {
		ctx.fillStyle = shade(level);
		for (const [left, right, top, bottom] of cells)
			ctx.fillRect(left, top, Math.max(right - left, 1), Math.max(bottom - top, 1));
	});
}

function paintBar({ ctx, chartArea: { right, top, bottom, height } }, heat) {
	const [factor, prefix] = prefixFor(heat.max, heat.unit);

	for (let level = 1; level <= SHADES; level++) {
		const edge = Math.round(bottom - ((level - 1) / SHADES) * height);

		ctx.fillStyle = shade(level);
		ctx.fillRect(right + 8, top, 10, edge - top);
	}
	Object.assign(ctx, {
		fillStyle: Chart.defaults.color,
		font: ruler.font,
		textAlign: "left",
		textBaseline: "middle",
	});
	ctx.fillText(format(heat.max / factor), right + 22, top + 4);
	ctx.fillText("0", right + 22, bottom - 4);
	ctx.translate(right + 32, (top + bottom) / 2);
	ctx.rotate(-Math.PI / 2);
	ctx.textAlign = "center";
	ctx.fillText(titled(heat.title, prefix), 0, 0);
}

// A point that stands alone has a bar from its least value to its greatest, in place of a band.
function paintErrorBars({ ctx, scales: { x, y } }, { lines }) {
	for (const { points, colour } of lines.filter(line => line.joined === false && !line.hidden)) {
		Object.assign(ctx, { strokeStyle: colour, lineWidth: 1.4 });
		for (const point of points.filter(({ low, high }) => low < high)) {
			ctx.beginPath();
			ctx.moveTo(x.getPixelForValue(point.x), y.getPixelForValue(point.low));
			ctx.lineTo(x.getPixelForValue(point.x), y.getPixelForValue(point.high));
			ctx.stroke();
		}
	}
}

// Chart.js thins ticks by their number, which leaves uneven ones overlapping.
function spaceLabels({ scales: { x } }) {
	let taken = -Infinity;

	x.ticks = x.ticks.filter(({ value, label }) => {
		const middle = x.getPixelForValue(value),
			half = ruler.measureText(label).width / 2;

		if (middle - half < taken + LABEL_GAP) return false;
		taken = middle + half;
		return true;
	});
}

function painter(drawing) {
	return {
		id: "painter",
		afterLayout: spaceLabels,
		beforeDraw({ ctx, width, height }) {
			ctx.fillStyle = "#fff";
			ctx.fillRect(0, 0, width, height);
		},
		beforeDatasetsDraw: chart => paintErrorBars(chart, drawing),
		afterDraw(chart) {
			const { heat, marks } = drawing;

			for (const paint of [
				() => heat && paintCells(chart, drawing),
				() => heat && paintBar(chart, heat),
				() => marks && paintMarks(chart, marks),
			]) {
				chart.ctx.save();
				paint();
				chart.ctx.restore();
			}
		},
	};
}

function configure(drawing, { width, ratio, vector, onLegend }) {
	const { x, y, heat } = drawing,
		lines = heat ? [] : drawing.lines;
	const shown = lines.filter(line => !line.hidden);
	const look = { width, vector, crowded: shown.length > 3 };

	return {
		type: "line",
		data: { datasets: lines.flatMap((line, i) => datasets(line, i, look)) },
		plugins: [painter(drawing)],
		options: {
			responsive: false,
			devicePixelRatio: ratio,
			parsing: false,
			events: onLegend ? ["click"] : [],
			layout: { padding: { top: 4, right: heat ? BAR_ROOM : 8 } },
			scales: {
				x: scale(x, extent(shown, ["x"])),
				y: scale(y, extent(shown, ["y", "low", "high"])),
				...(drawing.marks ? { xMarks: marksScale() } : {}),
			},
			plugins: {
				title: {
					display: Boolean(drawing.caption),
					text: captionRows(drawing, width),
					font: { weight: "normal", lineHeight: `${CAPTION_ROW}px` },
					padding: { bottom: heat ? 4 : 0 },
				},
				tooltip: { enabled: false },
				legend: {
					display: hasLegend(drawing),
					align: "start",
					onClick: (event, item, { chart }) =>
						onLegend(lines[chart.data.datasets[item.datasetIndex].order].label),
					labels: {
						boxWidth: 16,
						boxHeight: 1,
						padding: 9,
						filter: (item, data) => data.datasets[item.datasetIndex].role === "line",
					},
				},
			},
		},
	};
}
