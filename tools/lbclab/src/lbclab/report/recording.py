# SPDX-License-Identifier: GPL-2.0
"""Read what "lbcctl record" wrote, as a grid of samples by ports."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import sheet
from .errors import ReportError
from .sheet import ALL, Floats, Kind, Sheet

MAX_PORTS = 1024

GAUGES = ["voq_cells", "vomq_cells", "cb_cells", "resequencer_cells",
          "output_cells", "input_cells"]
TOTALS = ["bytes_in", "bytes_out", "frames_out", "drops", "output_drops",
          "ecn_marks", "reordered_cells", "latency_sum_ns", "hold_slots",
          "cb_pause_slots"]
SWITCH_TOTALS = ["vomq_pause_slots", "slots", "slipped_slots", "memory_stalls"]
# The first release did not record these.
LATER_TOTALS = ["paused_ns", "qdisc_drops"]
REASON = "drops_"


def kind(name: str) -> Kind | None:
    if (name in GAUGES + TOTALS + SWITCH_TOTALS + LATER_TOTALS
            or name.startswith(REASON)):
        return Kind.COUNT
    return {"time": Kind.SECONDS, "port": Kind.PORT}.get(name)


LAYOUT = sheet.Layout("a recording from 'lbcctl record'",
                      ["time", "port", *GAUGES, *TOTALS, *SWITCH_TOTALS], kind)


@dataclass
class Recording:
    """Each column has a row for a sample. Totals start at 0."""
    name: str
    time: Floats
    ports: list[int]
    # One column wide for the switch, and as wide as `ports` for them.
    switch: dict[str, Floats]
    by_port: dict[str, Floats]
    rounded: list[str]

    def total(self, name: str) -> float:
        return float(self.switch[name][-1, 0]) if name in self.switch else 0

    @property
    def duration(self) -> float:
        return float(self.time[-1] - self.time[0])


def check_rows(table: Sheet) -> None:
    if not len(table.lines):
        raise ReportError(f"{table.path}: it has a header, but no samples")
    port = table.columns["port"]
    for name, column in table.columns.items():
        empty = np.isnan(column)
        if name in SWITCH_TOTALS:
            empty &= port == ALL
        table.refuse(empty, f"'{name}' is empty")
    table.refuse(port >= MAX_PORTS, f"a port is {MAX_PORTS} or more")
    if not (port == ALL).any():
        raise ReportError(f"{table.path}: it has no row whose port is 'all'")


def since_start(grid: Floats) -> Floats:
    """A port that is absent for a time, or starts again, adds nothing then."""
    rises = np.nan_to_num(np.diff(grid, axis=0, prepend=grid[:1]))
    return np.cumsum(np.maximum(rises, 0), axis=0)


def read(path: Path) -> Recording:
    table = sheet.read(path, LAYOUT)
    check_rows(table)
    time, sample = np.unique(table.columns.pop("time"), return_inverse=True)
    ports, place = np.unique(table.columns.pop("port"), return_inverse=True)

    again = np.ones(len(sample), bool)
    again[np.unique(sample * len(ports) + place, return_index=True)[1]] = False
    table.refuse(again, "an earlier row has the same time and port; were the "
                 "times rounded, or two recordings joined?")
    table.refuse(~np.isin(sample, sample[place == 0]),
                 "no row with this time has the port 'all'")
    sizes = np.bincount(sample)
    if len(time) > 1 and sizes[-1] < sizes[-2]:
        table.refuse(sample == len(time) - 1,
                     f"the file is cut off: the sample that starts here has "
                     f"{sizes[-1]} of its {sizes[-2]} rows; remove them to "
                     "use the rest")
    if len(time) * len(ports) > MAX_PORTS + 64 * len(sample):
        raise ReportError(f"{path}: most of its samples lack most ports")

    switch, by_port = {}, {}
    for name in list(table.columns):
        grid = np.full((len(time), len(ports)), np.nan)
        grid[sample, place] = table.columns.pop(name)
        if name in GAUGES:
            grid = np.nan_to_num(grid)
        else:
            # A qdisc's count goes with the qdisc.
            if name != "qdisc_drops":
                fell = np.diff(grid[:, 0], prepend=0) < 0
                table.refuse(fell[sample] & (place == 0), f"'{name}' is less "
                             "than before, though it only ever rises")
            grid = since_start(grid)
        switch[name] = grid[:, :1].copy()
        if name not in SWITCH_TOTALS and not name.startswith(REASON):
            by_port[name] = grid[:, 1:]

    named = table.first["port"].strip().lower() == "all"
    return Recording(table.first.get("ifname", "").strip() if named else "",
                     time, [int(port) for port in ports[1:]], switch, by_port,
                     sorted(table.rounded))
