// SPDX-License-Identifier: GPL-2.0
// The name and unit of each figure of a run, as answer.py gives them.
/* global UNITS, format, isNetwork */
/* exported FIGURES, SIZES, figure, anyHas, latencyNote */

// The classes of flows' sizes.
const SIZES = { small: "up to 100 KiB", medium: "100 KiB to 1 MiB", large: "over 1 MiB" };

const FIGURES = {
	goodput: { title: "Goodput", unit: UNITS.rate },
	throughput: { title: "Throughput", unit: UNITS.rate },
	fct_mean: { title: "Mean completion time", unit: UNITS.time },
	fct_p50: { title: "Median completion time", unit: UNITS.time },
	fct_p99: { title: "p99 completion time", unit: UNITS.time },
	fct_max: { title: "Longest completion time", unit: UNITS.time },
	slowdown_mean: { title: "Mean slowdown", unit: UNITS.ratio },
	slowdown_p99: { title: "p99 slowdown", unit: UNITS.ratio },
	...Object.fromEntries(
		Object.entries(SIZES).flatMap(([size, range]) => [
			[`slowdown_${size}_p99`, { title: `p99 slowdown, ${range}`, unit: UNITS.ratio }],
			[`slowdown_${size}_p50`, { title: `Median slowdown, ${range}`, unit: UNITS.ratio }],
		]),
	),
	request_p50: { title: "Median request", unit: UNITS.time },
	request_p99: { title: "p99 request", unit: UNITS.time },
	request_mean: { title: "Mean request", unit: UNITS.time },
	collective_p50: { title: "Median collective", unit: UNITS.time },
	collective_p99: { title: "p99 collective", unit: UNITS.time },
	collective_mean: { title: "Mean collective", unit: UNITS.time },
	udp_loss: { title: "UDP loss", unit: UNITS.share },
	udp_delay_mean: { title: "Mean UDP delay", unit: UNITS.time },
	jain_index: { title: "Jain's index", unit: UNITS.index },
	load_carried: { title: "Load carried", unit: UNITS.share },
	load_offered: { title: "Load offered", unit: UNITS.share },
	drops: { title: "Drops", unit: UNITS.count },
	retransmits: { title: "Retransmissions", unit: UNITS.count },
	timeouts: { title: "Timeouts", unit: UNITS.count },
	ecn_marks: { title: "ECN marks", unit: UNITS.count },
	reordered_cells: { title: "Reordered cells", unit: UNITS.count },
	latency_mean: { title: "Mean latency", unit: UNITS.time },
	latency_p99: { title: "p99 latency", unit: UNITS.time },
	peak_cells: { title: "Longest queue, in cells", unit: UNITS.count },
};

function figure(run, name) {
	return format(run.figures[name], FIGURES[name].unit);
}

function anyHas(runs, name) {
	return runs.some(run => run.figures && typeof run.figures[name] === "number");
}

function latencyNote(runs) {
	return runs.some(run => run.figures && isNetwork(run))
		? " In a network, latency is that of one switch, and not of a whole path."
		: "";
}
