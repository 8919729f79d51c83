# SPDX-License-Identifier: GPL-2.0
"""[record]: what is sampled and captured. None of it changes the experiment.
"""

from collections.abc import Iterator

from lbclab.readers.declared import Captures, Record
from lbclab.readers.hosts import RANGE
from lbclab.readers.table import Table
from lbclab.readers.traffic import LONGEST
from lbclab.readers.wiring import Wiring

KEYS = ["interval", "tcp", "pcap", "snaplen"]

MOST_CAPTURES = 256

# As in tcpdump, this is the default, the most, and what 0 stands for.
WHOLE_FRAMES = 262144


def cables(table: Table, wiring: Wiring) -> Iterator[str]:
    """A list of them; or, as --set gives it, a string with commas."""
    given = table.data.get("pcap", [])
    items = given if isinstance(given, list) else [given]
    if not all(type(item) in (str, int) for item in items):
        table.must("pcap", 'a list of cables, such as ["h0", "leaf0-spine1"]')
    there = set(wiring.hosts.mentioned)
    for text in filter(None, map(str.strip,
                                 ",".join(map(str, items)).split(","))):
        if not RANGE.fullmatch(text):
            yield wiring.cable(table, "pcap", text)
            continue
        for host in wiring.hosts.parse(table, "pcap", text):
            if host not in there:
                table.refuse("pcap", f"there is no h{host}, as nothing else "
                             "in the experiment names it")
            yield f"h{host}"


def captures(table: Table, wiring: Wiring) -> Captures:
    names = tuple(dict.fromkeys(cables(table, wiring)))
    if len(names) > MOST_CAPTURES:
        table.refuse("pcap", f"the limit is {MOST_CAPTURES} cables, and these "
                     f"are {len(names):,}")
    return Captures(names, table.size("snaplen", "0b", f"{WHOLE_FRAMES}b", "0")
                    or WHOLE_FRAMES)


def read(top: Table, wiring: Wiring) -> Record:
    """After all else, which decides what hosts there are."""
    table = top.table("record", KEYS)
    return Record(table, table.time("interval", "1us", LONGEST)
                  if "interval" in table else None,
                  table.flag("tcp") if "tcp" in table else None,
                  captures(table, wiring))
