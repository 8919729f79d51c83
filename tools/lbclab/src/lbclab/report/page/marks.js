// SPDX-License-Identifier: GPL-2.0
// The events and the warm-up, as marks on an axis of time: { warmup, events: [{ time, text }] }.
/* global Chart, counted, ruler, shortened */
/* exported marksOf, marksScale, paintMarks, eventsNear */

// In pixels: the strip above a plot that has the marks' words, and the least room for any.
const MARKS_ROW = 15;
const LEAST_WORDS = 45;
const NEAR_EVENT = 6;
const MARK_COLOUR = "#6a3d9a";

// Those in the span, if any. An event that only some of the runs have says which.
function marksOf(runs, [start, end]) {
	const found = new Map();
	const warmup = Math.min(...runs.map(run => run.figures.warmup || 0));

	for (const run of runs)
		for (const event of run.detail.events.filter(({ time }) => time >= start && time <= end)) {
			const key = `${event.time} ${event.text}`;

			if (!found.has(key)) found.set(key, { ...event, runs: [] });
			found.get(key).runs.push(run);
		}
	const whose = some => (some.length > 1 ? counted(some.length, "run") : some[0].label);
	const events = [...found.values()]
		.map(({ time, text, runs: some }) => ({
			time,
			text: some.length < runs.length ? `${text} (${whose(some)})` : text,
		}))
		.sort((a, b) => a.time - b.time);

	return (events.length > 0 || warmup > start) && { warmup, events };
}

// An axis with nothing on it, which keeps the strip free.
function marksScale() {
	return {
		type: "linear",
		position: "top",
		grid: { display: false, drawBorder: false },
		ticks: { display: false },
		afterFit: scale => (scale.height = MARKS_ROW),
	};
}

function paintMarks({ ctx, width, chartArea: area, scales: { x } }, { warmup, events }) {
	const places = events.map(({ time }) => x.getPixelForValue(time));
	const write = (text, from, to) =>
		to - from >= LEAST_WORDS && ctx.fillText(shortened(text, to - from), from, area.top - 7);

	Object.assign(ctx, { font: ruler.font, textAlign: "left", textBaseline: "middle" });
	if (warmup > x.min) {
		const right = Math.min(x.getPixelForValue(warmup), area.right);

		ctx.fillStyle = "#59636e22";
		ctx.fillRect(area.left, area.top, right - area.left, area.height);
		ctx.fillStyle = Chart.defaults.color;
		write("warm-up", area.left, Math.min(width, ...places) - 4);
	}
	Object.assign(ctx, { fillStyle: MARK_COLOUR, strokeStyle: MARK_COLOUR, lineWidth: 1 });
	ctx.setLineDash([4, 3]);
	ctx.beginPath();
	for (const place of new Set(places.map(pixel => Math.floor(pixel) + 0.5))) {
		ctx.moveTo(place, area.top - MARKS_ROW + 2);
		ctx.lineTo(place, area.bottom);
	}
	if (places.length) ctx.stroke();
	places.forEach((place, i) => {
		const together = events.filter(({ time }) => time === events[i].time);

		write(together.map(({ text }) => text).join("; "), place + 4, (places[i + 1] || width) - 4);
	});
}

function eventsNear({ scales: { x } }, { events }, pixel) {
	return events.filter(({ time }) => Math.abs(x.getPixelForValue(time) - pixel) <= NEAR_EVENT);
}
