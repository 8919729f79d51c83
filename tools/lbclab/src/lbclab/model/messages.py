# SPDX-License-Identifier: GPL-2.0
"""Each kind of table, as messages that wait for each other."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lbclab.model.graph import Alarm, Channel, Graph
from lbclab.model.traffic import JITTER_NS, Traffic, shuffled, stream
from lbclab.readers.demand import (CollectiveTable, FlowTable, RequestTable,
                                   Source, TraceTable, WorkloadTable)

# Pairs of a sender and a receiver.
Step = list[tuple[int, int]]


class Queries(NamedTuple):
    """Those of one client. Each is a request and a reply for each server."""

    source: RequestTable
    client: int
    # The first message of each.
    firsts: range

    @property
    def length(self) -> int:
        return 2 * len(self.source.servers[self.client])


class Rounds(NamedTuple):
    source: CollectiveTable
    steps: list[Step]
    # The bytes that a host sends to another in a step.
    chunk: int
    # Round n lasts from the end of the nth of these to that of the next, and
    # has the messages whose numbers lie between theirs.
    barriers: list[int]


def steps_of(kind: str, hosts: list[int]) -> list[Step]:
    """In an all-to-all, each host starts with the one after it."""
    count = len(hosts)

    def shifted(by: int) -> Step:
        return list(zip(hosts, hosts[by:] + hosts[:by]))

    if kind == "ring-allreduce":
        return [shifted(1)] * (2 * (count - 1))
    if kind == "all-to-all":
        return [[pair for by in range(1, count) for pair in shifted(by)]]
    return [[(host, hosts[n ^ 1 << bit]) for n, host in enumerate(hosts)]
            for bit in range(count.bit_length() - 1)]


class Messages:
    """The graph's first messages are the traffic's flows, in their order."""

    def __init__(self, traffic: Traffic) -> None:
        self.traffic, self.graph = traffic, Graph()
        self.queries: list[Queries] = []
        self.rounds: list[Rounds] = []
        # Those that end once a request's or a collective's channel is open.
        self.openings: list[int] = []
        # Of each source: the messages that wait for its `after`, and those
        # with whose ends it has finished.
        self.firsts: list[list[int]] = [[] for _ in traffic.sources]
        self.lasts: list[list[int]] = [[] for _ in traffic.sources]

        self.add_flows()
        for number, source in enumerate(traffic.sources):
            if isinstance(source, RequestTable):
                self.add_requests(number, source)
            elif isinstance(source, CollectiveTable):
                self.add_collective(number, source)
            elif isinstance(source, TraceTable):
                self.add_triggers(source, self.lasts[number])
        self.add_order()

    def add_flows(self) -> None:
        graph = self.graph
        pools: dict[tuple[int, int, int], int] = {}
        for start_ns, src, dst, size, number, _ in self.traffic.flows:
            source = self.traffic.sources[number]
            udp = source.udp if isinstance(source, FlowTable) else None
            pooled = isinstance(source, WorkloadTable) and source.persistent
            channel = pools.get((number, src, dst))
            if channel is None:
                channel = graph.channel(Channel(
                    "UDP" if udp else "POOL" if pooled else "ONCE", src, dst,
                    source.congestion, source.dscp, udp))
            if pooled:
                pools[number, src, dst] = channel
            message = graph.message(channel, size, at_ns=start_ns)
            if isinstance(source, FlowTable) and source.stop_ns and not udp:
                graph.alarms.append(Alarm(source.stop_ns, message, True))
            self.lasts[number].append(message)
        self.firsts = [list(messages) for messages in self.lasts]

    def add_triggers(self, source: TraceTable, messages: list[int]) -> None:
        """A barrier for each flow, or for them all, counts the firings."""
        graph, flows = self.graph, self.traffic.flows
        firers, targets = defaultdict(list), defaultdict(list)
        for message in sorted(messages, key=lambda n: flows[n].place):
            listed = source.flows[flows[message].place]
            targets[listed.trigger].append(message)
            firers[listed.when_received].append(message)
            if listed.when_sent is not None:
                heard = graph.barrier([])
                graph.needs[heard] = 1
                graph.closed[graph.channel_of[message]] = heard
                firers[listed.when_sent].append(heard)
        for number, (count, in_turn) in source.triggers.items():
            for turn, target in enumerate(targets[number]):
                if in_turn or not turn:
                    counter = graph.barrier(firers[number])
                    graph.needs[counter] = count + turn
                graph.follow(target, [counter])

    def open(self, source: Source, src: int, dst: int) -> tuple[int, int]:
        """A channel that connects at time 0, and the message that says so."""
        channel = self.graph.channel(Channel(
            "OPEN", src, dst, source.congestion, source.dscp))
        self.openings.append(self.graph.message(channel, 0, at_ns=0))
        return channel, self.openings[-1]

    def add_requests(self, number: int, source: RequestTable) -> None:
        graph, interval = self.graph, source.interval_ns
        draw = stream(self.traffic.seed, "request", number).random
        for client, servers in source.servers.items():
            start_ns = source.start_ns + int(draw() * JITTER_NS)
            channels, opened = zip(*(self.open(source, client, server)
                                     for server in servers))
            gate = done = graph.barrier(opened, start_ns)
            first = len(graph.sizes)
            for turn in range(source.count):
                leader = gate if interval else done
                at_ns = start_ns + turn * interval if interval else None
                replies = [graph.message(channel, source.reply, [
                    graph.message(channel, source.size, [leader], at_ns)],
                    is_reply=True) for channel in channels]
                done = graph.barrier(replies) if replies[1:] else replies[0]
            end = len(graph.sizes)
            self.queries.append(Queries(source, client, range(
                first, end, (end - first) // source.count)))
            self.firsts[number].append(gate)
            self.lasts[number].append(done)

    def add_round(self, rounds: Rounds,
                  channels: dict[tuple[int, int], list[int]]) -> Iterator[int]:
        """A host goes on once it has all that was sent to it so far."""
        graph = self.graph
        ready = dict.fromkeys(rounds.source.hosts, rounds.barriers[-1])
        for step in rounds.steps:
            received = {host: [message] for host, message in ready.items()}
            for src, dst in step:
                ways = channels[src, dst]
                share, odd = divmod(rounds.chunk, len(ways))
                received[dst] += (
                    graph.message(way, share + (n < odd), [ready[src]])
                    for n, way in enumerate(ways) if share or n < odd)
            ready = {host: graph.barrier(messages)
                     for host, messages in received.items()}
        yield from ready.values()

    def add_collective(self, number: int, source: CollectiveTable) -> None:
        chance = stream(self.traffic.seed, "collective", number)
        hosts = (shuffled(source.hosts, chance) if source.shuffled
                 else source.hosts)
        steps = steps_of(source.kind, hosts)
        channels, opened = {}, []
        for pair in dict.fromkeys(pair for step in steps for pair in step):
            ways = [self.open(source, *pair)
                    for _ in range(source.connections)]
            channels[pair] = [channel for channel, _ in ways]
            opened += [message for _, message in ways]
        rounds = Rounds(
            source, steps, source.size if source.kind == "butterfly-allreduce"
            else -(-source.size // len(hosts)),
            [self.graph.barrier(
                opened, source.start_ns + int(chance.random() * JITTER_NS))])
        for _ in range(source.count):
            rounds.barriers.append(self.graph.barrier(
                list(self.add_round(rounds, channels))))
        self.rounds.append(rounds)
        self.firsts[number].append(rounds.barriers[0])
        self.lasts[number].append(rounds.barriers[-1])

    def add_order(self) -> None:
        sources = self.traffic.sources
        finished = {
            name: self.graph.barrier((
                message for source, lasts in zip(sources, self.lasts)
                if source.name == name for message in lasts), 0)
            for name in sorted({name for source in sources
                                for name in source.after})}
        for source, firsts in zip(sources, self.firsts):
            for message in firsts if source.after else []:
                self.graph.follow(message, map(finished.__getitem__,
                                               source.after))
