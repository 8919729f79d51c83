# SPDX-License-Identifier: GPL-2.0
"""A grid of runs, side by side."""

import csv
import hashlib
import io
import itertools
import json
import math
import os
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lbclab import progress, report
from lbclab.api.run import Run, fingerprint, load
from lbclab.engines import inputs
from lbclab.engines.choice import Choice
from lbclab.errors import BadInput, LabError
from lbclab.readers.document import Document
from lbclab.results import folder
from lbclab.results.intervals import interval
from lbclab.results.summary import LATER_SUMMARY, QUOTED, SUMMARY
from lbclab.results.tables import as_text

MOST_POINTS = 10_000

FILES = ["sweep.json", "summary.csv", "report.html"]


class Stopped(Exception):
    """The sweep was interrupted."""


@dataclass
class Point:
    changes: dict[str, str]
    stop: threading.Event
    record: dict[str, Any] = field(default_factory=dict)
    error: str | None = None
    done: float = 0

    @property
    def label(self) -> str:
        return " ".join(f"{key}={text}" for key, text in self.changes.items())

    @property
    def case(self) -> tuple[str, ...]:
        return tuple(text for key, text in self.changes.items()
                     if key != "seed")

    @property
    def folder(self) -> str:
        """It depends on nothing but the values, so that a grid can grow."""
        name = ",".join(
            "=".join(quote(os.fsencode(word), safe="") for word in pair)
            for pair in self.changes.items()) or "run"
        if len(name) > 200:
            name = name[:180] + hashlib.sha256(name.encode()).hexdigest()[:16]
        return name

    @property
    def status(self) -> str:
        return ("failed" if self.error else
                "ok" if self.record["trusted"] else "distorted")

    def begin(self, factor: int, distortions: list[str]) -> None:
        self.done = 0

    def advance(self, done: float | None, now_ns: int | None) -> None:
        if self.stop.is_set():
            raise Stopped
        self.done = done or self.done


def default_jobs(memory: int) -> int:
    """All cores, unless their guests could take over half the memory."""
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return max(1, min(len(os.sched_getaffinity(0)), installed // 2 // memory))


def is_sweep(out: Path) -> bool:
    return "points" in folder.read_json(out / "sweep.json")


class Sweep:
    def __init__(self, document: Document, lists: dict[str, list[str]],
                 out: Path, timeout_ns: int | None,
                 force: bool = False) -> None:
        """Refuse a bad point before any runs, and find those that are done."""
        self.document, self.out, self.timeout_ns = document, out, timeout_ns
        self.keys = list(lists)
        grid = list(lists.values())
        for key in (key for key, values in lists.items() if not values):
            raise BadInput(f"--set {key}: it has no value")
        folder.check_writable(out)
        if (count := math.prod(map(len, grid))) > MOST_POINTS:
            raise BadInput(f"this makes {count:,} points, and the limit is "
                           f"{MOST_POINTS:,}")
        self.stop = threading.Event()
        self.points = [Point(dict(zip(self.keys, values)), self.stop)
                       for values in itertools.product(*grid)]
        self.memory = 0
        if not is_sweep(out):
            folder.check_own(out, FILES)
        notes: dict[str, None] = {}
        for point in self.points:
            run = Run(document, point.changes, timeout_ns)
            run.folder(out / point.folder)
            notes |= dict.fromkeys(run.document.notes)
        for note in notes:
            progress.say(f"lbclab: note: {note}")
        for point in self.points:
            changed = document.changed(point.changes)
            experiment = load(changed)
            self.memory = max(self.memory, experiment.guest.memory)
            # Whatever has to be built is built now, and once.
            engine = Choice(experiment).engine
            earlier = folder.read_run(out / point.folder)
            if (earlier and not force and
                    folder.is_whole(out / point.folder) and
                    earlier["fingerprint"] == fingerprint(changed, engine)
                    and inputs.unchanged(earlier.get("inputs", {}))):
                point.record = earlier

    def run_point(self, point: Point) -> None:
        try:
            if self.stop.is_set():
                return
            run = Run(self.document, point.changes, self.timeout_ns)
            point.record = folder.read_run(
                run.execute(self.out / point.folder, point))
        except (LabError, OSError) as error:
            if folder.is_for_want_of_room(error):
                self.stop.set()
                raise
            point.error = str(error)
            progress.say(f"lbclab: {point.label}: {error}")
        else:
            for distortion in point.record["distortions"]:
                progress.say(f"lbclab: {point.label}: DISTORTED: "
                             + distortion)
            for warning in point.record["warnings"]:
                progress.say(f"lbclab: {point.label}: warning: {warning}")
        point.done = 1

    def run_points(self, jobs: int | None) -> None:
        waiting = [point for point in self.points if not point.record]
        if kept := len(self.points) - len(waiting):
            progress.say(f"{kept} of {len(self.points)} points are done "
                         "already")
        self.out.mkdir(parents=True, exist_ok=True)
        pool = ThreadPoolExecutor(jobs or default_jobs(self.memory))
        bar = progress.Bar()
        try:
            futures = [pool.submit(self.run_point, point) for point in waiting]
            while left := len(wait(futures, timeout=0.2).not_done):
                done = sum(point.done for point in waiting) / len(waiting)
                bar.move(f"{len(waiting) - left} of {len(waiting)}", done)
            for future in futures:
                with suppress(Stopped):
                    future.result()
        finally:
            self.stop.set()
            pool.shutdown(cancel_futures=True)
            bar.close()

    def intervals(self) -> dict[tuple[str, ...], list[float | None]]:
        """Those of QUOTED, for each set of points that differ only in seed."""
        groups: dict[tuple[str, ...], list[dict[str, Any]]] = {}
        for point in self.points:
            groups.setdefault(point.case, []).append(
                point.record.get("summary", {}))
        return {case: [bound for name in QUOTED for bound in interval([
            each[name] for each in summaries if each.get(name) is not None])]
            for case, summaries in groups.items()}

    def summary(self) -> str:
        intervals = self.intervals()
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow([*self.keys, "folder", "status",
                         "dilation_used" if "dilation" in self.keys
                         else "dilation", *SUMMARY, "error", *LATER_SUMMARY,
                         "warnings", *(f"{name}_{what}" for name in QUOTED
                                       for what in ("seeds", "ci95"))])
        for point in self.points:
            figures = point.record.get("summary", {})
            writer.writerow(map(as_text, [
                *point.changes.values(), point.folder, point.status,
                point.record.get("dilation"), *map(figures.get, SUMMARY),
                point.error and point.error.partition("\n")[0],
                *map(figures.get, LATER_SUMMARY),
                " ".join(point.record.get("warnings", [])),
                *intervals[point.case]]))
        return text.getvalue()

    def write(self) -> None:
        folder.write_text(self.out / "sweep.json", json.dumps({
            "name": self.document.path.stem, "keys": self.keys,
            "points": [{"folder": point.folder, "set": point.changes,
                        "error": point.error} for point in self.points],
        }, indent=2) + "\n")
        folder.write_text(self.out / "summary.csv", self.summary())
        if any(point.record for point in self.points):
            report.write([self.out], self.out / "report.html")
        else:
            (self.out / "report.html").unlink(missing_ok=True)

    def execute(self, jobs: int | None) -> None:
        self.run_points(jobs)
        self.write()

    def check(self) -> None:
        if errors := [point.error for point in self.points if point.error]:
            raise LabError(f"{len(errors)} of {len(self.points)} points "
                           "failed; the same command tries those again. The "
                           "first: " + errors[0].partition("\n")[0])
