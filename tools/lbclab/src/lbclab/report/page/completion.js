// SPDX-License-Identifier: GPL-2.0
// The plots of the times of flows, requests and collectives.
/* global Plot, UNITS, counted, format, styleOf */
/* exported capital, completion, messageTimes */

const FEW_FLOWS = 40;
const STATISTICS = [
	["p50", "Median"],
	["p99", "99th percentile"],
	["max", "Worst"],
];

function capital(word) {
	return word[0].toUpperCase() + word.slice(1);
}

function curve(pairs, look) {
	return {
		...look,
		stepped: true,
		dots: pairs.length <= FEW_FLOWS,
		points: pairs.map(([x, y]) => ({ x, y })),
	};
}

function curvesOf(runs, pairsOf) {
	return runs.map(run =>
		curve(pairsOf(run.detail), { ...run.style, label: runs.length > 1 ? run.label : "" }),
	);
}

// @unfinishedIn(run) counts those that have no time.
function distribution(runs, noun, lines, unfinishedIn) {
	const unfinished = runs.reduce((sum, run) => sum + unfinishedIn(run), 0);
	const warmed = runs.some(run => run.figures.warmup);

	return {
		x: { title: "Completion time", unit: UNITS.time, log: true },
		y: { title: `${capital(noun)}s done`, unit: UNITS.share, min: 0, max: 1 },
		lines,
		level: true,
		shows: [runs.length === 1 && runs[0].label],
		empty:
			!lines.some(line => line.points.length) &&
			`No ${noun} ${warmed ? "that started after the warm-up " : ""}finished.`,
		note: unfinished > 0 && `Without ${counted(unfinished, noun)} that did not finish.`,
	};
}

// One run has a line for each of its tables, if it has a few.
function messagePlot(view, noun) {
	const id = `${noun}s`,
		runs = view.runs.filter(run => run.detail[id]);
	const named = runs.length === 1 ? runs[0].detail[id].named : [];
	const lines = () =>
		named.length
			? named.map(([label, pairs], i) => curve(pairs, { label, ...styleOf(i) }))
			: curvesOf(runs, detail => detail[id].all);

	return (
		runs.length > 0 &&
		new Plot({
			id,
			title: capital(id),
			make: () => distribution(runs, noun, lines(), run => run.detail[id].unfinished),
		})
	);
}

function messageTimes(view) {
	return {
		heading: "Times of requests and collectives",
		plots: ["request", "collective"].map(noun => messagePlot(view, noun)),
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
						make: () =>
							distribution(
								runs,
								"flow",
								curvesOf(runs, detail => detail.distribution),
								({ figures }) => figures.flows - figures.finished,
							),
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
