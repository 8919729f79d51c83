# SPDX-License-Identifier: GPL-2.0
"""Where the values of a swept key stand on an axis, and what they are called.
"""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from lbclab import units
from lbclab.readers.hosts import RANGE

from .runs import Run

# With several sweeps, the key that says which of them a run is from.
WHICH_SWEEP = ""

HOSTS = {"from": "Senders", "to": "Receivers", "hosts": "Hosts",
         "host": "Hosts"}
# The last words of the keys whose values need no unit, or could have two.
TIMES = re.compile("delay|jitter|start|stop|duration|interval|warmup|at|gap")

Measure = Callable[[str], float | None]


def host_count(text: str) -> float | None:
    parts = [RANGE.fullmatch(part) for part in text.strip("[]").split(",")]
    counts = [int(part[2] or part[1]) - int(part[1]) + 1
              for part in parts if part]
    return sum(counts) if len(counts) == len(parts) else None


def with_unit(text: str) -> str:
    number, unit = units.split(text) or (0, "")
    return text + "us" if number and not unit else text


def seconds(text: str) -> float | None:
    ns = units.parse(text, units.BARE_TIME)
    return ns and ns / 1e9


def plain(text: str) -> float | None:
    """A number, a percentage or a fraction."""
    if re.fullmatch("[0-9]{1,9}/[1-9][0-9]{0,8}", text):
        return float(Fraction(text))
    number, unit = units.split(text) or (0, "?")
    return {"": float(number), "%": float(number / 100)}.get(unit)


MEASURES: dict[str, Measure] = {
    "": plain, "B": lambda text: units.parse(text, units.SIZE),
    "bit/s": lambda text: units.parse(text, units.RATE), "s": seconds}


def readings(key: str, texts: list[str], runs: list[Run],
             ) -> Iterator[tuple[str, list[Any]]]:
    """Each unit that the values may have, and the values in it, best first."""
    word = re.split("[._]", key)[-1]
    known = "s" if TIMES.fullmatch(word) else "bit/s" * (word == "rate")

    # What was in force needs no reading, and is right for old results too.
    # In a network, a switch's rate is that of its fastest cable.
    table, _, name = key.partition(".")
    if table == "switch" and not any(run.switches[1:] for run in runs):
        used = {run.place[key]: run.about.get("switch", dict).get(name)
                for run in runs if run.about}
        values = [used.get(text) for text in texts]
        if all(type(value) is int and abs(value) < 1e30 for value in values):
            yield known, [value and value / (1e9 if known == "s" else 1)
                          for value in values]
    for unit in [known] if known else MEASURES:
        yield unit, list(map(MEASURES[unit], texts))


def are_apart(positions: list[Any]) -> bool:
    return None not in positions and len(set(positions)) == len(positions) > 1


def axis(key: str, name: str, texts: list[str],
         runs: list[Run]) -> dict[str, Any]:
    """Values stand at their magnitudes if all have one, or else in a row."""
    row: dict[str, Any] = {
        "key": key, "name": name, "title": name, "values": texts,
        "labels": texts, "positions": None, "unit": ""}
    table, word = key.partition(".")[0], key.rpartition(".")[2]
    if key in ("seed", WHICH_SWEEP):
        return row
    if word in HOSTS and table not in ("topology", "link"):
        counts = list(map(host_count, texts))
        return row if not are_apart(counts) else row | {
            "title": f"{HOSTS[word]} ({name})", "positions": counts,
            "labels": list(map(str, counts))}
    for unit, positions in readings(key, texts, runs):
        if are_apart(positions):
            return row | {"positions": positions, "unit": unit, "labels": list(
                map(with_unit, texts)) if unit == "s" else texts}
    return row
