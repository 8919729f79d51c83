# SPDX-License-Identifier: GPL-2.0
"""The memory that a guest shares with us, as guest/include/lab_share.h has it.
"""

import mmap
import os
import re
import struct
from array import array
from collections import namedtuple
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from lbclab.home import GUEST
from lbclab.model.experiment import MOST_TCP_ROWS, Experiment
from lbclab.model.graph import Graph

HEADER = (GUEST / "include/lab_share.h").read_text()
CODES = {"__u8": "B", "__u16": "H", "__u32": "I", "__u64": "Q", "char": "s"}


def constant(name: str) -> int:
    return int(re.findall(rf"#define {name}\s+(\w+)", HEADER)[0], 0)


class Layout:
    """A struct of the header."""

    def __init__(self, name: str) -> None:
        body = re.findall(rf"struct {name} {{([^}}]*)}}", HEADER)[0]
        fields = re.findall(r"(\w+) (\w+)(?:\[(\d+)\])?;", body)
        make: Any = namedtuple
        self.named = make(name, [field for _, field, _ in fields])
        self.struct = struct.Struct("<" + "".join(
            count + CODES[kind] for kind, _, count in fields))
        self.size = self.struct.size

    def pack(self, **columns: Iterable[Any]) -> bytes:
        """An array of it, from the values of each of its fields."""
        return b"".join(map(self.struct.pack, *self.named(**columns)))

    def unpack(self, data: bytes) -> list[Any]:
        return list(map(self.named._make, self.struct.iter_unpack(data)))


# Only what is written of it takes any room.
SIZE = constant("LAB_SHARE_SIZE")
QUESTION, TRAFFIC, NEVER, NONE = map(constant, [
    "LAB_MESSAGE", "LAB_TRAFFIC", "LAB_NEVER", "LAB_NONE"])
KINDS = {kind: constant(f"LAB_{kind}")
         for kind in ("ONCE", "OPEN", "POOL", "UDP")}
PATH_NODES, PATH_SWITCHES = map(constant, ["LAB_PATH_NODES",
                                           "LAB_PATH_SWITCHES"])
START, CHANNEL, MESSAGE, ALARM, RESULT, TAP = (
    Layout(f"lab_{name}")
    for name in "share channel message alarm result tap".split())
PIECE, UDP_RESULT, TCP_SAMPLE, FRAME = (
    Layout(f"lab_{name}")
    for name in "piece udp_result tcp_sample frame".split())
NODE = struct.Struct("<I")


def arrays(graph: Graph, congestions: list[str]) -> tuple[bytes, bytes]:
    """Those that come before the results, and the followers."""
    numbers = {name: n for n, name in enumerate(congestions)}
    channels = graph.channels
    counts = array("I", bytes(4 * len(graph.sizes)))
    for leader in graph.leaders:
        counts[leader] += 1
    order = sorted(range(len(graph.leaders)), key=graph.leaders.__getitem__)
    alarms = sorted(graph.alarms)
    return CHANNEL.pack(
        rate=(each.udp.rate if each.udp else 0 for each in channels),
        length=(each.udp.length if each.udp else 0 for each in channels),
        closed=(graph.closed.get(n, NONE) for n in range(len(channels))),
        src=(each.src for each in channels),
        dst=(each.dst for each in channels),
        kind=(KINDS[each.kind] for each in channels),
        congestion=(numbers.get(each.congestion, 0) for each in channels),
        tos=(each.dscp << 2 for each in channels),
    ) + MESSAGE.pack(
        size=array("Q", graph.sizes.tobytes() + bytes(8)),
        channel=array("I", graph.channel_of.tobytes() + bytes(4)),
        needs=graph.needs + array("I", [0]),
        is_reply=graph.is_reply + array("B", [0]),
        followers=accumulate(counts, initial=0),
    ) + ALARM.pack(
        at_ns=(alarm.at_ns for alarm in alarms),
        message=(alarm.message for alarm in alarms),
        stops=(alarm.stops for alarm in alarms),
    ), array("I", map(graph.followers.__getitem__, order)).tobytes()


def taps(experiment: Experiment) -> bytes:
    network = experiment.network
    captures = {name: n for n, name in enumerate(experiment.captures.cables)}
    return b"".join(TAP.struct.pack(*TAP.named(
        sw=network.numbers[end.switch.name], port=end.number,
        host=NONE if cable.host is None else cable.host,
        capture=captures.get(name, NONE)))
        for name, cable in network.cables.items() for end in cable.ends)


class Share:
    def __init__(self, experiment: Experiment) -> None:
        self.descriptor = os.memfd_create("lbclab")
        os.ftruncate(self.descriptor, SIZE)
        self.memory = mmap.mmap(self.descriptor, SIZE)

        graph, traffic = experiment.messages.graph, experiment.traffic
        before, after = arrays(graph, traffic.congestions)
        self.results_at = TRAFFIC + len(before)
        followers_at = self.results_at + len(graph.sizes) * RESULT.size
        self.memory[TRAFFIC:self.results_at] = before
        self.memory[followers_at:followers_at + len(after)] = after
        tapped = taps(experiment)
        taps_at = followers_at + (len(after) + 7) // 8 * 8
        self.paths_at = taps_at + len(tapped)
        self.memory[taps_at:self.paths_at] = tapped
        START.struct.pack_into(self.memory, 0, *self.state()._replace(
            channels=len(graph.channels), messages=len(graph.sizes),
            alarms=len(graph.alarms), flows=len(traffic.flows),
            tcp_rows=MOST_TCP_ROWS * experiment.records_tcp,
            mark_ns=traffic.workloads_stop_ns, linger_ns=experiment.linger_ns,
            taps=len(tapped) // TAP.size, taps_at=taps_at,
            paths_at=self.paths_at if experiment.network.trunks else 0,
            snaplen=experiment.captures.snaplen,
            capture_room=experiment.capture_bytes,
            files=self.paths_at + PATH_NODES * NODE.size))

    def close(self) -> None:
        self.memory.close()
        os.close(self.descriptor)

    def state(self) -> Any:
        """The present struct lab_share."""
        return START.unpack(self.memory[:START.size])[0]

    def results(self, first: int, count: int) -> list[Any]:
        """The struct lab_result of each of these messages."""
        at = self.results_at + first * RESULT.size
        return RESULT.unpack(self.memory[at:at + count * RESULT.size])

    def path_node(self, number: int) -> tuple[int, int]:
        """Its parent's number, and its switch's."""
        node: int = NODE.unpack_from(
            self.memory, self.paths_at + (number - 1) * NODE.size)[0]
        return divmod(node - 1, PATH_SWITCHES)

    def request(self) -> bytes:
        """A message starts with its length."""
        length, = struct.unpack_from("<I", self.memory, QUESTION)
        return self.memory[QUESTION:min(QUESTION + length, TRAFFIC)]

    def reply(self, message: bytes) -> None:
        self.memory[QUESTION:QUESTION + len(message)] = message
