#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Plot recordings of an incast from "lbcctl record", side by side.

The upper plots show where the cells for the busiest output wait. The lower
ones show what each port sends. Both are plots of "lbclab report".
"""

import argparse
import sys
from pathlib import Path

# In a checkout, and installed.
sys.dont_write_bytecode = True
sys.path[:0] = [str(Path(__file__).resolve().parent / path)
                for path in ("../lbclab/src", "../../lib/lbc/lab/src")]

try:
    from lbclab.errors import LabError
    from lbclab.report import montage, recording, switches
except ModuleNotFoundError as missing:
    sys.exit(f"plot_incast.py needs lbclab and python3-numpy: {missing}")

STAGES = ["voq_cells", "vomq_cells", "cb_cells", "resequencer_cells"]
# A port that offers less of the busiest sender's bytes only acknowledges.
LEAST_SENDER = 0.1


def sum_up(path: Path) -> montage.Column:
    """Print a line about a recording, and return its plots."""
    recorded = switches.joined(recording.read(path))
    sent, delivered, drops = (recorded.by_port[name][-1] for name
                              in ("bytes_in", "bytes_out", "drops"))
    if not delivered.any():
        raise LabError(f"{path}: no frame was delivered while it was recorded")
    hot = delivered.argmax()
    senders = sent >= LEAST_SENDER * sent.max()
    senders[hot] = False
    depths = zip(*(recorded.by_port[name][:, hot] for name in STAGES))
    cells = max(map(sum, depths))
    port = recorded.ports[hot].key
    print(f"{path.stem}: {senders.sum()} senders into port {port}, at most "
          f"{cells:.0f} cells queued, {drops[senders].sum():.0f} frames "
          "dropped")
    return montage.Column(path, {
        "queues": {"port": port},
        "throughput-by-port": {"quantity": "bytes_in"}})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", nargs="+", type=Path, metavar="CSV")
    parser.add_argument("-o", "--output", type=Path, default="incast.png",
                        help="a .png, .svg or .pdf file (default incast.png)")
    args = parser.parse_args()
    try:
        montage.save(list(map(sum_up, args.recordings)), args.output)
    except (LabError, OSError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
