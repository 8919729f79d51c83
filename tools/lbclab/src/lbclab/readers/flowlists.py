# SPDX-License-Identifier: GPL-2.0
"""Lists of flows, as HPCC, ConWeave and htsim have them, or as plain CSV."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import NoReturn

from lbclab.errors import BadInput
from lbclab.readers import cdf, csvtext
from lbclab.readers.demand import ListedFlow, Trigger
from lbclab.readers.sizes import MOST_SIZE
from lbclab.readers.text import read_text

FORMATS = ["csv", "hpcc", "conweave", "htsim"]
CSV_COLUMNS = ["src", "dst", "size", "start_ns"]
COLUMNS = {"hpcc": ["src", "dst", "priority", "port", "size", "start"],
           "conweave": ["src", "dst", "priority", "size", "start"]}
HPCC_ENDLESS = 10**12

HTSIM_KEYS = ["id", "size", "start", "trigger", "send_done_trigger",
              "recv_done_trigger", "prio"]
HTSIM_COUNTS = ["Nodes", "Connections", "Triggers"]


class FlowList:
    def __init__(self, path: Path, dialect: str,
                 unit_ns: Decimal | None) -> None:
        self.path, self.dialect, self.unit_ns = path, dialect, unit_ns
        self.text = read_text(path)
        self.line = 0
        self.flows: list[ListedFlow] = []
        self.triggers: dict[int, Trigger] = {}
        {"csv": self.read_csv, "htsim": self.read_htsim}.get(
            dialect, self.read_counted)()
        if not self.flows:
            raise BadInput(f"{path} has no flow")

    def refuse(self, message: str) -> NoReturn:
        raise BadInput(f"{self.path}:{self.line}: {message}")

    def lines(self) -> Iterator[str]:
        """Those that are neither empty nor comments."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if line.partition("#")[0].strip(",; \t\xa0"):
                self.line = number
                yield line.partition("#")[0].strip()

    def whole(self, name: str, text: str) -> int:
        if text.isascii() and text.isdecimal() and len(text) < 20:
            return int(text)
        # A spreadsheet may have grouped its digits.
        if self.dialect == "csv":
            try:
                value, has_unit = cdf.parse_size(text)
                if value < 2**53 and not value % 1 and (name == "size"
                                                        or not has_unit):
                    return int(value)
            except ValueError as error:
                if "thousands" in str(error):
                    self.refuse(f"{name}: {error}")
        self.refuse(f"{name} must be a whole number, not '{text:.40}'"
                    + f"; is the format not {self.dialect}?" * (
                        self.dialect in COLUMNS))

    def time(self, text: str, usual_ns: int | None) -> int:
        if self.dialect == "csv" and self.unit_ns is None:
            return self.whole("start_ns", text)
        if not cdf.NUMBER.fullmatch(text):
            self.refuse(f"a start must be a number, not '{text:.40}'")
        unit = self.unit_ns or usual_ns
        if Decimal(text) and not unit:
            self.refuse("htsim's starts are in picoseconds in some files, and "
                        'in microseconds in others; set time_unit = "ps" or '
                        '"us"')
        return round(Decimal(text) * (unit or 0))

    def add(self, flow: ListedFlow) -> None:
        if flow.src == flow.dst:
            self.refuse(f"host {flow.src} cannot send to itself")
        if flow.size is not None and not 0 < flow.size <= MOST_SIZE:
            self.refuse(f"a size must be 1 to {MOST_SIZE:,} bytes")
        self.flows.append(flow)

    def add_row(self, row: dict[str, str], start_ns: int) -> None:
        src, dst, size = (self.whole(name, row[name])
                          for name in ("src", "dst", "size"))
        endless = self.dialect in COLUMNS and size == HPCC_ENDLESS
        self.add(ListedFlow(self.line, src, dst, None if endless else size,
                            start_ns))

    def read_csv(self) -> None:
        lines = self.lines()
        for line in islice(lines, csvtext.HEADER_WITHIN):
            separator, names, lacking = csvtext.header(line, CSV_COLUMNS)
            if not lacking:
                break
        else:
            raise BadInput(f"{self.path}:1: it has no header with the columns "
                           f"{', '.join(CSV_COLUMNS)}; if it is another "
                           f"tool's, set 'format' to {', '.join(FORMATS[1:])}")
        if any(names.count(name) > 1 for name in CSV_COLUMNS):
            self.refuse("two columns have the same name")
        for line in lines:
            try:
                values = csvtext.fields(line, separator)
            except csv.Error as error:
                self.refuse(str(error))
            row = dict(zip(names, values))
            if not all(map(row.get, CSV_COLUMNS)) or any(values[len(names):]):
                self.refuse("the row does not fit the header; is the file cut "
                            "short?")
            row |= {end: row[end].removeprefix("h") for end in ("src", "dst")}
            self.add_row(row, self.time(row["start_ns"], 1))

    def read_counted(self) -> None:
        """The count rules: whatever follows those flows is not read."""
        names, lines = COLUMNS[self.dialect], self.lines()
        count = self.whole("the first line, a count of the flows,",
                           next(lines, ""))
        for _, line in zip(range(count), lines):
            words = line.split()
            if len(words) != len(names):
                self.refuse(f"a flow of {self.dialect} has {len(names)} "
                            f"values ({', '.join(names)}), not {len(words)}")
            row = dict(zip(names, words))
            self.add_row(row, self.time(row["start"], 10**9))
        if len(self.flows) < count:
            self.refuse(f"the file is cut short: it has {len(self.flows):,} "
                        f"of its {count:,} flows")

    def pairs(self, words: list[str], keys: list[str]) -> dict[str, str]:
        found = dict(zip(words[::2], words[1::2]))
        if 2 * len(found) != len(words) or not found.keys() <= set(keys):
            self.refuse("it must go on with pairs of a word and its value; "
                        f"the words are {', '.join(keys)}")
        return found

    def read_connection(self, ends: list[str], words: list[str]) -> None:
        pairs = self.pairs(words, HTSIM_KEYS)
        if "size" not in pairs or ("start" in pairs) == ("trigger" in pairs):
            self.refuse("a connection needs a size, and a start or a trigger")
        src, dst = (self.whole("a node", end) for end in ends)
        trigger, sent, received = (
            self.whole(key, pairs[key]) if key in pairs else None
            for key in HTSIM_KEYS[3:6])
        self.add(ListedFlow(self.line, src, dst,
                            self.whole("size", pairs["size"]) or None,
                            self.time(pairs.get("start", "0"), None),
                            trigger, sent, received))

    def read_trigger(self, words: list[str]) -> None:
        kinds = [word for word in words
                 if word in ("oneshot", "multishot", "barrier")]
        pairs = self.pairs([word for word in words if word not in kinds],
                           ["id", "count"])
        if len(kinds) != 1 or "id" not in pairs or (
                "count" in pairs) != (kinds == ["barrier"]):
            self.refuse("a trigger needs an id, and oneshot, multishot or "
                        "barrier count K")
        number = self.whole("id", pairs["id"])
        count = self.whole("count", pairs.get("count", "1"))
        if number in self.triggers or not count:
            self.refuse("a trigger needs its own id, and a count above 0")
        self.triggers[number] = Trigger(count, kinds == ["multishot"])

    def check_triggers(self) -> None:
        """Every flow must come to start."""
        waiting: dict[int, list[ListedFlow]] = defaultdict(list)
        for flow in self.flows:
            self.line = flow.line
            for number in set(flow[-3:]) - {None, *self.triggers}:
                self.refuse(f"the file has no trigger {number}")
            if flow.trigger is not None:
                waiting[flow.trigger].append(flow)
        started = [flow for flow in self.flows if flow.trigger is None]
        firings = Counter[int]()
        for flow in started:
            for fired in (flow.when_sent, flow.when_received):
                if fired is None or flow.size is None:
                    continue
                firings[fired] += 1
                count, in_turn = self.triggers[fired]
                if firings[fired] >= count:
                    started += waiting[fired][:1 if in_turn else None]
                    del waiting[fired][:1 if in_turn else None]
        for flow in sorted(set(self.flows) - set(started)):
            self.line = flow.line
            self.refuse(f"this flow would never start: trigger {flow.trigger} "
                        "is not fired often enough, or is in a circle")

    def read_htsim(self) -> None:
        counts: dict[str, int] = {}
        for line in self.lines():
            first, *words = line.split()
            if first in HTSIM_COUNTS and len(words) == 1:
                counts[first] = self.whole(first, words[0])
            elif "Connections" not in counts:
                self.refuse("a file of htsim opens with 'Nodes N' and "
                            "'Connections C'")
            elif ends := re.fullmatch(r"(\S+)->(\S+)", first):
                self.read_connection(list(ends.groups()), words)
            elif first == "trigger":
                self.read_trigger(words)
            else:
                self.refuse("it is neither a connection, as in 0->1, nor a "
                            "trigger")
        for name, found in ("Connections", self.flows), ("Triggers",
                                                         self.triggers):
            if counts.get(name, 0) != len(found):
                self.refuse(f"the file declares {counts.get(name, 0):,} "
                            f"{name.lower()} and has {len(found):,}; if it is "
                            "not cut short, mend that line")
        self.check_triggers()
