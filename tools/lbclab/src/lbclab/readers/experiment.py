# SPDX-License-Identifier: GPL-2.0
"""The tables and keys of an experiment's file."""

from lbclab.readers import commands, events, guest, settings, traffic
from lbclab.readers.declared import Declared, Record, Settings
from lbclab.readers.document import Document
from lbclab.readers.hosts import Hosts
from lbclab.readers.linux import Linux
from lbclab.readers.table import Table
from lbclab.readers.traffic import LONGEST

KEYS = ["duration", "seed", "warmup", "mtu", *guest.KEYS, "switch", "port",
        "sysctl", *traffic.KEYS, "command", "event", "record"]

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

    def record(self) -> Record:
        table = self.top.table("record", ["interval", "tcp"])
        return Record(table, table.time("interval", "1us", LONGEST)
                      if "interval" in table else None,
                      table.flag("tcp") if "tcp" in table else None)

    def declared(self) -> Declared:
        top = self.top
        mtu = top.whole("mtu", 576, 9216, 1500)
        ports = self.ports()
        sysctls = self.linux.sysctls(top.table("sysctl", None))
        sources = traffic.Reader(self.hosts, self.linux, self.duration_ns,
                                 mtu).read(top)
        changes = events.read(top, self.hosts, self.switch, ports,
                              self.duration_ns)
        warmup_ns = top.time("warmup", "0s", LONGEST, "0s")
        if self.duration_ns and warmup_ns >= self.duration_ns:
            top.refuse("warmup", "must be shorter than the 'duration'")
        shells = commands.Commands(top, guest.read_memory(top), self.hosts)
        for table in top.tables("command", commands.KEYS):
            shells.add(table, self.hosts.read(table, "host"),
                       traffic.read_start(table, self.duration_ns))
        record, machine = self.record(), guest.read(top, shells.files)

        if not (sources or shells.commands):
            top.refuse(None, "has nothing to run; add a [[flow]], a "
                       "[[workload]], a [[request]], a [[collective]], a "
                       "[[trace]] or a [[command]]")
        if not (self.duration_ns or sources or
                any(not (command.background or command.setup)
                    for command in shells.commands)):
            top.refuse(None, "needs a 'duration', as all its commands are in "
                       "the background, or for the setup")
        plain = settings.of_port(top.table("", None), self.switch, {})
        return Declared(
            top.document, self.duration_ns, warmup_ns, self.seed, machine, mtu,
            sysctls, self.switch, {host: ports.get(host, plain)
                                   for host in sorted(self.hosts.mentioned)},
            sources, changes, shells.commands, record)


def read(document: Document) -> Declared:
    return Reader(document).declared()
