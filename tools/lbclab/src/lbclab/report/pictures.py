# SPDX-License-Identifier: GPL-2.0
"""List a report's plots, or save one. page/command.js does it in the page."""

import base64
from pathlib import Path
from typing import NamedTuple

from lbclab import progress
from lbclab.errors import BadInput

from . import chromium, files, render

# How a CSV of a plot's points begins. Any other is data, and is not replaced.
OWN_CSV = (b'"Series",', b'"Cable",')
TYPES = ["svg", "png", "csv"]


class Plot(NamedTuple):
    title: str
    # Each menu's choices. The first is the default.
    menus: dict[str, list[str]]


def page_of(runs: list[Path]) -> str:
    for run in runs:
        if run.suffix == ".html" and run.is_file():
            raise BadInput(f"{run}: give the folder or the recording that the "
                           "report was made of")
    return render(runs).encode(errors="replace").decode()


def listed(runs: list[Path]) -> dict[str, Plot]:
    with chromium.opened(chromium.program(), page_of(runs)) as tab:
        return {plot["name"]: Plot(plot["title"], dict(plot["menus"]))
                for plot in tab.call("listPlots")}


def save(runs: list[Path], name: str, out: Path, choices: dict[str, str],
         hide: list[str], span: tuple[float | None, float | None]) -> None:
    """After an error, `out` is as it was."""
    kind = out.suffix[1:].lower()
    if kind not in TYPES:
        raise BadInput(f"{out}: its name must end in .svg, .png or .csv")
    start = files.start_of_output(out)
    if kind == "csv" and start and not start.startswith(OWN_CSV):
        raise BadInput(f"{out}: it is there already, and is not a plot's "
                       "points; give the plot another name")
    with chromium.opened(chromium.program(), page_of(runs)) as tab:
        reply = tab.call("savePlot", {
            "name": name, "type": kind, "span": span, "hide": hide,
            "choices": list(choices.items())})
    if "refusal" in reply:
        raise BadInput(reply["refusal"])
    files.replace(out, base64.b64decode(reply["content"]))
    if reply["note"]:
        progress.say(f"lbclab: note: {reply['note']}")
