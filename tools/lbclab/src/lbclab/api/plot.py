# SPDX-License-Identifier: GPL-2.0
"""A report's plots, as files."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from lbclab.api.calls import File, Result, Results
from lbclab.errors import LabError
from lbclab.report import pictures

Source = File | Result | Results


def paths_of(runs: Source | Iterable[Source]) -> list[Path]:
    if isinstance(runs, (str, os.PathLike)):
        return [Path(runs)]
    if isinstance(runs, (Result, Results)):
        return [runs.folder]
    return [path for run in runs for path in paths_of(run)]


def plots(runs: Source | Iterable[Source]) -> dict[str, pictures.Plot]:
    """The title and the menus of each plot that the runs have, by its name."""
    try:
        return pictures.listed(paths_of(runs))
    except OSError as error:
        raise LabError(str(error)) from error


def plot(runs: Source | Iterable[Source], name: str, out: File, *,
         choose: Mapping[str, str | int] = {}, hide: Iterable[str] = (),
         start: float | None = None, stop: float | None = None) -> None:
    """Save a plot as `lbclab plot` does: as SVG, PNG or CSV, by `out`'s name.

    `hide` has the labels of lines to leave out. `start` and `stop` narrow the
    axis of time, and are in seconds.
    """
    try:
        pictures.save(paths_of(runs), name, Path(out),
                      {menu: str(word) for menu, word in choose.items()},
                      [hide] if isinstance(hide, str) else list(hide),
                      (start, stop))
    except OSError as error:
        raise LabError(str(error)) from error
