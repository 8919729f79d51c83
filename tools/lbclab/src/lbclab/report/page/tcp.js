// SPDX-License-Identifier: GPL-2.0
// The plots of each flow's rate, congestion window and round trip.
/* global Plot, UNITS, counted, drawing, format, styleOf */
/* exported tcpSection */

const FLOWS_AT_ONCE = 8;
const TCP_PLOTS = [
	["rate", "Rate", { title: "Goodput", unit: UNITS.rate }],
	["window", "Congestion window", { title: "Segments", unit: UNITS.count }],
	["rtt", "Round trip", { title: "Smoothed RTT", unit: UNITS.time }],
];

// The menu: groups of as many flows as there are colours for, and then each by itself.
function flowChoices(runs) {
	const labels = new Map(
		runs.flatMap(run => run.detail.tcp.flows.map(({ flow, label }) => [flow, label])),
	);
	const numbers = [...labels.keys()].sort((a, b) => a - b),
		size = Math.max(Math.floor(FLOWS_AT_ONCE / runs.length), 1);
	const groups = [];

	for (let i = 0; i < numbers.length - 1 && size > 1; i += size) {
		const [first, last] = [numbers[i], numbers[Math.min(i + size, numbers.length) - 1]];

		groups.push([`${first}-${last}`, `Flows ${first} to ${last}`]);
	}
	return [...groups, ...numbers.map(n => [n, runs.length > 1 ? `Flow ${n}` : labels.get(n)])];
}

function flowLine(view, plot, { track }, name, look) {
	const [start, end] = view.span,
		{ edges } = track;
	const alive = edges[0] <= end && edges[edges.length - 1] >= start;
	// A threshold or a round trip is 0 until it is known.
	const points = (alive ? track.points(name, "all", view.span, plot.columns) : []).filter(
		point => name === "rate" || point.low > 0,
	);

	return { ...look, points, busy: points.length > 0 };
}

function flowLines(view, plot, runs, id) {
	const [first, last = first] = plot.choice("flow").split("-").map(Number);
	const shown = runs.flatMap(run =>
		run.detail.tcp.flows
			.filter(({ flow }) => flow >= first && flow <= last)
			.map(flow => ({ run, flow })),
	);
	const lines = shown.map(({ run, flow }, i) =>
		flowLine(view, plot, flow, id === "window" ? "cwnd" : id, {
			label: runs.length > 1 ? `${run.label}, flow ${flow.flow}` : flow.label,
			...(runs.length > 1 && first === last ? run.style : styleOf(i)),
		}),
	);

	if (id === "window" && shown.length === 1)
		lines.push(
			flowLine(view, plot, shown[0].flow, "ssthresh", {
				label: "Slow-start threshold",
				...styleOf(1),
				dash: [7, 3],
			}),
		);
	return lines.filter(line => line.busy);
}

function tcpSection(view) {
	const sampled = view.runs.filter(({ detail: { tcp } }) => tcp && tcp.sampled);
	const runs = sampled.filter(run => run.detail.tcp.flows.length),
		choices = flowChoices(runs);
	const cut = sampled.map(run => run.detail.tcp).find(tcp => tcp.flows.length < tcp.sampled);
	const plots = [];

	for (const [id, title, y] of runs.length ? TCP_PLOTS : [])
		plots.push(
			new Plot({
				id: `flow-${id}`,
				title,
				onZoom: view.zoom,
				leader: plots[0],
				choices: plots.length ? {} : { flow: choices },
				make: plot =>
					drawing(
						view,
						runs,
						[plot.chosenText("flow")],
						y,
						flowLines(view, plot, runs, id),
						`${plot.chosenText("flow")}: no sample in this span of time.`,
					),
			}),
		);
	return {
		heading: "Each flow",
		note:
			"A flow's number is its row in flows.csv." +
			(cut
				? ` Of ${counted(cut.sampled, "flow")} in tcp.csv, these are the ` +
					`${format(cut.flows.length)} that sent the most.`
				: ""),
		plots,
	};
}
