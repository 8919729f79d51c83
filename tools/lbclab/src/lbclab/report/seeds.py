# SPDX-License-Identifier: GPL-2.0
"""Confidence intervals over a sweep's seeds, as summary.csv has them."""

from collections import defaultdict
from typing import Any

from lbclab.results.intervals import interval

from .answer import Answer


def cases(runs: list[Answer]) -> list[dict[str, Any]]:
    """For each set of runs that differ only in their seed: their numbers, and
    each figure's mean and how far its interval reaches to either side."""
    alike = defaultdict(list)
    for number, run in enumerate(runs):
        if "seed" in run["place"] and "figures" in run:
            alike[tuple(value for key, value in run["place"].items()
                        if key != "seed")].append(number)
    found = []
    for numbers in alike.values():
        values = defaultdict(list)
        for number in numbers:
            for name, value in runs[number]["figures"].items():
                if value is not None:
                    values[name].append(value)
        found.append({"runs": numbers, "figures": {
            name: interval(each) for name, each in values.items()
            if len(each) > 1}})
    return found if any(case["figures"] for case in found) else []
