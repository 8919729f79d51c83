# SPDX-License-Identifier: GPL-2.0
"""Traffic as the guest runs it: channels, messages, and what needs what."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

from lbclab.readers.demand import Datagrams


class Channel(NamedTuple):
    # "ONCE", "OPEN", "POOL" or "UDP"; see guest/include/lab_share.h.
    kind: str
    src: int
    dst: int
    congestion: str
    dscp: int
    udp: Datagrams | None = None


class Alarm(NamedTuple):
    at_ns: int
    message: int
    stops: bool = False


class Graph:
    """Messages are numbers, and index its columns, as there may be millions.
    """

    def __init__(self) -> None:
        self.channels: list[Channel] = []
        # A message that needs the sender to hear of a channel's close.
        self.closed: dict[int, int] = {}
        self.alarms: list[Alarm] = []
        # -1 stands for an endless size, and for no channel.
        self.sizes, self.channel_of = array("q"), array("i")
        self.is_reply, self.needs = array("B"), array("I")
        # Each of `followers` needs the message at its place in `leaders`.
        self.leaders, self.followers = array("I"), array("I")

    def channel(self, channel: Channel) -> int:
        self.channels.append(channel)
        return len(self.channels) - 1

    def follow(self, follower: int, leaders: Iterable[int]) -> None:
        for leader in leaders:
            self.leaders.append(leader)
            self.followers.append(follower)
            self.needs[follower] += 1

    def message(self, channel: int, size: int | None,
                after: Iterable[int] = (), at_ns: int | None = None,
                is_reply: bool = False) -> int:
        number = len(self.sizes)
        self.sizes.append(-1 if size is None else size)
        self.channel_of.append(channel)
        self.is_reply.append(is_reply)
        self.needs.append(at_ns is not None)
        if at_ns is not None:
            self.alarms.append(Alarm(at_ns, number))
        self.follow(number, after)
        return number

    def barrier(self, after: Iterable[int], at_ns: int | None = None) -> int:
        """It ends once those messages have, and that time has come."""
        return self.message(-1, 0, after, at_ns)
