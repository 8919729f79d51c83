# SPDX-License-Identifier: GPL-2.0
"""The paths between switches that cross the fewest trunks, as frames do.

Of those, only the best are kept: for each rate that one can carry, that on
which a frame takes the least time.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple

from lbclab.readers.declared import Cable, Port


class Hop(NamedTuple):
    # The switch that it leads to, and the port by which a frame leaves.
    to: str
    port: Port
    rate: int
    delay_ns: int
    frame_ns: float


class Route(NamedTuple):
    # Of its slowest trunk.
    rate: float = inf
    # The time of a full frame, with the cables' delay.
    frame_ns: float = 0
    delay_ns: int = 0
    ports: tuple[Port, ...] = ()


Hops = dict[str, list[Hop]]


def best(routes: Iterable[Route]) -> Iterator[Route]:
    quickest = inf
    for route in sorted(routes, key=lambda route: -route.rate):
        if route.frame_ns < quickest:
            quickest = route.frame_ns
            yield route


def spread(hops: Hops, source: str) -> dict[str, list[Route]]:
    """Breadth first."""
    found = {source: [Route()]}
    front = [source]
    while front:
        reached: dict[str, dict[float, Route]] = defaultdict(dict)
        for here in front:
            for hop in (hop for hop in hops[here] if hop.to not in found):
                there = reached[hop.to]
                for route in found[here]:
                    rate = min(route.rate, hop.rate)
                    frame_ns = route.frame_ns + hop.frame_ns
                    if rate not in there or frame_ns < there[rate].frame_ns:
                        there[rate] = Route(rate, frame_ns,
                                            route.delay_ns + hop.delay_ns,
                                            (*route.ports, hop.port))
        found |= {switch: list(best(routes.values()))
                  for switch, routes in reached.items()}
        front = list(reached)
    return found


class Routes:
    def __init__(self, trunks: Iterable[Cable], mtu: int) -> None:
        self.all: Hops = defaultdict(list)
        self.live: Hops = defaultdict(list)
        self.known: dict[str, dict[str, list[Route]]] = {}
        for trunk in trunks:
            for near, far in trunk.ends, trunk.ends[::-1]:
                hop = Hop(far.switch.name, near, near.rate, near.delay_ns,
                          near.delay_ns + mtu * 8e9 / near.rate)
                self.all[near.switch.name].append(hop)
                if near.settings.values["carrier"] == "on":
                    self.live[near.switch.name].append(hop)

    def between(self, source: str, target: str) -> list[Route]:
        """A trunk that starts without carrier counts only if it is needed."""
        known = self.known.get(source)
        if known is None:
            known = self.known[source] = spread(self.live, source)
        if target not in known:
            known = self.known[source] = spread(self.all, source) | known
        return known[target]

    def tiers(self, lowest: Iterable[str]) -> dict[str, int]:
        tiers = dict.fromkeys(lowest, 1)
        queue = list(tiers)
        for here in queue:
            for hop in self.all[here]:
                if hop.to not in tiers:
                    tiers[hop.to] = tiers[here] + 1
                    queue.append(hop.to)
        return tiers
