# SPDX-License-Identifier: GPL-2.0
"""Put a run's events into words, for the marks on its time axes."""

from collections import defaultdict
from typing import Any

from lbclab.units import brief_rate, brief_time

from .axes import TIMES
from .document import Document
from .runs import spelled

MOST_NAMED = 3


def setting(key: str, value: Any) -> str:
    if isinstance(value, bool):
        value = "on" if value else "off"
    elif isinstance(value, int) and abs(value) < 1e30:
        if key == "rate":
            value = brief_rate(value)
        elif TIMES.fullmatch(key.rpartition("_")[2]):
            value = brief_time(value)
    return f"{key} {spelled(value)}"


def target(event: Document) -> str:
    """A run from before there were networks has only the port."""
    port = event.number("port")
    return (event.get("link", str) or event.get("switch", str)
            or ("the switch" if port is None else f"h{port:.0f}"))


def marks(about: Document, most: int) -> list[dict[str, Any]]:
    """One for all that changes alike at one time. The last may say that there
    are more."""
    alike = defaultdict(list)
    for event in about.children("events"):
        change = ", ".join(setting(*pair)
                           for pair in event.get("set", dict).items())
        if (number := event.number("class")) is not None:
            change = f"class {number:.0f} {change}"
        alike[event.get("at_ns", float) / 1e9, change].append(target(event))
    found = [{"time": time, "text": ", ".join(names[:MOST_NAMED])
              + f" and {len(names) - MOST_NAMED} more" * (
                  len(names) > MOST_NAMED) + f": {change}"}
             for (time, change), names in alike.items()]
    if len(found) > most:
        found[most - 1:] = [found[most - 1] | {
            "text": f"{len(found) - most + 1:,} more events from here on, "
                    "which are in run.json"}]
    return found
