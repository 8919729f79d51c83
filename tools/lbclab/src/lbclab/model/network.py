# SPDX-License-Identifier: GPL-2.0
"""The switches, and the hosts that are cabled to their ports."""

from collections.abc import Mapping
from dataclasses import dataclass

from lbclab.readers.declared import Declared, Settings


@dataclass(frozen=True)
class Switch:
    name: str
    settings: Settings

    @property
    def ports(self) -> int:
        return int(self.settings.values["ports"])

    @property
    def cell(self) -> int:
        return int(self.settings.values["cell"])


@dataclass(frozen=True)
class Port:
    """A switch's end of a cable. Its settings are the cable's."""

    switch: Switch
    number: int
    settings: Settings

    @property
    def rate(self) -> int:
        return int(self.settings.values["rate"])

    @property
    def delay_ns(self) -> int:
        return int(self.settings.values["delay"])


@dataclass(frozen=True)
class Network:
    switches: tuple[Switch, ...]
    # Each host's port, by the host's number.
    hosts: Mapping[int, Port]
    mtu: int
    sysctls: Mapping[str, str]

    def path(self, src: int, dst: int) -> tuple[Port, ...]:
        """The cables that a frame crosses between two hosts."""
        return self.hosts[src], self.hosts[dst]

    @property
    def round_trip_ns(self) -> list[int]:
        """On the cables alone: the least between two hosts, and the greatest.
        """
        delays = sorted(port.delay_ns for port in self.hosts.values())
        return [2 * sum(delays[:2]), 2 * sum(delays[-2:])]

    @property
    def rows(self) -> int:
        """Of one sample in record.csv."""
        return sum(switch.ports + 1 for switch in self.switches)


def build(declared: Declared) -> Network:
    switch = Switch("lbc0", declared.switch)
    return Network((switch,), {host: Port(switch, host, settings) for
                               host, settings in declared.ports.items()},
                   declared.mtu, declared.sysctls)
