# SPDX-License-Identifier: GPL-2.0
"""The tables and keys of an experiment's file."""

from lbclab.readers import commands, events, guest, record, traffic
from lbclab.readers.declared import Declared
from lbclab.readers.document import Document
from lbclab.readers.linux import Linux
from lbclab.readers.table import Table
from lbclab.readers.traffic import LONGEST
from lbclab.readers.wiring import Wiring

KEYS = ["duration", "seed", "warmup", "mtu", *guest.KEYS, "case", "topology",
        "link", "switch", "port", "class", "sysctl", *traffic.KEYS, "command",
        "event", "record"]


class Reader:
    def __init__(self, document: Document) -> None:
        self.top = top = Table(document, (), document.data, KEYS)
        self.duration_ns = (top.time("duration", "1us", LONGEST)
                            if "duration" in top else None)
        self.seed = top.whole("seed", 0, 2**32 - 1, 1)
        self.wiring = Wiring(top, self.seed)
        self.hosts = self.wiring.hosts
        self.linux = Linux(top)

    def declared(self) -> Declared:
        top = self.top
        mtu = top.whole("mtu", 576, 9216, 1500)
        # The events change the wiring.
        switches = list(self.wiring.switches.values())
        cables = list(self.wiring.cables.values())
        sysctls = self.linux.sysctls(top.table("sysctl", None))
        sources = traffic.Reader(self.hosts, self.linux, self.duration_ns,
                                 mtu).read(top)
        changes = events.read(top, self.wiring, self.duration_ns)
        warmup_ns = top.time("warmup", "0s", LONGEST, "0s")
        if self.duration_ns and warmup_ns >= self.duration_ns:
            top.refuse("warmup", "must be shorter than the 'duration'")
        shells = commands.Commands(top, guest.read_memory(top), self.hosts,
                                   self.linux)
        for table in top.tables("command", commands.KEYS):
            shells.add(table, self.hosts.read(table, "host"),
                       traffic.read_start(table, self.duration_ns))
        machine = guest.read(top, shells.files)

        if not (sources or shells.commands):
            top.refuse(None, "has nothing to run; add a [[flow]], a "
                       "[[workload]], a [[request]], a [[collective]], a "
                       "[[trace]] or a [[command]]")
        if not (self.duration_ns or sources or
                any(not (command.background or command.setup)
                    for command in shells.commands)):
            top.refuse(None, "needs a 'duration', as all its commands are in "
                       "the background, or for the setup")
        return Declared(
            top.document, self.duration_ns, warmup_ns, self.seed, machine, mtu,
            sysctls, self.wiring.graph.kind, switches,
            [cable for cable in cables if cable.host is None
             or cable.host in self.hosts.mentioned],
            sources, changes, shells.commands, record.read(top, self.wiring))


def read(document: Document) -> Declared:
    return Reader(document).declared()
