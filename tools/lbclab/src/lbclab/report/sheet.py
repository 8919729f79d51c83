# SPDX-License-Identifier: GPL-2.0
"""Read columns of numbers by name from CSV, however a spreadsheet saved it.

A file is read in blocks. NumPy takes a block that is just as lbc wrote it. Any
other goes field by field, which is slower, and can say what is wrong where.
"""

import csv
import enum
import io
import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import TextIO

import numpy as np
from numpy.typing import NDArray

from lbclab.readers import csvtext

from . import files
from .errors import ReportError

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

BLOCK_BYTES = 1 << 22
# A PORT that says "all" reads as ALL. An empty field reads as NaN, but is
# BLANK on its way through NumPy, so that one that says "nan" is noticed.
ALL, BLANK = -1, -2
LARGEST = 2.0 ** 64


class Kind(enum.Enum):
    COUNT = "a count"
    SECONDS = "a number of seconds"
    PORT = "a port's number or 'all'"
    NAME = "a name"


class Names(dict[str, int]):
    """Each name in a column, with the number that stands for it there."""

    def __missing__(self, name: str) -> int:
        return self.setdefault(name, len(self))

    def of(self, word: str) -> int:
        return self[csvtext.unguarded(word.strip())]


@dataclass(frozen=True)
class Layout:
    """What a kind of file holds. `kind` gives None for a column to skip."""
    what: str
    required: list[str]
    kind: Callable[[str], Kind | None]


@dataclass
class Sheet:
    path: Path
    columns: dict[str, Floats] = field(default_factory=dict)
    lines: NDArray[np.int64] = field(default_factory=lambda: np.arange(0))
    # The first row as text.
    first: dict[str, str] = field(default_factory=dict)
    names: Names = field(default_factory=Names)
    # The columns that lost digits to a form such as 1.23457E+11.
    rounded: set[str] = field(default_factory=set)

    def error(self, line: int, cause: str) -> ReportError:
        return ReportError(f"{self.path}: line {line}: {cause}")

    def refuse(self, rows: Mask, cause: str) -> None:
        """Fail at the first of these rows, if there is one."""
        if rows.any():
            raise self.error(int(self.lines[rows].min()), cause)

    def only(self, rows: NDArray[np.intp]) -> "Sheet":
        return replace(self, lines=self.lines[rows], columns={
            name: values[rows] for name, values in self.columns.items()})

    def split(self, column: str) -> dict[str, "Sheet"]:
        """The rows of each name in a column, in the order of the file."""
        codes = self.columns.pop(column, np.zeros(1))
        names = list(self.names) or [""]
        if not len(codes) or (codes == codes[0]).all():
            return {names[int(codes[0]) if len(codes) else 0]: self}
        order = np.argsort(codes, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
        return {names[int(codes[rows[0]])]: self.only(rows) for rows in groups}


class Reader:
    def __init__(self, path: Path, file: TextIO, layout: Layout) -> None:
        self.sheet = Sheet(path)
        self.file = file
        self.line = 0
        self.delimiter, self.names = self.find_header(layout)
        self.wanted = [(place, name, kind)
                       for place, name in enumerate(self.names)
                       if (kind := layout.kind(name))]
        self.decimal_mark: str | None = None
        for _, name, _ in self.wanted:
            if self.names.count(name) > 1:
                raise self.sheet.error(self.line,
                                       f"two columns are named '{name}'")

    def find_header(self, layout: Layout) -> tuple[str, list[str]]:
        path, lacking, seen = self.sheet.path, layout.required, ""
        for self.line in range(1, csvtext.HEADER_WITHIN + 1):
            line = self.file.readline(1 << 16)
            seen += line
            delimiter, names, absent = csvtext.header(line, layout.required)
            if not absent:
                return delimiter, names
            lacking = min(lacking, absent, key=len)
        if not seen.strip():
            raise ReportError(f"{path}: it is empty")
        if "\n" not in seen and lacking != layout.required:
            raise self.sheet.error(1, "the file is cut off in its header")
        raise ReportError(f"{path}: it has no column '{lacking[0]}', so it "
                          f"is not {layout.what}")

    def quickly(self, lines: list[str]) -> list[Floats] | None:
        """A block's columns, or None if there is anything odd about it."""
        block = "".join(lines)
        if (self.delimiter != "," or self.decimal_mark == ","
                or any(odd in block for odd in ('"', "+", ",-", " -"))
                or any(line[0] in "-," for line in lines)
                or not block.endswith("\n")
                or block.count(",") != len(lines) * (len(self.names) - 1)):
            return None
        for old, new in ((",all,", f",{ALL},"), (",,", f",{BLANK},"),
                         (",,", f",{BLANK},"), (",\n", f",{BLANK}\n")):
            block = block.replace(old, new)
        replaced = {str(ALL): "all", str(BLANK): ""}
        names = self.sheet.names
        code = cache(lambda word: names.of(replaced.get(word, word)))
        try:
            table = np.loadtxt(
                io.StringIO(block), delimiter=",", ndmin=2, comments=None,
                usecols=[place for place, _, _ in self.wanted], encoding=None,
                converters={place: code for place, _, kind in self.wanted
                            if kind is Kind.NAME})
        except ValueError:
            return None
        if len(table) != len(lines) or not (table < LARGEST).all():
            return None
        table[table == BLANK] = np.nan
        columns = [column.copy() for column in table.T]
        for column, (_, _, kind) in zip(columns, self.wanted):
            if ((column < (ALL if kind is Kind.PORT else 0)).any()
                    or kind is not Kind.SECONDS
                    and (np.floor(column) < column).any()):
                return None
        return columns

    def rows(self, lines: list[str]) -> Iterator[tuple[int, list[str]]]:
        """The rows of a block that are not empty, and their lines."""
        width = len(self.names)
        reader = csv.reader(lines, delimiter=self.delimiter,
                            skipinitialspace=True)
        try:
            for row in reader:
                line = self.line + reader.line_num
                if not "".join(row).strip():
                    continue
                if len(row) < width and not lines[
                        reader.line_num - 1].endswith("\n"):
                    raise self.sheet.error(line, "the file is cut off here; "
                                           "remove this line to use the rest")
                if (len(row) <= self.wanted[-1][0]
                        or "".join(row[width:]).strip()):
                    raise self.sheet.error(line, f"it has {len(row)} fields, "
                                           f"and the header has {width}")
                yield line, row
        except csv.Error as error:
            raise self.sheet.error(self.line + reader.line_num,
                                   str(error)) from error

    def find_decimal_mark(self, rows: list[list[str]]) -> str:
        """Times show it. Failing those, a semicolon implies a comma."""
        for place, _, kind in self.wanted:
            for row in rows if kind is Kind.SECONDS else []:
                if marks := re.findall("[.,]", row[place]):
                    return str(marks[-1])
        return "," if self.delimiter == ";" else "."

    def number(self, word: str, line: int, name: str, kind: Kind) -> float:
        if kind is Kind.NAME:
            return self.sheet.names.of(word)
        if word.isascii() and word.isdigit() and len(word) < 19:
            return float(word)
        word = word.strip()
        if not word:
            return math.nan
        if kind is Kind.PORT and word.lower() == "all":
            return ALL
        found = csvtext.number(word, self.decimal_mark or ".")
        if found and found.value < LARGEST:
            if kind is Kind.SECONDS:
                return found.value
            if found.value.is_integer():
                if found.is_rounded:
                    self.sheet.rounded.add(name)
                return found.value
        if word.lower() == name:
            raise self.sheet.error(line, "a second header; give each file "
                                   "by itself")
        raise self.sheet.error(line, f"'{name}' is {word[:40]!r}, which is "
                               f"not {kind.value}")

    def carefully(self, lines: list[str]) -> tuple[list[int], list[Floats]]:
        rows = dict(self.rows(lines))
        if not self.decimal_mark:
            self.decimal_mark = self.find_decimal_mark(list(rows.values()))
        table = np.array([[self.number(row[place], line, name, kind)
                           for place, name, kind in self.wanted]
                          for line, row in rows.items()])
        return list(rows), list(table.reshape(-1, len(self.wanted)).T)

    def read(self) -> Sheet:
        sheet = self.sheet
        parts: list[list[Floats]] = [[np.zeros(0)] for _ in self.wanted]
        numbers = [sheet.lines]
        while lines := self.file.readlines(BLOCK_BYTES):
            if columns := self.quickly(lines):
                found = np.arange(len(lines)) + self.line + 1
            else:
                listed, columns = self.carefully(lines)
                found = np.array(listed, np.int64)
            if len(found) and not sheet.first:
                with suppress(csv.Error):
                    sheet.first = dict(zip(self.names, csvtext.fields(
                        lines[found[0] - self.line - 1], self.delimiter)))
            for part, column in zip(parts, columns):
                part.append(column)
            numbers.append(found)
            self.line += len(lines)
        sheet.lines = np.concatenate(numbers)
        for (_, name, _), part in zip(self.wanted, parts):
            sheet.columns[name] = np.concatenate(part)
            part.clear()
        return sheet


def read(path: Path, layout: Layout) -> Sheet:
    # Only names are text, so a code page does little harm.
    with files.opened(path, "replace") as file:
        return Reader(path, file, layout).read()
