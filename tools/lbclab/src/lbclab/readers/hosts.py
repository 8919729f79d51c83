# SPDX-License-Identifier: GPL-2.0
"""Hosts, as numbers, ranges and lists."""

import re
from collections.abc import Collection, Iterable

from lbclab.readers.table import Table

RANGE = re.compile(r"\s*h?([0-9]{1,9})\s*(?:[-\u2013]\s*h?([0-9]{1,9})\s*)?")

# In a command: h2, h{1..4} or 10.0.0.3, but not the option -h2.
NAME = re.compile(r"(?<![\w/.$-])h(?:(0|[1-9][0-9]{0,3})\b"
                  r"|\{([0-9]{1,4})\.\.([0-9]{1,4})\})", re.ASCII)
URL = re.compile(r"://(?=h)")
ADDRESS = re.compile(r"(?<![0-9.])10\.0\.([0-5])\.([0-9]{1,3})(?![0-9.])")


def spanned(hosts: Iterable[int]) -> str:
    """As in "0 to 3, 7"."""
    runs: list[list[int]] = []
    for host in sorted(hosts):
        if runs and runs[-1][-1] == host - 1:
            runs[-1][1:] = [host]
        else:
            runs.append([host])
    return ", ".join(" to ".join(map(str, run)) for run in runs[:8]
                     ) + ", and so on" * bool(runs[8:])


class Hosts:
    """One of those that are possible exists once it has been mentioned."""

    def __init__(self, possible: Collection[int], which: str,
                 mentioned: Iterable[int] = ()) -> None:
        # `which` ends a message that refuses any other.
        self.possible, self.which = possible, which
        self.mentioned = set(mentioned)

    def parse(self, table: Table, key: str, text: str) -> list[int]:
        hosts: list[int] = []
        for part in text.split(","):
            match = RANGE.fullmatch(part)
            if not match or int(match[1]) > int(match[2] or match[1]):
                table.refuse(key, "must be a host's number, or ranges and "
                             f"lists such as \"1-4,7\", not '{text:.80}'")
            span = range(int(match[1]), int(match[2] or match[1]) + 1)
            for host in reversed(span):
                if host not in self.possible:
                    table.refuse(key, f"there is no host {host}: {self.which}")
            hosts += span
            if len(set(hosts)) < len(hosts):
                table.refuse(key, f"names a host twice in '{text:.80}'")
        self.mentioned.update(hosts)
        return hosts

    def notice(self, text: str) -> None:
        """Of a command or its files. What can be no host is something else."""
        found = {int(high) * 256 + int(low) - 1
                 for high, low in ADDRESS.findall(text) if int(low) < 256}
        for one, *ends in set(NAME.findall(URL.sub(" ", text))):
            first, last = sorted(int(one or end) for end in ends)
            found.update(range(first, last + 1))
        self.mentioned.update(host for host in found if host in self.possible)

    def read(self, table: Table, key: str) -> list[int]:
        value = table.data.get(key)
        text = (",".join(map(str, value)) if isinstance(value, list) else
                table.text(key, "a host's number, or a range such as \"1-4\""))
        return self.parse(table, key, text)
