// SPDX-License-Identifier: GPL-2.0
// As much of a canvas as Chart.js needs for these plots, which writes SVG.
/* exported SvgCanvas */

class SvgCanvas {
	constructor(width, height) {
		this.width = width;
		this.height = height;
		this.canvas = this;
		this.ruler = document.createElement("canvas").getContext("2d");
		this.root = this.node("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
		this.saved = [];
		this.clips = 0;
		// What save() keeps.
		this.state = { parent: this.root, matrix: new DOMMatrix(), dash: [] };
		this.styles = {
			fillStyle: "#000",
			strokeStyle: "#000",
			lineWidth: 1,
			lineJoin: "miter",
			font: this.ruler.font,
			textAlign: "left",
			textBaseline: "alphabetic",
		};
		Object.assign(this, this.styles);
	}

	node(tag, attributes, parent) {
		const made = document.createElementNS("http://www.w3.org/2000/svg", tag);

		for (const [name, value] of Object.entries(attributes))
			if (value !== "") made.setAttribute(name, value);
		return parent ? parent.appendChild(made) : made;
	}

	// Editors know neither #rrggbbaa nor rgba().
	paint(name, style) {
		this.ruler.fillStyle = style;
		const parts = /^rgba\((.*),(.*)\)$/.exec(this.ruler.fillStyle);

		return parts
			? { [name]: `rgb(${parts[1]})`, [`${name}-opacity`]: Number(parts[2]) }
			: { [name]: this.ruler.fillStyle };
	}

	at(x, y) {
		const { a, b, c, d, e, f } = this.state.matrix;

		return [a * x + c * y + e, b * x + d * y + f].map(v => Number(v.toFixed(2))).join(" ");
	}

	toString() {
		return new XMLSerializer().serializeToString(this.root);
	}
	getContext() {
		return this;
	}

	save() {
		const styles = Object.keys(this.styles).map(name => [name, this[name]]);

		this.saved.push({ state: { ...this.state }, ...Object.fromEntries(styles) });
	}

	restore() {
		Object.assign(this, this.saved.pop());
	}
	setLineDash(dash) {
		this.state.dash = dash;
	}
	setTransform(...values) {
		this.state.matrix = new DOMMatrix(values);
	}
	resetTransform() {
		this.state.matrix = new DOMMatrix();
	}
	translate(x, y) {
		this.state.matrix = this.state.matrix.translate(x, y);
	}
	rotate(angle) {
		this.state.matrix = this.state.matrix.rotate((angle * 180) / Math.PI);
	}
	// Chart.js clears only the whole.
	clearRect() {
		this.root.replaceChildren();
	}

	beginPath() {
		this.path = "";
	}
	closePath() {
		this.path += this.path && "Z";
	}
	moveTo(x, y) {
		this.path += "M" + this.at(x, y);
	}
	lineTo(x, y) {
		this.path += (this.path ? "L" : "M") + this.at(x, y);
	}

	rect(x, y, width, height) {
		this.moveTo(x, y);
		this.lineTo(x + width, y);
		this.lineTo(x + width, y + height);
		this.lineTo(x, y + height);
		this.closePath();
	}

	// Only whole circles are drawn.
	arc(x, y, radius) {
		this.moveTo(x + radius, y);
		for (const side of [-radius, radius])
			this.path += `A${radius} ${radius} 0 0 1 ${this.at(x + side, y)}`;
	}

	fill() {
		this.node(
			"path",
			{ d: this.path, ...this.paint("fill", this.fillStyle) },
			this.state.parent,
		);
	}

	stroke() {
		this.node(
			"path",
			{
				d: this.path,
				fill: "none",
				...this.paint("stroke", this.strokeStyle),
				"stroke-width": this.lineWidth,
				"stroke-linejoin": this.lineJoin,
				"stroke-dasharray": this.state.dash.join(" "),
			},
			this.state.parent,
		);
	}

	clip() {
		const id = `clip${this.clips++}`,
			{ parent } = this.state;

		this.node("path", { d: this.path }, this.node("clipPath", { id }, parent));
		this.state.parent = this.node("g", { "clip-path": `url(#${id})` }, parent);
	}

	fillRect(...box) {
		this.beginPath();
		this.rect(...box);
		this.fill();
	}

	strokeRect(...box) {
		this.beginPath();
		this.rect(...box);
		this.stroke();
	}

	measureText(text) {
		this.ruler.font = this.font;
		return this.ruler.measureText(text);
	}

	// The baseline is moved by hand, as converters ignore dominant-baseline.
	fillText(text, x, y) {
		const [, size, family] = /([\d.]+)px (.*)/.exec(this.font);
		const drop = { top: 0.8, middle: 0.33, bottom: -0.2 }[this.textBaseline] || 0;
		const { matrix, parent } = this.state;

		this.node(
			"text",
			{
				x: x.toFixed(2),
				y: (y + drop * size).toFixed(2),
				transform: matrix.isIdentity ? "" : matrix.toString(),
				"text-anchor": { center: "middle", right: "end" }[this.textAlign] || "",
				"font-size": size,
				"font-family": family,
				...this.paint("fill", this.fillStyle),
			},
			parent,
		).textContent = String(text).replace(/[^ -\ufffd]/g, " ");
	}
}
