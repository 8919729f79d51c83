# SPDX-License-Identifier: GPL-2.0
"""Read tcp.csv as each flow's rate, window and round trip over time."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import sheet
from .flows import Flows
from .packing import Numbers, shortened
from .series import Track
from .sheet import Floats, Kind

FILLED = ["time", "flow", "bytes", "cwnd"]
COLUMNS = [*FILLED, "ssthresh", "rtt_ns"]
LAYOUT = sheet.Layout(
    "a run's tcp.csv", COLUMNS,
    (dict.fromkeys(COLUMNS, Kind.COUNT) | {"time": Kind.SECONDS}).get)
MOST_FLOWS = 256
# A flow is left out, rather than drawn with less room for numbers than this.
LEAST_ROOM = 500


@dataclass
class Connections:
    """Those of the most bytes come first."""
    sampled: int
    flows: list[tuple[int, str, Track]]

    def thinned(self, room: int, numbers: Numbers) -> dict[str, Any]:
        kept = self.flows[:room // LEAST_ROOM]
        return {"sampled": self.sampled, "flows": [
            {"flow": flow, "label": label, "track": track.thinned(
                track.buckets_in(room // len(kept)), numbers)}
            for flow, label, track in sorted(kept, key=lambda each: each[0])]}


def track_of(columns: dict[str, Floats], start: float) -> Track:
    """A threshold or a round trip that is not known yet is 0."""
    steps = np.diff(columns["time"], prepend=start)
    rate = np.divide(np.diff(columns["bytes"], prepend=0) * 8, steps,
                     out=np.zeros(len(steps)), where=steps > 0)
    series = {"rate": shortened(rate), "cwnd": columns["cwnd"],
              "ssthresh": columns["ssthresh"],
              "rtt": shortened(columns["rtt_ns"] / 1e9)}
    return Track(columns["time"], ["all"], {
        name: np.nan_to_num(values)[:, None]
        for name, values in series.items()})


def read(path: Path, flows: Flows) -> Connections:
    table = sheet.read(path, LAYOUT)
    for name in FILLED:
        table.refuse(np.isnan(table.columns[name]), f"'{name}' is empty")
    table = table.only(np.lexsort((table.columns["time"],
                                   table.columns["flow"])))
    columns = table.columns
    flow, every = columns["flow"].astype(np.int64), flows.every
    table.refuse((flow < 1) | (flow > len(every["bytes"])),
                 "'flow' is not a row of flows.csv")
    later = np.diff(flow, prepend=0) == 0
    table.refuse(later & (np.diff(columns["time"], prepend=0) == 0),
                 "an earlier row has the same time and flow; were the times "
                 "rounded?")
    table.refuse(later & (np.diff(columns["bytes"], prepend=0) < 0),
                 "'bytes' is less than before, though it only ever rises")

    firsts = np.flatnonzero(~later)
    ends = np.append(firsts[1:], len(flow))[:len(firsts)]
    found = []
    for i in np.argsort(-columns["bytes"][ends - 1],
                        kind="stable")[:MOST_FLOWS]:
        row = int(flow[firsts[i]]) - 1
        label = f"Flow {row + 1}"
        if "src" in every and "dst" in every:
            label += f", h{every['src'][row]:.0f} → h{every['dst'][row]:.0f}"
        found.append((row + 1, label, track_of(
            {name: values[firsts[i]:ends[i]]
             for name, values in columns.items()},
            float(every["start_ns"][row]) / 1e9)))
    return Connections(len(firsts), found)
