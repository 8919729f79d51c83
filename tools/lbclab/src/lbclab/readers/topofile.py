# SPDX-License-Identifier: GPL-2.0
"""The topology files of HPCC, ConWeave and PowerTCP.

The first line counts the nodes, switches and links; PowerTCP's has the ToRs
before the links. Then come the switches' node numbers, and a line for each
link. The counts rule: what follows the links is not read.
"""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NoReturn

from lbclab import units
from lbclab.errors import BadInput
from lbclab.readers.graph import Graph, Node, check_size
from lbclab.readers.settings import Given
from lbclab.readers.text import read_text


def split(line: str) -> list[str]:
    """Where spaces or semicolons part the values, a comma is a decimal one."""
    line = re.sub(r"(?<=[0-9])[ \xa0](?=[^\W\d_])", "", line.replace('"', ""))
    if not re.search(r";|[^,\s]\s+[^,\s]", line):
        line = line.replace(",", " ")
    return line.replace(";", " ").split()


class TopologyFile:
    def __init__(self, path: Path) -> None:
        self.path, self.line = path, 1
        self.rows = self.read_rows(read_text(path))
        self.graph = Graph("file")
        self.nodes, switches, links = self.read_counts()
        self.read_switches(switches)
        for _, words in zip(range(links), self.rows):
            self.read_link(words)
        self.check_whole(links)

    def refuse_at(self, line: int, message: str) -> NoReturn:
        raise BadInput(f"{self.path}:{line}: {message}")

    def refuse(self, message: str) -> NoReturn:
        self.refuse_at(self.line, message)

    def read_rows(self, text: str) -> Iterator[list[str]]:
        for number, line in enumerate(text.split("\n"), 1):
            if words := split(line.partition("#")[0]):
                self.line = number
                yield words

    def read_counts(self) -> tuple[int, int, int]:
        words: list[str] = next(self.rows, [])
        if len(words) not in (3, 4) or not all(
                re.fullmatch("[0-9]{1,18}", word) for word in words):
            self.refuse("a topology begins with the numbers of its nodes, "
                        "switches and links, as in '66 1 65'")
        nodes, switches, *_, links = map(int, words)
        if not 0 < switches < nodes:
            self.refuse(f"it has {nodes:,} nodes and {switches:,} switches, "
                        "but needs a switch and a host")
        hosts = nodes - switches
        check_size(self.refuse, switches, hosts, links - hosts)
        return nodes, switches, links

    def number(self, word: str) -> int:
        if not re.fullmatch("[0-9]{1,9}", word) or int(word) >= self.nodes:
            self.refuse(f"a node must be 0 to {self.nodes - 1}, not "
                        f"'{word:.40}'")
        return int(word)

    def read_switches(self, count: int) -> None:
        words: list[str] = []
        while len(words) < count and (row := next(self.rows, None)):
            words += row
        if len(words) != count:
            self.refuse(f"the numbers of the {count} switches must follow the "
                        "first line, and then a new line begin")
        for word in words:
            if (name := f"s{self.number(word)}") in self.graph.switches:
                self.refuse(f"switch {word} is listed twice")
            self.graph.switches[name] = []

    def node(self, word: str) -> Node:
        number = self.number(word)
        return f"s{number}" if f"s{number}" in self.graph.switches else number

    def quantity(self, name: str, word: str, kind: units.Units) -> int:
        value = units.parse(word, kind)
        if value is None:
            self.refuse(f"cannot read the {name} '{word:.40}': "
                        + units.fault(word, kind))
        return value

    def read_link(self, words: list[str]) -> None:
        if len(words) != 5:
            self.refuse("a link has 5 values (two nodes, rate, delay and "
                        f"chance of loss), not {len(words)}")
        near, far, rate, delay, loss = words
        given = {"rate": str(self.quantity("rate", rate, units.RATE)),
                 "delay": f"{self.quantity('delay', delay, units.TIME)}ns"}
        chance, unit = units.split(loss) or self.refuse(
            f"cannot read the chance of loss '{loss:.40}'; write it as 0.001")
        if chance:
            given["loss"] = f"{chance:f}{unit}"
        refuse = partial(self.refuse_at, self.line)
        self.graph.add(self.node(near), self.node(far), refuse,
                       Given.at(refuse, given))

    def check_whole(self, links: int) -> None:
        graph = self.graph
        found = [*graph.hosts.values(), *graph.trunks.values()]
        if len(found) < links:
            self.refuse(f"the file is cut short: it has {len(found):,} of its "
                        f"{links:,} links")
        for node in range(self.nodes):
            if node not in graph.hosts and f"s{node}" not in graph.switches:
                self.refuse_at(1, f"the network is not connected: h{node} has "
                               f"none of the {links:,} links")
        graph.check_connected(partial(self.refuse_at, 1))


def read(path: Path) -> Graph:
    return TopologyFile(path).graph
