# SPDX-License-Identifier: GPL-2.0
"""Make one HTML page of lbclab's runs and sweeps, or of lbcctl's recordings.

    files, sheet, document  read text, CSV and JSON as people save them
    recording, flows        read record.csv and flows.csv
    runs, labels            find the runs, and name each by how it differs
    axes                    place a sweep's values
    drops                   say why and where frames were lost
    series, detail, answer  reduce a run to what the page shows
    packing, assemble       write the page, whose scripts are in page/
"""

from pathlib import Path

from .errors import ReportError

__all__ = ["ReportError", "write"]


def write(runs: list[Path], out: Path) -> None:
    """Each of `runs` is a run's folder, a sweep's folder or a recording.

    After a ReportError, `out` is as it was.
    """
    # Only here, so that importing the package does not load NumPy.
    try:
        from . import assemble
    except ModuleNotFoundError as error:
        if error.name != "numpy":
            raise
        raise ReportError("a report needs NumPy: install python3-numpy"
                          ) from error
    assemble.write([Path(run) for run in runs], Path(out))
