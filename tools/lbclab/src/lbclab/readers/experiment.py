# SPDX-License-Identifier: GPL-2.0
"""The tables and keys of an experiment's file."""

from lbclab.readers import commands, guest, settings
from lbclab.readers.declared import (Declared, FlowTable, Record, Settings,
                                     WorkloadTable)
from lbclab.readers.document import Document
from lbclab.readers.hosts import Hosts
from lbclab.readers.linux import Linux
from lbclab.readers.sizes import read_sizes
from lbclab.readers.table import Table

LONGEST = "3600s"

KEYS = ["duration", "seed", "mtu", *guest.KEYS, "switch", "port", "sysctl",
        "flow", "workload", "command", "record"]
FLOW_KEYS = ["from", "to", "shift", "size", "total", "start", "congestion"]
WORKLOAD_KEYS = ["hosts", "load", "sizes", "size_unit", "start", "stop",
                 "congestion"]

# Where the lab's defaults are not the module's.
SWITCH_DEFAULTS = {"tick_us": "0", "ageing_time": "1000000",
                   "memory_limit": "64gb", "cable_memory": "64gb"}


class Reader:
    def __init__(self, document: Document) -> None:
        self.top = top = Table(document, (), document.data, KEYS)
        self.duration_ns = (top.time("duration", "1us", LONGEST)
                            if "duration" in top else None)
        self.seed = top.whole("seed", 0, 2**32 - 1, 1)
        self.switch = settings.of_switch(
            top.table("switch", settings.names("switch")),
            SWITCH_DEFAULTS | {"seed": str(self.seed)})
        self.hosts = Hosts(self.switch.values["ports"])
        self.linux = Linux(top)

    def ports(self) -> dict[int, Settings]:
        found: dict[int, Settings] = {}
        tables = self.top.table("port", None)
        for key in tables.data:
            table = tables.table(key, settings.names("port"))
            for host in self.hosts.parse(tables, key, key):
                found[host] = settings.of_port(
                    table, self.switch,
                    found[host].words if host in found else {})
        return found

    def start(self, table: Table) -> int:
        start = table.time("start", "0s", LONGEST, "0s")
        if self.duration_ns and start >= self.duration_ns:
            table.refuse("start", "must be before the end of the 'duration'")
        return start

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

    def flow(self, table: Table) -> FlowTable:
        pairs, size = self.pairs(table), None
        if "size" in table and "total" in table:
            table.refuse("total", "cannot go with 'size'")
        if "size" in table:
            size = table.size("size", "1b", "1024gb")
        elif "total" in table:
            size = -(-table.size("total", "1b", "1024gb") // len(pairs))
        elif not self.duration_ns:
            table.refuse(None, "would never end; give it a 'size', or the "
                         "experiment a 'duration'")
        return FlowTable(table, pairs, size, self.start(table),
                         self.linux.congestion(table))

    def workload(self, table: Table) -> WorkloadTable:
        hosts = self.hosts.read(table, "hosts")
        if len(hosts) < 2:
            table.must("hosts", "two hosts or more")
        load, start = table.fraction("load", 2), self.start(table)
        sizes = read_sizes(table.path(table.text("sizes", "a file's name")),
                           table.size("size_unit", "1b", "1gb")
                           if "size_unit" in table else None, table.note)
        stop = (table.time("stop", "1us", LONGEST) if "stop" in table
                else self.duration_ns)
        if not stop:
            table.refuse(None, "would never end; give it a 'stop', or the "
                         "experiment a 'duration'")
        if stop <= start:
            table.refuse("stop", "must be after 'start'")
        return WorkloadTable(table, hosts, load, sizes, start,
                             min(stop, self.duration_ns or stop),
                             self.linux.congestion(table))

    def record(self) -> Record:
        table = self.top.table("record", ["interval"])
        return Record(table, table.time("interval", "1us", LONGEST)
                      if "interval" in table else None)

    def declared(self) -> Declared:
        top = self.top
        mtu = top.whole("mtu", 576, 9216, 1500)
        ports = self.ports()
        sysctls = self.linux.sysctls(top.table("sysctl", None))
        flows = list(map(self.flow, top.tables("flow", FLOW_KEYS)))
        workloads = list(map(self.workload,
                             top.tables("workload", WORKLOAD_KEYS)))
        shells = commands.Commands(top, guest.read_memory(top), self.hosts)
        for table in top.tables("command", commands.KEYS):
            shells.add(table, self.hosts.read(table, "host"),
                       self.start(table))
        record, machine = self.record(), guest.read(top, shells.files)

        if not (flows or workloads or shells.commands):
            top.refuse(None, "has nothing to run; add a [[flow]], a "
                       "[[workload]] or a [[command]]")
        if not (self.duration_ns or flows or workloads or
                any(not (command.background or command.setup)
                    for command in shells.commands)):
            top.refuse(None, "needs a 'duration', as all its commands are in "
                       "the background, or for the setup")
        plain = settings.of_port(top.table("", None), self.switch, {})
        return Declared(
            top.document, self.duration_ns, self.seed, machine, mtu, sysctls,
            self.switch, {host: ports.get(host, plain)
                          for host in sorted(self.hosts.mentioned)},
            flows, workloads, shells.commands, record)


def read(document: Document) -> Declared:
    return Reader(document).declared()
