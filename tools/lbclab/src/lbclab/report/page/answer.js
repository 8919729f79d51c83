// SPDX-License-Identifier: GPL-2.0
// The words and tables: what was run, how it went, and whether that can be trusted.
/* global FIGURES, SIZES, UNITS, anyHas, counted, element, figure, format, swatch */
/* exported answerOf, answerOfAll, comparison, particulars */

const MOST_DOUBTS = 6;
const MOST_WARNINGS = 20;
const MOST_SHOWN_SETTINGS = 12;
const COMPARED = [
	"request_p99",
	"collective_mean",
	"udp_loss",
	"fct_mean",
	"fct_p99",
	"slowdown_p99",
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

// @tone is "sound", "warned" or "doubtful".
function banner(tone, verdict, reason, items = [], most = MOST_DOUBTS) {
	const listed =
		items.length > most
			? [...items.slice(0, most - 1), `And ${items.length - most + 1} more.`]
			: items;

	return element(
		"div",
		{ className: `trust ${tone}` },
		element("b", {}, `${tone === "sound" ? "✓" : "⚠"} ${verdict}`),
		reason && ` ${reason}`,
		listed.length &&
			element(
				"ul",
				{},
				listed.map(item => element("li", {}, item)),
			),
	);
}

// How time was kept.
function clockOf({ kind, engine, figures: { slipped, dilation, busy_share: busy } }) {
	const percent = share => format(share, UNITS.share, 2);
	const lost = slipped ? percent(slipped) : "none";

	if (kind === "recording") return `The switch lost ${lost} of its time for want of CPU.`;
	if (engine === "native")
		return "In the native engine the hosts take no time, so the clock cannot fall behind.";
	if (!dilation) return "";
	return (
		`The hosts shared an emulated CPU that ran ${counted(dilation, "instruction")} in each ` +
		"nanosecond of the experiment: that number is the dilation." +
		(busy === null ? "" : ` The CPU was ${busy ? percent(busy) : "hardly ever"} busy.`)
	);
}

function trustOf(run) {
	const { kind, error, doubts, notes } = run;

	if (kind === "failed") return banner("doubtful", "The run failed.", error);
	if (!doubts.length) return banner("sound", "This result can be trusted.", clockOf(run), notes);
	return banner(
		"doubtful",
		"This result cannot be trusted.",
		run.engine === "emulated" && clockOf(run),
		[...doubts, ...notes],
	);
}

// The runs' warnings or notes. One that several have is given once.
function gathered(runs, kind) {
	const having = new Map();

	for (const run of runs)
		for (const text of new Set(run[kind])) {
			if (!having.has(text)) having.set(text, []);
			having.get(text).push(run);
		}
	const whose = ([first, ...rest]) =>
		rest.length + 1 === runs.length
			? "Every run"
			: first.label + (rest.length ? ` and ${counted(rest.length, "other run")}` : "");

	return [...having].map(([text, some]) => (runs.length > 1 ? `${whose(some)}: ${text}` : text));
}

function warningsOf(runs) {
	const items = gathered(runs, "warnings");

	return (
		items.length &&
		banner("warned", `${counted(items.length, "warning")}.`, "", items, MOST_WARNINGS)
	);
}

function described(run) {
	const { figures } = run,
		lasted = format(figures.duration, UNITS.time);

	if (run.kind === "recording")
		return (
			`A recording of ${run.switch || "a switch"}: ` +
			`${counted(figures.samples, "sample")} over ${lasted}.`
		);
	const work = [
		figures.flows && counted(figures.flows, figures.udp_loss === null ? "TCP flow" : "flow"),
		figures.requests && counted(figures.requests, "request"),
		figures.collectives && counted(figures.collectives, "collective"),
		figures.commands && counted(figures.commands, "command"),
	].filter(Boolean);
	const trips = [...new Set(run.round_trip)].map(time => format(time, UNITS.time)).join(" to ");

	return (
		`${work.join(" and ") || "No traffic"} on ${counted(figures.hosts, "host")} for ` +
		`${lasted}, through ${counted(figures.ports, "port")} of ` +
		`${format(figures.rate, UNITS.rate)} in mode ${run.mode}` +
		(trips ? `, with a round trip of ${trips} on the cables.` : ".")
	);
}

function settingsLine({ detail }) {
	const pairs = ((detail && detail.settings.Experiment) || [])
		.filter(([key]) => !/^(switch\.(ports|rate|mode)$|record\.|command\.)/.test(key))
		.map(([key, value]) => `${key.replace(/^switch\.|^sysctl\.(.*\.)?/, "")}=${value}`);

	if (pairs.length > MOST_SHOWN_SETTINGS) pairs.splice(MOST_SHOWN_SETTINGS, Infinity, "…");
	return pairs.length && element("p", { className: "what" }, pairs.join(", "));
}

function card(title, value, ...lines) {
	return element(
		"div",
		{ className: "card" },
		element("h3", {}, title),
		element("strong", {}, value),
		lines.filter(Boolean).map(line => element("p", {}, line)),
	);
}

function isWorkload(run) {
	return anyHas([run], "load_offered");
}

// One slow flow decides a workload's goodput, and so that is not among these.
function workloadCards(run) {
	const { figures } = run;

	return [
		...Object.entries(SIZES).map(
			([size, range]) =>
				anyHas([run], `slowdown_${size}_p50`) &&
				card(
					"Median slowdown",
					figure(run, `slowdown_${size}_p50`),
					`flows of ${range.replace(/(\d) /g, "$1\u00a0")}`,
					`p99 ${figure(run, `slowdown_${size}_p99`)}`,
				),
		),
		card(
			"Load carried",
			figure(run, "load_carried"),
			`${figure(run, "load_offered")} offered`,
			`mean size ${format(figures.size_mean, UNITS.size)}`,
			`${format(figures.finished)} of ${counted(figures.flows, "flow")} finished`,
			counted(figures.retransmits, "retransmission"),
		),
	];
}

function messageCards(run) {
	return ["request", "collective"].map(
		kind =>
			run.figures[`${kind}s`] &&
			card(
				FIGURES[`${kind}_p50`].title,
				figure(run, `${kind}_p50`),
				`p99 ${figure(run, `${kind}_p99`)}`,
				`mean ${figure(run, `${kind}_mean`)}`,
				`${format(run.figures[`${kind}s`])} ended`,
			),
	);
}

function trafficCards(run) {
	const { figures } = run,
		text = name => figure(run, name);

	return [
		figures.flows
			? card(
					"Goodput",
					text("goodput"),
					`${format(figures.bytes, UNITS.size)} delivered`,
					counted(figures.retransmits, "retransmission"),
				)
			: card(
					"Throughput",
					text("throughput"),
					`${counted(figures.frames_out, "frame")} delivered`,
				),
		figures.flows &&
			card(
				"Mean completion time",
				text("fct_mean"),
				figures.finished && `median ${text("fct_p50")}, p99\u00a0${text("fct_p99")}`,
				`${format(figures.finished)} of ${counted(figures.flows, "flow")} finished`,
			),
	];
}

function cards(run) {
	const { figures } = run,
		text = name => figure(run, name);
	const some = (name, noun, rest = "") => figures[name] && counted(figures[name], noun) + rest;

	return element(
		"div",
		{ className: "cards" },
		messageCards(run),
		isWorkload(run) ? workloadCards(run) : trafficCards(run),
		card(
			"Drops",
			text("drops"),
			Object.entries(run.reasons)
				.sort((a, b) => b[1] - a[1])
				.map(([reason, count]) => `${format(count)} ${reason}`)
				.join(", "),
			some("qdisc_drops", "frame", " lost in qdiscs"),
			some("ecn_marks", "ECN mark"),
			some("reordered_cells", "cell", " reordered"),
		),
		card(
			"Mean latency in the switch",
			text("latency_mean"),
			anyHas([run], "latency_p99") && `p99 ${text("latency_p99")}`,
			some("peak_cells", "cell", " in the longest queue"),
		),
	);
}

function answerOf(run) {
	if (run.kind === "failed") return [trustOf(run)];
	return [
		element("p", {}, described(run)),
		settingsLine(run),
		trustOf(run),
		warningsOf([run]),
		cards(run),
		run.causes.length && element("div", { id: "causes" }, run.causes.join(" ")),
	].filter(Boolean);
}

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

function trustOfAll(runs) {
	const failed = runs.filter(run => run.kind === "failed");
	const done = runs.filter(run => run.kind !== "failed");
	const doubted = done.filter(run => run.doubts.length);
	const each = (some, texts) => some.flatMap(run => texts(run).map(t => `${run.label}: ${t}`));
	const items = [
		...each(failed, run => [run.error]),
		...each(doubted, run => run.doubts),
		...gathered(runs, "notes"),
	];

	if (!failed.length && !doubted.length)
		return banner("sound", `All ${format(runs.length)} results can be trusted.`, "", items);
	return banner(
		"doubtful",
		`Of ${counted(runs.length, "run")}, ` +
			[
				failed.length && `${format(failed.length)} failed`,
				doubted.length && `${format(doubted.length)} cannot be trusted`,
			]
				.filter(Boolean)
				.join(" and ") +
			".",
		"",
		items,
	);
}

function answerOfAll(runs, axes) {
	const first = runs.find(run => run.figures);
	const swept = axes
		.map(axis => axis.name)
		.filter(Boolean)
		.join(", ");
	const words = [`${counted(runs.length, "run")}${swept && `, sweeping ${swept}`}.`];

	if (first)
		words.push(
			`${first === runs[0] ? "The first" : first.label}:`,
			described(first).replace(/^[AN]/, letter => letter.toLowerCase()),
		);
	return [element("p", {}, words.join(" ")), trustOfAll(runs), warningsOf(runs)].filter(Boolean);
}

// The table of runs. Each gets a box to tick and a swatch; @choose takes those to draw.
function comparison(runs, choose) {
	const usual = [
		"goodput",
		runs.some(run => run.figures && !run.figures.flows) && "throughput",
		...COMPARED,
	];
	const workloads = runs.every(run => !run.figures || isWorkload(run));
	const names = (workloads ? COMPARED_WORKLOADS : usual).filter(name => anyHas(runs, name));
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
		),
	];
}

// What there is to look up about one run.
function particulars({ detail: { ports, settings } }) {
	const folded = (title, content) =>
		element("details", {}, element("summary", {}, title), content);
	const columns = PORT_COLUMNS.filter(([name]) => ports.some(row => row[name] !== null));
	const rows = ports.map(row =>
		element(
			"tr",
			{},
			element("td", {}, String(row.port)),
			columns.map(([name, , unit]) => element("td", {}, format(row[name], unit))),
		),
	);

	return [
		element("h2", {}, "Particulars"),
		rows.length && folded("Ports", table("ports", ["Port", ...columns.map(c => c[1])], rows)),
		...Object.entries(settings).map(([title, pairs]) =>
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
