#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Plot recordings of an incast from "lbcctl record", side by side.

The upper plots show where the cells for the busiest output wait. The lower
ones show how many frames a second each sender gets through the switch.
"""

import argparse
import csv
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

try:
    from matplotlib.figure import Figure  # type: ignore[import]
except ImportError:
    sys.exit("plot_incast.py needs matplotlib: install python3-matplotlib")

STAGES = {"resequencer_cells": "resequencer", "cb_cells": "CBs",
          "vomq_cells": "VOMQs", "voq_cells": "VOQs"}
COLUMNS = ["time", "bytes_in", "bytes_out", "frames_in", "frames_queued",
           "drops", *STAGES]
# A port that offers less of the busiest sender's bytes only acknowledges.
LEAST_SENDER = 0.1
# Rates are taken over about this many seconds.
WINDOW = 0.25
LEGEND = {"loc": "upper center", "ncol": 4, "fontsize": "small"}

Series = dict[str, list[float]]


def read(path: Path) -> dict[int, Series]:
    """Return each port's columns."""
    ports: dict[int, Series] = defaultdict(lambda: defaultdict(list))
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        for name in ["port", *COLUMNS]:
            if name not in (rows.fieldnames or []):
                raise ValueError(f"it has no column '{name}', so it is not "
                                 "from 'lbcctl record'")
        for row in rows:
            if row["port"] == "all":
                continue
            try:
                for name in COLUMNS:
                    ports[int(row["port"])][name].append(float(row[name]))
            except (TypeError, ValueError) as error:
                raise ValueError(f"line {rows.line_num} lacks a number "
                                 f"for 'port' or '{name}'") from error
    if not any(rise(port, "bytes_out") for port in ports.values()):
        raise ValueError("no frame was delivered while it was recorded")
    return ports


def rise(port: Series, column: str) -> float:
    """Return how much a counter rose over the recording."""
    return port[column][-1] - port[column][0]


def delivery_rate(port: Series) -> tuple[list[float], list[float]]:
    """Return times, and the frames a second from a port that got through."""
    done = [frames - queued - drops for frames, queued, drops
            in zip(port["frames_in"], port["frames_queued"], port["drops"])]
    times, rates = [], []
    since, before = port["time"][0], done[0]
    for time, frames in zip(port["time"], done):
        if time - since >= WINDOW:
            times.append((since + time) / 2)
            rates.append((frames - before) / (time - since))
            since, before = time, frames
    return times, rates


def draw(name: str, ports: dict[int, Series], upper: Any, lower: Any) -> str:
    """Draw one recording, and return a line that sums it up."""
    hot = max(ports, key=lambda number: rise(ports[number], "bytes_out"))
    most = max(rise(port, "bytes_in") for port in ports.values())
    senders = [number for number, port in ports.items() if number != hot
               and rise(port, "bytes_in") >= LEAST_SENDER * most]

    depths = [ports[hot][column] for column in STAGES]
    upper.stackplot(ports[hot]["time"], *depths, labels=STAGES.values(),
                    colors=["#d55e00", "#e69f00", "#0072b2", "#bbbbbb"])
    upper.set_title(f"{name}: into port {hot}")
    upper.legend(**LEGEND)

    for number in senders:
        lower.plot(*delivery_rate(ports[number]), label=f"port {number}")
    lower.set_xlabel("seconds")
    upper.margins(y=0.2)
    lower.margins(y=0.2)
    if senders:
        lower.legend(**LEGEND)

    drops = sum(rise(ports[number], "drops") for number in senders)
    return (f"{name}: {len(senders)} senders into port {hot}, at most "
            f"{max(map(sum, zip(*depths))):.0f} cells queued, "
            f"{drops:.0f} frames dropped")


def main() -> None:
    """Read the recordings and write the figure."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", nargs="+", type=Path, metavar="CSV")
    parser.add_argument("-o", "--output", default="incast.png",
                        help="a .png, .svg or .pdf file (default incast.png)")
    args = parser.parse_args()

    count = len(args.recordings)
    figure = Figure(figsize=(1 + 5 * count, 6), layout="constrained")
    upper, lower = figure.subplots(2, count, sharex=True, sharey="row",
                                   squeeze=False)
    for column, path in enumerate(args.recordings):
        try:
            print(draw(path.stem, read(path), upper[column], lower[column]))
        except (OSError, ValueError, csv.Error) as error:
            sys.exit(f"{parser.prog}: {path}: {error}")
    upper[0].set_ylabel("cells queued")
    lower[0].set_ylabel("frames delivered a second")
    lower[0].set_ylim(bottom=0)
    try:
        figure.savefig(args.output)
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {args.output}: {error}")


if __name__ == "__main__":
    main()
