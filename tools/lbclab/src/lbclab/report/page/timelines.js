// SPDX-License-Identifier: GPL-2.0
// The plots against time. A view has the runs that are shown, a port, and a span of time.
/* global Plot, UNITS, format, styleOf */
/* exported timelines */

const MOST_PORTS = 8;
const MOST_MAPS = 8;

const CELLS = { title: "Cells", unit: UNITS.count };
const THROUGHPUT = { title: "Throughput", unit: UNITS.rate };
const STAGES = [
	["output_cells", "All stages"],
	["voq_cells", "VOQs"],
	["vomq_cells", "VOMQs"],
	["cb_cells", "CBs"],
	["resequencer_cells", "Resequencers"],
];
const WAITS = [...STAGES, ["input_cells", "VOQs, by input"]];
const DIRECTIONS = [
	["bytes_out", "Out of the switch"],
	["bytes_in", "Into the switch"],
];
const PATCHES = [
	["high", "peak"],
	["y", "mean"],
];
const HOLDS = [
	["cb_pause_slots", "CBs paused"],
	["vomq_pause_slots", "VOMQs paused"],
	["hold_slots", "VOQs held down"],
];
const SWITCH_ONLY = "vomq_pause_slots";
const QDISC_DROPS = ["qdisc_drops", "In qdiscs, before the switch"];
const DROPS = [
	["drops", "Counted at the input"],
	["output_drops", "Counted at the output"],
	QDISC_DROPS,
];

function trackOf(run, port) {
	return port === "all" ? run.detail.switch : run.detail.by_port;
}

function textOf(pairs, name) {
	return pairs.find(([key]) => key === name)[1];
}

function portsOf(run) {
	return run.detail.ports.map(({ port }) => String(port));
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

function anyPortHas(runs, name) {
	return runs.some(run => portsOf(run).some(port => run.detail.by_port.has(name, port)));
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
			const scope = view.port === "all" ? "The whole switch" : `Port ${view.port}`;
			const missing = gaps(view, several ? [chosen] : pairs().map(([name]) => name));
			const said = text => [`${scope}.`, text, ...missing].filter(Boolean).join(" ");

			// A total has no spread: it only rises.
			for (const point of total ? lines.flatMap(line => line.points) : [])
				point.y = point.low = point.high;
			return drawing(
				view,
				view.runs,
				[scope, several ? textOf(present, chosen) : title],
				y,
				lines,
				said(several ? nothingUnder(present, chosen, has) : "Nothing was recorded here."),
				said(note),
			);
		},
	});
}

// The ports with the highest peaks in the span, and the one that is chosen.
function byPort(view, { id, title, y, pairs }) {
	const [run] = view.runs,
		ports = portsOf(run);

	return new Plot({
		id,
		title,
		onZoom: view.zoom,
		choices: { quantity: pairs },
		make(plot) {
			const name = plot.choice("quantity");
			const peak = line =>
				line.port === view.port
					? Infinity
					: Math.max(...line.points.map(point => point.high));
			const busy = ports
				.map(port => lineOf(view, plot, run, name, port, { port, label: `Port ${port}` }))
				.filter(line => line.busy);
			const lines = busy
				.map(line => [peak(line), line])
				.sort((a, b) => b[0] - a[0])
				.slice(0, MOST_PORTS)
				.map(([, line]) => line)
				.sort((a, b) => a.port - b.port);

			lines.forEach((line, i) =>
				Object.assign(
					line,
					styleOf(ports.length <= MOST_PORTS ? ports.indexOf(line.port) : i),
				),
			);
			return drawing(
				view,
				[run],
				[textOf(pairs, name)],
				y,
				lines,
				nothingUnder(pairs, name, other => anyPortHas([run], other)),
				busy.length > lines.length &&
					`The ${lines.length} highest of ${busy.length} ports. The map has them all.`,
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

// A map of ports by time for each run. They share their rows, colours and menu.
function maps(view, { id, title, y, pairs }) {
	const runs = view.runs.filter(run => run.detail.by_port).slice(0, MOST_MAPS);
	const ports = [...new Set(runs.flatMap(portsOf))].sort((a, b) => a - b);
	const every = 2 ** Math.max(Math.ceil(Math.log2(ports.length / 16)), 0);
	const rows = {
		title: "Port",
		min: -0.5,
		max: ports.length - 0.5,
		reverse: true,
		plain: true,
		ticks: ports.map((label, value) => ({ value, label })).filter((_, i) => !(i % every)),
	};
	const plots = runs.map(
		(run, i) =>
			new Plot({
				id: i ? `${id}-${i + 1}` : id,
				onZoom: view.zoom,
				title: view.runs.length > 1 ? run.label : title,
				choices: i ? {} : { quantity: pairs, patch: PATCHES },
				make(plot) {
					const name = plots[0].choice("quantity"),
						field = plots[0].choice("patch");
					const patch = `the ${textOf(PATCHES, field)} in its time`;
					const max = Math.max(
						...runs.flatMap(({ detail }) =>
							ports.map(port =>
								greatest(detail.by_port, name, port, view.span, field),
							),
						),
					);
					const lines = ports.map(port =>
						lineOf(view, plot, run, name, port, { label: `Port ${port}` }),
					);

					return {
						...drawing(
							view,
							[run],
							[textOf(pairs, name), textOf(PATCHES, field)],
							rows,
							lines,
							nothingUnder(pairs, name, other => anyPortHas([run], other)),
							`${textOf(pairs, name)}. A patch shows ${patch}.`,
						),
						x: { ...timeAxis(view), plain: true },
						heat: { ...y, max: max || 1, field },
					};
				},
			}),
	);

	for (const menu of plots.length ? Object.values(plots[0].menus) : [])
		menu.onchange = () => plots.forEach(plot => plot.draw());
	return plots;
}

function dropPairs(view) {
	if (view.runs.length > 1 || view.port !== "all") return DROPS;
	return [...Object.keys(view.runs[0].reasons).map(name => [`drops_${name}`, name]), QDISC_DROPS];
}

function thinning(runs) {
	const ported = runs.every(run => run.detail.by_port);
	const limits = [
		["by_port", "a port"],
		["switch", "the switch"],
	].flatMap(([name, whose]) => {
		const most = Math.max(
			...runs.map(({ detail }) => (detail[name] ? detail[name].stride : 1)),
		);

		return most > 1 ? [`${format(most)} samples of ${whose}`] : [];
	});

	return [
		"Where a point stands for several samples, the line is their mean, and the band",
		"reaches their least and greatest.",
		limits.length ? `The finest point holds ${limits.join(", or ")}.` : "Zoom in to see each.",
		ported ? "" : "There is no room for single ports among so many runs.",
	].join(" ");
}

// Sections, each of a heading, plots or sentences, and perhaps a note.
function timelines(view) {
	const ported = view.runs.length === 1 && Boolean(view.runs[0].detail.by_port);
	const none = text =>
		`${text}${view.others ? ` in the run${view.runs.length > 1 ? "s" : ""} drawn` : ""}.`;
	const queues = { y: CELLS, none: none("No cell was waiting at any sample") };
	const traffic = { y: THROUGHPUT, none: none("No frame passed") };
	const unseen = view.runs.some(run => run.figures.drops);

	return [
		{
			heading: "Queues",
			note: thinning(view.runs),
			plots: [
				quantities(view, {
					...queues,
					id: "queues",
					pairs: () => STAGES,
					title: view.runs.length > 1 ? "Cells waiting" : "Cells waiting, by stage",
				}),
				ported &&
					byPort(view, {
						...queues,
						id: "queues-by-port",
						title: "Cells waiting, by port",
						pairs: WAITS,
					}),
			],
		},
		{
			heading: "Where the cells waited",
			plots: maps(view, {
				...queues,
				id: "queue-map",
				title: "Cells waiting for each port",
				pairs: WAITS,
			}),
		},
		{
			heading: "Throughput",
			plots: [
				quantities(view, {
					...traffic,
					id: "throughput",
					title: "Throughput",
					pairs: () => DIRECTIONS,
					note: "A frame counts whole, in the interval in which it passes.",
				}),
				ported &&
					byPort(view, {
						...traffic,
						id: "throughput-by-port",
						title: "Throughput, by port",
						pairs: DIRECTIONS,
					}),
				...(ported && view.runs[0].detail.ports.length > MOST_PORTS
					? maps(view, {
							...traffic,
							id: "throughput-map",
							title: "Throughput of each port",
							pairs: DIRECTIONS,
						})
					: []),
			],
		},
		{
			heading: "Marks, drops and pauses",
			plots: [
				quantities(view, {
					id: "marks",
					title: "ECN marks",
					none: none("No packet was marked"),
					y: { title: "Packets a second", unit: UNITS.count },
					pairs: () => [["ecn_marks", "Marked"]],
				}),
				quantities(view, {
					id: "drops",
					title: "Drops",
					none: none(unseen ? "The recording missed the drops" : "No frame was dropped"),
					total: true,
					y: { title: "Frames so far", unit: UNITS.count },
					pairs: () => dropPairs(view),
				}),
				quantities(view, {
					id: "pauses",
					title: "Pauses of senders",
					none: none("No pause of a sender was recorded"),
					y: { title: "Ports paused", unit: UNITS.count },
					pairs: () => [["paused_ns", "Paused"]],
				}),
				quantities(view, {
					id: "holds",
					title: "Pauses in the fabric",
					none: none("No queue of the fabric was held up"),
					y: { title: "Queues", unit: UNITS.count },
					pairs: () => HOLDS,
				}),
			],
		},
	];
}
