# SPDX-License-Identifier: GPL-2.0
"""The settings of each switch and cable, at the start and after each change.

With a topology, a switch's rate is that of its cables by default. The module
allows no port above its switch, so there it gets the greatest of its cables'
rates, and each port a rate of its own.
"""

import re
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from functools import partial

from lbclab import units
from lbclab.readers import classes, settings, topology
from lbclab.readers.declared import Cable, Port, Settings, Step, Switch
from lbclab.readers.graph import LONE, MOST_PORTS, Graph, Link
from lbclab.readers.hosts import RANGE, Hosts, spanned
from lbclab.readers.settings import Given, merged
from lbclab.readers.spelling import choose
from lbclab.readers.table import Table

# Where the lab's defaults are not the module's.
DEFAULTS = {"tick_us": "0", "ageing_time": "1000000", "memory_limit": "64gb",
            "cable_memory": "64gb"}

# A trunk that has none of its own takes the greater of its switches'.
INHERITED = ["delay", "jitter", "loss"]


def is_glob(name: str) -> bool:
    return bool(re.search(r"[*?[]", name))


def amount(value: int | str) -> float:
    """Of a time, or of a chance such as 0.1%."""
    return float((units.split(str(value)) or [0])[0])


class Wiring:
    # While an event is checked, whatever does not fit is its fault.
    culprit: Sequence[Given] = ()

    def __init__(self, top: Table, seed: int) -> None:
        graph = topology.read(top)
        self.is_lone = not graph
        self.graph = graph or Graph("single", {LONE: []})
        self.classes = dict.fromkeys(self.graph.switches, classes.read(top))
        self.layers = self.read_switches(top, seed)
        self.nominal = {name: self.resolve(name, {}) for name in self.layers}
        if graph:
            self.hosts = Hosts(graph.hosts, "the network's hosts are "
                               + spanned(graph.hosts), graph.hosts)
        else:
            ports = self.nominal[LONE].values["ports"]
            self.hosts = Hosts(range(ports), f"the switch has {ports} ports, "
                               f"so hosts are 0 to {ports - 1}; raise 'ports' "
                               "in [switch]")
            for host in range(ports):
                self.graph.add(host, LONE, partial(top.refuse, None))
        self.read_ports(top)
        self.links = {link.name: link for link in [
            *(self.graph.hosts[host] for host in sorted(self.graph.hosts)),
            *self.graph.trunks.values()]}
        self.numbers = {name: self.number_ports(name) for name in self.layers}
        self.switches = {name: self.make_switch(name) for name in self.layers}
        self.cables = {name: self.make_cable(link)
                       for name, link in self.links.items()}

    def matching(self, pattern: str) -> list[str]:
        return [name for name in self.graph.switches
                if fnmatchcase(name, pattern)]

    def no_switch(self, pattern: str) -> str:
        return (f"there is no switch '{pattern:.80}'; "
                + choose(pattern, self.graph.switches))

    def read_switches(self, top: Table, seed: int) -> dict[str, list[Given]]:
        """[switch], then the patterns in their order, and then the name."""
        table, keys = top.table("switch", None), settings.names("switch")
        named = [key for key, value in table.data.items()
                 if isinstance(value, dict)]
        common = table.without(*named, keys=keys)
        defaults = DEFAULTS | {"seed": str(seed)} | self.graph.defaults
        if not self.is_lone:
            defaults["mode"] = "ethernet"
        first = [Given(defaults, common.refuse), settings.given(common)]
        layers = {name: first.copy() for name in self.graph.switches}
        for key in sorted(named, key=is_glob, reverse=True):
            own = table.table(key, [*keys, "class"]) if key != "class" else (
                table.refuse(key, "write [class.N] for every switch, or "
                             "[switch.NAME.class.N]"))
            given = settings.given(own.without("class", keys=keys))
            own_classes = classes.read(own)
            names = self.matching(key)
            if not names and self.graph.kind == "single" and not self.is_lone:
                table.note(f"The one switch is {LONE}, so [switch.{key}] is "
                           "left out.")
            elif not names:
                table.refuse(key, self.no_switch(key))
            for name in names:
                layers[name].append(given)
                self.classes[name] = classes.joined(self.classes[name],
                                                    own_classes)
        return layers

    def read_ports(self, top: Table) -> None:
        tables = top.table("port", None)
        for key in tables.data:
            given = settings.given(tables.table(key, settings.names("port")))
            for host in self.hosts.parse(tables, key, key):
                self.graph.hosts[host].layers.append(given)

    def number_ports(self, switch: str) -> dict[str, int]:
        """By their cables' names: the hosts' first, and then the trunks."""
        links, nominal = self.graph.switches[switch], self.nominal[switch]
        most = (nominal.values["ports"] if "ports" in nominal.words
                else MOST_PORTS)
        if links[most:]:
            links[most].refuse(
                f"{switch} has {len(links):,} links, and " + (
                    f"only {most} ports; raise 'ports' in [switch], or leave "
                    "it out" if most < MOST_PORTS else
                    f"a switch can have {MOST_PORTS:,}"))
        return {link.name: number for number, link in enumerate(sorted(
            links, key=lambda link: (isinstance(link.near, str),
                                     isinstance(link.near, int)
                                     and link.near)))}

    def resolve(self, switch: str, also: dict[str, str]) -> Settings:
        layers = self.layers[switch]
        return settings.of_switch(merged(layers) | also,
                                  self.culprit or layers)

    def rate_of(self, link: Link) -> int:
        word = merged(link.layers).get("rate", "auto")
        if word == "auto":
            return min(int(self.nominal[switch].values["rate"])
                       for switch in link.switches)
        return int(settings.of_switch(
            {"rate": word}, self.culprit or link.layers).values["rate"])

    def make_switch(self, name: str) -> Switch:
        links, nominal = self.graph.switches[name], self.nominal[name]
        its = classes.resolve(name, nominal, self.classes[name], self.culprit)
        if self.is_lone:
            return Switch(name, nominal, its)
        rates = list(map(self.rate_of, links))
        if "rate" in nominal.words:
            rates.append(nominal.values["rate"])
        switch = Switch(name, self.resolve(name, {
            "ports": nominal.words.get("ports", str(max(len(links), 2))),
            "rate": str(max(rates))}), its)
        self.graph.check_names(name, switch.ports)
        return switch

    def make_cable(self, link: Link) -> Cable:
        words = merged(link.layers)
        if not self.is_lone:
            words["rate"] = str(self.rate_of(link))
        switches = [self.switches[name] for name in link.switches]
        inherited = {}
        for key in INHERITED:
            ends = [switch.settings for switch in switches]
            if (words.get(key, "auto") == "auto"
                    and ends[0].values[key] != ends[-1].values[key]):
                inherited[key] = max(
                    ends, key=lambda end: amount(end.values[key])).words[key]
        where = "" if self.is_lone else f"on {link.name}, "
        return Cable(
            link.name, link.near if isinstance(link.near, int) else None,
            tuple(Port(switch, self.numbers[switch.name][link.name], Settings(
                words, settings.of_port(
                    switch.settings, words | inherited, self.culprit
                    or self.layers[switch.name] + link.layers, where)))
                  for switch in switches))

    def cable(self, table: Table, key: str, text: str) -> str:
        """Its name in the results. That of a host's cable is the host's."""
        if RANGE.fullmatch(text):
            host, *others = self.hosts.parse(table, key, text)
            if others:
                table.refuse(key, f"'{text}' is more than one cable")
            return f"h{host}"
        found = self.graph.named(text)
        if found[1:]:
            table.refuse(key, f"'{text}' could be " + " or ".join(
                link.name for link in found))
        if not found:
            table.refuse(key, f"there is no cable '{text:.80}'; "
                         + choose(text, [*self.graph.trunks, *(
                             f"h{host}" for host in self.graph.hosts)]))
        if isinstance(found[0].near, int):
            self.hosts.mentioned.add(found[0].near)
        return found[0].name

    def refresh(self, switches: Iterable[str], links: Iterable[Link],
                own: Step) -> list[Step]:
        """Return the steps that take the guest there: `own`, and any rates.

        A switch gets faster before its ports do, and slower after them.
        """
        before: list[Step] = []
        rates: list[Step] = []
        after: list[Step] = []
        for name in switches:
            old, new = self.switches[name], self.make_switch(name)
            self.switches[name] = new
            if not self.is_lone and old.rate != new.rate:
                (before if new.rate > old.rate else after).append(
                    Step(name, None, {"rate": str(new.rate)}))
        for link in links:
            was = self.cables[link.name].ends[0]
            self.cables[link.name] = self.make_cable(link)
            port = self.cables[link.name].ends[0]
            if not self.is_lone and was.rate != port.rate:
                rates.append(Step(port.switch.name, port.number,
                                  {"rate": str(port.rate)}))
        if not self.is_lone:
            own = own._replace(words={key: word for key, word
                                      in own.words.items() if key != "rate"})
        return [*before, *[own] * bool(own.words), *rates, *after]

    def change_switch(self, name: str, given: Given) -> list[Step]:
        self.culprit = [given]
        self.layers[name] = [Given(merged([*self.layers[name], given]),
                                   given.refuse)]
        self.nominal[name] = self.resolve(name, {})
        links = self.graph.switches[name]
        # Its trunks may come to be faster than the switches at their far ends.
        switches = dict.fromkeys(end for link in links for end in link.switches
                                 ) if "rate" in given.words else [name]
        return self.refresh(switches, links, Step(name, None, given.words))

    def change_class(self, name: str, number: int, given: Given) -> list[Step]:
        self.culprit, before = [given], self.classes[name]
        self.classes[name] = {**before, number: [Given(
            merged([*before.get(number, []), given]), given.refuse)]}
        self.switches[name] = self.make_switch(name)
        return [Step(name, None, given.words, number)]

    def change_cable(self, name: str, given: Given) -> list[Step]:
        self.culprit, link = [given], self.links[name]
        link.layers = [Given(merged([*link.layers, given]), given.refuse)]
        first, *others = (Step(end.switch.name, end.number, given.words)
                          for end in self.cables[name].ends)
        steps = self.refresh(link.switches, [link], first)
        # The far end shares the cable's settings, but has its own queue.
        words = {key: word for key, word in given.words.items()
                 if key not in ("rate", "carrier", *INHERITED)}
        return steps + [step._replace(words=words) for step in others if words]
