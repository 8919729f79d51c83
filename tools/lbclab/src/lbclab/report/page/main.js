// SPDX-License-Identifier: GPL-2.0
// Lay the page out, and keep it to what the reader has chosen.
/* global Plot, UNITS, answerOf, answerOfAll, byId, comparison, completion, element, format,
	loadDetail, messageTimes, networkSections, offeredPorts, overSeeds, particulars, prefixFor,
	runTables, styleOf, sweep, tcpSection, timelines, unpackJson */

// As OPENING_RUNS in assemble.py, and as many as there are colours.
const OPENING_RUNS = 8;
const MOST_ZOOM = 1e6;
const SPAN_FIELDS = ["span-from", "span-to"];

const report = {
	runs: [],
	sweepPlots: [],
	plots: [],
	view: { runs: [], others: false, port: "all", span: null, whole: null, zoom, pick },
	work: Promise.resolve(),
	waiting: 0,
};

// Do one thing at a time. The page is marked as busy until all is drawn.
function perform(task) {
	report.waiting++;
	document.body.setAttribute("aria-busy", "true");
	report.work = report.work
		.then(task)
		.catch(error => {
			byId("answer").prepend(
				element(
					"p",
					{ className: "trust doubtful" },
					`This page is damaged, or the browser is too old for it (${error}).`,
				),
			);
			report.damage = error;
			console.error(error);
		})
		.then(() => document.body.setAttribute("aria-busy", String(--report.waiting > 0)));
}

// Returns the plots.
function layOut(parent, sections) {
	const drawn = [];

	parent.replaceChildren();
	for (const { heading, note, plots } of sections) {
		const figures = plots.filter(plot => plot instanceof Plot);
		const said = plots.filter(plot => typeof plot === "string").join(" ");

		if (!figures.length && !said) continue;
		parent.append(
			element(
				"section",
				{},
				element("h2", {}, heading),
				note && element("p", { className: "note" }, note),
				said && element("p", {}, said),
				element(
					"div",
					{ className: "grid" },
					figures.map(plot => plot.figure),
				),
			),
		);
		drawn.push(...figures);
	}
	return drawn;
}

function draw(plots) {
	plots.forEach(plot => plot.draw());
}

function drawTime() {
	draw(report.plots.filter(plot => plot.onZoom));
}

// The unit is the one that fits the whole, until the reader chooses another.
function showSpan() {
	const { span, whole, unit = prefixFor(whole[1], UNITS.time)[0] } = report.view;

	byId("span-unit").value = unit;
	SPAN_FIELDS.forEach((id, i) => {
		byId(id).value = Number((span[i] / unit).toPrecision(8));
		byId(id).setCustomValidity("");
	});
}

// One end has been typed. If it passes the other, that gives way; if empty, it is the run's.
function typeSpan(end) {
	const { whole } = report.view,
		span = [...report.view.span],
		field = byId(SPAN_FIELDS[end]);
	const time = field.value ? field.valueAsNumber * byId("span-unit").value : whole[end];

	if (field.validity.badInput || (end ? time <= whole[0] : time >= whole[1])) {
		field.setCustomValidity(
			`Give a time from ${whole.map(edge => format(edge, UNITS.time, 6)).join(" to ")}.`,
		);
		field.reportValidity();
		return;
	}
	span[end] = Math.min(Math.max(time, whole[0]), whole[1]);
	if (span[0] >= span[1]) span[1 - end] = whole[1 - end];
	zoom(span);
}

function setSpan(span) {
	const { view } = report,
		[first, last] = view.whole;
	const [start, end] = span || view.whole;
	const length = Math.max(end - start, (last - first) / MOST_ZOOM);
	const from = Math.max(Math.min(start, last - length), first);
	const whole = length >= (last - first) * (1 - 1e-9);

	view.span = whole ? view.whole : [from, from + length];
	showSpan();
	for (const id of ["earlier", "zoom-out", "later", "whole"]) byId(id).disabled = whole;
}

function zoom(span) {
	setSpan(span);
	perform(drawTime);
}

// Move each end of the span by a share of its length.
function nudge(...shares) {
	const { span } = report.view;

	zoom(span.map((time, i) => time + shares[i] * (span[1] - span[0])));
}

function pick(port) {
	byId("port").value = report.view.port = port;
	perform(() => draw(report.plots.filter(plot => plot.onZoom || plot.followsPort)));
}

function offerPorts(view) {
	view.ports = offeredPorts(view.runs);
	view.port = view.ports.has(view.port) ? view.port : "all";
	byId("port").replaceChildren(
		...[...view.ports].map(([key, { text }]) => new Option(text, key)),
	);
	byId("port").value = view.port;
}

function sectionsOf(view) {
	return [
		...networkSections(view),
		...timelines(view),
		tcpSection(view),
		completion(view),
		messageTimes(view),
	];
}

// A run keeps its colour if there are enough to go round.
function markChosen(chosen) {
	const pool = report.runs.length <= OPENING_RUNS ? report.runs : chosen;

	for (const run of report.runs) {
		run.style = chosen.includes(run) && styleOf(pool.indexOf(run));
		if (run.box) {
			run.box.checked = Boolean(run.style) && run.drawn;
			run.swatch.style.background = run.box.checked ? run.style.colour : "";
		}
	}
}

async function show(chosen) {
	const { view } = report,
		runs = chosen.filter(run => run.drawn);
	const alone = chosen.length === 1 && chosen[0],
		zoomed = view.span !== view.whole && view.span;

	await Promise.all(
		runs.map(async run => {
			run.detail = run.detail || (await loadDetail(report.runs.indexOf(run)));
		}),
	);
	markChosen(chosen);
	view.runs = runs;
	view.others = runs.length < report.runs.length;
	byId("chosen").replaceChildren(
		...(alone && report.runs.length > 1 ? [element("h2", {}, alone.label)] : []),
		...(alone ? [...answerOf(alone), ...runTables(alone)] : []),
	);
	byId("more").replaceChildren(...(alone && alone.drawn ? particulars(alone) : []));
	byId("controls").hidden = !runs.length;

	if (runs.length) {
		const first = Math.min(...runs.map(run => run.detail.switch.edges[0]));
		const last = Math.max(...runs.map(run => run.detail.switch.edges.slice(-1)[0]));

		view.whole = [first, last > first ? last : first + 1];
		setSpan(zoomed);
		offerPorts(view);
	}
	report.plots.forEach(plot => plot.erase());
	report.plots = layOut(byId("plots"), runs.length ? sectionsOf(view) : []);
	// The answer is on the screen while the plots are drawn.
	await new Promise(done => setTimeout(done));
	draw(report.plots);
}

// Of too many, one seed; then those that differ only in the key with the most values; and of
// those, some evenly from first to last.
function opening(runs, axes) {
	const [, ...lesser] = axes
		.filter(({ key }) => key !== "seed")
		.sort((a, b) => b.values.length - a.values.length);
	let pool = runs.filter(run => run.drawn);

	for (const key of ["seed", ...lesser.map(axis => axis.key).reverse()]) {
		const alike = pool.filter(run => run.place[key] === pool[0].place[key]);

		if (pool.length > OPENING_RUNS && alike.length > 1) pool = alike;
	}
	if (pool.length <= OPENING_RUNS) return runs.length === 1 ? runs : pool;
	return Array.from(
		{ length: OPENING_RUNS },
		(_, i) => pool[Math.round((i * (pool.length - 1)) / (OPENING_RUNS - 1))],
	);
}

function listen() {
	const main = document.querySelector("main");
	let width = main.clientWidth;

	byId("port").onchange = event => pick(event.target.value);
	byId("span-unit").append(...UNITS.time.map(([scale, name]) => new Option(name, scale)));
	byId("span-unit").onchange = event => {
		report.view.unit = Number(event.target.value);
		showSpan();
	};
	SPAN_FIELDS.forEach((id, end) => (byId(id).onchange = () => typeSpan(end)));
	byId("earlier").onclick = () => nudge(-0.5, -0.5);
	byId("later").onclick = () => nudge(0.5, 0.5);
	byId("zoom-in").onclick = () => nudge(0.25, -0.25);
	byId("zoom-out").onclick = () => nudge(-0.5, 0.5);
	byId("whole").onclick = () => zoom(null);
	new ResizeObserver(() => {
		perform(() => {
			if (width !== main.clientWidth) draw([...report.sweepPlots, ...report.plots]);
			width = main.clientWidth;
		});
	}).observe(main);
}

perform(async () => {
	const { runs, axes, cases } = await unpackJson("index");

	report.runs = runs;
	for (const each of cases) for (const number of each.runs) runs[number].case = each;
	if (runs.length > 1) {
		byId("answer").append(...answerOfAll(runs, axes));
		byId("table").append(
			...overSeeds(runs, cases, axes),
			...comparison(runs, chosen => perform(() => show(chosen))),
		);
		report.sweepPlots = layOut(byId("sweep"), [
			sweep(
				runs.filter(run => run.figures),
				axes,
			),
		]);
	}
	listen();
	await show(opening(runs, axes));
	draw(report.sweepPlots);
	performance.mark("drawn");
});
