# SPDX-License-Identifier: GPL-2.0
"""Save several plots in one picture, with a column for each run."""

import base64
import html
import re
from pathlib import Path
from typing import NamedTuple

from lbclab.errors import BadInput

from . import chromium, files, pictures

# In pixels. The width is that of PAPER in page/save.js.
WIDTH, HEIGHT = 504, 330
DOTS_A_PIXEL = 2
PIXELS_AN_INCH = 96


class Column(NamedTuple):
    run: Path
    # From the top: each plot's name, and the choices in its menus.
    plots: dict[str, dict[str, str]]


def panel(tab: chromium.Tab, name: str, choices: dict[str, str]) -> str:
    """As SVG. Where there is nothing to draw, it says so."""
    reply = tab.call("savePlot", {
        "name": name, "type": "svg", "span": [None, None], "hide": [],
        "choices": list(choices.items())})
    if "refusal" in reply:
        return (f'<text x="{WIDTH // 2}" y="{HEIGHT // 2}" '
                f'text-anchor="middle">{html.escape(name)}: nothing was '
                "recorded</text>")
    return base64.b64decode(reply["content"]).decode()


def placed(svg: str, column: int, row: int) -> str:
    """Each panel numbers its clipping paths from 0."""
    own = re.sub(r'(<clipPath id="|clip-path="url\(#)',
                 rf"\1at{column}-{row}-", svg)
    return (f'<g transform="translate({column * WIDTH} {row * HEIGHT})">'
            f"{own}</g>")


def converted(tab: chromium.Tab, svg: str, kind: str, width: int,
              height: int) -> bytes:
    tab.load('<!DOCTYPE html><body style="margin: 0; line-height: 0">' + svg)
    if kind == ".png":
        reply = tab.ask("Page.captureScreenshot", captureBeyondViewport=True,
                        clip={"x": 0, "y": 0, "width": width, "height": height,
                              "scale": DOTS_A_PIXEL})
    else:
        reply = tab.ask("Page.printToPDF", pageRanges="1",
                        paperWidth=width / PIXELS_AN_INCH,
                        paperHeight=height / PIXELS_AN_INCH, marginTop=0,
                        marginBottom=0, marginLeft=0, marginRight=0)
    return base64.b64decode(reply["data"])


def save(columns: list[Column], out: Path) -> None:
    """After an error, `out` is as it was."""
    kind = out.suffix.lower()
    if kind not in (".png", ".svg", ".pdf"):
        raise BadInput(f"{out}: its name must end in .png, .svg or .pdf")
    files.start_of_output(out)
    width = WIDTH * len(columns)
    height = HEIGHT * max(len(column.plots) for column in columns)
    svg = (f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
           f'height="{height}"><rect width="100%" height="100%" fill="#fff"/>')
    with chromium.opened(chromium.program(), "") as tab:
        for number, (run, plots) in enumerate(columns):
            tab.load(pictures.page_of([run]))
            for row, (name, choices) in enumerate(plots.items()):
                svg += placed(panel(tab, name, choices), number, row)
        svg += "</svg>"
        files.replace(out, svg.encode() if kind == ".svg"
                      else converted(tab, svg, kind, width, height))
