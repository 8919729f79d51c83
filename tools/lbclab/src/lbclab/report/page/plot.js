// SPDX-License-Identifier: GPL-2.0
// A figure on the page: its drawing, its controls, and what the pointer does to it.
/* global Chart, SAVERS, byId, configure, download, element, eventsNear, fileName, format,
	heightOf, select, swatch */
/* exported Plot, showTip */

const PIXELS_A_COLUMN = 2.5;
const LEAST_DRAG = 5;
const MOST_IN_TIP = 12;

// What the reader has chosen and hidden, by the plot's id. It outlasts the plot, which is made
// again whenever the runs change.
const remembered = new Map();

function nearest(points, distance) {
	return points.reduce((best, point) => (distance(point) < distance(best) ? point : best));
}

function valueText(point, unit) {
	const text = value => format(value, unit, 4);

	return (
		text(point.y) +
		(point.low < point.high ? ` (${text(point.low)} to ${text(point.high)})` : "") +
		(point.remark ? `, ${point.remark}` : "")
	);
}

// Beside the pointer, or any other place in the window.
function showTip({ clientX, clientY }, children) {
	const tip = byId("tip");
	const beside = (at, size, room) =>
		`${Math.max(at + 14 + size < room ? at + 14 : at - 14 - size, 4)}px`;

	tip.replaceChildren(...children);
	tip.hidden = false;
	tip.style.left = beside(clientX, tip.offsetWidth, window.innerWidth - 16);
	tip.style.top = beside(clientY, tip.offsetHeight, window.innerHeight);
}

class Plot {
	// @make(plot) returns the drawing. Each of @choices is a menu: its pairs, by its name.
	// With @onZoom, the x axis is time. The menus of @leader, another plot, are this one's too.
	constructor({ id, title, make, choices = {}, onZoom, leader }) {
		if (!remembered.has(id)) remembered.set(id, { chosen: {}, hidden: new Set() });
		const { chosen, hidden } = remembered.get(id);

		Object.assign(this, { id, title, make, onZoom, leader, hidden, menus: {} });
		for (const menu of leader ? Object.values(leader.menus) : [])
			menu.addEventListener("change", () => this.draw());
		for (const [name, pairs] of Object.entries(choices)) {
			const menu = (this.menus[name] = select(name, pairs, () => this.draw()));

			menu.hidden = pairs.length < 2;
			if (pairs.some(([value]) => String(value) === chosen[name])) menu.value = chosen[name];
			menu.addEventListener("change", () => (chosen[name] = menu.value));
		}
		this.canvas = element("canvas");
		this.canvas.setAttribute("role", "img");
		this.canvas.setAttribute("aria-label", title);
		this.cursor = element("div", { className: "cursor", hidden: true });
		this.frame = element(
			"div",
			{
				className: "frame",
				onpointerdown: event => this.press(event),
				onpointermove: event => this.move(event),
				onpointerup: event => this.release(event),
				onpointerleave: () => this.leave(),
				onpointercancel: () => this.leave(),
				ondblclick: () => onZoom && onZoom(null),
			},
			this.canvas,
			this.cursor,
		);
		this.savers = element(
			"span",
			{ className: "group" },
			Object.keys(SAVERS).map(type =>
				element(
					"button",
					{
						title: `Save as ${type.toUpperCase()}`,
						name: type,
						onclick: () => this.save(type),
					},
					type.toUpperCase(),
				),
			),
		);
		// Nothing can be pointed at, or saved, until it is drawn.
		this.frame.hidden = this.savers.hidden = true;
		this.note = element("p", { className: "note" });
		this.figure = element(
			"figure",
			{ id },
			element(
				"figcaption",
				{},
				element("b", {}, title),
				Object.values(this.menus),
				this.savers,
			),
			this.frame,
			this.note,
		);
	}

	menu(name) {
		return this.menus[name] || this.leader.menu(name);
	}

	choice(name) {
		return this.menu(name).value;
	}

	chosenText(name) {
		return this.menu(name).selectedOptions[0].text;
	}

	get columns() {
		return Math.max(Math.floor((this.figure.clientWidth - 100) / PIXELS_A_COLUMN), 50);
	}

	content(type, caption) {
		const lines = this.drawing.lines.filter(line => !line.hidden);

		return SAVERS[type]({ ...this.drawing, lines, caption });
	}

	async file(type) {
		const shows = [...new Set([document.title, ...this.drawing.shows])].filter(Boolean);

		return {
			blob: await this.content(type, shows.join(" · ")),
			name: fileName([this.id, ...shows], type),
		};
	}

	async save(type) {
		const { blob, name } = await this.file(type);

		download(blob, name);
	}

	erase() {
		if (this.chart) this.chart.destroy();
		this.chart = null;
	}

	draw() {
		const drawing = (this.drawing = this.make(this));

		this.erase();
		this.note.textContent = drawing.empty || drawing.note || "";
		this.frame.hidden = this.savers.hidden = Boolean(drawing.empty);
		if (drawing.empty) return;
		for (const line of drawing.lines)
			line.hidden = !drawing.heat && this.hidden.has(line.label);

		const width = this.frame.clientWidth,
			height = heightOf(drawing, width);

		Object.assign(this.canvas, { width, height });
		this.canvas.style.cssText = `width:${width}px;height:${height}px`;
		this.chart = new Chart(
			this.canvas,
			configure(drawing, {
				width,
				ratio: window.devicePixelRatio,
				onLegend: label => {
					if (!this.hidden.delete(label)) this.hidden.add(label);
					// Not while the chart is in the middle of its event.
					queueMicrotask(() => this.draw());
				},
			}),
		);
	}

	// Where the pointer is, with x kept to the axes.
	locate(event) {
		const box = this.canvas.getBoundingClientRect(),
			area = this.chart.chartArea;
		const x = event.clientX - box.left,
			y = event.clientY - box.top;

		return {
			x: Math.min(Math.max(x, area.left), area.right),
			y,
			inside: x > area.left - 8 && x < area.right + 8 && y >= area.top && y <= area.bottom,
		};
	}

	mark(left, right) {
		const { top, height } = this.chart.chartArea;

		this.cursor.hidden = false;
		this.cursor.style.cssText =
			`top:${top}px;height:${height}px;` +
			`left:${Math.min(left, right)}px;width:${Math.abs(right - left)}px`;
	}

	press(event) {
		const { x, inside } = this.locate(event);

		this.move(event);
		if (this.onZoom && inside && !event.button) {
			this.anchor = x;
			this.frame.setPointerCapture(event.pointerId);
		}
	}

	release(event) {
		const ends = [this.anchor, this.locate(event).x],
			{ x } = this.chart.scales;

		this.leave();
		if (Math.abs(ends[1] - ends[0]) >= LEAST_DRAG)
			this.onZoom(ends.map(end => x.getValueForPixel(end)).sort((a, b) => a - b));
	}

	leave() {
		this.anchor = undefined;
		this.cursor.hidden = byId("tip").hidden = true;
	}

	move(event) {
		const place = this.locate(event);

		if (this.anchor !== undefined) {
			byId("tip").hidden = true;
			this.mark(this.anchor, place.x);
		} else if (place.inside) {
			this.tell(event, place, this.drawing.heat ? this.cellAt(place) : this.pointsAt(place));
		} else {
			this.leave();
		}
	}

	cellAt(place) {
		const { scales } = this.chart,
			time = scales.x.getValueForPixel(place.x);
		const line = this.drawing.lines[Math.round(scales.y.getValueForPixel(place.y))];
		const point = line && line.points.find(({ x }) => x >= time);

		return point ? [{ line, point }] : [];
	}

	// The nearest point of each line that comes this far; the nearest of all is first.
	pointsAt(place) {
		const { x, y } = this.chart.scales,
			{ level, lines } = this.drawing;
		const across = point => x.getPixelForValue(point.x) - place.x;
		const down = point => y.getPixelForValue(point.y) - place.y;
		const distance = point => Math.abs(level ? down(point) : across(point));

		return lines
			.filter(
				({ hidden, points }) =>
					!hidden &&
					points.length &&
					(!this.onZoom ||
						(across(points[points.length - 1]) > -LEAST_DRAG &&
							across({ x: points[0].from }) < LEAST_DRAG)),
			)
			.map(line => ({ line, point: nearest(line.points, distance) }))
			.sort(
				(a, b) =>
					distance(a.point) - distance(b.point) ||
					Math.abs(down(a.point)) - Math.abs(down(b.point)),
			);
	}

	tell(event, place, found) {
		const { x, y, heat, level, lines, marks } = this.drawing;
		const events = (marks ? eventsNear(this.chart, marks, place.x) : [])
			.slice(0, MOST_IN_TIP)
			.map(({ time, text }) =>
				element("div", { className: "event" }, `At ${format(time, x.unit, 9)}, ${text}`),
			);

		if (!found.length) return events.length ? showTip(event, events) : this.leave();
		const placeOf = point =>
			point.place || (level ? format(point.y, y.unit, 5) : format(point.x, x.unit, 6));
		const heading = placeOf(found[0].point);
		const pixel = this.chart.scales.x.getPixelForValue(found[0].point.x);

		showTip(event, [
			element("b", {}, heading),
			...found
				.slice(0, MOST_IN_TIP)
				.sort((a, b) => lines.indexOf(a.line) - lines.indexOf(b.line))
				.map(({ line, point }) =>
					element(
						"div",
						{},
						line.colour && swatch(line.colour),
						line.label && `${line.label}: `,
						level ? format(point.x, x.unit, 4) : valueText(point, (heat || y).unit),
						placeOf(point) !== heading && ` at ${placeOf(point)}`,
					),
				),
			...events,
		]);
		this.mark(pixel, pixel);
	}
}
