# SPDX-License-Identifier: GPL-2.0
"""Find the runs that paths stand for."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import document
from .document import Document
from .errors import ReportError

MAX_RUNS = 10000
PARTS = ("run.json", "sweep.json", "summary.csv", "flows.csv", "stats.json")


@dataclass
class Run:
    """A run of lbclab has `about`, its run.json; a recording has not."""
    path: Path
    name: str
    about: Document | None = None
    error: str = ""
    # The experiment, by dotted keys.
    settings: dict[str, str] = field(default_factory=dict)
    # In a sweep, the value of each key that was swept.
    place: dict[str, str] = field(default_factory=dict)

    @property
    def switches(self) -> list[Document]:
        """None in a run from before there were networks."""
        return (self.about.child("network").children("switches")
                if self.about else [])


def spelled(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value,
                                                           ensure_ascii=False)


def flattened(table: dict[str, Any], prefix: str = "",
              ) -> Iterator[tuple[str, str]]:
    """Tables in an array are numbered from 1, as in --set, unless alone."""
    for key, value in table.items():
        if (isinstance(value, list) and value
                and all(isinstance(item, dict) for item in value)):
            value = value[0] if len(value) == 1 else dict(enumerate(value, 1))
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", spelled(value)


def read_run(folder: Path) -> Run:
    about = document.read(folder / "run.json", "from lbclab", ["experiment"])
    settings = dict(flattened(about.get("experiment", dict)))
    settings |= {key: spelled(value) for key, value
                 in about.get("set", dict).items() if key.startswith("case.")}
    if "seed" in about.values:
        settings["seed"] = spelled(about.values["seed"])
    return Run(folder, about.get("name", str) or folder.resolve().name, about,
               about.get("error", str), settings)


def read_sweep(folder: Path) -> list[Run]:
    sweep = document.read(folder / "sweep.json", "from lbclab sweep",
                          ["keys", "points"])
    name = sweep.get("name", str) or folder.resolve().name
    keys, points = sweep.array("keys", str), sweep.children("points")
    if not points:
        raise ReportError(f"{sweep.path}: the sweep has no points")
    check_count(len(points))
    runs = []
    for point in points:
        path = folder / point.get("folder", str)
        error = point.get("error", str)
        if not error and not os.path.exists(path / "run.json"):
            error = "It has not been run."
        run = Run(path, name, error=error) if error else read_run(path)
        run.place = {key: spelled(point.get("set", dict).get(key))
                     for key in keys}
        run.settings = run.settings or run.place
        runs.append(run)
    return runs


def check_count(count: int) -> None:
    if count > MAX_RUNS:
        raise ReportError(f"a report takes at most {MAX_RUNS} runs, and "
                          f"these are {count}")


def find(path: Path) -> list[Run]:
    if not os.path.isdir(path):
        if path.name in PARTS and any(os.path.exists(path.with_name(name))
                                      for name in PARTS[:2]):
            raise ReportError(f"{path}: it is only a part of the results; "
                              f"give their folder, {path.parent}")
        return [Run(path, path.stem)]
    if os.path.exists(path / "sweep.json"):
        return read_sweep(path)
    if os.path.exists(path / "run.json"):
        return [read_run(path)]
    raise ReportError(f"{path}: it has no run.json or sweep.json, so it is "
                      "not the folder of a run or a sweep")
