# SPDX-License-Identifier: GPL-2.0
"""The time that a flow would take if it never had to wait.

That is its handshake and then all its frames back to back, through mode
ethernet, or else through the ideal switch of mode oq. As in the module, a
frame arrives at a whole nanosecond.
"""

from collections import Counter
from functools import lru_cache
from math import lcm
from typing import NamedTuple

from lbclab.model.network import Network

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


class Way(NamedTuple):
    """The rates of the cables in turn, and how the switch carries frames."""

    rates: tuple[int, ...]
    switch_rate: int
    # 0 if frames are stored whole.
    cell: int

    def back(self) -> "Way":
        return self._replace(rates=self.rates[::-1])

    @property
    def grain(self) -> int:
        """The parts of a nanosecond in which all its times are whole."""
        return lcm(self.switch_rate, *self.rates)

    def wire(self, payload: int, rate: int) -> int:
        """The time for which a segment holds a cable, in those parts."""
        length = payload + TCP_IP_BYTES + ETHERNET_BYTES
        size = (up(length, self.cell) * self.cell if self.cell
                else max(length, LEAST_BYTES) + FRAMING_BYTES)
        return size * 8 * 10**9 * self.grain // rate


def up(amount: int, unit: int) -> int:
    return -(-amount // unit)


wire = lru_cache(maxsize=1 << 16)(Way.wire)


def stored_ns(way: Way, payloads: tuple[int, ...]) -> int:
    """Each cable starts on a frame once the one before has carried it."""
    ends, grain = [0] * len(payloads), way.grain
    for rate in way.rates:
        free = 0
        for i, payload in enumerate(payloads):
            start = free if ends[i] <= up(free, grain) else ends[i] * grain
            free = start + wire(way, payload, rate)
            ends[i] = up(free, grain)
    return ends[-1]


def cut_through_ns(way: Way, payloads: tuple[int, ...]) -> int:
    """Cells go on as they come, and a frame is inside for whole slots."""
    source, sink = way.rates
    slot = way.cell * 8 * 10**9 * way.grain // way.switch_rate
    sent = left = entered = 0
    for payload in payloads:
        sent += wire(way, payload, source)
        entered = sent - wire(way, payload, way.switch_rate)
        left = max(left, entered) + wire(way, payload, sink)
    # A frame may enter earlier in its slot than those that it waits for.
    uneven = len(payloads) > 1 and sink < source and way.switch_rate % source
    slots = (left - entered) // slot if uneven else up(left - entered, slot)
    return up(entered + slots * slot, way.grain)


@lru_cache(maxsize=1 << 16)
def burst_ns(way: Way, payloads: tuple[int, ...]) -> int:
    """From the start of the first segment to the end of the last."""
    return (cut_through_ns if way.cell else stored_ns)(way, payloads)


def way_of(network: Network, src: int, dst: int) -> tuple[Way, int]:
    """And the delay of its cables."""
    path = network.path(src, dst)
    switch = path[0].switch
    values = switch.settings.values
    return (Way(tuple(port.rate for port in path), int(values["rate"]),
                0 if values["mode"] == "ethernet" else switch.cell),
            sum(port.delay_ns for port in path))


def message_ns(network: Network, src: int, dst: int, size: int,
               handshake: bool = False) -> int:
    way, delay_ns = way_of(network, src, dst)
    segment = network.mtu - TCP_IP_BYTES
    full, rest = divmod(size, segment)
    first = min(full, FIRST_WINDOW)
    # The handshake's last acknowledgement goes ahead of the data.
    payloads = (*[0] * handshake, *[segment] * first, *[rest] * bool(rest))
    opening_ns = handshake and (2 * delay_ns + burst_ns(way, (SYN_BYTES,))
                                + burst_ns(way.back(), (SYN_BYTES,)))
    return (opening_ns + delay_ns + burst_ns(way, payloads)
            + (full - first) * wire(way, segment, min(way.rates)) // way.grain)


def round_ns(network: Network, steps: list[list[tuple[int, int]]],
             chunk: int) -> int:
    """Of a collective. A step takes as long as its slowest pair, with all else
    that the sender sends in that step ahead of it."""
    def step_ns(step: tuple[tuple[int, int], ...]) -> int:
        chunks = Counter(src for src, _ in step)
        return max(message_ns(network, src, dst, chunk * chunks[src])
                   for src, dst in step)

    alike = Counter(tuple(step) for step in steps)
    return sum(times * step_ns(step) for step, times in alike.items())
