# SPDX-License-Identifier: GPL-2.0
"""What the hosts send. Each kind of table is a source of flows."""

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lbclab.model.network import Network
from lbclab.readers.declared import Command, Declared
from lbclab.readers.sizes import Sizes
from lbclab.readers.table import Table

MOST_FLOWS = 1_000_000

# No two machines start at the very same time, and were they to, the seed would
# have nothing to decide in an experiment that has only flows.
JITTER_NS = 500


class Flow(NamedTuple):
    start_ns: int
    src: int
    dst: int
    size: int | None
    congestion: str
    # By a workload.
    drawn: bool = False


def stream(seed: int, *purpose: object) -> random.Random:
    """Of its methods, only random() is the same in every Python."""
    return random.Random(repr((seed, *purpose)))


@dataclass(frozen=True)
class Workload:
    # The flows that each of its hosts starts in a nanosecond.
    rates: Mapping[int, float]
    sizes: Sizes
    start_ns: int
    stop_ns: int
    congestion: str

    def arrivals(self, src: int, source: random.Random) -> Iterator[Flow]:
        others = [host for host in self.rates if host != src]
        draw, rate = source.random, self.rates[src]
        time = float(self.start_ns)
        while (time := time - math.log(1 - draw()) / rate) < self.stop_ns:
            yield Flow(int(time), src, others[int(draw() * len(others))],
                       self.sizes.at(draw()), self.congestion, True)


@dataclass(frozen=True)
class Traffic:
    seed: int
    listed: tuple[Flow, ...]
    workloads: tuple[Workload, ...]
    # In the order of their starts.
    commands: tuple[Command, ...]

    @cached_property
    def flows(self) -> list[Flow]:
        """All of them, drawn from the seed, in the order of their starts."""
        draw = stream(self.seed, "jitter").random
        flows = [Flow(start_ns + int(draw() * JITTER_NS), src, dst, size, tcp)
                 for start_ns, src, dst, size, tcp, _ in self.listed]
        for index, workload in enumerate(self.workloads):
            for src in workload.rates:
                flows += workload.arrivals(
                    src, stream(self.seed, "workload", index, src))
        return sorted(flows, key=lambda flow: flow.start_ns)

    @property
    def workloads_stop_ns(self) -> int:
        return max((load.stop_ns for load in self.workloads), default=0)

    @property
    def congestions(self) -> list[str]:
        """Those of the flows. An empty name is the hosts' default."""
        return sorted({flow.congestion for flow in self.listed}
                      | {workload.congestion for workload in self.workloads})


def build(declared: Declared, network: Network) -> Traffic:
    count = 0.0

    def add(table: Table, flows: float) -> None:
        nonlocal count
        count += flows
        if count > MOST_FLOWS:
            table.refuse(None, f"this makes {count:,.0f} flows, and the limit "
                         f"is {MOST_FLOWS:,}")

    listed: list[Flow] = []
    for flow in declared.flows:
        add(flow.table, len(flow.pairs))
        listed += (Flow(flow.start_ns, src, dst, flow.size, flow.congestion)
                   for src, dst in flow.pairs)
    workloads = []
    for load in declared.workloads:
        mean = load.sizes.mean
        rates = {host: load.load * network.hosts[host].rate / 8e9 / mean
                 for host in load.hosts}
        add(load.table, (load.stop_ns - load.start_ns) * sum(rates.values()))
        workloads.append(Workload(rates, load.sizes, load.start_ns,
                                  load.stop_ns, load.congestion))
    return Traffic(declared.seed, tuple(listed), tuple(workloads), tuple(
        sorted(declared.commands,
               key=lambda command: (not command.setup, command.start_ns))))
