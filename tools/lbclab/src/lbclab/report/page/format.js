// SPDX-License-Identifier: GPL-2.0
// Numbers as text, colours, and the making of elements.
/* exported UNITS, prefixFor, format, counted, styleOf, element, swatch, select, byId */

// The multiples of each unit, from the least.
const UNITS = {
	time: [
		[1e-9, "ns"],
		[1e-6, "µs"],
		[1e-3, "ms"],
		[1, "s"],
	],
	rate: [
		[1, "bit/s"],
		[1e3, "kbit/s"],
		[1e6, "Mbit/s"],
		[1e9, "Gbit/s"],
		[1e12, "Tbit/s"],
	],
	size: [
		[1, "B"],
		[1e3, "kB"],
		[1e6, "MB"],
		[1e9, "GB"],
		[1e12, "TB"],
	],
	share: [[0.01, "%"]],
	ratio: [[1, "×"]],
	count: [[1, ""]],
	index: [[1, ""]],
};

// Okabe and Ito's colours, which stay apart with any kind of colour blindness.
const COLOURS = [
	"#0072b2",
	"#d55e00",
	"#009e73",
	"#e69f00",
	"#cc79a7",
	"#56b4e9",
	"#000000",
	"#8c8c8c",
];
const DASHES = [[], [7, 3], [2, 2], [9, 3, 2, 3]];

function prefixFor(value, unit) {
	const fitting = unit.filter(([scale]) => Math.abs(value) >= scale * 0.99995);

	return fitting.pop() || unit.find(([scale]) => scale === 1) || unit[0];
}

// A whole count keeps all its digits.
function format(value, unit = UNITS.count, digits = 3) {
	if (value === null || value === undefined) return "–";
	const [scale, name] = prefixFor(value, unit);
	const scaled = value / scale;
	const number =
		Math.abs(scaled) >= 10 ** digits ? Math.round(scaled) : Number(scaled.toPrecision(digits));
	const [whole, part] = String(number).split(".");

	return (
		whole.replace(/\B(?=(\d{3})+$)/g, ",") +
		(part ? "." + part : "") +
		(name.length > 1 || name === "B" || name === "s" ? " " : "") +
		name
	);
}

function counted(count, noun) {
	return `${format(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function styleOf(index) {
	return {
		colour: COLOURS[index % COLOURS.length],
		dash: DASHES[Math.floor(index / COLOURS.length) % DASHES.length],
	};
}

// A child that is a string becomes text, never markup. One that is false is left out.
function element(tag, properties, ...children) {
	const made = Object.assign(document.createElement(tag), properties);

	made.append(...children.flat().filter(Boolean));
	return made;
}

function swatch(colour) {
	const made = element("span", { className: "swatch" });

	made.style.background = colour;
	return made;
}

// @choices holds pairs of a value and its text.
function select(label, choices, onchange) {
	const made = element(
		"select",
		{ onchange },
		choices.map(([value, text]) => new Option(text, value)),
	);

	made.setAttribute("aria-label", label);
	return made;
}

function byId(id) {
	return document.getElementById(id);
}
