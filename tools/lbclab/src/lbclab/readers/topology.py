# SPDX-License-Identifier: GPL-2.0
"""[topology] and [[link]]: the network's graph."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import product

from lbclab.readers import settings, topofile
from lbclab.readers.graph import (LONE, MOST_HOSTS, MOST_SWITCHES, Graph, Link,
                                  Node, check_size, name_of)
from lbclab.readers.hosts import RANGE, Hosts
from lbclab.readers.settings import Given
from lbclab.readers.table import Table

UPLINK = {"uplink_rate": "rate", "uplink_delay": "delay"}
# The keys of each kind.
KINDS = {"leaf-spine": ["leaves", "spines", "hosts"], "fat-tree": ["k"],
         "dumbbell": ["hosts"],
         "single": ["leaves", "spines", "hosts", "k", "file"]}
KEYS = ["kind", *KINDS["single"], *UPLINK]
# Of a [[link]], beside its settings.
ENDS = ["from", "to"]

# In a file, the hosts' numbers may come after the switches'.
HOST_NUMBERS = MOST_HOSTS + MOST_SWITCHES
LARGEST_COUNT = 10**9
SWITCH_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_-]*")
# No netdev of the guest can have these names.
TAKEN_NAMES = ["lo", "all", "default"]


def numbered(name: str, count: int) -> list[str]:
    return [f"{name}{n}" for n in range(count)]


class Topology:
    def __init__(self, table: Table) -> None:
        self.table, self.refuse = table, partial(table.refuse, None)

    def count(self, key: str) -> int:
        if key not in self.table:
            self.table.must(key, "a whole number")
        return self.table.whole(key, 1, LARGEST_COUNT)

    def graph(self, kind: str, edges: Sequence[str], hosts: int,
              others: Sequence[str],
              trunks: Iterable[tuple[str, str]]) -> Graph:
        graph = Graph(kind, {name: [] for name in (*edges, *others)})
        for host in range(hosts * len(edges)):
            graph.add(host, edges[host // hosts], self.refuse)
        for near, far in trunks:
            graph.add(near, far, self.refuse)
        return graph

    def leaf_spine(self) -> Graph:
        leaves, spines, hosts = map(self.count, KINDS["leaf-spine"])
        check_size(self.refuse, leaves + spines, leaves * hosts, 0)
        lower, upper = numbered("leaf", leaves), numbered("spine", spines)
        return self.graph("leaf-spine", lower, hosts, upper,
                          product(lower, upper))

    def half_k(self) -> int:
        if (k := self.count("k")) % 2:
            self.table.must("k", "even, as half of a switch's ports lead up")
        return k // 2

    def fat_tree(self) -> Graph:
        """Of k pods. Each pod's Nth agg has the Nth group of cores."""
        half = self.half_k()
        check_size(self.refuse, 5 * half**2, 2 * half**3, 0)
        edges, aggs = (numbered(name, 2 * half**2) for name in ("edge", "agg"))
        cores = numbered("core", half**2)
        ways = list(product(range(len(edges)), range(half)))
        return self.graph("fat-tree", edges, half, aggs + cores, [
            *((edges[n], aggs[n - n % half + up]) for n, up in ways),
            *((aggs[n], cores[n % half * half + up]) for n, up in ways)])

    def dumbbell(self) -> Graph:
        check_size(self.refuse, 2, 2 * self.count("hosts"), 0)
        return self.graph("dumbbell", ["left", "right"], self.count("hosts"),
                          [], [("left", "right")])

    def file(self) -> Graph:
        table = self.table
        graph = topofile.read(table.path(table.text("file", "a file's name")))
        given = [link.layers[0].words for link in graph.hosts.values()]
        # The switches' own would only stand in the way of [switch] jitter.
        graph.defaults = {"delay": min((each["delay"] for each in given),
                                       key=lambda word: int(word[:-2]))}
        return graph

    def single(self) -> Graph:
        """The hosts that the other keys give, with their cables."""
        table = self.table
        table.apart("file", "k", "leaves")
        if "file" in table:
            whole = self.file()
            graph = Graph("single", defaults=whole.defaults)
            for host, link in whole.hosts.items():
                graph.add(host, LONE, link.refuse, *link.layers)
            return graph
        hosts = (2 * self.half_k() ** 3 if "k" in table else self.count(
            "hosts") * (self.count("leaves") if "leaves" in table else 1))
        check_size(self.refuse, 1, hosts, 0)
        return self.graph("single", [LONE], hosts, [], [])

    def kind(self) -> str:
        """A case or a --set may leave the keys of another kind behind."""
        table = self.table
        if "kind" not in table and "file" not in table:
            self.refuse(f"needs a 'kind' ({', '.join(KINDS)}), or a 'file'")
        changed = [key for key in ("kind", "file")
                   if (*table.place, key) in table.document.changes]
        kind = table.choice("kind", list(KINDS)) if "kind" in table else "file"
        if changed == ["file"] and kind != "single":
            kind = "file"
        for key in table.data if not changed else []:
            if key not in ("kind", *KINDS.get(kind, ["file"]), *UPLINK):
                table.refuse(key, "cannot go with " + (
                    "'file'" if kind == "file" else f'kind = "{kind}"'))
        return kind

    def uplink(self, key: str) -> Given:
        table, name = self.table, UPLINK[key]
        return Given.at(partial(table.refuse, key),
                        {name: settings.word(table, key, name)})

    def read(self) -> Graph:
        graph = {"leaf-spine": self.leaf_spine, "fat-tree": self.fat_tree,
                 "dumbbell": self.dumbbell, "single": self.single,
                 "file": self.file}[self.kind()]()
        uplinks = [self.uplink(key) for key in UPLINK if key in self.table]
        for link in graph.trunks.values():
            link.layers += uplinks
        return graph


def nodes(table: Table, key: str) -> Sequence[Node]:
    """One switch, or hosts."""
    value = table.data.get(key)
    if not isinstance(value, list):
        value = table.text(key, 'a host, as in "h0", or a switch\'s name')
        if not RANGE.fullmatch(value.partition(",")[0]):
            if not SWITCH_NAME.fullmatch(value) or value in TAKEN_NAMES:
                table.must(key, "a host, or a switch's name of letters, "
                           "digits, '_' and '-' that begins with a letter",
                           "Linux keeps that name" * (value in TAKEN_NAMES))
            return [value]
    return Hosts(range(HOST_NUMBERS), "the last that can be is "
                 f"{HOST_NUMBERS - 1}").read(table, key)


def ends(table: Table) -> Iterable[tuple[Node, Node]]:
    return product(nodes(table, "from"), nodes(table, "to"))


def own_settings(table: Table) -> Given:
    return settings.given(table.without(*ENDS))


def changed_links(graph: Graph, table: Table, near: Node,
                  far: Node) -> list[Link]:
    """A [[link]] for a whole network still fits when a case makes it single.
    """
    hosts = [end for end in (near, far) if isinstance(end, int)]
    if graph.kind == "single" and not hosts:
        table.note(f"The one switch has no trunk, so the [[link]] from {near} "
                   f"to {far} is left out.")
        return []
    return ((graph.between(hosts[0], LONE) if graph.kind == "single"
             and not hosts[1:] else graph.between(near, far))
            or table.refuse(None, "the [topology] has no cable between "
                            f"{name_of(near)} and {name_of(far)}; beside it, "
                            "a [[link]] changes one of its cables"))


def read(top: Table) -> Graph | None:
    """Nothing if the experiment has just a switch, and the hosts it mentions.
    """
    tables = top.tables("link", [*ENDS, *settings.names("port")])
    if "topology" in top:
        graph = Topology(top.table("topology", KEYS)).read()
        for table in tables:
            given = own_settings(table)
            for near, far in ends(table):
                for link in changed_links(graph, table, near, far):
                    link.layers.append(given)
        return graph
    if not tables:
        return None

    graph = Graph("links")
    for table in tables:
        given = own_settings(table)
        for near, far in ends(table):
            graph.add(near, far, partial(table.refuse, None), given)
    if not graph.hosts:
        top.refuse("link", "the network has no host; hosts are h0, h1 and so "
                   "on")
    graph.check_connected(partial(top.refuse, "link"))
    return graph
