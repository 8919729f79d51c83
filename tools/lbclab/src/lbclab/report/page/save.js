// SPDX-License-Identifier: GPL-2.0
// Save a drawing as a file.
/* global Chart, SvgCanvas, UNITS, configure, element, heightOf */
/* exported SAVERS, download */

// At a column's width of 3.5 inches, text is 6 points high, and a PNG has 576 dots an inch.
const PAPER = { width: 504, ratio: 4 };
const BASE_UNITS = new Map([
	[UNITS.time, " (s)"],
	[UNITS.rate, " (bit/s)"],
	[UNITS.size, " (B)"],
]);

async function paintOn(canvas, drawing, options, take) {
	const chart = new Chart(canvas, {
		...configure(drawing, { width: PAPER.width, ...options }),
		platform: Chart.BasicPlatform,
	});
	const blob = await take();

	chart.destroy();
	return blob;
}

// No text starts as a spreadsheet's formula does.
function csvField(value) {
	if (typeof value !== "string") return value;
	return `"${value.replace(/^(?=[=+\-@\t\r])/, "'").replace(/"/g, '""')}"`;
}

const SAVERS = {
	svg(drawing) {
		const canvas = new SvgCanvas(PAPER.width, heightOf(drawing, PAPER.width));

		return paintOn(
			canvas,
			drawing,
			{ ratio: 1, vector: true },
			() => new Blob([canvas.toString()], { type: "image/svg+xml" }),
		);
	},

	png(drawing) {
		const canvas = element("canvas", {
			width: PAPER.width,
			height: heightOf(drawing, PAPER.width),
		});

		return paintOn(
			canvas,
			drawing,
			{ ratio: PAPER.ratio },
			() => new Promise(done => canvas.toBlob(done)),
		);
	},

	csv({ x, y, heat, lines }) {
		const name = ({ title, unit }) => title + (BASE_UNITS.get(unit) || "");
		const exact = value => Number.isInteger(value) && (heat || y).unit === UNITS.count;
		const kept = value => (value && !exact(value) ? Number(value.toPrecision(5)) : value);
		const rows = lines.flatMap(line =>
			line.points.map(point => [
				line.label,
				point.place || point.x,
				...[point.y, point.low, point.high].map(kept),
			]),
		);

		rows.unshift(["Series", name(x), name(heat || y), "Least", "Greatest"]);
		return new Blob(
			rows.map(row => row.map(csvField).join(",") + "\n"),
			{ type: "text/csv" },
		);
	},
};

function download(blob, name) {
	const link = element("a", { href: URL.createObjectURL(blob), download: name });

	link.click();
	setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
