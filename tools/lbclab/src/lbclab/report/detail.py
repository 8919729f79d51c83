# SPDX-License-Identifier: GPL-2.0
"""All that is drawn of one run, in as much detail as fits its room."""

from typing import Any

import numpy as np

from .answer import divided
from .flows import Flows
from .packing import Numbers, pack_json
from .recording import Recording
from .runs import Run, flattened
from .series import Track, slot_clock

# A run with less room than this has only its figures.
LEAST_BYTES = 6000
# With fewer buckets than this, only the whole switch is drawn.
LEAST_BUCKETS = 20
# The switch's few series are kept finer than the ports' many.
SWITCH_SHARE = 0.2
CURVE_POINTS = 600
MOST_SETTINGS = 300
LONGEST_SETTING = 300


def settings(run: Run) -> dict[str, list[tuple[str, str]]]:
    tables = {"Experiment": list(run.settings.items())}
    if run.about:
        tables |= {title: list(flattened(run.about.get(key, dict)))
                   for key, title in [("switch", "Switch"), ("clock", "Clock"),
                                      ("versions", "Versions")]}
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


def port_rows(recording: Recording) -> list[dict[str, float | None]]:
    """The ports that saw any traffic."""
    columns, duration = recording.by_port, recording.duration
    used = np.any([columns[name].any(axis=0) for name in [
        "bytes_in", "bytes_out", "output_cells", "input_cells", "drops"]], 0)
    rows = []
    for index in np.flatnonzero(used):
        last = {name: float(grid[-1, index]) for name, grid in columns.items()}
        rows.append({
            "port": recording.ports[index],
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


def packed(run: Run, recording: Recording, flows: Flows | None,
           most_bytes: int, most_numbers: int) -> tuple[str, str] | None:
    """A run's JSON, and the numbers that it points into."""
    # Only in virtual time are the ports read at the same instant as the slots.
    clock = slot_clock(recording) if run.about else recording.time
    switch = Track(recording, clock, False)
    ports = Track(recording, clock, True)
    rows = port_rows(recording)
    detail: dict[str, Any] = {"settings": settings(run)}
    if flows:
        detail["slowdown"] = flows.slowdown()
        detail["distribution"] = flows.distribution(
            min(CURVE_POINTS, most_bytes // 150))

    # How well numbers deflate shows only by trying.
    room = min(most_numbers, most_bytes)
    while switch.buckets_in(room):
        numbers = Numbers()
        by_port = ports.buckets_in(int(room * (1 - SWITCH_SHARE)))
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
