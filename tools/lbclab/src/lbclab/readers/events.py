# SPDX-License-Identifier: GPL-2.0
"""[[event]]: settings that change while the experiment runs."""

from lbclab.readers import settings
from lbclab.readers.declared import Event, Settings
from lbclab.readers.hosts import Hosts
from lbclab.readers.table import Table
from lbclab.readers.traffic import LONGEST

MOST_EVENTS = 10_000
SWITCH = "lbc0"


def read(top: Table, hosts: Hosts, switch: Settings,
         ports: dict[int, Settings], duration_ns: int | None) -> list[Event]:
    """Each is checked against the settings that those before it leave."""
    tables = top.tables("event", None)
    if len(tables) > MOST_EVENTS:
        top.refuse("event", f"the limit is {MOST_EVENTS:,} events")
    port_words = {host: each.words for host, each in ports.items()}
    events = []
    for at_ns, table in sorted(((table.time("at", "0s", LONGEST), table)
                                for table in tables), key=lambda p: p[0]):
        if duration_ns and at_ns >= duration_ns:
            table.refuse("at", "must be before the end of the 'duration'")
        table.apart("port", "switch")
        if "port" not in table and "switch" not in table:
            table.refuse(None, f"needs a 'port', or switch = \"{SWITCH}\"")
        kind = "port" if "port" in table else "switch"
        Table(table.document, table.place, table.data,
              ["at", kind, *settings.names(kind)])
        changes = Table(table.document, table.place, {
            key: value for key, value in table.data.items()
            if key not in ("at", kind)}, None)
        if not changes.data:
            table.refuse(None, "changes no setting")
        for key in changes.data.keys() & settings.names("draining"):
            table.refuse(key, "cannot change under traffic, as the switch "
                         "would have to drain first")

        words = settings.given(changes)
        if kind == "switch":
            table.choice("switch", [SWITCH])
            switch = settings.of_switch(changes, switch.words)
            for given in port_words.values():
                settings.of_port(Table(table.document, table.place, {}, None),
                                 switch, given)
            events.append(Event(at_ns, None, words, switch.values))
            continue
        for host in hosts.read(table, "port"):
            port = settings.of_port(changes, switch, port_words.get(host, {}))
            port_words[host] = port.words
            events.append(Event(at_ns, host, words, port.values))
    return events
