# SPDX-License-Identifier: GPL-2.0
"""The switches, the hosts, the cables between them, and the paths."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from lbclab.model.routes import Routes
from lbclab.readers.declared import Cable, Declared, Port, Switch


@dataclass(frozen=True)
class Network:
    kind: str
    switches: tuple[Switch, ...]
    # By name: the hosts' in the order of their numbers, and then the trunks.
    cables: Mapping[str, Cable]
    mtu: int
    sysctls: Mapping[str, str]

    @cached_property
    def hosts(self) -> Mapping[int, Port]:
        """Each host's port, by the host's number."""
        return {cable.host: cable.ends[0] for cable in self.cables.values()
                if cable.host is not None}

    @cached_property
    def numbers(self) -> Mapping[str, int]:
        """Each switch's, by its name."""
        return {switch.name: n for n, switch in enumerate(self.switches)}

    @cached_property
    def trunks(self) -> list[Cable]:
        return [cable for cable in self.cables.values() if cable.host is None]

    @cached_property
    def ports(self) -> list[Port]:
        """All that have a cable."""
        return [end for cable in self.cables.values() for end in cable.ends]

    @cached_property
    def routes(self) -> Routes:
        return Routes(self.trunks, self.mtu)

    def paths(self, src: int, dst: int) -> list[tuple[Port, ...]]:
        """The best of the shortest paths, the fastest for bulk first.

        Each has the sender's port, and then those by which a frame leaves.
        """
        first, last = self.hosts[src], self.hosts[dst]
        return [(first, *route.ports, last) for route
                in self.routes.between(first.switch.name, last.switch.name)]

    def path(self, src: int, dst: int) -> tuple[Port, ...]:
        return self.paths(src, dst)[0]

    @property
    def tiers(self) -> dict[str, int]:
        """1 for a switch with a host, and 1 more for each trunk from there."""
        return self.routes.tiers(port.switch.name
                                 for port in self.hosts.values())

    @property
    def most_trunks(self) -> int:
        """On the way between two hosts."""
        edges = {port.switch.name for port in self.hosts.values()}
        return max(len(self.routes.between(one, other)[0].ports)
                   for one in edges for other in edges)

    @property
    def round_trip_ns(self) -> list[int]:
        """On the cables alone: the least between two hosts, and the greatest.
        """
        delays: dict[str, list[int]] = {}
        for port in sorted(self.hosts.values(), key=lambda p: p.delay_ns):
            delays.setdefault(port.switch.name, []).append(port.delay_ns)
        found = [sum(ends) for here in delays.values()
                 if here[1:] or len(delays) == 1
                 for ends in (here[:2], here[-2:])]
        found += [here[end] + route.delay_ns + there[end]
                  for one, here in delays.items()
                  for other, there in delays.items() if one != other
                  for route in self.routes.between(one, other)
                  for end in (0, -1)]
        return [2 * min(found), 2 * max(found)]

    @property
    def rows(self) -> int:
        """Of one sample in record.csv."""
        return sum(switch.ports + 1 for switch in self.switches)


def build(declared: Declared) -> Network:
    return Network(declared.kind, tuple(declared.switches),
                   {cable.name: cable for cable in declared.cables},
                   declared.mtu, declared.sysctls)
