# SPDX-License-Identifier: GPL-2.0
"""Make one HTML page of lbclab's runs and sweeps, or of lbcctl's recordings.

    files, sheet, document  read text, CSV and JSON as people save them
    recording, switches     read record.csv, and join a network's switches
    flows, tcp, messages    read the tables of flows, requests and collectives
    network, layout         read a network and links.csv, and lay it out
    runs, labels            find the runs, and name each by how it differs
    axes, seeds             place a sweep's values, and give their intervals
    drops, events           put losses and events into words
    series, detail, answer  reduce a run to what the page shows
    packing, assemble       write the page, whose scripts are in page/
    pictures, chromium      have a browser save one of the page's plots
    montage                 or several, side by side
"""

from pathlib import Path

from . import files
from .errors import ReportError

__all__ = ["ReportError", "render", "write"]


def render(runs: list[Path]) -> str:
    """Each of `runs` is a run's folder, a sweep's folder or a recording."""
    # Only here, so that importing the package does not load NumPy.
    try:
        from . import assemble
    except ModuleNotFoundError as error:
        if error.name != "numpy":
            raise
        raise ReportError("a report needs NumPy: install python3-numpy"
                          ) from error
    return assemble.render([Path(run) for run in runs])


def write(runs: list[Path], out: Path) -> None:
    """After a ReportError, `out` is as it was."""
    # A slip on the command line must not cost a recording.
    start = files.start_of_output(Path(out)).lstrip()
    if start and not start.startswith(b"<"):
        raise ReportError(f"{out}: it is there already, and is not HTML; give "
                          "the report another name")
    files.replace(Path(out), render(runs).encode(errors="replace"))
