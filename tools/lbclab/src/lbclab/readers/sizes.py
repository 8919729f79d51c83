# SPDX-License-Identifier: GPL-2.0
"""A distribution of flow sizes, in bytes."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from lbclab import units
from lbclab.errors import BadInput
from lbclab.readers import cdf

MOST_SIZE = 1 << 40
PFABRIC_PACKET = 1460

# It gets a sentence on how a file was read.
Note = Callable[[str], None]


@dataclass(frozen=True)
class Sizes:
    """A CDF that is linear between its points. The first's share is all alike.
    """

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

    def in_steps(self) -> "Sizes":
        """With no sizes but those of its points."""
        return Sizes([size for size in self.sizes for _ in range(2)][1:],
                     [share for share in self.shares for _ in range(2)][:-1])


def unit_of(rows: cdf.Rows, path: Path, given: int | None, note: Note) -> int:
    """The bytes that a 1 in the file stands for."""
    named = 1 if rows.own_units else units.SIZE.get(rows.unit or "?")
    if given:
        if named and named != given and (rows.own_units or named == 1):
            raise BadInput(f"{path} says that its sizes are in bytes, but "
                           f"'size_unit' is {given}")
        return given
    if named:
        if named > 1 and "i" not in rows.unit:
            decimal = 1000 ** (named.bit_length() // 10)
            note(f"{path} is in {rows.unit.upper()}, read as {named:,} bytes; "
                 f"if that should be {decimal:,}, set size_unit = {decimal}.")
        return named
    if rows.is_pfabric:
        note(f"{path} is read as pFabric's, in packets of {PFABRIC_PACKET:,} "
             "bytes; if its sizes are bytes, set size_unit = 1.")
        return PFABRIC_PACKET
    if rows.unit:
        raise BadInput(f"{path} says that its sizes are in {rows.unit}; give "
                       "the [[workload]] the bytes in one of those, as in "
                       f"size_unit = {PFABRIC_PACKET}")
    return 1


def read_sizes(path: Path, given_unit: int | None = None,
               note: Note = lambda sentence: None) -> Sizes:
    rows = cdf.read(path)
    unit = unit_of(rows, path, given_unit, note)
    for size, line in zip(rows.sizes, rows.lines):
        if size * unit > MOST_SIZE or unit == 1 and size % 1:
            raise BadInput(f"{path}:{line}: a size must be a whole number of "
                           f"bytes, up to {MOST_SIZE >> 30}gb, not {size:g}; "
                           "if they have another unit, give 'size_unit'")
    sizes = Sizes([round(size * unit) for size in rows.sizes],
                  [round(share / rows.shares[-1], 12)
                   for share in rows.shares])
    if rows.stated_mean is None:
        return sizes
    sizes = sizes.in_steps()
    if not given_unit and not rows.unit:
        note(f"{path} is read as Homa's, in steps and in bytes. It states a "
             f"mean of {rows.stated_mean:,g}, and has one of {sizes.mean:,g}. "
             "If its sizes are packets, set 'size_unit'.")
    return sizes
