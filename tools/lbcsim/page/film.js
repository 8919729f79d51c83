// SPDX-License-Identifier: GPL-2.0
// Look things up in the film that lbcsim recorded. film.c gives its form.

/* global BigInt */
/* exported Film */
"use strict";

class Film {
  constructor(data) {
    Object.assign(this, data);
    this.flows = new Map();
    this.cells.forEach((cell, id) => {
      const key = `${cell.src} ${cell.dst}`;
      if (!this.flows.has(key)) {
        this.flows.set(key, { src: cell.src, dst: cell.dst });
      }
      cell.id = id;
      cell.flow = this.flows.get(key);
      cell.steps = cell.steps.map(([frame, queue, why, ...figures]) =>
        ({ frame, queue, why, figures }));
      cell.stays = cell.steps.filter((step, i) =>
        i === 0 || step.queue !== cell.steps[i - 1].queue);
      cell.first = cell.stays[0].frame;
      cell.last = cell.stays[cell.stays.length - 1].frame;
    });
    // The first of the later cells of its flow to leave before a cell.
    for (const cell of this.cells.filter(cell => cell.late)) {
      [cell.overtaker] = this.overtakers(cell);
    }
  }

  // The last of the steps that has begun by this frame, if any has.
  static at(steps, frame) {
    return steps.filter(step => step.frame <= frame).pop();
  }

  // "vomq 1 2 0" is ["vomq", 1, 2, 0].
  static parse(queue) {
    const [kind, ...indices] = queue.split(" ");
    return [kind, ...indices.map(Number)];
  }

  slot(frame, ahead = 0) {
    return String(BigInt(this.frames[frame].slot) + BigInt(ahead));
  }

  // Each queue's cells, head first. For an output, those that it has sent.
  queues(frame) {
    const queues = new Map();
    const stays = this.cells
      .filter(cell => cell.first <= frame && !cell.dropped)
      .map(cell => [cell, Film.at(cell.stays, frame)])
      .sort(([a, stayA], [b, stayB]) =>
        stayA.frame - stayB.frame || a.id - b.id);
    for (const [cell, { queue }] of stays) {
      if (!queues.has(queue)) {
        queues.set(queue, []);
      }
      queues.get(queue).push(cell);
    }
    return queues;
  }

  // The cells that entered a queue in this frame, and from which, if any.
  moves(frame) {
    return this.cells.filter(cell => !cell.dropped).flatMap(cell => {
      const i = cell.stays.findIndex(stay => stay.frame === frame);
      return i < 0 ? [] : [{
        cell, from: i > 0 && cell.stays[i - 1].queue, to: cell.stays[i].queue,
      }];
    });
  }

  // The later cells of its flow that leave before a cell, as they leave.
  overtakers(cell) {
    return this.cells.filter(other => other.flow === cell.flow &&
      other.seq > cell.seq && other.last < cell.last)
      .sort((a, b) => a.last - b.last);
  }

  // The cells that stay in this frame while a later one of their flow leaves.
  overtaken(frame) {
    const left = this.cells.filter(cell => cell.last === frame);
    return this.cells.filter(cell => cell.late && cell.last > frame)
      .flatMap(cell => left
        .filter(by => by.flow === cell.flow && by.seq > cell.seq)
        .map(by => ({ cell, by })));
  }

  drops(frame) {
    return this.cells.filter(cell => cell.dropped && cell.first === frame);
  }
}
