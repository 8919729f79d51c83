#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Compare the CPU time of lbc and the bridge, at this machine's own speed.

Documentation/performance.md explains the rows. Exits with 1 if a target is
missed, or a range is too wide.
"""

import argparse
import math
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[2]
                       / "tools/lbclab/src"))

from lbclab.results.intervals import interval  # noqa: E402
from uml import NativeGuest, kernel  # noqa: E402

LEAST_ROUNDS = 12
MOST_ROUNDS = 72
TRIES = 2
WARM_UP_MS = 100
TRY_MS = 150
PROFILE_MS = 3000
WIDEST_RANGE = 0.05

LBC = "with_lbc ports 20 rate 100gbit"
NETWORKS = {
    "ordered": LBC,
    "gated": f"{LBC} mode gated",
    "bridge": "with_bridge",
    "bridge-gro": "with_bridge; offload gro on",
    "ordered-tso": f"{LBC} cell 4096; offload tso on",
    "bridge-tso": "with_bridge; offload tso on",
}
WORKS = {
    "one": ("tcp", "0:1"),
    "sixteen": ("tcp", " ".join(f"{n}:{n % 4}" for n in range(4, 20))),
    "small": ("udp", "0:1"),
}


class Row(NamedTuple):
    work: str
    ours: str
    peer: str
    least: float = 0


ROWS = [
    Row("one", "ordered", "bridge"),
    Row("one", "ordered", "bridge-gro"),
    Row("one", "ordered-tso", "bridge-tso"),
    Row("sixteen", "ordered", "bridge", 1.6),
    Row("sixteen", "gated", "bridge", 1.6),
    Row("sixteen", "ordered", "bridge-gro"),
    Row("sixteen", "gated", "bridge-gro"),
    Row("sixteen", "ordered-tso", "bridge-tso"),
    Row("small", "ordered", "bridge"),
]

# The nanoseconds of a frame, for lbc and for the peer, in each round.
Times = list[tuple[float, float]]


@contextmanager
def network(name: str) -> Iterator[NativeGuest]:
    with closing(NativeGuest()) as guest:
        guest.run(f"HOSTS=$(echo {{0..19}}); {NETWORKS[name]}")
        yield guest


def frame_ns(guest: NativeGuest, work: str, ms: int = TRY_MS) -> float:
    protocol, flows = WORKS[work]
    frames, ns = guest.run(
        f"kernel_load {protocol} {WARM_UP_MS} {ms} {flows}").split()
    return int(ns) / int(frames)


def measure_round(rows: list[Row]) -> dict[tuple[str, str], float]:
    """New guests take turns, so that all meet the machine in the same mood."""
    found: dict[tuple[str, str], list[float]] = {
        (row.work, name): [] for row in rows for name in (row.ours, row.peer)}
    with ExitStack() as stack:
        guests = {name: stack.enter_context(network(name))
                  for name in {name for _, name in found}}
        for turn in range(TRIES):
            for work, name in list(found)[::-1 if turn % 2 else 1]:
                found[work, name].append(frame_ns(guests[name], work))
    return {key: geometric_mean(tries) for key, tries in found.items()}


def ratio_of(times: Times) -> tuple[float, float, float]:
    """The geometric mean of the rounds' ratios, and its 95 % interval."""
    mean, half = interval([math.log(peer / own) for own, peer in times])
    assert mean is not None and half is not None
    return math.exp(mean), math.exp(mean - half), math.exp(mean + half)


def is_settled(times: Times) -> bool:
    if len(times) < LEAST_ROUNDS:
        return False
    ratio, low, high = ratio_of(times)
    return high - low <= WIDEST_RANGE * ratio


def measure(rows: list[Row]) -> dict[Row, Times]:
    times: dict[Row, Times] = {row: [] for row in rows}
    for _ in range(MOST_ROUNDS):
        rows = [row for row in rows if not is_settled(times[row])]
        found = measure_round(rows)
        for row in rows:
            times[row].append((found[row.work, row.ours],
                               found[row.work, row.peer]))
    return times


def report(row: Row, times: Times) -> bool:
    """Print the row, and return whether all is well with it."""
    own, peer = map(geometric_mean, zip(*times))
    ratio, low, high = ratio_of(times)
    missed, wide = ratio < row.least, not is_settled(times)
    verdict = (f">= {row.least} {'MISSED' if missed else 'met'}"
               if row.least else "")
    print(f"{row.work:<9}{row.ours:<13}{row.peer:<12}{own:>6.0f}{peer:>6.0f}"
          f"{ratio:>7.2f}  {low:.2f} to {high:.2f}{(high - low) / ratio:>7.1%}"
          f"{len(times):>6}{' TOO WIDE' * wide}  {verdict}".rstrip())
    return not missed and not wide


def profile(work: str, name: str, output: str) -> None:
    with network(name) as guest, subprocess.Popen(
            ["perf", "record", "-q", "-o", output, "-p", str(guest.pid)]
            ) as perf:
        try:
            print(f"{frame_ns(guest, work, PROFILE_MS):.0f} ns a frame")
        finally:
            perf.send_signal(signal.SIGINT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("works", nargs="*", default=list(WORKS),
                        help=f"some of: {' '.join(WORKS)}")
    parser.add_argument("--perf", choices=NETWORKS, metavar="NETWORK",
                        help="instead, record build/perf.data for the first "
                        f"work on one of: {' '.join(NETWORKS)}")
    args = parser.parse_args()
    if unknown := set(args.works) - set(WORKS):
        parser.error(f"no such works: {' '.join(unknown)}")
    if args.perf:
        profile(args.works[0], args.perf, "build/perf.data")
        return

    print(f"Linux {kernel().release}, native: ns of the CPU for a frame")
    rows = [row for row in ROWS if row.work in args.works]
    times = measure(rows)
    print(f"{'work':<9}{'lbc':<13}{'peer':<12}{'lbc':>6}{'peer':>6}"
          f"{'ratio':>7}  {'95 % range':<19}rounds")
    if not all([report(row, times[row]) for row in rows]):
        sys.exit("cputime.py: a target is missed, or a range is too wide")


if __name__ == "__main__":
    main()
