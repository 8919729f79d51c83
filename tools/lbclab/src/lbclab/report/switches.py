# SPDX-License-Identifier: GPL-2.0
"""Make one recording of those of a network's switches."""

import numpy as np

from lbclab.results.counters import OF_THE_CLOCK

from .errors import ReportError
from .network import Network
from .recording import Port, Recording, counter
from .series import SHARES
from .sheet import Floats

# A frame adds to these at each switch that it crosses.
CARRIED = ["bytes_in", "bytes_out", "frames_out"]


def ports_of(parts: list[Recording], network: Network | None,
             ) -> dict[tuple[str, str], Port]:
    """By switch and number. Without a network, nothing says where they go."""
    if not network:
        return {(part.name, port.key): Port(name, name, part.name)
                for part in parts for port in part.ports
                for name in [f"{part.name}:{port.key}"]}
    return {(way.sender, str(way.number)): Port(way.port, way.label,
                                                way.sender)
            for cable in network.cables for way in cable.ways if way.port}


def rescale(part: Recording, slots: float) -> None:
    """Count the time that was spent in a state in another switch's slots."""
    factor = slots / (part.total("slots") or 1)
    for columns in part.switch, part.by_port:
        for name in columns.keys() & SHARES:
            columns[name] = columns[name] * factor


def joined(parts: list[Recording],
           network: Network | None = None) -> Recording:
    """A network's throughput is that of its hosts' ports. The rest is sums."""
    first = parts[0]
    if network and {part.name for part in parts} != set(network.tiers):
        raise ReportError(f"{network.shared_settings.path}: its switches are "
                          "not those of record.csv")
    if len(parts) == 1:
        return first
    for part in parts[1:]:
        rescale(part, first.total("slots"))
    places = {place: column for column, place in enumerate(
        (part.name, port.key) for part in parts for port in part.ports)}
    ports = {place: port for place, port in ports_of(parts, network).items()
             if place in places}
    columns = [places[place] for place in ports]
    by_port = {name: np.hstack([part.by_port[name] for part in parts]
                               )[:, columns] for name in first.by_port}
    hosts = [port.key.isdecimal() for port in ports.values()]

    def whole(name: str) -> Floats:
        total: Floats = first.switch[name]
        if network and counter(name) in CARRIED:
            total = by_port[name][:, hosts].sum(axis=1, keepdims=True)
        elif name not in OF_THE_CLOCK:
            total = np.sum([part.switch[name] for part in parts], axis=0)
        return total

    return Recording("", first.time, list(ports.values()),
                     {name: whole(name) for name in first.switch}, by_port,
                     first.rounded, parts)
