# SPDX-License-Identifier: GPL-2.0
"""A run of an experiment: as many boots as it takes to trust the result."""

import json
import time
from dataclasses import asdict
from functools import cache as once
from itertools import compress
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from lbclab import home, report
from lbclab.engines import cache, plan
from lbclab.engines.choice import Choice
from lbclab.engines.engine import Debugging, Engine, Measured, Progress
from lbclab.errors import LabError
from lbclab.model import experiment as model
from lbclab.readers import experiment as reader
from lbclab.readers import settings
from lbclab.readers.demand import CollectiveTable, RequestTable, TraceTable
from lbclab.readers.document import Document
from lbclab.results import captures, folder, layout, verdict
from lbclab.results.figures import Results
from lbclab.results.summary import summary
from lbclab.results.warnings import warnings
from lbclab.units import brief_time


class Watcher(Protocol):
    def begin(self, factor: int, distortions: list[str]) -> None:
        """A boot begins, with these faults found in the last."""

    def advance(self, done: float | None, now_ns: int | None) -> None:
        """Called often, with the part that is done if known. It may raise."""


class Unwatched:
    def begin(self, factor: int, distortions: list[str]) -> None:
        pass

    def advance(self, done: float | None, now_ns: int | None) -> None:
        pass


def load(document: Document) -> model.Experiment:
    """Whatever is wrong with the file is refused here."""
    return model.build(reader.read(document))


@once
def lab_digest() -> str:
    return cache.digest(path.read_bytes() for path
                        in sorted(Path(home.__file__).parent.rglob("*.py")))


def fingerprint(document: Document, engine: Engine) -> str:
    """Of all that decides the result, but for run.json's "inputs"."""
    experiment = engine.experiment
    files = {str(place): source.read_bytes() if source.is_file() else b""
             for place, source in experiment.guest.files.items()}
    return cache.digest([
        json.dumps(document.data, sort_keys=True), lab_digest(), engine.digest,
        json.dumps(plan.network_orders(experiment)),
        *(repr(workload.sizes) for workload in experiment.traffic.workloads),
        *(repr((source.flows, source.triggers)) for source
          in experiment.traffic.sources if isinstance(source, TraceTable)),
        *(cache.digest_files(module.files)
          for module in experiment.guest.modules),
        cache.digest_files(files)])


def judged(results: Results) -> dict[str, Any]:
    """The part of run.json that a boot decides."""
    measured = results.measured
    found = {"duration_ns": results.duration_ns, "trusted": False,
             "distortions": [], "error": measured.error}
    if not measured.error:
        clock, error = verdict.Clock.of(results), verdict.failure(results)
        found |= {"trusted": not clock.distortions() and not error,
                  "distortions": clock.distortions(), "error": error,
                  "clock": asdict(clock),
                  **results.commands.record(),
                  "summary": summary(results)}
    return found | {"host_peak_bytes": measured.cost.peak_bytes,
                    "host_seconds": measured.cost.seconds}


class Run:
    def __init__(self, document: Document, changes: dict[str, str],
                 timeout_ns: int | None,
                 debugging: Debugging = Debugging()) -> None:
        self.document, self.changes = document.changed(changes), changes
        self.experiment = load(self.document)
        self.timeout_ns, self.debugging = timeout_ns, debugging

    @property
    def tables(self) -> list[str]:
        """Those of folder.TABLES that it writes."""
        kinds = set(map(type, self.experiment.traffic.sources))
        return list(compress(folder.TABLES, [
            RequestTable in kinds, CollectiveTable in kinds,
            self.experiment.records_tcp, True]))

    def folder(self, out: str | PathLike[str] | None) -> Path:
        """Where its results go. It is refused if they cannot."""
        path = Path(out or f"{self.experiment.name}-results")
        folder.check_for_run(path,
                             self.tables + captures.names(self.experiment))
        return path

    def describe(self, choice: Choice) -> dict[str, Any]:
        """The part of run.json that is known beforehand."""
        experiment, engine = self.experiment, choice.engine
        return {
            "name": experiment.name,
            "experiment": self.document.data,
            "set": self.changes,
            "seed": experiment.seed,
            "engine": engine.name,
            "dilation": None,
            "hz": experiment.guest.hz,
            "versions": {"lbc": settings.version(), "commit": home.commit(),
                         **engine.versions},
            "switch": experiment.network.switches[0].settings.values,
            "hosts": [{"host": host, "rate": port.rate, "delay": port.delay_ns}
                      for host, port in experiment.network.hosts.items()],
            "outputs": [command.name
                        for command in experiment.traffic.commands],
            "tables": self.tables,
            "captures": captures.names(experiment),
            "warmup_ns": experiment.warmup_ns,
            "network": layout.of_network(experiment.network),
            "events": layout.of_events(experiment),
            "trusted": False,
            "distortions": [],
            "warnings": list(choice.warnings),
            "notes": self.document.notes,
            "round_trip_ns": experiment.network.round_trip_ns,
            "attempts": [],
            "error": None,
        }

    def watch(self, progress: Progress) -> str | None:
        now_ns, done = progress.now_ns or 0, None
        if self.experiment.duration_ns:
            done = now_ns / self.experiment.duration_ns
        elif progress.delivered < self.total_bytes:
            done = progress.delivered / self.total_bytes
        self.watcher.advance(done, progress.now_ns)
        if (self.timeout_ns and
                time.monotonic_ns() - self.began_ns > self.timeout_ns):
            return (f"the --timeout of {brief_time(self.timeout_ns)} has "
                    f"passed, at {brief_time(now_ns)} of virtual time")
        return None

    def take(self, measured: Measured, record: dict[str, Any], last: bool,
             made: Path) -> bool:
        """Return whether this boot's result is final, and has been written."""
        results = Results(self.experiment, measured)
        record |= judged(results)
        record["attempts"].append({key: record[key]
                                   for key in ("dilation", "distortions")})
        if record["distortions"] and not record["error"] and not last:
            return False
        if not record["error"]:
            record["warnings"] += warnings(results)
            record["warnings"] += results.commands.warnings()
        results.write(made)
        record["flow_rows"] = len(results.rows)
        if record["error"] or self.debugging.console:
            (made / folder.CONSOLE).write_text(measured.console)
        return True

    def measure(self, choice: Choice, made: Path) -> dict[str, Any]:
        """Write the results of the last boot, and return run.json."""
        engine, record = choice.engine, self.describe(choice)
        factors = engine.dilations()
        for factor in factors:
            self.watcher.begin(factor, record["distortions"])
            record["dilation"] = factor
            with engine.run(factor, self.watch, self.debugging) as measured:
                if measured.error and measured.unfit and choice.others:
                    break
                if self.take(measured, record, factor == factors[-1], made):
                    return record
        choice.fall_back(engine.name, measured.error or "")
        return self.measure(choice, made)

    def execute(self, out: Path, watcher: Watcher = Unwatched()) -> Path:
        """Return the folder. What a failed run leaves goes beside it."""
        choice = Choice(self.experiment)
        self.watcher, self.began_ns = watcher, time.monotonic_ns()
        self.total_bytes = sum(size for size in
                               self.experiment.messages.graph.sizes
                               if size > 0)
        mark = fingerprint(self.document, choice.engine)
        with home.scratch_folder() as scratch:
            made = scratch / "made"
            made.mkdir()
            record = self.measure(choice, made) | {"fingerprint": mark}
            (made / folder.RECORD).write_text(
                json.dumps(record, indent=2) + "\n")

            failed = folder.failed_folder(out)
            if error := record["error"]:
                try:
                    folder.publish(made, failed)
                except LabError as also:
                    raise type(also)(f"{error}\n{also}") from None
                raise LabError(f"{error}\nWhat it left is in {failed}")
            try:
                report.write([made], made / "report.html")
            finally:
                folder.publish(made, out)
            folder.remove_run(failed)
        return out
