// SPDX-License-Identifier: GPL-2.0
// The geometry of a network that layout.py has put in rows, and its painting.
//
// A cable is drawn in two halves. Each has the colour of what the node at its end sends.
/* global Chart, SHADES, format, ruler, shade */
/* exported Graph, leastWidth */

// In pixels.
const MARGIN = 10;
const KEY_ROW = 30;
const KEY_WIDTH = 144;
const BOX = 18;
const LEAST_PITCH = { host: 3, switch: 14 };
const WIDEST = 6000;
const ROW_GAP = { least: 36, most: 130, hosts: 70, all: 300 };
const PARALLEL_GAP = 9;
const REACH = 7;
const BEND_STEPS = 16;
// The palest shades do not show in a thin line.
const PALEST = SHADES / 4;
const IDLE = "#dde1e6";
const CIRCLED = "#d55e00";

// The nodes of each row, from left to right.
function rowsOf(nodes) {
	const rows = [];

	for (const node of nodes) (rows[node.row] = rows[node.row] || []).push(node);
	return Array.from(rows, (row = []) => row.sort((a, b) => a.x - b.x));
}

function pitchOf(row, whole) {
	return Math.min(whole, ...row.slice(1).map((node, i) => node.x - row[i].x));
}

// What it takes for every node to be seen and clicked on.
function leastWidth({ nodes }) {
	const needs = rowsOf(nodes).map(
		(row, i) => LEAST_PITCH[i ? "switch" : "host"] / pitchOf(row, 1),
	);

	return Math.ceil(Math.min(Math.max(...needs) + 2 * MARGIN, WIDEST));
}

function widthOfText(text) {
	return ruler.measureText(text).width;
}

// A parabola whose middle is moved by @bend.
function bent([x0, y0], [x1, y1], bend) {
	const steps = bend[0] || bend[1] ? BEND_STEPS : 2;

	return Array.from({ length: steps + 1 }, (_, i) => {
		const t = i / steps,
			out = 4 * t * (1 - t);

		return [x0 + (x1 - x0) * t + bend[0] * out, y0 + (y1 - y0) * t + bend[1] * out];
	});
}

function distanceFrom(points, { x, y }) {
	let least = Infinity;

	for (let i = 1; i < points.length; i++) {
		const [x0, y0] = points[i - 1];
		const [dx, dy] = [points[i][0] - x0, points[i][1] - y0];
		const t = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy), 0), 1);

		least = Math.min(least, Math.hypot(x0 + t * dx - x, y0 + t * dy - y));
	}
	return least;
}

function strokeAll(ctx, halves, strokeStyle, lineWidth) {
	if (!halves.length) return;
	Object.assign(ctx, { strokeStyle, lineWidth });
	ctx.beginPath();
	for (const { points } of halves)
		points.forEach((point, i) => ctx[i ? "lineTo" : "moveTo"](...point));
	ctx.stroke();
}

function colourOf(level) {
	return level ? shade(PALEST + (level / SHADES) * (SHADES - PALEST)) : IDLE;
}

class Graph {
	// @heat is { field, title, unit, max }.
	constructor(network, width, heat) {
		const across = x => MARGIN + x * (width - 2 * MARGIN);

		Object.assign(this, { width, heat });
		this.nodes = network.nodes.map(node => ({ ...node, x: across(node.x) }));
		this.rows = rowsOf(this.nodes);
		this.rows.forEach((row, i) => this.size(row, !i));
		this.stack(network.cables);
		this.halves = this.join(network.cables);
	}

	// A name that does not fit across its box runs upwards in it.
	size(row, hosts) {
		const pitch = pitchOf(row, this.width);
		const longest = Math.max(0, ...row.map(({ name }) => widthOfText(name))) + 8;
		const upright = longest > pitch - 2,
			dot = Math.min(pitch * 0.7, 8);
		const [width, height] = upright ? [Math.min(pitch - 2, BOX), longest] : [longest, BOX];

		row.forEach((node, place) =>
			Object.assign(node, hosts ? { width: dot, height: 8 } : { width, height }, {
				place,
				upright,
			}),
		);
	}

	// Cables that pass other switches of their own row arch over them.
	stack(cables) {
		const last = this.rows.length - 1;
		const arched = cables.some(({ ways }) => {
			const [a, b] = ways.map(way => this.nodes[way.node]);

			return a.row === last && b.row === last && Math.abs(a.place - b.place) > 1;
		});

		this.gap = Math.min(Math.max(ROW_GAP.all / last, ROW_GAP.least), ROW_GAP.most);
		let y = KEY_ROW + MARGIN + (arched ? this.gap : 0);

		for (let i = last; i >= 0; i--) {
			const height = Math.max(0, ...this.rows[i].map(node => node.height));

			for (const node of this.rows[i]) node.y = y + height / 2;
			y += height + (i > 1 ? this.gap : i ? Math.min(this.gap, ROW_GAP.hosts) : BOX);
		}
		this.height = Math.ceil(y);
	}

	// @aside sets cables between the same two switches apart.
	route(a, b, aside) {
		const edge = (node, side) => [node.x, node.y + (side * node.height) / 2];
		const toward = Math.sign(b.x - a.x),
			up = Math.sign(b.row - a.row);

		if (up) return bent(edge(a, -up), edge(b, up), [aside, 0]);
		if (Math.abs(a.place - b.place) === 1)
			return bent(
				[a.x + (toward * a.width) / 2, a.y],
				[b.x - (toward * b.width) / 2, b.y],
				[0, aside],
			);
		const rise = this.gap * (0.2 + (0.75 * Math.abs(b.x - a.x)) / this.width);

		return bent(edge(a, -1), edge(b, -1), [0, aside - rise]);
	}

	join(cables) {
		const pairOf = ({ ways }) => String(ways.map(way => way.node).sort());
		const counts = new Map(),
			seen = new Map();
		const bump = (map, key) => map.set(key, (map.get(key) || 0) + 1).get(key);

		cables.forEach(cable => bump(counts, pairOf(cable)));
		return cables.flatMap(cable => {
			const count = counts.get(pairOf(cable));
			const spread = Math.min(PARALLEL_GAP, ROW_GAP.least / count);
			const aside = (bump(seen, pairOf(cable)) - (count + 1) / 2) * spread;
			const ends = cable.ways.map(way => this.nodes[way.node]);
			const points = this.route(...ends, aside),
				middle = points.length >> 1;

			return cable.ways.map((way, i) => ({
				cable,
				way,
				node: ends[i],
				far: ends[1 - i],
				level: Math.ceil(Math.min(way[this.heat.field] / this.heat.max, 1) * SHADES),
				points: i ? points.slice(middle).reverse() : points.slice(0, middle + 1),
			}));
		});
	}

	switchAt({ x, y }) {
		return this.nodes.find(
			node =>
				node.row &&
				Math.abs(x - node.x) <= node.width / 2 &&
				Math.abs(y - node.y) <= node.height / 2,
		);
	}

	// Where cables cross, the one that is painted on top is the easier to hit.
	halfAt(place) {
		let best,
			least = REACH;

		for (const half of this.halves) {
			const distance = distanceFrom(half.points, place) - half.level / SHADES;

			if (distance < least) [best, least] = [half, distance];
		}
		return best;
	}

	paint(ctx) {
		const levels = Array.from({ length: SHADES + 1 }, () => []);
		const thickest = Math.min(Math.max(this.width / (this.halves.length / 2), 2), 4);

		ctx.fillStyle = "#fff";
		ctx.fillRect(0, 0, this.width, this.height);
		Object.assign(ctx, { font: ruler.font, textBaseline: "middle", lineJoin: "round" });
		for (const half of this.halves) levels[half.level].push(half);
		strokeAll(ctx, this.circled(), CIRCLED, thickest + 5);
		levels.forEach((halves, level) =>
			strokeAll(ctx, halves, colourOf(level), 1 + ((thickest - 1) * level) / SHADES),
		);
		this.paintHosts(ctx);
		this.rows.slice(1).forEach(row => row.forEach(node => this.paintSwitch(ctx, node)));
		this.paintKey(ctx);
	}

	circled() {
		return this.halves.filter(({ cable }) => cable.ways.some(way => way.circled));
	}

	// Where their names would overlap, only the first host of a switch has its own.
	paintHosts(ctx) {
		const switches = new Map(this.halves.map(({ node, far }) => [node, far]));
		let taken = -Infinity;

		Object.assign(ctx, { fillStyle: Chart.defaults.color, textAlign: "left" });
		ctx.beginPath();
		for (const { x, y, width, height } of this.rows[0])
			ctx.rect(x - width / 2, y - height / 2, width, height);
		ctx.fill();
		this.rows[0].forEach((host, i, hosts) => {
			const width = widthOfText(host.name);
			const left = host.x - (host.upright ? host.width : width) / 2;

			if (host.upright && switches.get(host) === switches.get(hosts[i - 1])) return;
			if (left < taken || left + width > this.width) return;
			ctx.fillText(host.name, left, host.y + 13);
			taken = left + width + 4;
		});
	}

	paintSwitch(ctx, { name, x, y, width, height, upright }) {
		const box = [x - width / 2, y - height / 2, width, height];

		Object.assign(ctx, { fillStyle: "#fff", strokeStyle: "#59636e", lineWidth: 1 });
		ctx.fillRect(...box);
		ctx.strokeRect(...box);
		ctx.save();
		Object.assign(ctx, { fillStyle: Chart.defaults.color, textAlign: "center" });
		ctx.translate(x, y);
		if (upright) ctx.rotate(-Math.PI / 2);
		ctx.fillText(name, 0, 0);
		ctx.restore();
	}

	paintKey(ctx) {
		const { title, unit, max } = this.heat;
		const left = MARGIN + widthOfText(`${title}:  0`) + 6;

		for (let level = 0; level <= SHADES; level++) {
			const from = Math.round((level / (SHADES + 1)) * KEY_WIDTH);

			ctx.fillStyle = colourOf(level);
			ctx.fillRect(left + from, 10, KEY_WIDTH - from, 10);
		}
		Object.assign(ctx, { fillStyle: Chart.defaults.color, textAlign: "left" });
		ctx.fillText(`${title}:`, MARGIN, 15);
		ctx.fillText(format(max, unit), left + KEY_WIDTH + 5, 15);
		ctx.textAlign = "right";
		ctx.fillText("0", left - 5, 15);
	}

	// A half of a cable, with its other half, or a switch.
	outline(ctx, { half, node }, colour) {
		if (half) {
			const both = this.halves.filter(({ cable }) => cable === half.cable);

			strokeAll(ctx, both, colour, 7);
			for (const each of both) strokeAll(ctx, [each], colourOf(each.level), 3);
		}
		const { x, y, width, height } = node || half.node;

		Object.assign(ctx, { strokeStyle: colour, lineWidth: 2.5 });
		ctx.strokeRect(x - width / 2 - 1, y - height / 2 - 1, width + 2, height + 2);
	}
}
