# SPDX-License-Identifier: GPL-2.0
"""What a guest measured, as a run's tables."""

import csv
import json
from pathlib import Path
from typing import Any, NamedTuple

from lbclab.engines.engine import Measured
from lbclab.engines.share import NEVER
from lbclab.model.experiment import Experiment
from lbclab.model.ideal import ideal_ns
from lbclab.readers import settings
from lbclab.results.commands import Commands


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
        self.commands = Commands(experiment, measured, self.end)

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
