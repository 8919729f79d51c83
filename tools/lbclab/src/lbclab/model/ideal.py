# SPDX-License-Identifier: GPL-2.0
"""The time that a flow would take if it never had to wait.

That is its handshake and then all its frames back to back, through mode
ethernet, or else through the ideal switch of mode oq. As in the module, a
frame arrives at a whole nanosecond.
"""

from fractions import Fraction
from functools import lru_cache
from math import ceil, floor
from typing import NamedTuple

from lbclab.model.network import Network
from lbclab.model.traffic import Flow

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

    def wire_ns(self, payload: int, rate: int) -> Fraction:
        """The time for which a segment holds a cable."""
        length = payload + TCP_IP_BYTES + ETHERNET_BYTES
        size = (-(-length // self.cell) * self.cell if self.cell
                else max(length, LEAST_BYTES) + FRAMING_BYTES)
        return Fraction(size * 8 * 10**9, rate)


def stored_ns(way: Way, payloads: tuple[int, ...]) -> int:
    """Each cable starts on a frame once the one before has carried it."""
    ends = [0] * len(payloads)
    for rate in way.rates:
        free = Fraction(0)
        for i, payload in enumerate(payloads):
            start = free if ends[i] <= ceil(free) else Fraction(ends[i])
            free = start + way.wire_ns(payload, rate)
            ends[i] = ceil(free)
    return ends[-1]


def cut_through_ns(way: Way, payloads: tuple[int, ...]) -> int:
    """Cells go on as they come, and a frame is inside for whole slots."""
    source, sink = way.rates
    slot = Fraction(way.cell * 8 * 10**9, way.switch_rate)
    sent = left = entered = Fraction(0)
    for payload in payloads:
        sent += way.wire_ns(payload, source)
        entered = sent - way.wire_ns(payload, way.switch_rate)
        left = max(left, entered) + way.wire_ns(payload, sink)
    # A frame may enter earlier in its slot than those that it waits for.
    uneven = len(payloads) > 1 and sink < source and way.switch_rate % source
    slots = (floor if uneven else ceil)((left - entered) / slot)
    return ceil(entered + slots * slot)


@lru_cache(maxsize=1 << 16)
def burst_ns(way: Way, payloads: tuple[int, ...]) -> int:
    """From the start of the first segment to the end of the last."""
    return (cut_through_ns if way.cell else stored_ns)(way, payloads)


def ideal_ns(network: Network, flow: Flow) -> int | None:
    if flow.size is None:
        return None
    path = network.path(flow.src, flow.dst)
    switch = path[0].switch
    values = switch.settings.values
    way = Way(tuple(port.rate for port in path), int(values["rate"]),
              0 if values["mode"] == "ethernet" else switch.cell)

    segment = network.mtu - TCP_IP_BYTES
    full, rest = divmod(flow.size, segment)
    first = min(full, FIRST_WINDOW)
    # The handshake's last acknowledgement goes ahead of the data.
    payloads = (0, *[segment] * first, *[rest] * bool(rest))
    return (3 * sum(port.delay_ns for port in path)
            + burst_ns(way, (SYN_BYTES,)) + burst_ns(way.back(), (SYN_BYTES,))
            + burst_ns(way, payloads)
            + (full > first and floor(
                (full - first) * way.wire_ns(segment, min(way.rates)))))
