# SPDX-License-Identifier: GPL-2.0
"""The keys of the tables of traffic."""

import graphlib
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from lbclab import units
from lbclab.readers.demand import (CollectiveTable, Datagrams, FlowTable,
                                   RequestTable, Source, TraceTable,
                                   WorkloadTable)
from lbclab.readers.distributions import BUILT_IN
from lbclab.readers.flowlists import FORMATS, FlowList
from lbclab.readers.graph import MOST_PORTS
from lbclab.readers.hosts import Hosts, spanned
from lbclab.readers.linux import Linux
from lbclab.readers.sizes import Sizes, read_sizes
from lbclab.readers.spelling import choose
from lbclab.readers.table import Table

LONGEST = "3600s"
LARGEST = "1024gb"
MOST_COUNT = 1_000_000
UDP_IP_BYTES = 28
# A datagram has the time of its sending.
LEAST_DATAGRAM = 8

COMMON = ["name", "start", "congestion", "dscp"]
KEYS = {
    "flow": ["from", "to", "shift", "order", "connections", "size", "total",
             "stop", "after", "protocol", "rate", "length"],
    "workload": ["hosts", "to", "load", "sizes", "size_unit", "stop",
                 "persistent"],
    "request": ["from", "to", "size", "reply", "total", "count", "interval",
                "after"],
    "collective": ["kind", "hosts", "size", "count", "connections", "order",
                   "after"],
    "trace": ["file", "format", "time_unit"],
}
COLLECTIVES = ["ring-allreduce", "butterfly-allreduce", "all-to-all"]
NEVER_ENDS = "would never end; give it {}, or the experiment a 'duration'"


def read_start(table: Table, duration_ns: int | None) -> int:
    start = table.time("start", "0s", LONGEST, "0s")
    if duration_ns and start >= duration_ns:
        table.refuse("start", "must be before the end of the 'duration'")
    return start


def read_connections(table: Table) -> int:
    return table.whole("connections", 1, 1000, 1)


def is_shuffled(table: Table) -> bool:
    return table.choice("order", ["given", "random"]) == "random"


def check_order(sources: list[Source]) -> None:
    """Tables may share a name, and `after` then means them all."""
    needs: dict[str, set[str]] = {source.name: set() for source in sources}
    endless = {source.name for source in sources
               if isinstance(source, FlowTable)
               and not (source.size or source.stop_ns)
               or isinstance(source, TraceTable)
               and not all(flow.size for flow in source.flows)}
    for source in sources:
        needs[source.name].update(source.after)
        for name in source.after:
            if name not in needs:
                source.table.refuse("after", f"no table is named '{name}'; "
                                    + choose(name, needs))
            if name in endless:
                source.table.refuse("after", f"'{name}' never ends")
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        next(source for source in sources if source.name == circle[0]
             and circle[1] in source.after).table.refuse(
            "after", "these wait for each other in a circle: "
            + " after ".join(circle))


class Reader:
    def __init__(self, hosts: Hosts, linux: Linux, duration_ns: int | None,
                 mtu: int) -> None:
        self.hosts, self.linux = hosts, linux
        self.duration_ns, self.mtu = duration_ns, mtu

    def common(self, table: Table) -> dict[str, Any]:
        kind, number = table.place
        name = table.text("name", "a name", f"{kind}{int(number) + 1}")
        if not 0 < len(name) <= 200 or not name.isprintable():
            table.must("name", "a name of up to 200 characters")
        after = ([table.text("after", "a name")]
                 if isinstance(table.data.get("after"), str)
                 else table.names("after", '["warm"]'))
        return {"table": table, "name": name, "after": tuple(after),
                "start_ns": read_start(table, self.duration_ns),
                "congestion": self.linux.congestion(table),
                "dscp": table.whole("dscp", 0, 63, 0)}

    def stop(self, table: Table) -> int | None:
        if "stop" not in table:
            return None
        stop = table.time("stop", "1us", LONGEST)
        if stop < read_start(table, self.duration_ns) + 1000:
            table.refuse("stop", "must be after 'start', by 1us or more")
        return stop

    def pairs(self, table: Table) -> list[tuple[int, int]]:
        senders = self.hosts.read(table, "from")
        if "shift" in table:
            if "to" in table or len(senders) < 2:
                table.refuse("shift", "needs two hosts or more in 'from', and "
                             "no 'to'")
            shift = table.whole("shift", 1, len(senders) - 1)
            return list(zip(senders, senders[shift:] + senders[:shift]))

        receivers = self.hosts.read(table, "to")
        pairs = [(src, dst) for src in senders for dst in receivers
                 if src != dst]
        if not pairs:
            table.refuse("to", "a host cannot send to itself")
        return pairs

    def datagrams(self, table: Table) -> Datagrams | None:
        if table.choice("protocol", ["tcp", "udp"]) == "tcp":
            for key in {"rate", "length"} & table.data.keys():
                table.refuse(key, 'needs protocol = "udp"')
            return None
        table.apart("protocol", "congestion")
        most = f"{self.mtu - UDP_IP_BYTES}b"
        return Datagrams(
            table.quantity("rate", units.RATE, "1kbit", "400gbit",
                           "a rate {}", None),
            table.size("length", f"{LEAST_DATAGRAM}b", most, most))

    def flow(self, table: Table) -> FlowTable:
        pairs, size = self.pairs(table), None
        connections = read_connections(table)
        if "order" in table and "shift" not in table:
            table.refuse("order", "needs a 'shift'")
        table.apart("size", "total", "stop")
        table.apart("after", "stop")
        if "size" in table:
            size = table.size("size", "1b", LARGEST)
        elif "total" in table:
            size = -(-table.size("total", "1b", LARGEST)
                     // (len(pairs) * connections))
        elif not self.duration_ns and "stop" not in table:
            table.refuse(None, NEVER_ENDS.format("a 'size' or a 'stop'"))
        return FlowTable(pairs, connections, is_shuffled(table), size,
                         self.stop(table), self.datagrams(table),
                         **self.common(table))

    def sizes(self, table: Table) -> Sizes:
        name = table.text("sizes", " or ".join(["a file's name", *BUILT_IN]))
        if name in BUILT_IN and not table.path(name).exists():
            table.apart("sizes", "size_unit")
            return BUILT_IN[name]
        return read_sizes(table.path(name),
                          table.size("size_unit", "1b", "1gb")
                          if "size_unit" in table else None, table.note)

    def workload(self, table: Table) -> WorkloadTable:
        hosts = self.hosts.read(table, "hosts")
        receivers = self.hosts.read(table, "to") if "to" in table else hosts
        if len(receivers) == 1 and receivers[0] in hosts:
            if "to" in table:
                table.refuse("to", "a host cannot send to itself")
            table.must("hosts", "two hosts or more")
        load, sizes = table.fraction("load", 2), self.sizes(table)
        stop = self.stop(table) or self.duration_ns
        if not stop:
            table.refuse(None, NEVER_ENDS.format("a 'stop'"))
        return WorkloadTable(hosts, receivers, load, sizes,
                             min(stop, self.duration_ns or stop),
                             table.flag("persistent"), **self.common(table))

    def request(self, table: Table) -> RequestTable:
        servers: dict[int, list[int]] = {}
        for client, server in self.pairs(table):
            servers.setdefault(client, []).append(server)
        table.apart("after", "interval")
        table.apart("reply", "total")
        reply = (-(-table.size("total", "1b", LARGEST)
                   // max(map(len, servers.values())))
                 if "total" in table
                 else table.size("reply", "1b", LARGEST, "100b"))
        return RequestTable(
            servers, table.size("size", "1b", LARGEST, "100b"), reply,
            table.whole("count", 1, MOST_COUNT, 1),
            table.time("interval", "1ns", LONGEST) if "interval" in table
            else None, **self.common(table))

    def collective(self, table: Table) -> CollectiveTable:
        if "kind" not in table:
            table.must("kind", " or ".join(COLLECTIVES))
        kind, hosts = table.choice("kind", COLLECTIVES), self.hosts.read(
            table, "hosts")
        if len(hosts) < 2:
            table.must("hosts", "two hosts or more")
        if kind == "butterfly-allreduce" and len(hosts).bit_count() != 1:
            table.refuse("hosts", f"a butterfly needs a power of two, and "
                         f"these are {len(hosts)}")
        return CollectiveTable(
            kind, hosts, table.size("size", "1b", LARGEST),
            table.whole("count", 1, MOST_COUNT, 1), read_connections(table),
            is_shuffled(table), **self.common(table))

    def time_unit(self, table: Table) -> Decimal | None:
        if "time_unit" not in table:
            return None
        word = table.text("time_unit", "a unit").removeprefix("1").strip()
        if word == "ps":
            return Decimal("0.001")
        return Decimal(units.parse(f"1{word}", units.TIME)
                       or table.must("time_unit", "ps, ns, us, ms or s"))

    def numbers(self, table: Table, listed: FlowList) -> dict[int, int]:
        """The host for each node. They keep their numbers if those fit."""
        nodes = sorted({end for flow in listed.flows
                        for end in (flow.src, flow.dst)})
        hosts = sorted(self.hosts.possible)
        if set(nodes) <= set(hosts):
            return {node: node for node in nodes}
        if len(nodes) > len(hosts) or nodes[-1] < MOST_PORTS:
            table.refuse("file", f"it has {len(nodes):,} hosts, among them "
                         f"number {max(set(nodes) - set(hosts))}, and "
                         + self.hosts.which)
        table.note(f"There can be no host {nodes[-1]}, so the nodes of "
                   f"{listed.path} are hosts {spanned(hosts[:len(nodes)])}, "
                   "in order.")
        return dict(zip(nodes, hosts))

    def trace(self, table: Table) -> TraceTable:
        path = table.path(table.text("file", "a file's name"))
        listed = FlowList(path, "htsim" if "format" not in table
                          and path.suffix == ".cm"
                          else table.choice("format", FORMATS),
                          self.time_unit(table))
        hosts, common = self.numbers(table, listed), self.common(table)
        self.hosts.mentioned.update(hosts.values())
        earliest = min(flow.start_ns for flow in listed.flows
                       if flow.trigger is None)
        flows = [flow._replace(
            src=hosts[flow.src], dst=hosts[flow.dst],
            start_ns=common["start_ns"] + max(0, flow.start_ns - earliest))
            for flow in listed.flows]
        for flow in flows:
            listed.line = flow.line
            if not flow.size and not self.duration_ns:
                listed.refuse("this flow is endless; give the experiment a "
                              "'duration'")
            if flow.start_ns > units.TIME["hour"]:
                listed.refuse(f"this flow starts after more than {LONGEST}; "
                              "is 'time_unit' right?")
        return TraceTable(flows, listed.triggers, **common)

    def read(self, top: Table) -> list[Source]:
        readers: dict[str, Callable[[Table], Source]] = {
            "flow": self.flow, "workload": self.workload,
            "request": self.request, "collective": self.collective,
            "trace": self.trace}
        sources = [readers[kind](table) for kind, keys in KEYS.items()
                   for table in top.tables(kind, keys + COMMON)]
        check_order(sources)
        return sources
