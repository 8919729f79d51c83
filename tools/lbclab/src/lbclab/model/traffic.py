# SPDX-License-Identifier: GPL-2.0
"""What the hosts send: the tables of traffic, and the flows that they give."""

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from lbclab.model.network import Network
from lbclab.readers.declared import Command, Declared
from lbclab.readers.demand import (CollectiveTable, FlowTable, RequestTable,
                                   Source, TraceTable, WorkloadTable)
from lbclab.readers.sizes import Sizes

MOST_FLOWS = 1_000_000
MOST_MESSAGES = 4_000_000

# No two machines start at the very same time, and were they to, the seed would
# have nothing to decide in an experiment that has only flows.
JITTER_NS = 500


class Flow(NamedTuple):
    """A row of flows.csv."""

    # The earliest, if it also waits for others.
    start_ns: int
    src: int
    dst: int
    size: int | None
    # The number of its table among the sources, and its own in a flow list.
    source: int
    place: int = 0


def stream(seed: int, *purpose: object) -> random.Random:
    """Of its methods, only random() is the same in every Python."""
    return random.Random(repr((seed, *purpose)))


def shuffled(hosts: list[int], source: random.Random) -> list[int]:
    return sorted(hosts, key=lambda _: source.random())


@dataclass(frozen=True)
class Workload:
    source: int
    # The flows that each of its hosts starts in a nanosecond.
    rates: Mapping[int, float]
    receivers: list[int]
    sizes: Sizes
    start_ns: int
    stop_ns: int

    def arrivals(self, src: int, source: random.Random) -> Iterator[Flow]:
        others = [host for host in self.receivers if host != src]
        draw, rate = source.random, self.rates[src]
        time = float(self.start_ns)
        while (time := time - math.log(1 - draw()) / rate) < self.stop_ns:
            yield Flow(int(time), src, others[int(draw() * len(others))],
                       self.sizes.at(draw()), self.source)


@dataclass(frozen=True)
class Traffic:
    seed: int
    sources: tuple[Source, ...]
    # The flows that no workload draws.
    listed: tuple[Flow, ...]
    workloads: tuple[Workload, ...]
    # In the order of their starts.
    commands: tuple[Command, ...]

    @cached_property
    def flows(self) -> list[Flow]:
        """All of them, drawn from the seed, in the order of their starts."""
        draw = stream(self.seed, "jitter").random
        flows = [Flow(flow.start_ns + int(draw() * JITTER_NS), *flow[1:])
                 if isinstance(self.sources[flow.source], FlowTable) else flow
                 for flow in self.listed]
        for index, workload in enumerate(self.workloads):
            for src in workload.rates:
                flows += workload.arrivals(
                    src, stream(self.seed, "workload", index, src))
        return sorted(flows, key=lambda flow: flow.start_ns)

    def transfers(self, dscp: int | None = None
                  ) -> Iterator[tuple[int, int, int | None]]:
        """Senders and receivers that stand for all, with their most bytes;
        or only for those that have the code point."""
        wanted = [dscp in (None, source.dscp) for source in self.sources]
        yield from (flow[1:4] for flow in self.listed if wanted[flow.source])
        for source in compress(self.sources, wanted):
            if isinstance(source, WorkloadTable):
                most = source.sizes.sizes[-1]
                yield from ((src, source.receivers[0], most)
                            for src in source.hosts)
                yield from ((source.hosts[0], dst, most)
                            for dst in source.receivers)
            elif isinstance(source, CollectiveTable):
                yield from ((host, host, source.size) for host in source.hosts)
            elif isinstance(source, RequestTable):
                for client, servers in source.servers.items():
                    for server in servers:
                        yield client, server, source.size
                        yield server, client, source.reply

    @property
    def workloads_stop_ns(self) -> int:
        return max((load.stop_ns for load in self.workloads), default=0)

    @property
    def congestions(self) -> list[str]:
        """Those of its TCP. An empty name is the hosts' default."""
        return sorted({source.congestion for source in self.sources
                       if not (isinstance(source, FlowTable) and source.udp)}
                      | {command.congestion for command in self.commands
                         if command.congestion})


def listed_flows(source: Source, number: int, seed: int) -> list[Flow]:
    if isinstance(source, TraceTable):
        return [Flow(flow.start_ns, flow.src, flow.dst, flow.size, number, n)
                for n, flow in enumerate(source.flows)]
    if not isinstance(source, FlowTable):
        return []
    size = source.size
    if source.udp:
        rate, length = source.udp
        if source.stop_ns:
            size = -(-(source.stop_ns - source.start_ns) * rate // (8 * 10**9))
        size = size and -(-size // length) * length
    pairs = source.pairs
    if source.shuffled:
        senders = [src for src, _ in pairs]
        at = dict(zip(senders, shuffled(senders,
                                        stream(seed, "flow", number))))
        pairs = sorted((at[src], at[dst]) for src, dst in pairs)
    return [Flow(source.start_ns, src, dst, size, number)
            for src, dst in pairs for _ in range(source.connections)]


def flows_of(source: Source) -> int:
    """Those that no workload draws."""
    if isinstance(source, FlowTable):
        return len(source.pairs) * source.connections
    return len(source.flows) if isinstance(source, TraceTable) else 0


def messages_of(source: Source) -> int:
    """Those that are no flows, with the ones that only wait for others."""
    if isinstance(source, RequestTable):
        return source.count * sum(2 * len(servers) + (len(servers) > 1)
                                  for servers in source.servers.values())
    if not isinstance(source, CollectiveTable):
        return 0
    hosts = len(source.hosts)
    steps = {"ring-allreduce": 2 * (hosts - 1), "all-to-all": hosts - 1
             }.get(source.kind, hosts.bit_length() - 1)
    return (source.count + 1) * hosts * steps * (source.connections + (
        source.kind != "all-to-all"))


def build(declared: Declared, network: Network) -> Traffic:
    listed: list[Flow] = []
    workloads = []
    flows, others = 0.0, 0
    for number, source in enumerate(declared.sources):
        flows += flows_of(source)
        others += messages_of(source)
        if isinstance(source, WorkloadTable):
            mean = source.sizes.mean
            rates = {host: source.load * network.hosts[host].rate / 8e9 / mean
                     for host in source.hosts}
            flows += (source.stop_ns - source.start_ns) * sum(rates.values())
            workloads.append(Workload(number, rates, source.receivers,
                                      source.sizes, source.start_ns,
                                      source.stop_ns))
        for count, what, most in [(flows, "flows", MOST_FLOWS),
                                  (flows + others, "messages", MOST_MESSAGES)]:
            if count > most:
                source.table.refuse(None, f"this makes {count:,.0f} {what}, "
                                    f"and the limit is {most:,}")
        listed += listed_flows(source, number, declared.seed)
    return Traffic(
        declared.seed, tuple(declared.sources), tuple(listed),
        tuple(workloads), tuple(sorted(
            declared.commands,
            key=lambda command: (not command.setup, command.start_ns))))
