// SPDX-License-Identifier: GPL-2.0
// The controls: which frame is shown, and which cell is followed.

/* global Film, Picture, Words */
"use strict";

const byId = id => document.getElementById(id);

class Player {
  constructor(film) {
    this.film = film;
    this.words = new Words(film);
    this.picture = new Picture(byId("switch"), film);
    this.end = film.frames.length - 1;
    this.late = film.cells.filter(cell => cell.late)
      .sort((a, b) => a.overtaker.last - b.overtaker.last);
    this.frame = 0;
    this.timer = null;

    this.describe();
    this.listen();
    this.obeyAddress();
  }

  describe() {
    const film = this.film;
    document.title = `${film.trace}: lbcsim replay`;
    byId("title").textContent = film.trace;
    byId("summary").textContent = this.words.summary();
    byId("settings").textContent = this.words.settings();
    byId("time").max = this.end;
    byId("slot").style.minWidth = `${5 + film.slot(this.end).length}ch`;
    byId("late").hidden = !this.late.length;
    for (const cell of film.cells) {
      byId("follow").add(new Option(
        `${Words.cell(cell)}, slot ${film.slot(cell.first)}`, cell.id));
    }
    for (const stage of ["central", "holds", "gate"]) {
      document.querySelectorAll(`footer .${stage}`).forEach(element => {
        element.hidden = !film.stages[stage];
      });
    }
  }

  listen() {
    const actions = {
      first: () => this.go(0),
      back: () => this.go(this.frame - 1),
      play: () => this.timer ? this.go(this.frame) : this.play(),
      next: () => this.go(this.frame + 1),
      last: () => this.go(this.end),
      late: () => this.findLate(),
    };
    const keys = {
      Home: actions.first,
      ArrowLeft: actions.back,
      " ": actions.play,
      ArrowRight: actions.next,
      End: actions.last,
      o: actions.late,
      n: () => this.followNext(1),
      p: () => this.followNext(-1),
      Escape: () => this.follow(undefined),
    };
    for (const [id, action] of Object.entries(actions)) {
      byId(id).onclick = action;
    }
    document.onkeydown = event => {
      const action = keys[event.key] || keys[event.key.toLowerCase()];
      if (action && !event.ctrlKey && !event.altKey && !event.metaKey &&
          !(event.key === " " && event.target.matches(".keyed, select"))) {
        event.preventDefault();
        action();
      }
    };
    // Space presses a button that Tab has reached, and otherwise plays.
    document.addEventListener("focusin", ({ target }) =>
      target.classList.toggle("keyed", target.matches("button:focus-visible")));

    byId("time").oninput = ({ target }) => this.go(Number(target.value));
    byId("speed").onchange = () => this.timer && this.play();
    byId("follow").onchange = ({ target }) =>
      this.seek(this.film.cells[target.value]);
    byId("switch").onclick = ({ target }) => {
      const tile = target.closest(".cell");
      this.follow(tile ? this.film.cells[tile.dataset.cell] : undefined);
    };
    window.onresize = () => byId("panel").style.removeProperty("min-height");
    window.onhashchange = () => this.obeyAddress();
  }

  // FILE#slot=7&cell=2 opens at that slot, and follows that row of the trace.
  obeyAddress() {
    const wanted = new URLSearchParams(location.hash.slice(1));
    this.followed = this.film.cells.find(cell =>
      String(cell.id) === wanted.get("cell"));
    this.go(this.film.frames.findIndex(frame =>
      frame.slot === wanted.get("slot")));
  }

  stop() {
    clearInterval(this.timer);
    this.timer = null;
  }

  go(frame) {
    this.stop();
    this.show(Math.max(0, Math.min(frame, this.end)));
  }

  play() {
    this.stop();
    this.timer = setInterval(() => {
      if (this.frame + 1 >= this.end) {
        this.go(this.end);
      } else {
        this.show(this.frame + 1);
      }
    }, 1000 / byId("speed").value);
    this.show(this.frame === this.end ? 0 : this.frame);
  }

  follow(cell) {
    this.followed = cell;
    this.show(this.frame);
  }

  // Follow a cell, from its arrival unless it is in the switch now.
  seek(cell) {
    const away = cell && (this.frame < cell.first || this.frame > cell.last);
    this.followed = cell;
    this.go(away ? cell.first : this.frame);
  }

  followNext(direction) {
    const cells = this.film.cells;
    this.seek(this.followed
      ? cells[(this.followed.id + direction + cells.length) % cells.length]
      : cells.find(cell => cell.last >= this.frame));
  }

  // Follow the next cell that is overtaken, in the slot where that happens.
  findLate() {
    const here = this.late.indexOf(this.followed);
    const cell = (here >= 0 && this.followed.overtaker.last === this.frame
      ? this.late[here + 1]
      : this.late.find(late => late.overtaker.last >= this.frame)) ||
      this.late[0];
    if (cell) {
      this.followed = cell;
      this.go(cell.overtaker.last);
    }
  }

  show(frame) {
    const { film, followed } = this;
    const glide = Math.abs(frame - this.frame) === 1
      ? Math.min(0.3, 0.6 / byId("speed").value) : 0;
    this.frame = frame;
    byId("switch").style.setProperty("--glide", `${glide}s`);
    this.picture.show(frame, followed);

    byId("time").value = frame;
    byId("slot").textContent = `Slot ${film.slot(frame)}`;
    byId("play").textContent = this.timer ? "Pause" : "Play";
    byId("first").disabled = byId("back").disabled = frame === 0;
    byId("next").disabled = byId("last").disabled = frame === this.end;
    byId("follow").value = followed ? followed.id : "";
    byId("why").textContent = followed ? this.words.why(followed, frame)
      : this.words.frame(frame);
    this.showJourney();
    // The picture must not bob up and down with the length of the sentence.
    byId("panel").style.minHeight = getComputedStyle(byId("panel")).height;
    this.keepInView();
  }

  showJourney() {
    const cell = this.followed;
    if (!cell) {
      byId("journey").textContent =
        "Click a cell to follow it, and to see why it waits.";
      return;
    }
    const stays = cell.dropped ? [] : cell.stays;
    byId("journey").replaceChildren(...stays.map(stay => {
      const button = document.createElement("button");
      button.textContent = `slot ${this.film.slot(stay.frame)}: ` +
        Words.queue(stay.queue).replace(/^the (\w+).*/, "$1");
      button.onclick = () => this.go(stay.frame);
      if (stay === Film.at(stays, this.frame)) {
        button.setAttribute("aria-current", "step");
      }
      return button;
    }));
  }

  // Scroll to the followed cell's queue, which unlike its tile does not glide.
  // In a window too low for the desk to stick, that would take the buttons away.
  keepInView() {
    const tile = document.querySelector("#switch .followed");
    if (tile) {
      const box = this.picture.boxes.get(tile.dataset.queue) || tile;
      box.style.scrollMargin = `${byId("desk").offsetHeight + 30}px 40px 30px`;
      const { scrollX, scrollY } = window;
      box.scrollIntoView({ block: "nearest", inline: "nearest" });
      if (getComputedStyle(byId("desk")).position !== "sticky") {
        window.scrollTo(scrollX, scrollY);
      }
    }
  }
}

new Player(new Film(JSON.parse(byId("film").textContent)));
