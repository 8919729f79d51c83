# SPDX-License-Identifier: GPL-2.0
"""The lists and ranges of values that a sweep's --set takes."""

import csv
from decimal import Decimal

from lbclab import units
from lbclab.api.sweep import MOST_POINTS
from lbclab.errors import BadInput


def span(key: str, text: str) -> list[str] | None:
    """FIRST:LAST, or FIRST:LAST:STEP. All have the same unit, or none."""
    parts = [units.split(part) for part in text.split(":")]
    numbers = [part[0] for part in parts if part]
    if len(parts) not in (2, 3) or None in parts or key.endswith(".run"):
        return None
    first, last, step = (*numbers, Decimal(1))[:3]
    unit, *others = {part[1] for part in parts if part}
    if others or not step or last < first or (len(parts) == 2 and (
            first != int(first) or last != int(last))):
        raise BadInput(f"--set {key}: a range is FIRST:LAST:STEP, rising and "
                       "in one unit, such as 0.1:0.9:0.2 or 1us:9us:2us; "
                       "whole numbers need no STEP")
    count = int((last - first) / step) + 1
    if count > MOST_POINTS:
        raise BadInput(f"--set {key}: this makes {count:,} points, and the "
                       f"limit is {MOST_POINTS:,}")
    return [f"{(first + n * step).normalize():f}{unit}" for n in range(count)]


def split_values(key: str, text: str) -> list[str]:
    """A,B,C, where a value that has a comma is in double quotes; or a range.
    """
    if values := span(key, text):
        return values
    try:
        values = next(csv.reader([text], strict=True, skipinitialspace=True))
    except csv.Error as error:
        raise BadInput(f"--set {key}: {error}") from None
    if not values or "" in values:
        raise BadInput(f"--set {key}: a value is empty")
    return list(dict.fromkeys(values))
