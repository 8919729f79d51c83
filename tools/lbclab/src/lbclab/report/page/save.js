// SPDX-License-Identifier: GPL-2.0
// Save a drawing as a file.
/* global CAPTION_ROW, Chart, SvgCanvas, UNITS, captionRows, configure, element, heightOf, ruler */
/* exported PAPER, SAVERS, csvFile, download, fileName, pictureFile */

// At a column's width of 3.5 inches, text is 6 points high, and a PNG has 576 dots an inch.
const PAPER = { width: 504, ratio: 4 };
// A picture that is wider than the paper has fewer dots, so that a browser can hold it.
const MOST_DOTS = 8000;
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
	const blob = await take(canvas);

	chart.destroy();
	return blob;
}

// No text starts as a spreadsheet's formula does.
function csvField(value) {
	if (typeof value !== "string") return value;
	return `"${value.replace(/^(?=[=+\-@\t\r])/, "'").replace(/"/g, '""')}"`;
}

function csvFile(rows) {
	return new Blob(
		rows.map(row => row.map(csvField).join(",") + "\n"),
		{ type: "text/csv" },
	);
}

function svgFile(canvas) {
	return new Blob([canvas.toString()], { type: "image/svg+xml" });
}

function pngFile(canvas) {
	return new Promise(done => canvas.toBlob(done));
}

// A picture that @paint(ctx) paints without Chart.js, under its caption.
function pictureFile(type, { width, height }, caption, paint) {
	const rows = captionRows({ caption }, width),
		above = rows.length * CAPTION_ROW + 6;
	const ratio = type === "svg" ? 1 : Math.min(PAPER.ratio, MOST_DOTS / Math.max(width, height));
	const size = { width: width * ratio, height: (height + above) * ratio };
	const canvas =
		type === "svg" ? new SvgCanvas(size.width, size.height) : element("canvas", size);
	const ctx = canvas.getContext("2d");

	ctx.setTransform(ratio, 0, 0, ratio, 0, 0);
	ctx.fillStyle = "#fff";
	ctx.fillRect(0, 0, width, height + above);
	Object.assign(ctx, { fillStyle: Chart.defaults.color, font: ruler.font, textAlign: "center" });
	rows.forEach((row, i) => ctx.fillText(row, width / 2, (i + 1) * CAPTION_ROW));
	ctx.translate(0, above);
	paint(ctx);
	return (type === "svg" ? svgFile : pngFile)(canvas);
}

const SAVERS = {
	svg(drawing) {
		const canvas = new SvgCanvas(PAPER.width, heightOf(drawing, PAPER.width));

		return paintOn(canvas, drawing, { ratio: 1, vector: true }, svgFile);
	},

	png(drawing) {
		const canvas = element("canvas", {
			width: PAPER.width,
			height: heightOf(drawing, PAPER.width),
		});

		return paintOn(canvas, drawing, { ratio: PAPER.ratio }, pngFile);
	},

	// A line runs on to a point beyond each end of a span of time, which is not in view.
	csv({ x, y, heat, lines, caption, seeded }) {
		const slack = (x.max - x.min) * 1e-9;
		const inView = point => !(point.x < x.min - slack || point.x > x.max + slack);
		const name = ({ title, unit }) => title + (BASE_UNITS.get(unit) || "");
		const exact = value => Number.isInteger(value) && (heat || y).unit === UNITS.count;
		const kept = value => (value && !exact(value) ? Number(value.toPrecision(5)) : value);
		const rows = lines.flatMap(line =>
			line.points.filter(inView).map(point => [
				line.label,
				point.place || point.x,
				...[point.y, ...(point.range || [point.low, point.high])].map(kept),
				caption,
				...(x.measured ? [point.x] : []),
				...(seeded ? [point.ci95] : []),
			]),
		);

		rows.unshift(["Series", name(x), name(heat || y), "Least", "Greatest", "Shows"]);
		if (x.measured) rows[0].push(`${x.title} (${x.measured})`);
		if (seeded) rows[0].push("CI95");
		return csvFile(rows);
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
