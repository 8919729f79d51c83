// SPDX-License-Identifier: GPL-2.0
// Draw the switch once, and then a frame of the film over it.

/* global Film, Layout, Words */
/* exported Picture */
"use strict";

// Okabe and Ito's colours, and Tol's indigo, which the colour-blind can tell
// apart; each with the colour of its text.
const PALETTE = [
  ["#0072b2", "#fff"], ["#e69f00", "#000"], ["#009e73", "#000"],
  ["#cc79a7", "#000"], ["#56b4e9", "#000"], ["#d55e00", "#000"],
  ["#f0e442", "#000"], ["#332288", "#fff"],
];

const HEADINGS = {
  drops: ["Drops"],
  input: ["Input"],
  voq: ["VOQs", "by output"],
  im: ["IMs"],
  cim: ["CIMs"],
  vomq: ["VOMQs", "by OM"],
  com: ["COMs"],
  cb: ["CBs", "by COM"],
  reseq: ["Reseq.", "resequencer"],
  fifo: ["Output queues"],
  output: ["Output"],
  out: ["Sent", "latest first"],
};

function shape(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, value);
  }
  element.textContent = text;
  return parent.appendChild(element);
}

function line(parent, kind, points, attributes = {}) {
  return shape(parent, "polyline",
    { class: kind, points: points.join(" "), ...attributes });
}

// With more flows than colours, keep apart first those that meet at a port.
function colourFlows(flows) {
  flows.forEach((flow, i) => {
    const clashes = PALETTE.map(colour => flows.slice(0, i)
      .filter(other => other.colour === colour)
      .reduce((sum, other) => sum + 1 + 1000 * (other.dst === flow.dst) +
        100 * (other.src === flow.src), 0));
    flow.colour = PALETTE[clashes.indexOf(Math.min(...clashes))];
  });
}

class Picture {
  constructor(svg, film) {
    this.film = film;
    this.layout = new Layout(film);
    this.boxes = new Map();
    this.tiles = new Map();
    colourFlows([...film.flows.values()]);

    const { width, height } = this.layout;
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    svg.style.minWidth = `${0.9 * width}px`;
    svg.style.maxWidth = `clamp(${width}px, ` +
      `(100vh - 150px) * ${width / height}, ${1.6 * width}px)`;
    [this.base, this.lines, this.fronts, this.marks, this.cells] =
      [0, 1, 2, 3, 4].map(() => shape(svg, "g"));

    this.drawHeadings();
    if (film.stages.central) {
      this.drawModules();
      this.drawWires();
    }
    this.drawPorts();
    this.layout.queues.forEach(queue => this.drawQueue(queue));
  }

  drawHeadings() {
    for (const [name, [heading, note]] of Object.entries(HEADINGS)) {
      const column = this.layout.columns[name];
      if (column && column.right > column.left) {
        const x = column.middle;
        shape(this.base, "text", { class: "heading", x, y: 12 }, heading);
        shape(this.base, "text", { class: "note", x, y: 26 }, note);
      }
    }
  }

  drawModules() {
    const { k, columns, row } = this.layout;
    const om = { left: columns.om.left, right: columns.merge.right };
    for (const name of ["im", "cim", "com", "om"]) {
      const { left, right } = name === "om" ? om : columns[name];
      for (let i = 0; i < k; i++) {
        const y = this.layout.y(i * k) - row / 2;
        shape(this.base, "rect", {
          class: "module", x: left, y, width: right - left, height: k * row,
          rx: 4,
        });
        shape(this.base, "text", { class: "note", x: left + 25, y: y - 7 },
          `${name.toUpperCase()} ${i}`);
      }
    }
  }

  drawWires() {
    const layout = this.layout;
    const { k, columns } = layout;
    for (let port = 0; port < k * k; port++) {
      const y = layout.y(port);
      const across = layout.y(port % k * k + Math.floor(port / k));
      for (const { left, right } of [columns.spread, columns.gather]) {
        line(this.base, "wire", [[left, y], [right, across]]);
      }
      for (let lane = 0; lane < k; lane++) {
        const own = layout.y(port, lane, k);
        line(this.base, "wire",
          [[columns.cim.right, y], [columns.vomq.left - 12, own]]);
        line(this.base, "wire",
          [[columns.vomq.right, own], [columns.com.left, y]]);
      }
    }
    for (const queue of layout.queues.values()) {
      const [kind, a, b] = Film.parse(queue.name);
      if (kind === "voq") {
        line(this.base, "wire", [[queue.right, queue.y],
          [columns.feed.left, queue.y], [columns.im.left, layout.y(a)]]);
      } else if (kind === "cb") {
        line(this.base, "wire", [
          [columns.om.left, layout.y(b - b % k + a)],
          [queue.left - 12, queue.y]]);
        line(this.base, "wire",
          [[queue.right, queue.y], [queue.right + 14, layout.y(b)]]);
      }
    }
  }

  drawPorts() {
    const { columns } = this.layout;
    for (let port = 0; port < this.film.settings.ports; port++) {
      const y = this.layout.y(port);
      for (const { middle } of [columns.input, columns.output]) {
        shape(this.base, "circle", { class: "module", cx: middle, cy: y, r: 11 });
        shape(this.base, "text", { class: "port", x: middle, y }, port);
      }
    }
  }

  drawQueue(queue) {
    const height = queue.down * this.layout.lane - 1;
    const box = shape(this.fronts, "rect", {
      class: "queue", "data-queue": queue.name, x: queue.left - 1,
      y: queue.y - height / 2, width: queue.right - queue.left + 2, height,
    });
    shape(box, "title", {}, Words.queue(queue.name));
    this.boxes.set(queue.name, box);
    if (queue.name.startsWith("voq")) {
      // Lines from the VOQs on its left pass under the tag.
      shape(this.fronts, "rect", {
        fill: "#fff", x: queue.left - 26, y: queue.y - 3, width: 24, height: 6,
      });
    }
    if (queue.tag !== undefined) {
      shape(this.fronts, "text", {
        class: "note", x: queue.left - 3, y: queue.y, style: "text-anchor: end",
      }, queue.tag);
    }
  }

  // Draw a frame. `followed` is a cell, or undefined.
  show(frame, followed) {
    this.frame = frame;
    this.followed = followed;
    this.lines.replaceChildren();
    this.marks.replaceChildren();
    if (this.film.stages.central) {
      this.showRoutes(this.film.frames[frame]);
      this.showControl(this.film.frames[frame]);
    }
    for (const { cell, from, to } of this.film.moves(frame)) {
      line(this.lines, this.isAside(cell) ? "move aside" : "move",
        this.layout.way(cell, from, to), { stroke: cell.flow.colour[0] });
    }

    const before = this.tiles;
    this.tiles = new Map();
    this.spare = before;
    this.film.queues(frame).forEach((cells, name) =>
      this.showQueue(name, cells));
    this.showOvertaking(this.film.overtaken(frame));
    this.showDrops(this.film.drops(frame));
    before.forEach((tile, cell) => this.tiles.has(cell) || tile.remove());
  }

  isAside(cell) {
    return Boolean(this.followed) && cell.flow !== this.followed.flow;
  }

  showRoutes({ im, cim, com }) {
    const k = this.film.k;
    for (let port = 0; port < k * k; port++) {
      const [module, from] = [Math.floor(port / k), port % k];
      for (const [name, to] of
        [["im", im[port]], ["cim", cim[from]], ["com", com[from]]]) {
        line(this.lines, "route", this.layout.through(name, module, from, to),
          { "data-route": `${name} ${module} ${from} ${to}` });
      }
    }
  }

  showControl({ holds, paused, closed }) {
    this.boxes.forEach((box, name) => {
      box.classList.toggle("paused", paused.includes(name));
      box.classList.toggle("closed", closed.includes(name));
    });
    for (const [name, slots] of Object.entries(holds)) {
      const { right, y } = this.layout.queues.get(name);
      this.label(shape(this.marks, "g", {
        class: "timer", "data-queue": name,
        transform: `translate(${right + 13} ${y})`,
      }), slots, 20);
    }
  }

  // Fill a group with a box, and a text that fits it.
  label(group, text, width = this.layout.cellWidth - 2) {
    const height = this.layout.lane - 3;
    shape(group, "rect", { x: -width / 2, y: -height / 2, width, height });
    shape(group, "text", String(text).length > 3
      ? { textLength: width - 2, lengthAdjust: "spacingAndGlyphs" } : {}, text);
  }

  showQueue(name, cells) {
    const queue = this.layout.queues.get(name);
    const room = queue.across * queue.down;
    if (!name.startsWith("out")) {
      this.showCells(name, cells, room, n => this.layout.seat(queue, n));
      return;
    }
    cells.slice(-room).reverse().forEach((cell, n) =>
      this.showCell(cell, name, this.layout.seat(queue, room - 1 - n)));
  }

  showOvertaking(overtaken) {
    for (const cell of new Set(overtaken.map(({ by }) => by))) {
      const { left, right, y } = this.layout.queues.get(`out ${cell.dst}`);
      shape(this.marks, "text",
        { class: "alarm", x: (left + right) / 2, y: y - 15 },
        `${cell.seq} overtakes`);
    }
  }

  showDrops(drops) {
    const { right } = this.layout.columns.drops;
    for (const src of new Set(drops.map(cell => cell.src))) {
      this.showCells(`drops ${src}`, drops.filter(cell => cell.src === src), 2,
        n => [right - (n + 0.5) * this.layout.cellWidth, this.layout.y(src)]);
    }
  }

  // One tile stands for all the cells that have no room.
  showCells(name, cells, room, seat) {
    const shown = cells.length > room ? room - 1 : room;
    const rest = cells.slice(shown);
    cells.slice(0, shown).forEach((cell, n) =>
      this.showCell(cell, name, seat(n)));
    if (rest.length) {
      const more = shape(this.marks, "g", {
        class: "cell more", "data-queue": name, "data-cell": rest[0].id,
        transform: `translate(${seat(shown)})`,
      });
      more.classList.toggle("followed", rest.includes(this.followed));
      this.label(more, `+${rest.length}`);
      shape(more, "title", {}, `${rest.length} more cells`);
    }
  }

  // A cell keeps its tile from frame to frame, so that it glides.
  showCell(cell, name, [x, y]) {
    const tile = this.spare.get(cell) || this.newTile(cell);
    this.tiles.set(cell, tile);
    tile.dataset.queue = name;
    tile.style.transform = `translate(${x}px, ${y}px)`;
    tile.classList.toggle("late",
      Boolean(cell.late) && cell.overtaker.last <= this.frame);
    tile.classList.toggle("followed", cell === this.followed);
    tile.classList.toggle("aside", this.isAside(cell));
  }

  newTile(cell) {
    const tile = shape(this.cells, "g", {
      class: cell.dropped ? "cell dropped" : "cell", "data-cell": cell.id,
    });
    tile.style.setProperty("--flow", cell.flow.colour[0]);
    tile.style.setProperty("--on-flow", cell.flow.colour[1]);
    this.label(tile, cell.dropped ? "×" : cell.seq);
    shape(tile, "title", {}, Words.cell(cell));
    return tile;
  }
}
