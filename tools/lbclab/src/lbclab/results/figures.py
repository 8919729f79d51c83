# SPDX-License-Identifier: GPL-2.0
"""What a guest measured, as a run's tables and its summary."""

import csv
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lbclab.engines.engine import Measured
from lbclab.engines.share import NEVER
from lbclab.model.experiment import Experiment
from lbclab.model.ideal import ideal_ns
from lbclab.readers import settings
from lbclab.results.commands import Commands

SUMMARY = ["flows", "finished", "bytes", "duration_ns", "goodput_bps",
           "fct_mean_ns", "fct_p50_ns", "fct_p99_ns", "fct_max_ns",
           "slowdown_mean", "slowdown_p99", "retransmits", "drops",
           "ecn_marks", "latency_mean_ns", "latency_p99_ns"]


class Row(NamedTuple):
    """Of flows.csv."""

    src: int
    dst: int
    bytes: int
    start_ns: int
    end_ns: int | None
    retransmits: int
    size: int | None
    ideal_ns: int | None


def percentile(values: Sequence[float], share: float) -> float | None:
    """By nearest rank."""
    if not values:
        return None
    return sorted(values)[math.ceil(share * len(values)) - 1]


def since(start: dict[str, Any], end: dict[str, Any]) -> dict[str, Any]:
    """No frame is delivered before the start, so latencies need no care."""
    totals = {name: end[name] - start[name]
              for name in settings.names("totals") if name in end}
    drops = {name: count - start["drops"].get(name, 0)
             for name, count in end["drops"].items()}
    ports = {"ports": list(map(since, start["ports"], end["ports"]))
             } if "ports" in end else {}
    return end | totals | {"drops": drops} | ports


class Results:
    def __init__(self, experiment: Experiment, measured: Measured) -> None:
        """After a guest's error there are only rows, and files so far."""
        self.experiment, self.measured = experiment, measured
        self.files = files = measured.files
        self.rows = [
            Row(flow.src, flow.dst, got.bytes, got.start_ns,
                None if got.end_ns == NEVER else got.end_ns, got.retransmits,
                flow.size, ideal_ns(experiment.network, flow))
            for flow, got in zip(experiment.traffic.flows, measured.flows)]
        self.end: dict[str, Any] = {"duration_ns": measured.now_ns}
        self.stats: dict[str, Any] = {}
        if not measured.error:
            self.end = json.loads(files.read("end"))
            self.stats = since(json.loads(files.read("stats-start")),
                               json.loads(files.read("stats-end")))
        self.duration_ns: int = self.end["duration_ns"]
        self.commands = Commands(experiment, files, self.end)

    def summary(self) -> dict[str, Any]:
        rows, stats = self.rows, self.stats
        times = [row.end_ns - row.start_ns for row in rows if row.end_ns]
        slowdowns = [round((row.end_ns - row.start_ns) / row.ideal_ns, 4)
                     for row in rows if row.end_ns and row.ideal_ns]
        delivered = sum(row.bytes for row in rows)
        busy_ns = (max(row.end_ns or self.duration_ns for row in rows)
                   - rows[0].start_ns) if rows else 0
        return dict(zip(SUMMARY, [
            len(rows), len(times), delivered, self.duration_ns,
            round(delivered * 8e9 / busy_ns) if busy_ns else None,
            sum(times) // len(times) if times else None,
            percentile(times, 0.5), percentile(times, 0.99),
            percentile(times, 1),
            round(sum(slowdowns) / len(times), 4) if times else None,
            percentile(slowdowns, 0.99),
            sum(row.retransmits for row in rows),
            sum(stats["drops"].values()), stats["ecn_marks"],
            stats["latency_sum_ns"] // stats["frames_out"]
            if stats["frames_out"] else None,
            stats.get("latency_p99_ns")], strict=True))

    def write(self, folder: Path) -> None:
        with (folder / "flows.csv").open("w", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(Row._fields)
            writer.writerows(self.rows)
        (folder / "stats.json").write_text(
            json.dumps(self.stats, separators=(",", ":")) + "\n")
        with (folder / "record.csv").open("wb") as copy:
            copy.writelines(self.files.pieces("record.csv"))
        self.commands.write(folder)
