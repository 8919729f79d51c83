# SPDX-License-Identifier: GPL-2.0
"""An experiment: a network, its traffic, and for how long to watch them."""

from dataclasses import dataclass
from functools import cached_property

from lbclab.model import fit, network, traffic
from lbclab.model.ideal import Ideal
from lbclab.model.messages import Messages
from lbclab.model.network import Network
from lbclab.model.traffic import Traffic
from lbclab.readers.declared import Captures, Declared, Event, Guest
from lbclab.readers.demand import RequestTable
from lbclab.readers.table import Table

MOST_ROWS = 4_000_000

# Without a duration. TCP waits up to 120 s between its tries.
QUIET_NS = 130 * 10**9
LONGEST_NS = 3600 * 10**9

# The least that a UDP flow waits for a datagram that is missing.
LINGER_NS = 250 * 10**6

# Unless the file gives an interval, it doubles after this many samples.
SAMPLES = 200
# A large network gets fewer, for about this many rows of its ports.
FEWEST_SAMPLES = 10
USUAL_ROWS = 50_000

# Up to this many flows get tcp.csv unless the file says otherwise.
FEW_FLOWS = 64
MOST_TCP_ROWS = 1_000_000

# Of all the captures together.
MOST_CAPTURE_BYTES = 512 << 20


@dataclass(frozen=True)
class Experiment:
    name: str
    seed: int
    duration_ns: int | None
    warmup_ns: int
    interval_ns: int | None
    wants_tcp: bool | None
    captures: Captures
    capture_bytes: int
    network: Network
    traffic: Traffic
    # In the order of their times.
    events: tuple[Event, ...]
    guest: Guest

    @cached_property
    def messages(self) -> Messages:
        return Messages(self.traffic)

    @cached_property
    def ideal(self) -> Ideal:
        return Ideal(self.network)

    @property
    def records_tcp(self) -> bool:
        return (0 < len(self.traffic.flows) <= FEW_FLOWS
                if self.wants_tcp is None else self.wants_tcp)

    @property
    def least_duration_ns(self) -> int:
        """The duration, or else the time that the busiest cable needs."""
        if self.duration_ns:
            return self.duration_ns
        ends = [getattr(source, "stop_ns", None) or source.start_ns + (
            source.count * (source.interval_ns or 0)
            if isinstance(source, RequestTable) else 0)
            for source in self.traffic.sources]
        ends += [command.start_ns for command in self.traffic.commands
                 if not command.background]
        free: dict[tuple[int, bool], float] = {}
        for flow in sorted(self.traffic.listed, key=lambda f: f.start_ns):
            for way in (flow.src, True), (flow.dst, False):
                free[way] = (max(free.get(way, 0), flow.start_ns) + (
                    flow.size or 0) * 8e9 / self.network.hosts[way[0]].rate)
        return int(max([*ends, *free.values()]))

    @property
    def samples(self) -> int:
        """Before the interval doubles. Where trunks may hold the traffic up,
        the run will outlast its least duration, so half of the rows are kept.
        """
        outlasts = self.network.trunks and not self.duration_ns
        rows = USUAL_ROWS // 2 if outlasts else USUAL_ROWS
        return max(FEWEST_SAMPLES, min(SAMPLES, rows // sum(
            switch.ports for switch in self.network.switches)))

    @property
    def first_interval_ns(self) -> int:
        """1, 2 or 5 times a power of ten."""
        if self.interval_ns:
            return self.interval_ns
        least = max(self.least_duration_ns, 10**6) / self.samples
        return next((int(digit * 10**power) for power in range(3, 13)
                     for digit in (1, 2, 5) if digit * 10**power >= least),
                    LONGEST_NS)

    @property
    def linger_ns(self) -> int:
        """Twice the cables' delay, as jitter may double it."""
        delay_ns: int = max(
            [port.delay_ns for port in self.network.ports]
            + [event.values["delay"] for event in self.events
               if "delay" in event.words], default=0)
        return max(LINGER_NS, 2 * delay_ns * (self.network.most_trunks + 2))

    @property
    def end_ns(self) -> int:
        """When the guest stops, even if the traffic has not ended."""
        return self.duration_ns or min(
            LONGEST_NS, MOST_ROWS // self.network.rows * (self.interval_ns
                                                          or LONGEST_NS))


def build(declared: Declared) -> Experiment:
    wired = network.build(declared)
    experiment = Experiment(
        declared.document.path.stem, declared.seed, declared.duration_ns,
        declared.warmup_ns, declared.record.interval_ns, declared.record.tcp,
        declared.record.captures, MOST_CAPTURE_BYTES, wired,
        traffic.build(declared, wired), tuple(declared.events), declared.guest)
    document = declared.document
    fit.check(wired, experiment.traffic,
              Table(document, (), document.data, None))
    if interval := experiment.interval_ns:
        rows = experiment.least_duration_ns // interval * wired.rows
        if rows > MOST_ROWS:
            declared.record.table.refuse(
                "interval", f"this makes {rows:,} rows or more, and the limit "
                f"is {MOST_ROWS:,}")
    return experiment
