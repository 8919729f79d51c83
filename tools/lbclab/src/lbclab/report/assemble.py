# SPDX-License-Identifier: GPL-2.0
"""Put the page together, and write it."""

import base64
import hashlib
import html
import os
from pathlib import Path
from string import Template
from typing import Any

from . import answer, detail, document, flows, labels, recording, runs
from .errors import ReportError
from .packing import pack_json
from .runs import Run

PAGE = Path(__file__).parent / "page"
SCRIPTS = ["format", "data", "svg", "drawing", "save", "plot", "figures",
           "timelines", "completion", "sweep", "answer", "main"]
# From Debian's libjs-chart.js, unless LBC_CHART_JS names another copy.
LIBRARY = "/usr/share/javascript/chart.js/chart.min.js"

# What the data may take of 5 MB, and of that, a run's label and figures.
DATA_BYTES = 4_500_000
ANSWER_BYTES = 350
# The numbers that a browser unpacks on opening, and the most runs among which
# it then shares them.
OPENING_NUMBERS = 2_500_000
OPENING_RUNS = 8


def library() -> str:
    path = Path(os.environ.get("LBC_CHART_JS") or LIBRARY)
    try:
        code = path.read_text("utf-8", "replace")
    except OSError as error:
        raise ReportError(f"{path}: {error.strerror}; a report needs Chart.js "
                          "3: install libjs-chart.js, or name a chart.min.js "
                          "in LBC_CHART_JS") from error
    if "Chart.js v3." not in code[:200]:
        raise ReportError(f"{path}: it is not version 3 of Chart.js")
    notice = (PAGE / "chart.js.licence").read_text("utf-8")
    return f"/*\n{notice}*/\n{code}"


def reduced(run: Run, count: int) -> tuple[answer.Answer, tuple[str, ...]]:
    """Read one of `count` runs. Only what the page shows stays in memory."""
    if run.error:
        return {"kind": "failed", "error": run.error}, ()
    room = DATA_BYTES // count - ANSWER_BYTES
    drawn = room >= detail.LEAST_BYTES
    finished = None
    if run.about:
        stats = document.read(run.path / "stats.json", "from 'lbcctl stats'",
                              ["drops", "bytes_out"])
        record = recording.read(run.path / "record.csv") if drawn else None
        if drawn:
            finished = flows.read(run.path / "flows.csv",
                                  run.about.number("flow_rows") or
                                  run.about.child("summary").number("flows"),
                                  run.about.get("warmup_ns", float))
        figures = answer.of_run(run.about, stats, record)
    else:
        record = recording.read(run.path)
        figures = answer.of_recording(record)
    parts = record and drawn and detail.packed(
        run, record, finished, room,
        OPENING_NUMBERS // min(count, OPENING_RUNS))
    return figures, parts or ()


def digest(script: str) -> str:
    hashed = hashlib.sha256(script.encode()).digest()
    return f"'sha256-{base64.b64encode(hashed).decode()}'"


def render(groups: list[list[Run]]) -> str:
    chart = library()
    script = '"use strict";\n' + "".join(
        (PAGE / f"{name}.js").read_text("utf-8") for name in SCRIPTS)
    found = [run for group in groups for run in group]
    names, axes = labels.arrange(groups)

    listed: list[dict[str, Any]] = []
    data: dict[str, str] = {}
    for number, (run, label) in enumerate(zip(found, names)):
        figures, parts = reduced(run, len(found))
        listed.append(figures | {"label": label, "place": run.place,
                                 "drawn": bool(parts)})
        data |= zip([f"detail-{number}", f"numbers-{number}"], parts)
    data["index"] = pack_json({"runs": listed, "axes": axes})

    titles = list({run.name: None for run in found})
    title = ", ".join(titles) if len(titles) <= 3 else f"{len(found)} runs"
    return Template((PAGE / "report.html").read_text("utf-8")).substitute(
        title=html.escape(title), library=chart, script=script,
        hashes=f"{digest(chart)} {digest(script)}",
        style=(PAGE / "report.css").read_text("utf-8"),
        data="\n".join(f'<script type="text/plain" id="{name}">{text}</script>'
                       for name, text in data.items()))


def check_output(out: Path) -> None:
    """A slip on the command line must not cost a recording."""
    try:
        if out.is_file():
            with out.open("rb") as file:
                start = file.read(64).lstrip()
            if start and not start.startswith(b"<"):
                raise ReportError(f"{out}: it is there already, and is not "
                                  "HTML; give the report another name")
        elif out.is_dir():
            raise ReportError(f"{out}: it is a folder; name a file in it")
        elif not out.parent.is_dir():
            raise ReportError(f"{out}: there is no folder {out.parent}")
    except OSError as error:
        raise ReportError(f"{out}: {error.strerror}") from error


def replace(out: Path, content: bytes) -> None:
    """All at once, unless it is a device or a pipe."""
    if out.exists() and not out.is_file():
        out.write_bytes(content)
        return
    target = out.resolve()
    draft = target.with_name(f".report-{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write(paths: list[Path], out: Path) -> None:
    if not paths:
        raise ReportError("a report needs a run, a sweep or a recording")
    check_output(out)
    groups = [runs.find(path) for path in paths]
    runs.check_count(sum(map(len, groups)))
    content = render(groups).encode(errors="replace")
    try:
        replace(out, content)
    except OSError as error:
        raise ReportError(f"{out}: {error.strerror}") from error
