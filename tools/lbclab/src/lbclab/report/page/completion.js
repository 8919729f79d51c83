// SPDX-License-Identifier: GPL-2.0
// The plots of flows' completion times.
/* global Plot, UNITS, counted, format, styleOf */
/* exported completion */

const FEW_FLOWS = 40;
const STATISTICS = [
	["p50", "Median"],
	["p99", "99th percentile"],
	["max", "Worst"],
];

function distribution(runs) {
	const unfinished = runs.reduce((sum, { figures }) => sum + figures.flows - figures.finished, 0);
	const lines = runs.map(({ label, style, detail }) => ({
		...style,
		label: runs.length > 1 ? label : "",
		stepped: true,
		dots: detail.distribution.length <= FEW_FLOWS,
		points: detail.distribution.map(([x, y]) => ({ x, y })),
	}));

	return {
		x: { title: "Completion time", unit: UNITS.time, log: true },
		y: { title: "Flows done", unit: UNITS.share, min: 0, max: 1 },
		lines,
		level: true,
		shows: [runs.length === 1 && runs[0].label],
		empty: !lines.some(line => line.points.length) && "No flow finished.",
		note: unfinished > 0 && `Without ${counted(unfinished, "flow")} that did not finish.`,
	};
}

function slowdownLine(run, statistic, look) {
	const size = bytes => format(bytes, UNITS.size);

	return {
		...look,
		dots: true,
		points: run.detail.slowdown.map(group => ({
			x: group.size,
			y: group[statistic],
			remark:
				`${counted(group.flows, "flow")} of ${size(group.least)}` +
				(group.most > group.least ? ` to ${size(group.most)}` : ""),
		})),
	};
}

// Among fewer than 100 flows, the 99th percentile is the worst.
function statisticsOf({ detail }) {
	return STATISTICS.filter(
		([name]) => name !== "p99" || detail.slowdown.some(({ p99, max }) => p99 < max),
	);
}

function slowdown(runs, plot) {
	const lines =
		runs.length > 1
			? runs.map(run =>
					slowdownLine(run, plot.choice("statistic"), { label: run.label, ...run.style }),
				)
			: statisticsOf(runs[0]).map(([name, label], i) =>
					slowdownLine(runs[0], name, { label, ...styleOf(i) }),
				);

	return {
		x: { title: "Flow size", unit: UNITS.size, log: true },
		y: { title: "Slowdown", unit: UNITS.ratio, log: true },
		lines,
		shows: [
			runs.length > 1 ? new Map(STATISTICS).get(plot.choice("statistic")) : runs[0].label,
		],
		empty: !lines.some(line => line.points.length) && "No flow of a given size finished.",
		note: "A flow's time, over what it would take alone and with no slow start.",
	};
}

function completion(view) {
	const runs = view.runs.filter(run => run.figures.flows);

	return {
		heading: "Completion times",
		plots: runs.length
			? [
					new Plot({
						id: "completion",
						title: "Distribution",
						make: () => distribution(runs),
					}),
					new Plot({
						id: "slowdown",
						title: "Slowdown by flow size",
						choices: runs.length > 1 ? { statistic: STATISTICS } : {},
						make: plot => slowdown(runs, plot),
					}),
				]
			: [],
	};
}
