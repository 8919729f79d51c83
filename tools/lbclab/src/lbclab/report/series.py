# SPDX-License-Identifier: GPL-2.0
"""What is drawn against time, and how it is thinned.

Thinning joins neighbouring samples in a bucket that keeps their least, mean
and greatest value. Buckets join in the same way, so the page can thin further
to fit a plot, and no peak is ever lost.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .packing import Numbers, shortened
from .recording import GAUGES, REASON, Recording, counter
from .sheet import Floats

# Totals that are drawn as rates, and what one a second comes to.
RATES = {"bytes_in": 8, "bytes_out": 8, "ecn_marks": 1, "paused_ns": 1e-9}
# Slots spent in a state, over the slots gone by, give the queues in it.
SHARES = ["hold_slots", "cb_pause_slots", "vomq_pause_slots"]
# Totals that are drawn as they are, as is each reason for a drop.
COUNTS = ["drops", "output_drops", "qdisc_drops"]
# How far the slots may stray from the time, as a share of a run, and still
# serve as its clock.
MOST_STRAY = 0.02


def is_total(name: str) -> bool:
    return counter(name) in COUNTS or name.startswith(REASON)


def slot_clock(recording: Recording) -> Floats:
    """When each sample's counters were last brought up to date.

    They move once a tick. Samples a few ticks apart would show rates that beat
    against the ticks, far above a port's own.
    """
    slots, time = recording.switch["slots"][:, 0], recording.time
    clock: Floats = time[0] + slots / (slots[-1] or 1) * recording.duration
    steady = np.abs(clock - time).max() <= MOST_STRAY * recording.duration
    return clock if steady else time


def rate(total: Floats, clock: Floats) -> Floats:
    """Over the clock's step that each sample ends, or else its next step."""
    ends = np.flatnonzero(np.diff(clock) > 0) + 1
    rates = np.zeros((len(ends) + 1, total.shape[1]))
    marks = np.append(0, ends)
    rates[:-1] = np.diff(total[marks], axis=0) / np.diff(clock[marks])[:, None]
    return shortened(rates[ends.searchsorted(np.arange(len(clock)))])


def quantities(recording: Recording, clock: Floats, columns: dict[str, Floats],
               ) -> Iterator[tuple[str, Floats]]:
    for name, values in columns.items():
        if counter(name) in RATES:
            yield name, rate(values * RATES[counter(name)], clock)
        elif name in SHARES:
            yield name, rate(values, recording.switch["slots"][:, 0])
        elif counter(name) in GAUGES or is_total(name):
            yield name, values


class Track:
    """Series on one grid of time. Each has a column for each owner."""

    def __init__(self, time: Floats, owners: list[str],
                 series: dict[str, Floats]) -> None:
        self.time, self.owners, self.series = time, owners, series
        # The page takes a series that is absent to be 0.
        self.busy = {name: np.flatnonzero(values.any(axis=0))
                     for name, values in self.series.items()}
        self.count = sum(map(len, self.busy.values()))

    def buckets_in(self, room: int) -> int:
        """How many fit in `room` numbers. One of a single sample is small."""
        if len(self.time) * (self.count + 1) <= room:
            return len(self.time)
        return room // (3 * self.count + 1)

    def thinned(self, buckets: int, numbers: Numbers) -> dict[str, Any]:
        """Bucket N runs from just after edge N to edge N + 1."""
        stride = -(-len(self.time) // buckets)
        firsts = np.arange(0, len(self.time), stride)
        lasts = np.append(firsts[1:], len(self.time)) - 1
        edges = np.append(self.time[0], self.time[lasts])
        weights = np.diff(self.time, prepend=self.time[0])[:, None]

        series: dict[str, dict[str, list[int]]] = {}
        for name, values in self.series.items():
            values = values[:, self.busy[name]]
            if stride == 1 or is_total(name):
                parts = [values[lasts]]
            else:
                mean = (np.add.reduceat(values * weights, firsts)
                        / np.diff(edges)[:, None])
                parts = [np.minimum.reduceat(values, firsts), shortened(mean),
                         np.maximum.reduceat(values, firsts)]
            series[name] = {
                self.owners[owner]: [numbers.add(part[:, i]) for part in parts]
                for i, owner in enumerate(self.busy[name])}
        return {"stride": stride, "buckets": len(firsts),
                "edges": numbers.add(edges), "series": series}


def tracks(recording: Recording, clock: Floats) -> tuple[Track, Track]:
    """That of the whole, and that of its ports and of a network's switches."""
    columns, parts = recording.by_port, recording.parts
    if parts:
        columns = {name: np.hstack([grid, *(p.switch[name] for p in parts)])
                   for name, grid in columns.items()}
    owners = [*(port.key for port in recording.ports),
              *(f"{part.name}:all" for part in parts)]
    return (Track(recording.time, ["all"],
                  dict(quantities(recording, clock, recording.switch))),
            Track(recording.time, owners,
                  dict(quantities(recording, clock, columns))))
