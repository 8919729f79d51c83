# SPDX-License-Identifier: GPL-2.0
"""links.csv: what went each way on each cable."""

from collections import Counter
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

from lbclab.model.network import Network
from lbclab.readers.declared import Port
from lbclab.results.counters import Stats

COLUMNS = ["from", "to", "rate", "frames", "bytes", "drops", "ecn_marks",
           "peak_cells", "link"]


def sampled_peaks(network: Network, record: Path) -> Counter[tuple[str, int]]:
    """The most cells that record.csv shows for each switch's port."""
    places = [(switch.name, port) for switch in network.switches
              for port in range(-1, switch.ports)]
    peaks = Counter[tuple[str, int]]()
    with record.open("rb") as lines:
        column = next(lines).split(b",").index(b"output_cells")
        for place, line in zip(cycle(places), lines):
            cells = line.split(b",", column + 1)[column]
            if cells != b"0" and int(cells) > peaks[place]:
                peaks[place] = int(cells)
    return peaks


def rows(network: Network, stats: Stats,
         record: Path) -> Iterator[list[object]]:
    def counters(port: Port) -> Stats:
        return dict(stats["switches"][port.switch.name]["ports"][port.number])

    def leaving(port: Port, to: str) -> list[object]:
        out = counters(port)
        return [port.switch.name, to, port.rate, out["frames_out"],
                out["bytes_out"], out["output_drops"], out["ecn_marks"],
                out.get("output_peak") or peaks[port.switch.name, port.number]]

    if not stats:
        return
    exact = all(counters(port).get("output_peak")
                or not counters(port)["frames_out"] for port in network.ports)
    peaks = Counter() if exact else sampled_peaks(network, record)
    for name, cable in network.cables.items():
        near, far = cable.ends[0], cable.ends[-1]
        if cable.host is None:
            yield [*leaving(near, far.switch.name), name]
            yield [*leaving(far, near.switch.name), name]
        else:
            sent = counters(near)
            yield [name, near.switch.name, near.rate, sent["frames_in"],
                   sent["bytes_in"], sent["qdisc_drops"], None, None, name]
            yield [*leaving(near, name), name]
