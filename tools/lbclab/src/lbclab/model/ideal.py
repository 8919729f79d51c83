# SPDX-License-Identifier: GPL-2.0
"""The time that a flow would take if it never had to wait.

That is its handshake and then all its frames back to back, along the best of
the shortest paths. A switch is taken to be in mode ethernet if it is, and
otherwise in the ideal mode oq. A trunk is store and forward. As in the module,
a frame arrives at a whole nanosecond.
"""

from collections import Counter, defaultdict
from functools import lru_cache
from math import lcm
from typing import NamedTuple

from lbclab.model.network import Network
from lbclab.readers.declared import Port

# A segment's TCP and IP headers, with timestamps, and its Ethernet header.
TCP_IP_BYTES = 52
ETHERNET_BYTES = 14
# What a SYN has in options beyond the timestamps.
SYN_BYTES = 8
# The shortest frame, and the FCS, preamble and gap that follow any.
LEAST_BYTES = 60
FRAMING_BYTES = 24
# Segments beyond these only add their time on the slowest cable.
FIRST_WINDOW = 10


class Leg(NamedTuple):
    """A cable, and how the switch that feeds it carries frames."""

    rate: int
    # 0 if frames are stored whole.
    cell: int
    switch_rate: int


class Way(NamedTuple):
    # The sender's cable has the cells of the first switch.
    legs: tuple[Leg, ...]
    delay_ns: int

    @property
    def grain(self) -> int:
        """The parts of a nanosecond in which all its times are whole."""
        return lcm(*(rate for leg in self.legs
                     for rate in (leg.rate, leg.switch_rate)))

    def slot(self, leg: Leg) -> int:
        """In those parts, or 0 without cells."""
        return leg.cell * 8 * 10**9 * self.grain // leg.switch_rate

    def wire(self, payload: int, leg: Leg) -> int:
        """The time for which a segment holds a cable, in those parts."""
        length = payload + TCP_IP_BYTES + ETHERNET_BYTES
        size = (up(length, leg.cell) * leg.cell if leg.cell
                else max(length, LEAST_BYTES) + FRAMING_BYTES)
        return size * 8 * 10**9 * self.grain // leg.rate


def up(amount: int, unit: int) -> int:
    return -(-amount // unit)


wire = lru_cache(maxsize=1 << 16)(Way.wire)


def stored(way: Way, legs: tuple[Leg, ...], payloads: tuple[int, ...],
           ends: list[int]) -> list[int]:
    """Each cable starts on a frame once the one before has carried it.

    Among cells, a frame that waits may gain up to a slot by its place in one.
    """
    grain = way.grain
    for leg in legs:
        free, slot = 0, way.slot(leg)
        for i, payload in enumerate(payloads):
            arrival, took = ends[i] * grain, wire(way, payload, leg)
            free = (free if ends[i] <= up(free, grain) else arrival) + took
            ends[i] = up(max(free - slot, min(free, arrival + took)), grain)
    return ends


def cut_through(way: Way, payloads: tuple[int, ...]) -> list[int]:
    """Cells go on as they come, and a frame is inside for whole slots."""
    source, sink = way.legs[:2]
    inside = source._replace(rate=source.switch_rate)
    slot = way.slot(source)
    # A frame may enter earlier in its slot than those that it waits for.
    uneven = sink.rate < source.rate and inside.rate % source.rate
    sent = left = 0
    ends: list[int] = []
    for payload in payloads:
        sent += wire(way, payload, source)
        entered = sent - wire(way, payload, inside)
        left = max(left, entered) + wire(way, payload, sink)
        slots = ((left - entered) // slot if uneven and ends
                 else up(left - entered, slot))
        ends.append(up(entered + slots * slot, way.grain))
    return ends


@lru_cache(maxsize=1 << 16)
def burst_ns(way: Way, payloads: tuple[int, ...]) -> int:
    """From the start of the first segment to the arrival of the last."""
    legs, ends = ((way.legs[2:], cut_through(way, payloads))
                  if way.legs[0].cell else (way.legs, [0] * len(payloads)))
    return stored(way, legs, payloads, ends)[-1] + way.delay_ns


def way_of(path: tuple[Port, ...]) -> Way:
    return Way(tuple(
        Leg(port.rate, 0 if port.switch.settings.values["mode"] == "ethernet"
            else port.switch.cell, port.switch.rate) for port in path),
        sum(port.delay_ns for port in path))


class Ideal:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.segment = network.mtu - TCP_IP_BYTES
        self.known: dict[tuple[int, int], list[Way]] = {}
        # Many pairs of hosts have the same.
        self.alike: dict[tuple[Way, ...], list[Way]] = {}

    def ways(self, src: int, dst: int) -> list[Way]:
        if (src, dst) not in self.known:
            ways = list(map(way_of, self.network.paths(src, dst)))
            self.known[src, dst] = self.alike.setdefault(tuple(ways), ways)
        return self.known[src, dst]

    def slowest_ns(self, way: Way, segments: int) -> int:
        """For which so many full ones hold its slowest cable."""
        return segments and segments * max(
            wire(way, self.segment, leg) for leg in way.legs) // way.grain

    def message_ns(self, src: int, dst: int, size: int,
                   handshake: bool = False) -> int:
        full, rest = divmod(size, self.segment)
        first = min(full, FIRST_WINDOW)
        # The handshake's last acknowledgement goes ahead of the data.
        payloads = (*[0] * handshake, *[self.segment] * first,
                    *[rest] * bool(rest))
        ways = self.ways(src, dst)
        opening_ns = sum(min(burst_ns(way, (SYN_BYTES,)) for way in each)
                         for each in (ways, self.ways(dst, src))
                         ) if handshake else 0
        return opening_ns + min(burst_ns(way, payloads)
                                + self.slowest_ns(way, full - first)
                                for way in ways)

    def step_ns(self, step: tuple[tuple[int, int], ...],
                chunk: int) -> list[tuple[int, int]]:
        """Each pair's time until it arrives, and until its path is free.

        Ahead of it is all that its sender sends in that step on paths that are
        as slow.
        """
        rates = [min(leg.rate for leg in self.ways(*pair)[0].legs)
                 for pair in step]
        senders: dict[int, Counter[int]] = defaultdict(Counter)
        for (src, _), rate in zip(step, rates):
            senders[src][rate] += 1
        sizes = [chunk * sum(count for other, count in senders[src].items()
                             if other <= rate)
                 for (src, _), rate in zip(step, rates)]
        return [(self.message_ns(*pair, size),
                 self.slowest_ns(self.ways(*pair)[0], size // self.segment))
                for pair, size in zip(step, sizes)]

    def round_ns(self, steps: list[list[tuple[int, int]]], chunk: int) -> int:
        """Of a collective. A host goes on once it has all of the last step."""
        times = {step: self.step_ns(step, chunk)
                 for step in {tuple(step) for step in steps}}
        ready: dict[int, int] = defaultdict(int)
        free: dict[tuple[int, int], int] = {}
        for step in steps:
            starts = [max(ready[pair[0]], free.get(pair, 0)) for pair in step]
            for pair, start, (arrives, busy) in zip(step, starts,
                                                    times[tuple(step)]):
                ready[pair[1]] = max(ready[pair[1]], start + arrives)
                free[pair] = start + busy
        return max(ready.values())
