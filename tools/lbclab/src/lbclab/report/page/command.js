// SPDX-License-Identifier: GPL-2.0
// Do for "lbclab plot" what a reader would do by hand. pictures.py calls these.
/* global UNITS, byId, draw, format, report, setSpan */
/* exported listPlots, savePlot */

const MOST_LISTED = 12;

// What the user asked for cannot be done.
class Refusal extends Error {}

function allPlots() {
	return [...report.sweepPlots, ...report.plots];
}

// As it can be typed without quotes.
function wordOf({ value }) {
	return value.replace(">", "-");
}

function menusOf(plot) {
	const menus = { ...(plot.leader && plot.leader.menus), ...plot.menus };
	const ported = plot.onZoom && !plot.id.startsWith("flow-");

	return Object.entries(ported ? { port: byId("port"), ...menus } : menus).filter(
		([, menu]) => menu.options.length,
	);
}

function listed(words) {
	return words.slice(0, MOST_LISTED).join(", ") + (words.length > MOST_LISTED ? ", …" : "");
}

async function whenDrawn() {
	await report.work;
	if (report.damage) throw report.damage;
}

async function listPlots() {
	await whenDrawn();
	return allPlots().map(plot => ({
		name: plot.id,
		title: `${plot.figure.closest("section").firstChild.textContent}: ${plot.title}`,
		menus: menusOf(plot).map(([name, menu]) => [name, [...menu.options].map(wordOf)]),
	}));
}

// A choice goes by its value, or by its words in the page.
function choose(plot, name, word) {
	const menus = new Map(menusOf(plot));

	if (!menus.has(name))
		throw new Refusal(
			`the plot '${plot.id}' has no menu '${name}'` +
				(menus.size ? `; it has ${listed([...menus.keys()])}` : ", and no other"),
		);
	const options = [...menus.get(name).options];
	const found = [option => option.value, wordOf, option => option.text]
		.map(spell => options.filter(option => spell(option) === word))
		.find(some => some.length);

	if (!found || found.length > 1)
		throw new Refusal(
			found
				? `'${word}' could be ${found.map(({ value }) => `'${value}'`).join(" or ")}`
				: `the menu '${name}' has no '${word}'; choose ${listed(options.map(wordOf))}`,
		);
	found[0].selected = true;
}

function narrow(plot, [start, end]) {
	const { whole } = report.view;

	if (!plot.onZoom) throw new Refusal(`the plot '${plot.id}' has no axis of time`);
	const span = [Math.max(start, whole[0]), end === null ? whole[1] : Math.min(end, whole[1])];

	if (span[0] >= span[1])
		throw new Refusal(
			"nothing lies between those times: the samples are from " +
				whole.map(edge => format(edge, UNITS.time, 6)).join(" to "),
		);
	setSpan(span);
}

function hideLines({ lines = [], heat }, labels) {
	const named = heat ? [] : lines.filter(line => line.label);

	for (const label of labels) {
		const line = named.find(each => each.label === label);

		if (!line)
			throw new Refusal(
				`the legend has no '${label}'; it has ` +
					(listed(named.map(each => `'${each.label}'`)) || "no line"),
			);
		line.hidden = true;
	}
	if (labels.length && lines.every(line => line.hidden))
		throw new Refusal("that would hide every line");
}

function base64Of(blob) {
	const reader = new FileReader();

	reader.readAsDataURL(blob);
	return new Promise(done => (reader.onload = () => done(reader.result.split(",")[1])));
}

async function contentOf({ name, type, choices, hide, span }) {
	const plot = allPlots().find(({ id }) => id === name),
		{ runs, view } = report;

	if (!plot)
		throw new Refusal(
			`there is no plot '${name}'; these results have ` +
				(allPlots().map(({ id }) => id).join(", ") || "none"),
		);
	for (const [menu, word] of choices) choose(plot, menu, word);
	view.port = byId("port").value;
	if (span.some(time => time !== null)) narrow(plot, span);
	draw([plot]);
	if (plot.drawing.empty) throw new Refusal(`the plot '${name}' is empty. ${plot.drawing.empty}`);
	hideLines(plot.drawing, hide);
	return {
		content: await base64Of((await plot.file(type)).blob),
		note:
			report.plots.includes(plot) &&
			view.others &&
			`${view.runs.length} of ${runs.length} runs are drawn; to choose, give their folders`,
	};
}

async function savePlot(request) {
	await whenDrawn();
	try {
		return await contentOf(request);
	} catch (error) {
		if (error instanceof Refusal) return { refusal: error.message };
		throw error;
	}
}
