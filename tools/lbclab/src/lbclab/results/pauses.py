# SPDX-License-Identifier: GPL-2.0
"""Circles of PFC's pauses, as the switches found them, in words."""

from collections import defaultdict
from collections.abc import Iterator

from lbclab.results.figures import Results

MOST_NAMED = 8


def outputs(results: Results, counter: str) -> dict[int, list[str]]:
    """By class, the trunks' outputs at which the counter is not 0."""
    found = defaultdict(list)
    for trunk in results.experiment.network.trunks:
        for near, far in (trunk.ends, trunk.ends[::-1]):
            switch = results.stats["switches"][near.switch.name]
            for each in switch["ports"][near.number]["classes"]:
                if each[counter]:
                    found[each["class"]].append(
                        f"{near.switch.name}>{far.switch.name}")
    return dict(sorted(found.items()))


def circle(number: int, names: list[str]) -> str:
    return (f"PFC deadlock: a circle of pauses stopped class {number} on "
            + ", ".join(names[:MOST_NAMED])
            + f" and {len(names) - MOST_NAMED} more" * bool(
                names[MOST_NAMED:]))


def lasting(results: Results) -> list[str]:
    """Those that were there at the end."""
    return [circle(*pair) for pair in outputs(results, "deadlocked").items()]


def warnings(results: Results) -> Iterator[str]:
    still = outputs(results, "deadlocked")
    for number, names in (outputs(results, "deadlocks") | still).items():
        yield circle(number, names) + (
            ", until the end. Shortest paths that follow each other round a "
            "loop can do that: change the network, or set pfc = \"off\"."
            if number in still else ", until a change broke it.")
