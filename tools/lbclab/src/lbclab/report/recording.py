# SPDX-License-Identifier: GPL-2.0
"""Read what "lbcctl record" wrote, as a grid of samples by ports."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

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
# A traffic class's part of a port's counter.
OF_CLASS = re.compile("class([0-7])_(bytes_out|output_cells|output_drops|"
                      "ecn_marks|paused_ns)")


def counter(name: str) -> str:
    """What a column counts, be it for one class or for all."""
    return match[2] if (match := OF_CLASS.fullmatch(name)) else name


def kind(name: str) -> Kind | None:
    if (counter(name) in GAUGES + TOTALS + SWITCH_TOTALS + LATER_TOTALS
            or name.startswith(REASON)):
        return Kind.COUNT
    return {"time": Kind.SECONDS, "port": Kind.PORT,
            "switch": Kind.NAME}.get(name)


LAYOUT = sheet.Layout("a recording from 'lbcctl record'",
                      ["time", "port", *GAUGES, *TOTALS, *SWITCH_TOTALS], kind)


class Port(NamedTuple):
    """Runs that are drawn together have a port in common if its key is."""
    key: str
    label: str
    # Only in a network of several.
    switch: str = ""


@dataclass
class Recording:
    """Of a switch, or of several as one.

    Each column has a row for a sample. Totals start at 0.
    """
    name: str
    time: Floats
    ports: list[Port]
    # One column wide for the switch, and as wide as `ports` for them.
    switch: dict[str, Floats]
    by_port: dict[str, Floats]
    rounded: list[str]
    # The switches, if there are several.
    parts: list["Recording"] = field(default_factory=list)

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
        elif name != counter(name):
            continue
        table.refuse(empty, f"'{name}' is empty")
    table.refuse(port >= MAX_PORTS, f"a port is {MAX_PORTS} or more")
    if not (port == ALL).any():
        raise ReportError(f"{table.path}: it has no row whose port is 'all'")


def since_start(grid: Floats) -> Floats:
    """A port that is absent for a time, or starts again, adds nothing then."""
    rises = np.nan_to_num(np.diff(grid, axis=0, prepend=grid[:1]))
    return np.cumsum(np.maximum(rises, 0), axis=0)


def any_pause(columns: dict[str, Floats]) -> Floats:
    """A port's own paused_ns leaves PFC out. Classes may be paused at once, so
    in each interval the longest counts."""
    rises = [np.diff(grid, axis=0, prepend=0) for name, grid in columns.items()
             if counter(name) == "paused_ns"]
    return np.cumsum(np.max(rises, axis=0), axis=0)


def of_switch(switch_name: str, table: Sheet) -> Recording:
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
        raise ReportError(f"{table.path}: most of its samples lack most "
                          "ports")

    switch, by_port = {}, {}
    for name in list(table.columns):
        grid = np.full((len(time), len(ports)), np.nan)
        grid[sample, place] = table.columns.pop(name)
        if counter(name) in GAUGES:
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

    if "class0_paused_ns" in switch:
        by_port["paused_ns"] = any_pause(by_port)
        # A recording may have only one of the switch's ports.
        switch["paused_ns"] = (by_port["paused_ns"].sum(axis=1, keepdims=True)
                               if len(ports) > 2 else any_pause(switch))

    named = table.first["port"].strip().lower() == "all"
    return Recording(
        switch_name or table.first.get("ifname", "").strip() * named, time,
        [Port(str(n), f"Port {n}") for n in map(int, ports[1:])], switch,
        by_port, sorted(table.rounded))


def read(path: Path) -> list[Recording]:
    """One for each switch."""
    tables = sheet.read(path, LAYOUT).split("switch")
    if len(tables) > 1 and "" in tables:
        raise tables[""].error(tables[""].lines[0], "'switch' is empty")
    first, *others = parts = [of_switch(*pair) for pair in tables.items()]
    for other in others:
        if not np.array_equal(other.time, first.time):
            raise ReportError(
                f"{path}: {other.name} has {len(other.time)} samples, and "
                f"{first.name} has {len(first.time)}, or at other times: the "
                "file is cut off, or two recordings were joined")
    return parts
