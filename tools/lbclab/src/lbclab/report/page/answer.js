// SPDX-License-Identifier: GPL-2.0
// The words and cards: what was run, how it went, and whether that can be trusted.
/* global FIGURES, SIZES, UNITS, anyHas, counted, element, figure, format, isNetwork */
/* exported answerOf, answerOfAll, isWorkload */

const MOST_DOUBTS = 6;
const MOST_WARNINGS = 20;
const MOST_SHOWN_SETTINGS = 12;
// Those that the first sentence has, or that are too many for a line.
const UNSHOWN_SETTINGS = /^(switch\.(ports|rate|mode)$|(record|command|event|link)\.|…)/;
const TOPOLOGIES = ["leaf-spine", "fat-tree", "dumbbell"];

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

function rangeText(ends, unit) {
	return [...new Set(ends)].map(end => format(end, unit)).join(" to ");
}

function pathOf(run) {
	const { figures, topology, mode } = run;

	if (!isNetwork(run))
		return (
			`${counted(figures.ports, "port")} of ${format(figures.rate, UNITS.rate)} ` +
			`in mode ${mode}`
		);
	return (
		`a ${TOPOLOGIES.includes(topology) ? topology : "network"} of ${figures.switches} ` +
		`switches in mode ${mode}, at ${rangeText(run.rates, UNITS.rate)} for each host`
	);
}

function described(run) {
	const { figures } = run,
		lasted = format(figures.duration, UNITS.time),
		switchName = run.switch || "a switch";

	if (run.kind === "recording")
		return (
			`A recording of ${isNetwork(run) ? `${figures.switches} switches` : switchName}: ` +
			`${counted(figures.samples, "sample")} over ${lasted}.`
		);
	const work = [
		figures.flows && counted(figures.flows, figures.udp_loss === null ? "TCP flow" : "flow"),
		figures.requests && counted(figures.requests, "request"),
		figures.collectives && counted(figures.collectives, "collective"),
		figures.commands && counted(figures.commands, "command"),
	].filter(Boolean);
	const trips = rangeText(run.round_trip, UNITS.time);

	return (
		`${work.join(" and ") || "No traffic"} on ${counted(figures.hosts, "host")} for ` +
		`${lasted}, through ${pathOf(run)}` +
		(trips ? `, with a round trip of ${trips} on the cables.` : ".") +
		(figures.warmup
			? ` What started in the warm-up of ${format(figures.warmup, UNITS.time)} is left out ` +
				"of the counts, times and goodput, but not of the drops and latency."
			: "")
	);
}

function settingsLine({ detail }) {
	const pairs = ((detail && detail.settings.Experiment) || [])
		.filter(([key]) => !UNSHOWN_SETTINGS.test(key))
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
			anyHas([run], "jain_index") && `Jain's index ${figure(run, "jain_index")}`,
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
					figures.retransmits && counted(figures.retransmits, "retransmission"),
				),
		figures.flows &&
			card(
				"Mean completion time",
				text("fct_mean"),
				figures.finished && `median ${text("fct_p50")}, p99\u00a0${text("fct_p99")}`,
				`${format(figures.finished)} of ${counted(figures.flows, "flow")} finished`,
			),
		figures.flows > 1 &&
			anyHas([run], "jain_index") &&
			card("Jain's index", text("jain_index"), "of the flows' goodputs; 1 is fair"),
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
		anyHas([run], "udp_loss") &&
			card("UDP loss", text("udp_loss"), `mean delay ${text("udp_delay_mean")}`),
		card(
			"Drops",
			text("drops"),
			Object.entries(run.reasons)
				.sort((a, b) => b[1] - a[1])
				.map(([reason, count]) => `${format(count)} ${reason}`)
				.join(", "),
			some("qdisc_drops", "frame", " lost in qdiscs"),
			some("ecn_marks", "ECN mark"),
			some("pfc_pauses", "PFC pause"),
			some("reordered_cells", "cell", " reordered"),
		),
		card(
			`Mean latency in ${isNetwork(run) ? "each" : "the"} switch`,
			text("latency_mean"),
			anyHas([run], "latency_p99") &&
				`p99 ${text("latency_p99")}${isNetwork(run) ? " in the worst" : ""}`,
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
