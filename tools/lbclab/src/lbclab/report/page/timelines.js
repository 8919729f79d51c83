// SPDX-License-Identifier: GPL-2.0
// The plots of a recording: queues, throughput, marks, drops and pauses, and those by class.
/* global CELLS, MOST_PORTS, THROUGHPUT, UNITS, byPort, format, isNetwork, maps, quantities */
/* exported LOST, MARKS, timelines */

const MARKS = { title: "Packets a second", unit: UNITS.count };
const LOST = { title: "Frames so far", unit: UNITS.count };
const PAUSED = { title: "Ports paused", unit: UNITS.count };
const STAGES = [
	["output_cells", "All stages"],
	["voq_cells", "VOQs"],
	["vomq_cells", "VOMQs"],
	["cb_cells", "CBs"],
	["resequencer_cells", "Resequencers"],
];
const WAITS = [...STAGES, ["input_cells", "VOQs, by input"]];
// Mode ethernet has one stage.
const ETHERNET_WAITS = [
	["output_cells", "By output"],
	["input_cells", "By input"],
];
const DIRECTIONS = [
	["bytes_out", "Out of the switch"],
	["bytes_in", "Into the switch"],
];
const NETWORK_DIRECTIONS = [
	["bytes_out", "Out"],
	["bytes_in", "In"],
];
const HOLDS = [
	["cb_pause_slots", "CBs paused"],
	["vomq_pause_slots", "VOMQs paused"],
	["hold_slots", "VOQs held down"],
];
const QDISC_DROPS = ["qdisc_drops", "In qdiscs, before the switch"];
const DROPS = [
	["drops", "Counted at the input"],
	["output_drops", "Counted at the output"],
	QDISC_DROPS,
];
const CLASSES = [0, 1, 2, 3, 4, 5, 6, 7];
const CLASS_PLOTS = [
	{ id: "queues", name: "output_cells", title: "Cells waiting", y: CELLS },
	{ id: "throughput", name: "bytes_out", title: "Throughput", y: THROUGHPUT },
	{ id: "marks", name: "ecn_marks", title: "ECN marks", y: MARKS },
	{ id: "drops", name: "output_drops", title: "Drops", y: LOST, total: true },
	{ id: "pauses", name: "paused_ns", title: "Pauses", y: PAUSED },
];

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

// A frame passes several switches of a network, and so it matters where it is counted.
function counting({ runs, port }) {
	const whole = "A frame counts whole, in the interval in which it passes.";

	if (port !== "all" || !runs.some(isNetwork)) return whole;
	return runs.every(run => run.kind === "run")
		? `Out to the hosts, and in from them. ${whole}`
		: "A frame counts at each switch that it crosses.";
}

// A class keeps its colour from plot to plot.
function classPlots(view) {
	return CLASS_PLOTS.map(({ id, name, title, ...rest }) =>
		quantities(view, {
			...rest,
			id: `class-${id}`,
			title: `${title}, by class`,
			pairs: () => CLASSES.map(n => [`class${n}_${name}`, `Class ${n}`]),
		}),
	);
}

// Sections, each of a heading, plots or sentences, and perhaps a note.
function timelines(view) {
	const ported = view.runs.length === 1 && Boolean(view.runs[0].detail.by_port);
	const none = text =>
		`${text}${view.others ? ` in the run${view.runs.length > 1 ? "s" : ""} drawn` : ""}.`;
	const queues = { y: CELLS, none: none("No cell was waiting at any sample") };
	const traffic = { y: THROUGHPUT, none: none("No frame passed") };
	const directions = view.runs.some(isNetwork) ? NETWORK_DIRECTIONS : DIRECTIONS;
	const staged = view.runs.some(run => run.mode !== "ethernet");
	const stages = staged ? STAGES : [["output_cells", "Output queues"]];
	const waits = staged ? WAITS : ETHERNET_WAITS;
	const unseen = view.runs.some(run => run.figures.drops);

	return [
		{
			heading: "Queues",
			note: thinning(view.runs),
			plots: [
				quantities(view, {
					...queues,
					id: "queues",
					pairs: () => stages,
					title: `Cells waiting${staged && view.runs.length === 1 ? ", by stage" : ""}`,
				}),
				ported &&
					byPort(view, {
						...queues,
						id: "queues-by-port",
						title: "Cells waiting, by port",
						pairs: waits,
					}),
			],
		},
		{
			heading: "Where the cells waited",
			plots: maps(view, {
				...queues,
				id: "queue-map",
				title: "Cells waiting for each port",
				pairs: waits,
			}),
		},
		{
			heading: "Throughput",
			plots: [
				quantities(view, {
					...traffic,
					id: "throughput",
					title: "Throughput",
					pairs: () => directions,
					note: () => counting(view),
				}),
				ported &&
					byPort(view, {
						...traffic,
						id: "throughput-by-port",
						title: "Throughput, by port",
						pairs: directions,
					}),
				...(ported && view.runs[0].detail.ports.length > MOST_PORTS
					? maps(view, {
							...traffic,
							id: "throughput-map",
							title: "Throughput of each port",
							pairs: directions,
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
					y: MARKS,
					pairs: () => [["ecn_marks", "Marked"]],
				}),
				quantities(view, {
					id: "drops",
					title: "Drops",
					none: none(unseen ? "The recording missed the drops" : "No frame was dropped"),
					total: true,
					y: LOST,
					pairs: () => dropPairs(view),
				}),
				quantities(view, {
					id: "pauses",
					title: "Pauses of senders",
					none: view.runs.some(run => run.figures.pfc_pauses)
						? "PFC paused senders. The recording has when only if 'classes' is above 1."
						: none("No pause of a sender was recorded"),
					y: PAUSED,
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
		{ heading: "Traffic classes", plots: classPlots(view) },
	];
}
