# SPDX-License-Identifier: GPL-2.0
"""The rows of a file of flow sizes, however it was typed or saved.

It may have a title, a header and comments. It is in one of three dialects: a
size and a share; pFabric's size, 1 and share; or Homa's, with its mean first.
"""

import csv
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from lbclab import units
from lbclab.errors import BadInput
from lbclab.readers import csvtext
from lbclab.readers.text import read_text

NUMBER = re.compile(r"\+?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
COLUMN_NAMES = ("size|byte|packet|pkt", "share|cdf|cumul|prob")

UNIT = (r"[kmgt]i?b(?:ytes?|its?)?|(?:kilo|mega|giga)?(?:bytes|bits)"
        r"|packets|pkts|segments|frames|cells|mss|mtus?")
# As in "size (KB)", "size_packets", "Size in MB" and "KB,CDF".
NAMED_UNIT = re.compile(
    rf"(?:size|length)s?[\s_/(\[-]*(?:in[\s_]+|#\s*(?:of )?|n(?:um)?_?)?"
    rf"({UNIT})(?![a-z])|[(\[]\s*({UNIT})\s*[)\]]"
    rf"|(?:^\W*|[,;\t|]\W*)(?:num_?)?({UNIT})"
    rf"(?=\W*(?:[,;\t|]|$|{COLUMN_NAMES[1]}))", re.I)


@dataclass
class Rows:
    # In the file's unit, unless each has a unit of its own.
    sizes: list[float] = field(default_factory=list)
    own_units: bool = False
    shares: list[float] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    # The unit that the lines above the rows name.
    unit: str = ""
    is_pfabric: bool = False
    stated_mean: float | None = None


def split(line: str) -> list[str]:
    line = re.sub("[\xa0\u202f\u2009]", " ", line).strip(" ")
    line = re.sub(" +%", "%", line)
    for separator in csvtext.SEPARATORS.replace(",", ""):
        if separator in line:
            break
    else:
        # In "100 0,5" the comma is a decimal one.
        spaced = re.fullmatch(r'[0-9][^ ,"]* +(1 +)?[0-9]*,[^ ,]+', line)
        separator = "," if "," in line and not spaced else " "
    return list(filter(None, csvtext.fields(line, separator)))


def named_columns(fields: list[str], header: list[str]) -> list[str]:
    """A row's size and share if the header names them, or else all of it."""
    sizes, shares = ([i for i, name in enumerate(header)
                      if re.search(names, name, re.I)]
                     for names in COLUMN_NAMES)
    if (len(fields) == len(header) and len(sizes) == len(shares) == 1
            and sizes != shares):
        return [fields[sizes[0]], fields[shares[0]]]
    return fields


def in_doubt(text: str) -> str:
    return (f"'{text}' could be a fraction or thousands; write the size in "
            "plain digits")


def parse_size(text: str) -> tuple[float, bool]:
    """And whether it has a unit of its own. 1,500 is taken for thousands."""
    if values := csvtext.readings(text):
        if values[1:] and "." in text:
            raise ValueError(in_doubt(text))
        return values[0], False
    number = re.match("[0-9,]*", text)
    if number and csvtext.readings(number[0])[1:]:
        raise ValueError(in_doubt(text))
    size = units.parse(text.replace(",", "."), units.SIZE)
    if size is None:
        raise ValueError(f"a size must be a plain number, not '{text}'")
    return size, True


def parse_share(text: str) -> float:
    plain = text.removesuffix("%").replace(",", ".")
    if not NUMBER.fullmatch(plain):
        raise ValueError("a share must be a number from 0 to 1, or a "
                         f"percentage, not '{text}'")
    return float(plain) / (100 if text.endswith("%") else 1)


def is_heading(row: list[str]) -> bool:
    """It starts with a word, and is not a row with a sign before its size."""
    if re.match("[-+.]?[0-9]", row[0]):
        return False
    try:
        share = parse_share(row[-1])
    except ValueError:
        return True
    return len(row) > 4 or len(row) < 2 or share > 100 or not (
        re.search("[0-9]", "".join(row[:-1])) or 0 < share < 1)


class Reader:
    def __init__(self) -> None:
        self.rows = Rows()
        self.header: list[str] = []
        # A size such as 1,500 is in doubt if any share has a decimal comma.
        self.grouped: tuple[int, str] | None = None
        self.has_decimal_comma = False

    def take_unit(self, line: str) -> None:
        """The line nearest to the rows counts."""
        if found := NAMED_UNIT.search(unicodedata.normalize("NFKC", line)):
            self.rows.unit = next(filter(None, found.groups())).lower()

    def take_row(self, row: list[str], number: int) -> None:
        rows = self.rows
        if not rows.sizes:
            rows.is_pfabric = len(row) == 3 and row[1] == "1"
        if rows.is_pfabric and (len(row) != 3 or row[1] != "1"):
            raise ValueError("a row must have a size, 1 and a share, as "
                             "pFabric's do and the first one does")
        if not rows.is_pfabric and len(row) != 2:
            raise ValueError(
                "a row must have two values, a size and its cumulative share, "
                f"not {len(row)}; or a header must name the columns 'size', "
                "with its unit, and 'share'")
        (size, own_unit), share = parse_size(row[0]), parse_share(row[-1])
        if rows.sizes and (size < rows.sizes[-1] or share < rows.shares[-1]):
            raise ValueError("neither the sizes nor their cumulative shares "
                             "may fall")
        if csvtext.readings(row[0])[1:]:
            self.grouped = self.grouped or (number, row[0])
        self.has_decimal_comma |= "," in row[-1]
        rows.own_units |= own_unit
        rows.sizes.append(size)
        rows.shares.append(share)
        rows.lines.append(number)

    def take(self, line: str, number: int) -> None:
        rows = self.rows
        fields = split(line.partition("#")[0])
        row = named_columns(fields, self.header)
        if not rows.sizes and (not row or is_heading(row)):
            self.header = fields or self.header
            self.take_unit(line)
        elif (not rows.sizes and len(row) == 1 and rows.stated_mean is None
              and NUMBER.fullmatch(line.strip())):
            rows.stated_mean = float(row[0])
        elif row:
            self.take_row(row, number)


def read(path: Path) -> Rows:
    reader = Reader()
    for number, line in enumerate(read_text(path).split("\n"), 1):
        try:
            reader.take(line, number)
        except (ValueError, csv.Error) as error:
            raise BadInput(f"{path}:{number}: {error}") from None
    if reader.grouped and reader.has_decimal_comma:
        number, size = reader.grouped
        raise BadInput(f"{path}:{number}: {in_doubt(size)}")
    shares = reader.rows.shares
    if not shares:
        raise BadInput(f"{path} has no row of a size and its cumulative share")
    if not any(abs(shares[-1] / whole - 1) < 1e-6 for whole in (1, 100)):
        raise BadInput(f"{path}: the last cumulative share must be 1 or 100, "
                       f"not {shares[-1]:g}; is the file cut off?")
    mean, sizes = reader.rows.stated_mean, reader.rows.sizes
    if mean is not None and not sizes[0] <= mean <= sizes[-1]:
        raise BadInput(f"{path}: the lone {mean:g} above the rows is a size "
                       "without its share, or else not their mean, as in "
                       "Homa's files")
    return reader.rows
