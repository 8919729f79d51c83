#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Photograph lbcsim's replay of the paper's three flows, in Chromium."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from browser import Browser

TOP = Path(__file__).resolve().parents[2]
SOURCES = TOP / "tools/lbcsim"

# A cell of flow 8→0 is held down while the cells before it move on.
SCENE = "#slot=4&cell=4"
WIDTH, HEIGHT = 1100, 850


def photograph(page: Path, picture: Path) -> None:
    browser = Browser()
    try:
        browser.resize(WIDTH, HEIGHT)
        browser.driver.get(page.as_uri() + SCENE)
        picture.write_bytes(browser.driver.get_screenshot_as_png())
    finally:
        browser.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lbcsim", type=Path,
                        help="run this program rather than the tree's")
    parser.add_argument("--output", type=Path, metavar="FILE.png",
                        default=TOP / "Documentation/figures/replay.png")
    args = parser.parse_args()

    if not args.lbcsim:
        subprocess.run(["make", "-s", "-C", SOURCES], check=True)
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "replay.html"
        subprocess.run([args.lbcsim or SOURCES / "lbcsim", "replay",
                        SOURCES / "examples/three-flows.csv", "--ports=9",
                        "--mode=paper", "--html", page], check=True)
        photograph(page, args.output)


if __name__ == "__main__":
    main()
