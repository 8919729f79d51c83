// SPDX-License-Identifier: GPL-2.0
// Save a drawing as a file.
/* global Chart, SvgCanvas, UNITS, configure, element, heightOf */
/* exported SAVERS, download, fileName */

// At a column's width of 3.5 inches, text is 6 points high, and a PNG has 576 dots an inch.
const PAPER = { width: 504, ratio: 4 };
const LONGEST_NAME = 150;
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

	// A line runs on to a point beyond each end of a span of time, which is not in view.
	csv({ x, y, heat, lines, caption }) {
		const slack = (x.max - x.min) * 1e-9;
		const inView = point => !(point.x < x.min - slack || point.x > x.max + slack);
		const name = ({ title, unit }) => title + (BASE_UNITS.get(unit) || "");
		const exact = value => Number.isInteger(value) && (heat || y).unit === UNITS.count;
		const kept = value => (value && !exact(value) ? Number(value.toPrecision(5)) : value);
		const rows = lines.flatMap(line =>
			line.points.filter(inView).map(point => [
				line.label,
				point.place || point.x,
				...[point.y, point.low, point.high].map(kept),
				caption,
				...(x.measured ? [point.x] : []),
			]),
		);

		rows.unshift(["Series", name(x), name(heat || y), "Least", "Greatest", "Shows"]);
		if (x.measured) rows[0].push(`${x.title} (${x.measured})`);
		return new Blob(
			rows.map(row => row.map(csvField).join(",") + "\n"),
			{ type: "text/csv" },
		);
	},
};

function fileName(parts, type) {
	const slug = part =>
		part
			.toLowerCase()
			.replace(/µ/g, "u")
			.replace(/[^\p{L}\p{N}.]+/gu, "-")
			.replace(/^[-.]+|[-.]+$/g, "");

	return `${[...parts.map(slug).join("_")].slice(0, LONGEST_NAME).join("")}.${type}`;
}

function download(blob, name) {
	const link = element("a", { href: URL.createObjectURL(blob), download: name });

	link.click();
	setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
