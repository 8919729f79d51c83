# SPDX-License-Identifier: GPL-2.0
"""Which hosts and switches there are, and which of them are cabled together.
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NoReturn

from lbclab.readers.settings import Given

MOST_SWITCHES = 256
MOST_HOSTS = 1024
MOST_PORTS = 1024
MOST_TRUNKS = 32_768
# The name of the switch, if there is just the one.
LONE = "lbc0"
# A netdev's name has up to this many characters.
MOST_NAME = 15

# A host is its number, and a switch its name.
Node = int | str
Refuse = Callable[[str], NoReturn]


def name_of(node: Node) -> str:
    return node if isinstance(node, str) else f"h{node}"


def node_of(name: str) -> Node:
    return int(name[1:]) if re.fullmatch("h[0-9]{1,9}", name) else name


def check_size(refuse: Refuse, switches: int, hosts: int, trunks: int) -> None:
    for what, count, most in [("switches", switches, MOST_SWITCHES),
                              ("hosts", hosts, MOST_HOSTS),
                              ("trunks", trunks, MOST_TRUNKS)]:
        if count > most:
            refuse(f"this makes {count:,} {what}, and the limit is {most:,}")


@dataclass
class Link:
    name: str
    # The host, or the switch at the first end.
    near: Node
    far: str
    # Of the place that declares it.
    refuse: Refuse
    # Its settings. The later ones win.
    layers: list[Given]

    @property
    def switches(self) -> list[str]:
        return [end for end in (self.near, self.far) if isinstance(end, str)]


@dataclass
class Graph:
    kind: str
    # The links of each, in the order of their declaring.
    switches: dict[str, list[Link]] = field(default_factory=dict)
    hosts: dict[int, Link] = field(default_factory=dict)
    trunks: dict[str, Link] = field(default_factory=dict)
    # Settings that its switches have unless the experiment gives others.
    defaults: dict[str, str] = field(default_factory=dict)
    pairs: Counter[frozenset[str]] = field(default_factory=Counter)

    def add(self, near: Node, far: Node, refuse: Refuse,
            *layers: Given) -> None:
        if isinstance(far, int):
            near, far = far, near
        if near == far:
            refuse(f"{name_of(near)} cannot be cabled to itself")
        if isinstance(far, int):
            refuse(f"{name_of(far)} and {name_of(near)} are both hosts; a "
                   "host's cable goes to a switch")
        link = Link(name_of(near), near, far, refuse, list(layers))
        if isinstance(near, int):
            self.add_host(near, link)
        else:
            self.add_trunk(link)
        for switch in link.switches:
            self.switches.setdefault(switch, []).append(link)
        check_size(refuse, len(self.switches), len(self.hosts),
                   len(self.trunks))

    def add_host(self, host: int, link: Link) -> None:
        if host in self.hosts:
            link.refuse(f"{link.name} has two links, to "
                        f"{self.hosts[host].far} and to {link.far}, and a "
                        "host can have only one")
        self.hosts[host] = link

    def add_trunk(self, link: Link) -> None:
        pair = frozenset(link.switches)
        self.pairs[pair] += 1
        link.name = "-".join(link.switches) + (
            f".{self.pairs[pair]}" if self.pairs[pair] > 1 else "")
        if link.name in self.trunks:
            link.refuse(f"two different trunks would be named {link.name}; "
                        "take the '-' out of a switch's name")
        self.trunks[link.name] = link

    def between(self, one: Node, other: Node) -> list[Link]:
        if isinstance(other, int):
            one, other = other, one
        if isinstance(one, int):
            link = self.hosts.get(one)
            return [link] if link and link.far == other else []
        return [link for link in self.switches.get(one, [])
                if {link.near, link.far} == {one, other}]

    def named(self, text: str) -> list[Link]:
        """By its two ends, in either order."""
        if text in self.trunks:
            return [self.trunks[text]]
        pair, _, nth = text.partition(".")
        found = [self.between(node_of(pair[:dash.start()]),
                              node_of(pair[dash.end():]))
                 for dash in re.finditer("-", pair[:2 * MOST_NAME])]
        return [link for links in found for n, link in enumerate(links, 1)
                if str(n) == (nth or "1")]

    def check_connected(self, refuse: Refuse) -> None:
        """Blame the first link of a part that is not the largest."""
        parts: list[list[str]] = []
        seen: set[str] = set()
        for first in self.switches:
            part = [first] if first not in seen else []
            seen.add(first)
            for switch in part:
                beside = {end for link in self.switches[switch]
                          for end in link.switches} - seen
                seen |= beside
                part += sorted(beside)
            parts += [part] if part else []
        main, *others = sorted(parts, key=len, reverse=True)
        for stray, *_ in others:
            links = self.switches[stray]
            (links[0].refuse if links else refuse)(
                f"the network is not connected: no path leads from {stray} "
                f"to {main[0]}")

    def check_names(self, switch: str, ports: int) -> None:
        """Each switch and port is a netdev, whose name must be its own."""
        refuse, last = self.switches[switch][0].refuse, f"p{ports - 1}"
        if len(switch + last) > MOST_NAME:
            refuse(f"the name {switch} is too long: with its {ports} ports, "
                   f"it can have {MOST_NAME - len(last)} characters")
        port = re.fullmatch(r"(.+)p[0-9]+", switch)
        if port and port[1] in self.switches:
            refuse(f"{switch} is the name for a port of {port[1]}; give the "
                   "switch another")
