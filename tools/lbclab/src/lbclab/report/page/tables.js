// SPDX-License-Identifier: GPL-2.0
// The tables: of runs, of their seeds, of classes and of ports, and a run's settings.
/* global FIGURES, SIZES, UNITS, anyHas, element, figure, format, isWorkload, latencyNote,
	prefixFor, swatch */
/* exported comparison, overSeeds, particulars, runTables */

const COMPARED = [
	"request_p99",
	"collective_mean",
	"udp_loss",
	"fct_mean",
	"fct_p99",
	"slowdown_p99",
	"jain_index",
	"drops",
	"retransmits",
	"ecn_marks",
	"latency_mean",
	"peak_cells",
];
const COMPARED_WORKLOADS = [
	...Object.keys(SIZES).map(size => `slowdown_${size}_p99`),
	"load_offered",
	"load_carried",
	...COMPARED.slice(COMPARED.indexOf("drops")),
];
const PORT_COLUMNS = [
	["in", "Into the switch", UNITS.rate],
	["out", "Out of the switch", UNITS.rate],
	["peak_cells", "Most cells waiting"],
	["latency_mean", "Mean latency", UNITS.time],
	["ecn_marks", "ECN marks"],
	["drops", "Drops from it"],
	["output_drops", "Drops to it"],
	["paused", "Paused", UNITS.share],
];
const CLASS_COLUMNS = [
	["out", "Throughput", UNITS.rate],
	["peak_cells", "Longest queue, in cells"],
	["ecn_marks", "ECN marks"],
	["output_drops", "Drops"],
	["paused", "Paused, all ports together", UNITS.time],
];

function table(id, titles, rows) {
	return element(
		"div",
		{ className: "scroll" },
		element(
			"table",
			{ id },
			element(
				"thead",
				{},
				element(
					"tr",
					{},
					titles.map(title => element("th", {}, title)),
				),
			),
			element("tbody", {}, rows),
		),
	);
}

function textRow(texts) {
	return element(
		"tr",
		{},
		texts.map(text => element("td", {}, text)),
	);
}

// @columns has each one's field, title and unit. One that no row has is left out.
function tableOf(id, title, nameOf, columns, rows) {
	const kept = columns.filter(([name]) => rows.some(row => row[name] !== null));

	return table(
		id,
		[title, ...kept.map(column => column[1])],
		rows.map(row =>
			textRow([nameOf(row), ...kept.map(([name, , unit]) => format(row[name], unit))]),
		),
	);
}

// The figures by which these runs are compared.
function compared(runs) {
	const usual = [
		"goodput",
		runs.some(run => run.figures && !run.figures.flows) && "throughput",
		...COMPARED,
	];
	const workloads = runs.every(run => !run.figures || isWorkload(run));

	return (workloads ? COMPARED_WORKLOADS : usual).filter(name => anyHas(runs, name));
}

// The table of runs. Each gets a box to tick and a swatch; @choose takes those to draw.
function comparison(runs, choose) {
	const names = compared(runs);
	const rows = runs.map(run => {
		run.swatch = swatch("");
		run.box = element("input", {
			type: "checkbox",
			disabled: !run.drawn,
			title: "Draw this run",
			onchange: () => choose(runs.filter(({ box }) => box.checked)),
		});
		return element(
			"tr",
			{},
			element(
				"td",
				{},
				element(
					"span",
					{ className: "run" },
					run.box,
					run.swatch,
					element(
						"button",
						{ title: "Show only this run", onclick: () => choose([run]) },
						run.label,
					),
				),
			),
			run.kind === "failed"
				? element(
						"td",
						{ className: "doubtful", colSpan: names.length + 1 },
						`Failed: ${run.error}`,
					)
				: [
						...names.map(name =>
							element(
								"td",
								{ title: name === "drops" ? run.causes.join(" ") : "" },
								figure(run, name),
							),
						),
						element(
							"td",
							{
								className: run.doubts.length ? "doubtful" : "",
								title: [...run.doubts, ...run.warnings].join(" "),
							},
							run.doubts.length ? "⚠ no" : "yes",
							run.warnings.length && !run.doubts.length && " ⚠",
						),
					],
		);
	});

	return [
		element("h2", {}, "The runs"),
		table("runs", ["Run", ...names.map(name => FIGURES[name].title), "Trusted"], rows),
		element(
			"p",
			{ className: "note" },
			runs.every(run => run.drawn || !run.figures)
				? "Tick the runs to draw below, or click on one to see it alone."
				: "There is no room to draw each of these runs; see a run's own report.",
			latencyNote(runs),
		),
	];
}

// As in "9.41 ± 0.03 Gbit/s".
function intervalText([mean, half], unit) {
	const [scale, name] = prefixFor(mean, unit);

	return `${format(mean / scale)} ± ${format(half / scale, [[1, name]], 2)}`;
}

// A row for each set of runs that differ only in their seed.
function overSeeds(runs, cases, axes) {
	const names = compared(runs),
		others = axes.filter(axis => axis.key !== "seed");
	const rows = cases.map(({ runs: [first, ...rest], figures }) => {
		const { place } = runs[first];
		const members = [first, ...rest].map(number => runs[number]);
		const label = others.map(({ name, key }) => (name && `${name}=`) + place[key]).join(", ");
		const lone = name => members.find(run => anyHas([run], name)) || members[0];

		return textRow([
			(label || "All") + (members.some(run => run.doubts.length) ? " ⚠" : ""),
			format(members.length),
			...names.map(name =>
				figures[name]
					? intervalText(figures[name], FIGURES[name].unit)
					: figure(lone(name), name),
			),
		]);
	});

	if (!rows.length) return [];
	return [
		element("h2", {}, "Over the seeds"),
		table("seeds", ["Runs", "Seeds", ...names.map(name => FIGURES[name].title)], rows),
		element(
			"p",
			{ className: "note" },
			"The mean of the seeds, and its 95% confidence interval by Student's t.",
		),
	];
}

// What stands under one run's cards. A workload's slowdowns are cards themselves.
function runTables(run) {
	const sizes = Object.entries(run.figures && !isWorkload(run) ? SIZES : {})
		.filter(([size]) => anyHas([run], `slowdown_${size}_p50`))
		.map(([size, range]) =>
			textRow([range, ...["p50", "p99"].map(p => figure(run, `slowdown_${size}_${p}`))]),
		);
	const classes = run.detail ? run.detail.classes : [];

	return [
		sizes.length && table("sizes", ["Flows' size", "Median slowdown", "p99 slowdown"], sizes),
		classes.length &&
			tableOf("classes", "Traffic class", row => String(row.class), CLASS_COLUMNS, classes),
	].filter(Boolean);
}

// What there is to look up about one run.
function particulars({ detail: { ports, events, settings } }) {
	const folded = (title, content) =>
		element("details", {}, element("summary", {}, title), content);
	const nameOf = port => (port.switch ? port.label : port.key);
	const timed = events.map(({ time, text }) => [format(time, UNITS.time, 9), text]);
	const lists = timed.length ? { Events: timed, ...settings } : settings;

	return [
		element("h2", {}, "Particulars"),
		ports.length && folded("Ports", tableOf("ports", "Port", nameOf, PORT_COLUMNS, ports)),
		...Object.entries(lists).map(([title, pairs]) =>
			folded(
				title,
				element(
					"dl",
					{},
					pairs.map(([key, value]) =>
						element("div", {}, element("dt", {}, key), element("dd", {}, value)),
					),
				),
			),
		),
	].filter(Boolean);
}
