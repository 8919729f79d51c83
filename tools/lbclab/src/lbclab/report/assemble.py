# SPDX-License-Identifier: GPL-2.0
"""Put the page together."""

import base64
import hashlib
import html
import os
from pathlib import Path
from string import Template
from typing import Any

from . import (answer, detail, document, flows, labels, messages, network,
               recording, runs, seeds, switches, tcp)
from .document import Document
from .errors import ReportError
from .packing import pack_json
from .runs import Run

PAGE = Path(__file__).parent / "page"
SCRIPTS = ["format", "data", "svg", "marks", "drawing", "save", "plot",
           "figures", "ports", "series", "timelines", "graph", "network",
           "tcp", "completion", "sweep", "answer", "tables", "command", "main"]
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


def sources_of(run: Run, about: Document,
               wiring: network.Network | None) -> detail.Sources:
    summary, warmup_ns = about.child("summary"), about.get("warmup_ns", float)
    finished = flows.read(
        run.path / "flows.csv",
        about.number("flow_rows") or summary.number("flows"), warmup_ns)
    tables = {Path(name).stem: run.path / name
              for name in about.array("tables", str)
              if (run.path / name).exists()}
    return detail.Sources(
        switches.joined(recording.read(run.path / "record.csv"), wiring),
        wiring, finished,
        tcp.read(tables["tcp"], finished) if "tcp" in tables else None,
        {kind: messages.read(tables[kind], summary.number(kind), warmup_ns)
         for kind in messages.KINDS if kind in tables})


def reduced(run: Run, count: int) -> tuple[answer.Answer, tuple[str, ...]]:
    """Read one of `count` runs. Only what the page shows stays in memory."""
    if run.error:
        return {"kind": "failed", "error": run.error}, ()
    room = DATA_BYTES // count - ANSWER_BYTES
    drawn = room >= detail.LEAST_BYTES
    if run.about:
        stats = document.read(run.path / "stats.json", "from 'lbcctl stats'",
                              ["drops", "bytes_out"])
        wiring = network.read(run.about, stats, run.path / "links.csv")
        sources = sources_of(run, run.about, wiring) if drawn else None
        figures = answer.of_run(run.about, stats,
                                sources.recording if sources else None)
        if wiring:
            figures = answer.of_network(figures, wiring, run.about, stats)
    else:
        sources = detail.Sources(switches.joined(recording.read(run.path)))
        figures = answer.of_recording(sources.recording)
    parts = sources and drawn and detail.packed(
        run, sources, room, OPENING_NUMBERS // min(count, OPENING_RUNS))
    return figures, parts or ()


def digest(script: str) -> str:
    hashed = hashlib.sha256(script.encode()).digest()
    return f"'sha256-{base64.b64encode(hashed).decode()}'"


def render(paths: list[Path]) -> str:
    if not paths:
        raise ReportError("a report needs a run, a sweep or a recording")
    groups = [runs.find(path) for path in paths]
    runs.check_count(sum(map(len, groups)))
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
    data["index"] = pack_json({"runs": listed, "axes": axes,
                               "cases": seeds.cases(listed)})

    titles = list({run.name: None for run in found})
    title = ", ".join(titles) if len(titles) <= 3 else f"{len(found)} runs"
    return Template((PAGE / "report.html").read_text("utf-8")).substitute(
        title=html.escape(title), library=chart, script=script,
        hashes=f"{digest(chart)} {digest(script)}",
        style=(PAGE / "report.css").read_text("utf-8"),
        data="\n".join(f'<script type="text/plain" id="{name}">{text}</script>'
                       for name, text in data.items()))
