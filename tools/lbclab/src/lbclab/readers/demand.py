# SPDX-License-Identifier: GPL-2.0
"""The tables of traffic, as checked values."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lbclab.readers.sizes import Sizes
from lbclab.readers.table import Table


@dataclass(frozen=True, kw_only=True)
class Source:
    """What every kind of table has."""

    table: Table = field(compare=False)
    name: str
    start_ns: int
    congestion: str
    dscp: int
    # The names of the tables that must finish first.
    after: tuple[str, ...]


class Datagrams(NamedTuple):
    rate: int
    length: int


@dataclass(frozen=True)
class FlowTable(Source):
    pairs: list[tuple[int, int]]
    # The flows of each pair.
    connections: int
    # The seed decides which of the senders has which place in the pairs.
    shuffled: bool
    size: int | None
    stop_ns: int | None
    udp: Datagrams | None


@dataclass(frozen=True)
class WorkloadTable(Source):
    hosts: list[int]
    receivers: list[int]
    load: float
    sizes: Sizes
    stop_ns: int
    persistent: bool


@dataclass(frozen=True)
class RequestTable(Source):
    # The servers of each client.
    servers: dict[int, list[int]]
    size: int
    reply: int
    count: int
    interval_ns: int | None


@dataclass(frozen=True)
class CollectiveTable(Source):
    kind: str
    hosts: list[int]
    size: int
    count: int
    connections: int
    shuffled: bool


class ListedFlow(NamedTuple):
    """Of a flow list. It has a start, or else a trigger that starts it."""

    line: int
    src: int
    dst: int
    size: int | None
    start_ns: int = 0
    trigger: int | None = None
    # The triggers that it fires.
    when_sent: int | None = None
    when_received: int | None = None


class Trigger(NamedTuple):
    # Its first flow starts after this many firings.
    firings: int
    # Each of its other flows needs one more than the one before.
    in_turn: bool


@dataclass(frozen=True)
class TraceTable(Source):
    flows: list[ListedFlow]
    triggers: dict[int, Trigger]
