# SPDX-License-Identifier: GPL-2.0
"""[[event]]: settings that change while the experiment runs."""

from collections.abc import Iterator

from lbclab.readers import classes, settings
from lbclab.readers.declared import Event
from lbclab.readers.table import Table
from lbclab.readers.traffic import LONGEST
from lbclab.readers.wiring import Wiring

MOST_EVENTS = 10_000
TARGETS = ["port", "link", "switch"]


def read_changes(table: Table, target: str) -> settings.Given:
    changes = table.without("at", target, keys=settings.names(
        "switch" if target == "switch" else "port"))
    if not changes.data:
        table.refuse(None, "changes no setting")
    for key in changes.data.keys() & settings.names("draining"):
        table.refuse(key, "cannot change under traffic, as the switch would "
                     "have to drain first")
    return settings.given(changes)


def switches(table: Table, wiring: Wiring) -> list[str]:
    pattern = table.text("switch", "a switch's name", "*")
    return wiring.matching(pattern) or table.refuse("switch",
                                                    wiring.no_switch(pattern))


def read_of_class(table: Table, at_ns: int, wiring: Wiring) -> Iterator[Event]:
    """Without a 'switch', it is for them all."""
    table.apart("class", "port", "link")
    number = table.whole("class", 0, classes.MOST_CLASSES - 1)
    given = classes.given(table.without("at", "class", "switch",
                                        keys=settings.names("class")))
    if not given.words:
        table.refuse(None, "changes no setting")
    for name in switches(table, wiring):
        steps = wiring.change_class(name, number, given)
        yield Event(at_ns, name, None, given.words,
                    wiring.switches[name].classes.settings[number].values,
                    steps, number)


def read_event(table: Table, at_ns: int, wiring: Wiring) -> Iterator[Event]:
    if "class" in table:
        yield from read_of_class(table, at_ns, wiring)
        return
    table.apart(*TARGETS)
    if not any(target in table for target in TARGETS):
        table.refuse(None, "needs a 'port', a 'link', a 'switch' or a 'class'")
    if "switch" in table:
        given = read_changes(table, "switch")
        for name in switches(table, wiring):
            steps = wiring.change_switch(name, given)
            yield Event(at_ns, name, None, given.words,
                        wiring.nominal[name].values, steps)
        return

    given = read_changes(table, "port" if "port" in table else "link")
    for name in ([f"h{host}" for host in wiring.hosts.read(table, "port")]
                 if "port" in table else [wiring.cable(
                     table, "link", table.text("link", "a cable's name"))]):
        steps = wiring.change_cable(name, given)
        yield Event(at_ns, None, name, given.words,
                    wiring.cables[name].ends[0].settings.values, steps)


def read(top: Table, wiring: Wiring, duration_ns: int | None) -> list[Event]:
    """Each is checked against the settings that those before it leave."""
    tables = top.tables("event", None)
    if len(tables) > MOST_EVENTS:
        top.refuse("event", f"the limit is {MOST_EVENTS:,} events")
    events: list[Event] = []
    for at_ns, table in sorted(((table.time("at", "0s", LONGEST), table)
                                for table in tables), key=lambda p: p[0]):
        if duration_ns and at_ns >= duration_ns:
            table.refuse("at", "must be before the end of the 'duration'")
        events += read_event(table, at_ns, wiring)
    return events
