# SPDX-License-Identifier: GPL-2.0
"""Confidence intervals over seeds."""

import math
import statistics
from functools import cache

LEVEL = 0.95


def within(angle: float, freedom: int) -> float:
    """The chance that Student's t is within sqrt(freedom) * tan(angle)."""
    odd = freedom % 2
    total, term = 0.0, math.cos(angle) if odd else 1.0
    for n in range(odd + 1, freedom, 2):
        total += term
        term *= math.cos(angle) ** 2 * n / (n + 1)
    total *= math.sin(angle)
    return (angle + total) * 2 / math.pi if odd else total


@cache
def student(freedom: int) -> float:
    low, high = 0.0, math.pi / 2
    for _ in range(40):
        middle = (low + high) / 2
        low, high = ((middle, high) if within(middle, freedom) < LEVEL
                     else (low, middle))
    return math.sqrt(freedom) * math.tan(low)


def interval(values: list[float]) -> tuple[float | None, float | None]:
    """The mean, and how far its 95 % interval reaches to either side."""
    if len(values) < 2:
        return None, None
    half = (student(len(values) - 1) * statistics.stdev(values)
            / math.sqrt(len(values)))
    return float(f"{statistics.fmean(values):.7g}"), float(f"{half:.4g}")
