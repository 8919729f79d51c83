# SPDX-License-Identifier: GPL-2.0
"""Read a run's network from run.json, and what it carried from links.csv."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import sheet
from .document import Document
from .errors import ReportError
from .sheet import Kind

COUNTS = ["bytes", "drops", "ecn_marks", "peak_cells"]
LAYOUT = sheet.Layout(
    "a run's links.csv", ["link", "from", *COUNTS],
    (dict.fromkeys(COUNTS, Kind.COUNT)
     | dict.fromkeys(["link", "from"], Kind.NAME)).get)


@dataclass
class Way:
    """One direction of a cable. A host has no port, marks or cells."""
    sender: str
    label: str
    # The sender's port: its number, and its key in the page.
    number: int
    port: str | None
    bytes: float
    drops: float
    ecn_marks: float | None
    peak_cells: float | None


@dataclass
class Cable:
    name: str
    host: int | None
    rate: float
    delay: float
    ways: list[Way]


@dataclass
class Pauses:
    """At a port. Of its classes, the one that was paused longest counts."""
    sender_seconds: float = 0
    # Whether a circle of pauses had stopped its output at the end.
    deadlocked: bool = False


@dataclass
class Network:
    kind: str
    # By each switch's name. The switches of hosts are in tier 1.
    tiers: dict[str, int]
    modes: list[str]
    # Those in which all the switches agree.
    shared_settings: Document
    cables: list[Cable]
    duration: float
    # By switch and port.
    pauses: dict[tuple[str, int], Pauses]


class Links:
    def __init__(self, path: Path) -> None:
        table = sheet.read(path, LAYOUT)
        for name in "bytes", "drops":
            table.refuse(np.isnan(table.columns[name]), f"'{name}' is empty")
        names = list(table.names)
        self.path = path
        self.rows: dict[tuple[str, str], list[float]] = {}
        for line, link, sender, *counts in zip(table.lines, *(
                table.columns[name].tolist() for name in LAYOUT.required)):
            key = names[int(link)], names[int(sender)]
            if self.rows.setdefault(key, counts) is not counts:
                raise table.error(line, "an earlier row has the same 'link' "
                                  "and 'from'")

    def way(self, cable: str, sender: str, label: str, number: int,
            port: str | None) -> Way:
        if (cable, sender) not in self.rows:
            raise ReportError(f"{self.path}: it has no row for {label}: it is "
                              "cut off, or edited")
        size, drops, marks, peak = self.rows[cable, sender]
        return Way(sender, label, number, port, size, drops,
                   None if np.isnan(marks) else marks,
                   None if np.isnan(peak) else peak)


def cables(listed: list[Document], tiers: dict[str, int],
           links: Links) -> list[Cable]:
    """A host's port goes by the host's number, as it does on a lone switch,
    and a trunk's by its two ends."""
    found = []
    pairs: Counter[frozenset[str]] = Counter()
    for cable in listed:
        name = cable.get("name", str)
        near, far = cable.get("from", str), cable.get("to", str)
        is_host = near[:1] == "h" and near[1:].isdecimal()
        if far not in tiers or near == far or is_host == (near in tiers):
            raise ReportError(f"{cable.path}: the cable '{name}' does not "
                              "join a host or a switch to another switch")
        pairs[frozenset((near, far))] += 1
        count = pairs[frozenset((near, far))]
        nth = f".{count}" * (count > 1)
        host = int(near[1:]) if is_host else None
        keys = [None, str(host)] if is_host else [f"{near}>{far}{nth}",
                                                  f"{far}>{near}{nth}"]
        ways = [links.way(name, sender, f"{sender} → {receiver}{nth}",
                          int(cable.get(end, float)), key)
                for sender, receiver, end, key in zip(
                    (near, far), (far, near), ("from_port", "to_port"), keys)]
        found.append(Cable(name, host, cable.get("rate", float),
                           cable.get("delay", float) / 1e9, ways))
    return found


def pauses_at(port: Document) -> Pauses:
    parts = [port, *port.children("classes")]
    return Pauses(max(each.get("paused_ns", float) for each in parts) / 1e9,
                  any(each.get("deadlocked", float) for each in parts))


def pauses(switches: Document) -> dict[tuple[str, int], Pauses]:
    return {(name, int(port.get("port", float))): pauses_at(port)
            for name in switches.values
            for port in switches.child(name).children("ports")}


def read(about: Document, stats: Document, links: Path) -> Network | None:
    """None for a lone switch."""
    network = about.child("network")
    switches = network.children("switches")
    if len(switches) < 2:
        return None
    tiers = {switch.get("name", str): max(int(switch.get("tier", float)), 1)
             for switch in switches}
    first, *others = (switch.get("settings", dict) for switch in switches)
    return Network(
        network.get("kind", str), tiers,
        list({switch.get("mode", str): None for switch in switches}),
        Document(about.path, {
            key: value for key, value in first.items()
            if all(other.get(key) == value for other in others)}),
        cables(network.children("cables"), tiers, Links(links)),
        about.get("duration_ns", float) / 1e9,
        pauses(stats.child("switches")))
