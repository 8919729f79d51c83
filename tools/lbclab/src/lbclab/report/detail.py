# SPDX-License-Identifier: GPL-2.0
"""All that is drawn of one run, in as much detail as fits its room."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import events, layout, messages
from .answer import divided
from .flows import Flows, distribution
from .network import Network
from .packing import Numbers, pack_json
from .recording import OF_CLASS, Recording
from .runs import Run, flattened
from .series import slot_clock, tracks
from .tcp import Connections

# A run with less room than this has only its figures.
LEAST_BYTES = 6000
# With fewer buckets than this, only the whole switch is drawn.
LEAST_BUCKETS = 20
# The switch's few series are kept finer than the ports' many.
SWITCH_SHARE = 0.2
# Flows have this much of the room, and a network's drawing may take this much.
TCP_SHARE = 0.15
NETWORK_SHARE = 0.5
CURVE_POINTS = 600
MOST_SETTINGS = 300
LONGEST_SETTING = 300


@dataclass
class Sources:
    """What has been read of a run. A recording by itself has only that."""
    recording: Recording
    network: Network | None = None
    flows: Flows | None = None
    tcp: Connections | None = None
    # The times of requests, and of collectives.
    times: dict[str, messages.Times] = field(default_factory=dict)


def settings(run: Run) -> dict[str, list[tuple[str, str]]]:
    # Hundreds of cables or events must not crowd out the traffic.
    tables = {"Experiment": sorted(run.settings.items(), key=lambda pair:
                                   pair[0].startswith(("link.", "event.")))}
    if run.about:
        tables |= {title: list(flattened(run.about.get(key, dict)))
                   for key, title in [("switch", "Switch"), ("clock", "Clock"),
                                      ("versions", "Versions")]}
        if len(run.switches) > 1:
            tables = {f"Switch {run.switches[0].get('name', str)}"
                      if title == "Switch" else title: pairs
                      for title, pairs in tables.items()}
        # Its hosts take no time, so there is no CPU to fall behind.
        if run.about.get("engine", str) == "native":
            del tables["Clock"]
    for pairs in tables.values():
        if len(pairs) > MOST_SETTINGS:
            pairs[MOST_SETTINGS:] = [("…", "the rest is in run.json")]
    return {title: [(key, value if len(value) <= LONGEST_SETTING
                     else value[:LONGEST_SETTING] + "…")
                    for key, value in pairs]
            for title, pairs in tables.items() if pairs}


def port_rows(recording: Recording) -> list[dict[str, Any]]:
    """The ports that saw any traffic."""
    columns, duration = recording.by_port, recording.duration
    used = np.any([columns[name].any(axis=0) for name in [
        "bytes_in", "bytes_out", "output_cells", "input_cells", "drops"]], 0)
    rows = []
    for index in np.flatnonzero(used):
        last = {name: float(grid[-1, index]) for name, grid in columns.items()}
        rows.append({
            **recording.ports[index]._asdict(),
            "in": divided(last["bytes_in"] * 8, duration),
            "out": divided(last["bytes_out"] * 8, duration),
            "peak_cells": float(columns["output_cells"][:, index].max()),
            "latency_mean": divided(last["latency_sum_ns"] / 1e9,
                                    last["frames_out"]),
            "paused": divided(last["paused_ns"] / 1e9, duration)
            if "paused_ns" in last else None,
            **{name: last[name]
               for name in ["drops", "output_drops", "ecn_marks"]}})
    return rows


def class_rows(recording: Recording) -> list[dict[str, float | None]]:
    """The traffic classes that saw any traffic."""
    rows = []
    for number in sorted({match[1] for name, grid in recording.switch.items()
                          if (match := OF_CLASS.fullmatch(name))
                          and grid.any()}):
        prefix = f"class{number}_"
        cells = recording.by_port.get(prefix + "output_cells", np.zeros(0))
        rows.append({
            "class": int(number),
            "out": divided(recording.total(prefix + "bytes_out") * 8,
                           recording.duration),
            "peak_cells": float(cells.max(initial=0)),
            "paused": recording.total(prefix + "paused_ns") / 1e9,
            **{name: recording.total(prefix + name)
               for name in ["output_drops", "ecn_marks"]}})
    return rows


def unthinned(run: Run, sources: Sources, most_bytes: int) -> dict[str, Any]:
    """What is not drawn against time."""
    points = min(CURVE_POINTS, most_bytes // 150)
    detail: dict[str, Any] = {
        "settings": settings(run), "classes": class_rows(sources.recording),
        "events": events.marks(run.about, points) if run.about else [],
        **{kind: times.curves(points)
           for kind, times in sources.times.items()}}
    if sources.flows:
        detail["slowdown"] = sources.flows.slowdown()
        detail["distribution"] = distribution(sources.flows.seconds, points)
    if sources.network:
        drawn = layout.drawn(sources.network)
        if len(pack_json(drawn)) <= most_bytes * NETWORK_SHARE:
            detail["network"] = drawn
    return detail


def packed(run: Run, sources: Sources, most_bytes: int,
           most_numbers: int) -> tuple[str, str] | None:
    """A run's JSON, and the numbers that it points into."""
    recording = sources.recording
    # Only in virtual time are the ports read at the same instant as the slots.
    switch, ports = tracks(
        recording, slot_clock(recording) if run.about else recording.time)
    rows = port_rows(recording)
    detail = unthinned(run, sources, most_bytes)

    # How well numbers deflate shows only by trying.
    room = min(most_numbers, most_bytes)
    while switch.buckets_in(room):
        numbers = Numbers()
        if sources.tcp:
            detail["tcp"] = sources.tcp.thinned(int(room * TCP_SHARE), numbers)
        by_port = ports.buckets_in(
            int((room - numbers.size) * (1 - SWITCH_SHARE)))
        if by_port >= min(LEAST_BUCKETS, len(recording.time)):
            detail |= {"by_port": ports.thinned(by_port, numbers),
                       "ports": rows}
        else:
            detail |= {"by_port": None, "ports": []}
        detail["switch"] = switch.thinned(
            switch.buckets_in(room - numbers.size) or 1, numbers)
        parts = pack_json(detail), numbers.packed()
        size = sum(map(len, parts))
        if size <= most_bytes:
            return parts
        room = int(min(room, numbers.size) * most_bytes / size * 0.95)
    return None
