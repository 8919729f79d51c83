# SPDX-License-Identifier: GPL-2.0
"""A distribution of flow sizes, from rows of a size and a cumulative share."""

import csv
import re
from bisect import bisect_left
from dataclasses import dataclass
from pathlib import Path

from lbclab import units
from lbclab.errors import BadInput
from lbclab.readers.text import read_text

MOST_SIZE = 1 << 40
NUMBER = re.compile(r"\+?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.' ])[0-9]{3}(\1[0-9]{3})*")
COLUMN_NAMES = ("size|byte", "share|cdf|cumul|prob")


@dataclass(frozen=True)
class Sizes:
    """Sizes are spread evenly between rows. The first row's are all alike."""

    sizes: list[int]
    shares: list[float]

    @property
    def mean(self) -> float:
        sizes, shares = self.sizes[:1] + self.sizes, [0.0] + self.shares
        return max(1, sum((sizes[i] + sizes[i + 1]) / 2
                          * (shares[i + 1] - shares[i])
                          for i in range(len(self.sizes))))

    def at(self, share: float) -> int:
        row = bisect_left(self.shares, share)
        if not row:
            return max(1, self.sizes[0])
        low, high = self.shares[row - 1], self.shares[row]
        step = self.sizes[row] - self.sizes[row - 1]
        return max(1, round(self.sizes[row - 1]
                            + step * (share - low) / (high - low)))


def split(line: str) -> list[str]:
    line = re.sub("[\xa0\u202f\u2009]", " ", line).strip(" ")
    line = re.sub(" +%", "%", line)
    for separator in ";\t|":
        if separator in line:
            break
    else:
        # In "100 0,5" the comma is a decimal one.
        spaced = re.fullmatch(r'[^ ,"]+ +[^ ,]+,[^ ,]+', line)
        separator = "," if "," in line and not spaced else " "
    fields = next(csv.reader([line], delimiter=separator,
                             skipinitialspace=True))
    return [field.strip().lstrip("'") for field in fields if field.strip()]


def named_columns(fields: list[str], header: list[str]) -> list[str]:
    """A row's size and share if the header names them, or else all of it."""
    sizes, shares = ([i for i, name in enumerate(header)
                      if re.search(names, name, re.I)]
                     for names in COLUMN_NAMES)
    if (len(fields) == len(header) and len(sizes) == len(shares) == 1
            and sizes != shares):
        return [fields[sizes[0]], fields[shares[0]]]
    return fields


def parse_size(text: str) -> int:
    grouped = GROUPED.fullmatch(text)
    if grouped and grouped[1] == "." and not grouped[2]:
        raise ValueError(f"'{text}' could be a fraction or thousands; write "
                         "the size in plain digits")
    plain = re.sub("[^0-9]", "", text) if grouped else text.replace(",", ".")
    size = (float(plain) if NUMBER.fullmatch(plain)
            else units.parse(plain, units.SIZE))
    if size is None or size > MOST_SIZE or size % 1:
        raise ValueError("a size must be a whole number of bytes, up to "
                         f"{MOST_SIZE >> 30}gb, not '{text}'")
    return int(size)


def parse_share(text: str) -> float:
    plain = text.removesuffix("%").replace(",", ".")
    if not NUMBER.fullmatch(plain):
        raise ValueError("a share must be a number from 0 to 1, or a "
                         f"percentage, not '{text}'")
    return float(plain) / (100 if text.endswith("%") else 1)


def read_sizes(path: Path) -> Sizes:
    header: list[str] = []
    sizes: list[int] = []
    shares: list[float] = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        try:
            fields = split(line.partition("#")[0])
            row = named_columns(fields, header)
            # A title and a header come before any row, and start with a word.
            if not row or not (sizes or re.match("[-+.]?[0-9]", row[0])):
                header = fields or header
                continue
            if len(row) != 2:
                raise ValueError(
                    "a row must have two values, a size and its cumulative "
                    f"share, not {len(row)}; or a header must name the "
                    "columns 'size' and 'share'")
            size, share = parse_size(row[0]), parse_share(row[1])
            if sizes and (size < sizes[-1] or share < shares[-1]):
                raise ValueError("neither the sizes nor their cumulative "
                                 "shares may fall")
        except (ValueError, csv.Error) as error:
            raise BadInput(f"{path}:{number}: {error}") from None
        sizes.append(size)
        shares.append(share)

    if not sizes:
        raise BadInput(f"{path} has no row of a size and its cumulative share")
    if not any(abs(shares[-1] / whole - 1) < 1e-6 for whole in (1, 100)):
        raise BadInput(f"{path}: the last cumulative share must be 1 or 100, "
                       f"not {shares[-1]:g}; is the file cut off?")
    return Sizes(sizes, [round(share / shares[-1], 12) for share in shares])
