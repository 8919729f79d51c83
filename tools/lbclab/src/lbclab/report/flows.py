# SPDX-License-Identifier: GPL-2.0
"""Read flows.csv, and reduce it to the curves of completion times."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from . import sheet
from .errors import ReportError
from .sheet import Floats, Kind

COLUMNS = ["bytes", "start_ns", "end_ns"]
LAYOUT = sheet.Layout(
    "a run's flows.csv", COLUMNS,
    dict.fromkeys([*COLUMNS, "src", "dst", "ideal_ns", "timeouts"],
                  Kind.COUNT).get)
SIZE_CLASSES = 20


@dataclass
class Flows:
    """Those that finished. An ideal time is NaN if it is not known."""
    size: Floats
    seconds: Floats
    ideal: Floats
    # The file's columns, for every flow.
    every: dict[str, Floats] = field(default_factory=dict)

    def slowdown(self) -> list[dict[str, float]]:
        """For each size, or where there are many, each class of sizes."""
        known = (self.ideal > 0) & (self.size > 0)
        size = self.size[known]
        slowdown = self.seconds[known] / self.ideal[known]
        starts = np.unique(size)
        if len(starts) > SIZE_CLASSES:
            starts = np.geomspace(starts[0], starts[-1], SIZE_CLASSES, False)
        classes = starts[1:].searchsorted(size, "right")
        return [{"size": percentile(size[members], 50),
                 "least": float(size[members].min()),
                 "most": float(size[members].max()),
                 "flows": int(members.sum()),
                 "p50": percentile(slowdown[members], 50),
                 "p99": percentile(slowdown[members], 99),
                 "max": float(slowdown[members].max())}
                for members in (classes == c for c in np.unique(classes))]


def distribution(seconds: Floats, most: int) -> list[list[float]]:
    """Up to `most` times, each with the share that took no longer.

    Half are spent on the tail, and the slowest is always there.
    """
    times, count = np.sort(seconds), len(seconds)
    kept = times
    if count > most:
        ranks = np.append(np.linspace(0, count - 1, most // 2),
                          count - np.geomspace(1, count, most // 2))
        kept = times[np.rint(ranks).astype(int)]
    return [[float(time), int(times.searchsorted(time, "right")) / count]
            for time in np.unique(kept)]


def percentile(values: Floats, percent: int) -> float:
    """By nearest rank, so that it is one of the values."""
    return float(np.sort(values)[-(-len(values) * percent // 100) - 1])


def read(path: Path, expected: float | None, warmup_ns: float = 0) -> Flows:
    """As in the summary, a flow that was stopped, or is UDP, has no time."""
    table = sheet.read(path, LAYOUT)
    if expected is not None and len(table.lines) != expected:
        raise ReportError(f"{path}: it has {len(table.lines)} flows, and the "
                          f"run had {expected:.0f}: it is cut off, or edited")
    size, start, end = (table.columns[name] for name in COLUMNS)
    done = ~np.isnan(end)
    table.refuse(np.isnan(size), "'bytes' is empty")
    table.refuse(done & np.isnan(start), "'start_ns' is empty")
    table.refuse(end <= start, "the flow ends no later than it starts")
    ideal = table.columns.get("ideal_ns", np.full(len(size), np.nan))
    done &= start >= warmup_ns
    if "timeouts" in table.columns:
        done &= ~np.isnan(ideal)
    return Flows(size[done], (end - start)[done] / 1e9, ideal[done] / 1e9,
                 table.columns)
