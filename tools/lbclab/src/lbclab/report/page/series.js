// SPDX-License-Identifier: GPL-2.0
// The kinds of plot against time. A view has the runs that are shown, a port, and a span of time.
/* global Plot, UNITS, format, isNetwork, mapRows, marksOf, portsInView, scopeOf, styleOf */
/* exported CELLS, MOST_PORTS, THROUGHPUT, asTotals, byPort, drawing, lineOf, maps, quantities */

const MOST_PORTS = 8;
const MOST_MAPS = 8;
// The most labels beside a map's rows, if they are numbers, and if they are names.
const MOST_ROW_LABELS = [16, 32];

const CELLS = { title: "Cells", unit: UNITS.count };
const THROUGHPUT = { title: "Throughput", unit: UNITS.rate };
const PATCHES = [
	["peak", "peak"],
	["mean", "mean"],
];
const SWITCH_ONLY = "vomq_pause_slots";

function trackOf(run, port) {
	return port === "all" ? run.detail.switch : run.detail.by_port;
}

function textOf(pairs, name) {
	return pairs.find(([key]) => key === name)[1];
}

function lineOf(view, plot, run, name, port, look) {
	const track = trackOf(run, port);

	return {
		...look,
		busy: Boolean(track) && track.has(name, port),
		points: track ? track.points(name, port, view.span, plot.columns) : [],
	};
}

function timeAxis({ span: [min, max] }) {
	return { title: "Time", unit: UNITS.time, min, max };
}

// @what is the words for what is drawn, besides the runs and the time.
function drawing(view, runs, what, y, lines, none, note) {
	const zoomed = view.span !== view.whole;

	return {
		x: timeAxis(view),
		y,
		lines,
		note,
		marks: marksOf(runs, view.span),
		shows: [
			runs.length === 1 && runs[0].label,
			...what,
			zoomed && view.span.map(time => format(time, UNITS.time, 6)).join(" to "),
		],
		empty: !lines.some(line => line.busy) && none,
	};
}

// That one choice of a menu has nothing to draw says nothing of the others.
function nothingUnder(pairs, name, has) {
	const others = pairs.filter(([other]) => has(other)).map(([, text]) => `“${text}”`);

	return (
		`Nothing was recorded under “${textOf(pairs, name)}”.` +
		(others.length ? ` Choose ${others.join(" or ")}.` : "")
	);
}

function anyPortHas({ detail }, ports, name) {
	return ports.some(({ key }) => detail.by_port.has(name, key));
}

// A total has no spread: it only rises.
function asTotals(lines) {
	for (const point of lines.flatMap(line => line.points)) point.y = point.low = point.high;
}

// What a port's plot cannot have.
function gaps({ runs, port }, names) {
	const unported = runs.filter(run => !run.detail.by_port).map(run => run.label);
	const wide = runs.some(run => run.detail.switch.has(SWITCH_ONLY, "all"));

	if (port === "all") return [];
	return [
		wide && names.includes(SWITCH_ONLY) && "VOMQs' pauses count only for the whole switch.",
		unported.length && `There is no room for the ports of ${unported.join("; ")}.`,
	];
}

// For one run, a line for each quantity. For several, a line a run, and a menu of quantities.
// If all are 0 throughout, a sentence stands for the plot.
function quantities(view, { id, title, y, pairs, none, total, note }) {
	const several = view.runs.length > 1;
	const has = (name, port = view.port) =>
		view.runs.some(run => trackOf(run, port) && trackOf(run, port).has(name, port));
	const present = pairs().filter(([name]) => has(name, "all"));

	if (!present.length) return none;
	return new Plot({
		id,
		title,
		onZoom: view.zoom,
		choices: several ? { quantity: present } : {},
		make(plot) {
			const chosen = several && plot.choice("quantity");
			const lines = several
				? view.runs.map(run =>
						lineOf(view, plot, run, chosen, view.port, {
							label: run.label,
							...run.style,
						}),
					)
				: pairs()
						.map(([name, label], i) =>
							lineOf(view, plot, view.runs[0], name, view.port, {
								label,
								...styleOf(i),
							}),
						)
						.filter(line => line.busy);
			const scope = scopeOf(view);
			const missing = gaps(view, several ? [chosen] : pairs().map(([name]) => name));
			const said = text => [`${scope}.`, text, ...missing].filter(Boolean).join(" ");

			if (total) asTotals(lines);
			return drawing(
				view,
				view.runs,
				[scope, several ? textOf(present, chosen) : title],
				y,
				lines,
				said(several ? nothingUnder(present, chosen, has) : "Nothing was recorded here."),
				said(note && note()),
			);
		},
	});
}

// The ports with the highest peaks in the span, and the one that is chosen.
function byPort(view, { id, title, y, pairs }) {
	const [run] = view.runs;

	return new Plot({
		id,
		title,
		onZoom: view.zoom,
		choices: { quantity: pairs },
		make(plot) {
			const name = plot.choice("quantity"),
				ports = portsInView(view, run);
			const peak = line =>
				ports[line.row].key === view.port
					? Infinity
					: Math.max(...line.points.map(point => point.high));
			const busy = ports
				.map(({ key, label }, row) => lineOf(view, plot, run, name, key, { row, label }))
				.filter(line => line.busy);
			const lines = busy
				.map(line => [peak(line), line])
				.sort((a, b) => b[0] - a[0])
				.slice(0, MOST_PORTS)
				.map(([, line]) => line)
				.sort((a, b) => a.row - b.row);

			lines.forEach((line, i) =>
				Object.assign(line, styleOf(ports.length <= MOST_PORTS ? line.row : i)),
			);
			return drawing(
				view,
				[run],
				[ports.length < run.detail.ports.length && ports[0].switch, textOf(pairs, name)],
				y,
				lines,
				nothingUnder(pairs, name, other => anyPortHas(run, ports, other)),
				busy.length > lines.length &&
					`The ${lines.length} highest of ${busy.length} ports. ` +
						(mapRows(view, run, [run])[0] === "Port"
							? "The map has them all."
							: "Choose a switch to see its own."),
			);
		},
	});
}

function greatest(track, name, port, [start, end], field) {
	const values = track.arrays(name, port)[field === "high" ? 2 : 1];

	return values
		.subarray(track.find(start), track.find(end) + 1)
		.reduce((most, value) => Math.max(most, value), 0);
}

function rowAxis(title, rows, named) {
	const every = 2 ** Math.max(Math.ceil(Math.log2(rows.length / MOST_ROW_LABELS[+named])), 0);

	return {
		title,
		named,
		min: -0.5,
		max: rows.length - 0.5,
		reverse: true,
		plain: true,
		ticks: rows
			.map(({ tick }, value) => ({ value, label: tick }))
			.filter((_, i) => !(i % every)),
	};
}

function mapDrawing(view, plot, run, runs, { y, pairs }) {
	const name = plot.choice("quantity"),
		patch = plot.choice("patch"),
		field = patch === "peak" ? "high" : "y";
	const [kind, rows] = mapRows(view, run, runs);
	const peaks = runs.flatMap(other => {
		const [its, own] = mapRows(view, other, runs);

		return (its === kind ? own : []).map(({ key }) =>
			greatest(other.detail.by_port, name, key, view.span, field),
		);
	});

	return {
		...drawing(
			view,
			[run],
			[textOf(pairs, name), patch],
			rowAxis(kind, rows, isNetwork(run)),
			rows.map(({ key, label }) => lineOf(view, plot, run, name, key, { label })),
			nothingUnder(pairs, name, other => anyPortHas(run, rows, other)),
			`${textOf(pairs, name)}. A patch shows the ${patch} in its time.` +
				(kind === "Switch" ? " A row sums a switch's ports; choose it to see each." : ""),
		),
		x: { ...timeAxis(view), plain: true },
		heat: { ...y, max: Math.max(0, ...peaks) || 1, field },
	};
}

// A map of ports by time for each run. They share their colours and menus.
function maps(view, { id, title, ...what }) {
	const runs = view.runs.filter(run => run.detail.by_port).slice(0, MOST_MAPS);
	const plots = [];

	runs.forEach((run, i) =>
		plots.push(
			new Plot({
				id: i ? `${id}-${i + 1}` : id,
				onZoom: view.zoom,
				title: view.runs.length > 1 ? run.label : title,
				choices: i ? {} : { quantity: what.pairs, patch: PATCHES },
				leader: plots[0],
				make: plot => mapDrawing(view, plot, run, runs, what),
			}),
		),
	);
	return plots;
}
