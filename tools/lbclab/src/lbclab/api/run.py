# SPDX-License-Identifier: GPL-2.0
"""A run of an experiment: as many boots as it takes to trust the result."""

import hashlib
import json
import tempfile
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Protocol

from lbclab import report
from lbclab.engines import cache
from lbclab.engines.emulated.engine import Emulated
from lbclab.engines.engine import Engine
from lbclab.engines.share import Progress
from lbclab.errors import LabError
from lbclab.model import experiment as model
from lbclab.readers import experiment as reader
from lbclab.readers import settings
from lbclab.readers.document import Document
from lbclab.results import folder, verdict
from lbclab.results.figures import Results
from lbclab.units import brief_time


class Watcher(Protocol):
    def begin(self, factor: int, distortions: list[str]) -> None:
        """A boot begins, with these faults found in the last."""

    def advance(self, done: float | None, now_ns: int) -> None:
        """Called often, with the part that is done if known. It may raise."""


def load(document: Document) -> model.Experiment:
    """Whatever is wrong with the file is refused here."""
    return model.build(reader.read(document))


def fingerprint(document: Document, engine: Engine) -> str:
    """Of all that decides the result, but for the programs of this machine."""
    experiment = engine.experiment
    files = sorted(experiment.guest.files.items())
    return hashlib.sha256(json.dumps([
        document.data, engine.digest,
        [asdict(workload.sizes) for workload in experiment.traffic.workloads],
        [str(place) for place, _ in files],
        cache.digest([source for _, source in files if source.is_file()]),
    ], sort_keys=True).encode()).hexdigest()


class Run:
    def __init__(self, document: Document, changes: dict[str, str],
                 timeout_ns: int | None) -> None:
        self.document, self.changes = document.changed(changes), changes
        self.experiment = load(self.document)
        self.timeout_ns = timeout_ns

    def describe(self, engine: Engine) -> dict[str, Any]:
        """The start of run.json."""
        experiment = self.experiment
        return {
            "name": experiment.name,
            "experiment": self.document.data,
            "set": self.changes,
            "seed": experiment.seed,
            "dilation": None,
            "versions": {"lbc": settings.version(), **engine.versions},
            "switch": experiment.network.switches[0].settings.values,
            "hosts": [{"host": host, "rate": port.rate, "delay": port.delay_ns}
                      for host, port in experiment.network.hosts.items()],
            "outputs": [command.name
                        for command in experiment.traffic.commands],
            "trusted": False,
            "distortions": [],
            "attempts": [],
            "error": None,
            "fingerprint": fingerprint(self.document, engine),
        }

    def measure(self, engine: Engine, watcher: Watcher,
                made: Path) -> dict[str, Any]:
        """Write the results of the last boot, and return run.json."""
        record, began_ns = self.describe(engine), time.monotonic_ns()
        total = sum(flow.size or 0 for flow in self.experiment.traffic.flows)

        def watch(progress: Progress) -> None:
            done = None
            if self.experiment.duration_ns:
                done = progress.now_ns / self.experiment.duration_ns
            elif progress.delivered < total:
                done = progress.delivered / total
            watcher.advance(done, progress.now_ns if progress.running else -1)
            if (self.timeout_ns and
                    time.monotonic_ns() - began_ns > self.timeout_ns):
                raise LabError(
                    f"the --timeout of {brief_time(self.timeout_ns)} has "
                    f"passed, at {brief_time(progress.now_ns)} of virtual "
                    "time")

        factors = engine.dilations()
        for factor in factors:
            watcher.begin(factor, record["distortions"])
            with engine.run(factor, watch) as measured:
                results = Results(self.experiment, measured)
                clock = verdict.Clock.of(results)
                distortions = clock.distortions()
                error = verdict.failure(results)
                record["attempts"].append({"dilation": factor,
                                           "distortions": distortions})
                record |= {
                    "dilation": factor, "duration_ns": results.duration_ns,
                    "trusted": not distortions and not error,
                    "distortions": distortions, "error": error,
                    "clock": asdict(clock), "commands": results.commands(),
                    "summary": results.summary(),
                    "host_peak_bytes": measured.cost.peak_bytes,
                    "host_seconds": measured.cost.seconds}
                if error or not distortions or factor == factors[-1]:
                    results.write(made)
                    break
        return record

    def execute(self, out: Path, watcher: Watcher) -> dict[str, Any]:
        """Return run.json. What a failed run leaves goes beside the folder."""
        with tempfile.TemporaryDirectory(prefix="lbclab-") as name:
            made = Path(name) / "made"
            made.mkdir()
            record = self.measure(Emulated(self.experiment), watcher, made)
            (made / folder.RECORD).write_text(
                json.dumps(record, indent=2) + "\n")

            failed = folder.failed_folder(out)
            if error := record["error"]:
                with suppress(OSError):
                    folder.publish(made, failed)
                    error += f"\nWhat it left is in {failed}"
                raise LabError(error)
            try:
                report.write([made], made / "report.html")
            finally:
                folder.publish(made, out)
            folder.remove_run(failed)
        return record
