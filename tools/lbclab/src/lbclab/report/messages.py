# SPDX-License-Identifier: GPL-2.0
"""Read requests.csv or collectives.csv as the times of each table."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import sheet
from .errors import ReportError
from .flows import distribution
from .sheet import Floats, Kind

KINDS = ["requests", "collectives"]
COLUMNS = {"name": Kind.NAME, "start_ns": Kind.COUNT, "end_ns": Kind.COUNT}
MOST_NAMES = 8


@dataclass
class Times:
    """As in the summary, of those that started after the warm-up."""
    seconds: dict[str, Floats]
    unfinished: int

    def curves(self, points: int) -> dict[str, Any]:
        """Of all, and of each name if there are a few."""
        few = 1 < len(self.seconds) <= MOST_NAMES
        return {"unfinished": self.unfinished,
                "all": distribution(np.concatenate(
                    [np.zeros(0), *self.seconds.values()]), points),
                "named": [[name, distribution(seconds, points // 2)]
                          for name, seconds in self.seconds.items() if few]}


def read(path: Path, expected: float | None, warmup_ns: float) -> Times:
    table = sheet.read(path, sheet.Layout(f"a run's {path.name}",
                                          list(COLUMNS), COLUMNS.get))
    name, start, end = (table.columns[column] for column in COLUMNS)
    table.refuse(np.isnan(start), "'start_ns' is empty")
    table.refuse(end < start, "it ends before it starts")
    counted = start >= warmup_ns
    done = counted & ~np.isnan(end)
    if expected is not None and done.sum() != expected:
        raise ReportError(f"{path}: {done.sum()} of its rows count, and the "
                          f"run had {expected:.0f}: it is cut off, or edited")
    names = list(table.names)
    return Times({names[int(code)]: (end - start)[done & (name == code)] / 1e9
                  for code in np.unique(name[done])},
                 int(counted.sum() - done.sum()))
