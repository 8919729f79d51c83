# SPDX-License-Identifier: GPL-2.0
"""What `import lbclab` offers. The command lbclab is a layer over the same."""

import csv
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from lbclab.api.run import Run
from lbclab.api.sweep import Sweep
from lbclab.errors import BadInput, LabError
from lbclab.readers import csvtext
from lbclab.readers.document import Document, Setting

File = str | os.PathLike[str]
Rows = list[dict[str, Any]]

TEXT_COLUMNS = ("name", "path", "ifname", "folder", "error", "warnings",
                "switch", "from", "to", "link")


def cell(column: str, text: str) -> Any:
    for kind in () if column in TEXT_COLUMNS else (int, float):
        with suppress(ValueError):
            return kind(text)
    return csvtext.unguarded(text) or None


def read_table(path: Path) -> Rows:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return [{column: cell(column, text) for column, text in row.items()}
                for row in csv.DictReader(file)]


class Result:
    """A run's folder. A table is a list of rows, and an empty cell is None."""

    def __init__(self, folder: File) -> None:
        self.folder = Path(folder).absolute()
        try:
            self.about: dict[str, Any] = json.loads(
                (self.folder / "run.json").read_text())
        except (OSError, ValueError) as error:
            raise BadInput(f"{folder} is not a run's folder: {error}"
                           ) from None
        self.summary: dict[str, Any] = self.about.get("summary", {})
        self.trusted: bool = self.about["trusted"]
        self.warnings: list[str] = self.about.get("warnings", [])

    @cached_property
    def stats(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / "stats.json").read_text()))

    @cached_property
    def flows(self) -> Rows:
        return read_table(self.folder / "flows.csv")

    @cached_property
    def requests(self) -> Rows:
        return read_table(self.folder / "requests.csv")

    @cached_property
    def collectives(self) -> Rows:
        return read_table(self.folder / "collectives.csv")

    @cached_property
    def links(self) -> Rows:
        return read_table(self.folder / "links.csv")

    @cached_property
    def record(self) -> Rows:
        return read_table(self.folder / "record.csv")

    @cached_property
    def tcp(self) -> Rows:
        return read_table(self.folder / "tcp.csv")


class Results:
    """A sweep's folder: the rows of its summary.csv, and each point's run."""

    def __init__(self, folder: File) -> None:
        self.folder = Path(folder).absolute()
        self.summary = read_table(self.folder / "summary.csv")
        self.runs = [Result(self.folder / row["folder"])
                     for row in self.summary if row["status"] != "failed"]


def document_of(experiment: Mapping[str, Any] | File) -> Document:
    if isinstance(experiment, Mapping):
        return Document.of(experiment)
    return Document.read(Path(experiment))


def nanoseconds(seconds: float | None) -> int | None:
    return None if seconds is None else max(1, round(seconds * 1e9))


def run(experiment: Mapping[str, Any] | File, out: File | None = None, *,
        set: Mapping[str, Setting] = {}, seed: int | None = None,
        timeout: float | None = None) -> Result:
    """Run a file, or a dictionary with the same tables, as `lbclab run` does.

    `timeout` is in seconds. A failure raises LabError, or BadInput, with the
    message that the command would print.
    """
    changes = {**set, **({} if seed is None else {"seed": seed})}
    wanted = Run(document_of(experiment), {
        key: Document.spelled(value) for key, value in changes.items()},
        nanoseconds(timeout))
    try:
        return Result(wanted.execute(wanted.folder(out)))
    except OSError as error:
        raise LabError(str(error)) from error


def sweep(experiment: Mapping[str, Any] | File, out: File, *,
          set: Mapping[str, Iterable[Setting] | Setting] = {},
          seeds: Iterable[int] | None = None, jobs: int | None = None,
          timeout: float | None = None, force: bool = False) -> Results:
    """Run every combination of the values, as `lbclab sweep` does.

    If a point fails, the others still run, and then LabError is raised.
    """
    lists = {**set, **({} if seeds is None else {"seed": seeds})}
    grid = {key: list(dict.fromkeys(map(Document.spelled, (
        [values] if isinstance(values, (str, int, float)) else values))))
        for key, values in lists.items()}
    try:
        done = Sweep(document_of(experiment), grid, Path(out),
                     nanoseconds(timeout), force)
        done.execute(jobs)
    except OSError as error:
        raise LabError(str(error)) from error
    done.check()
    return Results(out)
