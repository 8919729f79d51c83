// SPDX-License-Identifier: GPL-2.0
// Put the film into sentences. The reasons are those that why.c found.

/* global Film */
/* exported Words */
"use strict";

class Words {
  constructor(film) {
    this.film = film;
  }

  static count(n, noun) {
    return `${n} ${noun}${n === 1 ? "" : "s"}`;
  }

  static cell(cell) {
    const flow = `${cell.src}→${cell.dst}`;
    return cell.dropped ? `dropped cell of ${flow}`
      : `cell ${cell.seq} of ${flow}`;
  }

  static queue(name) {
    const [kind, ...indices] = Film.parse(name);
    return {
      reseq: `the resequencer of output ${indices}`,
      fifo: `the queue of output ${indices}`,
      out: `output ${indices}`,
    }[kind] || `${kind.toUpperCase()}(${indices.join(", ")})`;
  }

  summary() {
    const { settings, cells, flows } = this.film;
    const late = cells.filter(cell => cell.late).length;
    const dropped = cells.filter(cell => cell.dropped).length;
    return `Mode ${this.film.mode}, ${settings.ports} ports. ` +
      `${Words.count(cells.length, "cell")} in ` +
      `${Words.count(flows.size, "flow")}: ${late || "none"} out of order` +
      (dropped ? `, ${dropped} dropped.` : ".");
  }

  settings() {
    return "Settings: " + Object.entries(this.film.settings)
      .filter(([, value]) => value !== null)
      .map(([name, value]) => `${name} ${value}`).join(", ") + ".";
  }

  // What happened in a frame.
  frame(frame) {
    const film = this.film;
    const moves = film.moves(frame);
    const drops = film.drops(frame).length;
    const arrived = moves.filter(move => !move.from).length + drops;
    const left = moves.filter(move => move.cell.last === frame);
    const gap = frame > 0 && film.slot(frame - 1, 1) !== film.slot(frame);
    return (gap ? `The switch was empty since slot ${film.slot(frame - 1)}. `
      : "") + `In this slot ${Words.count(arrived, "cell")} arrived` +
      (drops ? ` (${drops} dropped)` : "") + ` and ${left.length} left.` +
      film.overtaken(frame).map(({ cell, by }) =>
        ` Cell ${by.seq} overtakes ${Words.cell(cell)}.`).join("") +
      left.filter(({ cell }) => cell.late).map(({ cell }) =>
        ` Out of order: ${Words.cell(cell)}, overtaken in slot ` +
        `${film.slot(cell.overtaker.last)}.`).join("");
  }

  // What became of a cell in a frame.
  why(cell, frame) {
    const name = Words.cell(cell).replace(/^./, c => c.toUpperCase());
    return name + (cell.dropped ? this.drop(cell) : this.fate(cell, frame));
  }

  drop(cell) {
    const cause = {
      voq_full: "its flow had reached voq_size",
      input_full: "its input had reached input_size",
      output_full: "its output had reached output_size",
      buffer_full: "the shared buffer was full, or its output had its share",
    }[cell.dropped];
    return `: in slot ${this.film.slot(cell.first)}, ${cause}.`;
  }

  fate(cell, frame) {
    const film = this.film;
    if (frame < cell.first) {
      return ` will arrive in slot ${film.slot(cell.first)}.`;
    }
    if (frame >= cell.last) {
      return this.departure(cell);
    }
    const step = Film.at(cell.steps, frame);
    const queue = Words.queue(step.queue);
    if (step.why === "arrived") {
      return ` has arrived in ${queue}` +
        (cell.marked ? ", and is marked by ECN." : ".");
    }
    const passing = film.overtaken(frame).find(pair => pair.cell === cell);
    return (passing ? ` is overtaken by cell ${passing.by.seq}. It` : "") +
      (step.why === "moved" ? ` has ${passing ? "only just " : ""}moved to ${queue}.`
        : ` waits in ${queue}: ${this.reason(cell, step, frame)}.`);
  }

  departure(cell) {
    return ` left in slot ${this.film.slot(cell.last)}, after ` +
      Words.count(cell.last - cell.first, "slot") +
      (cell.late ? `, out of order. ${this.overtaking(cell)}` : ".");
  }

  // When a cell was first overtaken, and what kept it then.
  overtaking(cell) {
    const [first, ...rest] = this.film.overtakers(cell);
    const step = Film.at(cell.steps, first.last);
    const queue = Words.queue(step.queue);
    return `Cell ${first.seq} overtook it in slot ` +
      `${this.film.slot(first.last)}, as it ` +
      (step.why === "moved" ? `moved to ${queue}.` : `waited in ${queue}: ` +
        `${this.reason(cell, step, first.last, true)}.`) +
      (rest.length ? ` Later, so did ${rest.length > 1 ? "cells" : "cell"} ` +
        `${rest.map(other => other.seq).join(", ")}.` : "");
  }

  // The input chose before this slot's cells arrived, which the picture has.
  gate(cell, frame, backlog, found, waited) {
    const { k, cells, frames } = this.film;
    const om = Math.floor(cell.dst / k);
    const link = [frames[frame].im[cell.src],
      frames[frame].cim[Math.floor(cell.src / k)]];
    const since = cells.filter(other => other.first === frame && !other.dropped &&
      other.src === cell.src && Math.floor(other.dst / k) === om).length;
    return "the gate, which keeps an input from adding to a long VOMQ, is " +
      `shut. The input has ${Words.count(backlog + since, "cell")} for OM ${om}` +
      (since ? `, but had ${backlog} before this slot's arrivals` : "") +
      `: no more than the ${found} in VOMQ(${link.join(", ")}, ${om}). It has ` +
      `waited ${Words.count(waited, "slot")}: no more than the ${found * k} ` +
      "that a cell would wait there";
  }

  reason(cell, step, frame, past = false) {
    const film = this.film;
    const [is, has, reaches] = past ? ["was", "had", "reached"]
      : ["is", "has", "reaches"];
    const other = id => Words.cell(film.cells[id]);
    const reasons = {
      behind: () => {
        const ahead = film.queues(frame).get(step.queue).indexOf(cell);
        return ahead ? `it ${has} ${Words.count(ahead, "cell")} before it`
          : `the cell before it ${has} just gone, and it ${is} next`;
      },
      held: slots =>
        `the hold-down stops its flow until slot ${film.slot(frame, slots)}, ` +
        "so that it cannot overtake the flow's last cell in a VOMQ",
      vomq_paused: (r, p, j) =>
        `its input reaches link (${r}, ${p}), and sees ` +
        `VOMQ(${r}, ${p}, ${j}) as paused`,
      cb_paused: (r, v) =>
        `its input reaches COM ${r}, and sees CB(${r}, ${v}) as paused`,
      gated: (...figures) => this.gate(cell, frame, ...figures),
      input_turn: id =>
        `the input sends one cell a slot, and it was the turn of ${other(id)}`,
      link_elsewhere: (j, slots) =>
        `its link ${is} connected to OM ${j}, and ${reaches} this queue's OM ` +
        `in slot ${film.slot(frame, slots)}`,
      cb_full: (r, v, size) =>
        `CB(${r}, ${v}) had no room, as it holds at most ` +
        Words.count(size, "cell"),
      round_robin: id =>
        `the output's round robin came to the CB of ${other(id)} first`,
      older: id => `the output takes the oldest head, which was ${other(id)}`,
      early: seq => `it is early, and cell ${seq} of its flow has yet to come`,
      released: () =>
        "it is in order, but the output sends one cell a slot, and others " +
        "were in order before it",
    };
    return reasons[step.why](...step.figures);
  }
}
