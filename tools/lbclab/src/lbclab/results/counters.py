# SPDX-License-Identifier: GPL-2.0
"""stats.json: each switch's counters, and those of the whole network."""

import json
from collections import Counter
from itertools import zip_longest
from typing import Any

from lbclab.model.network import Network
from lbclab.readers import settings

Stats = dict[str, Any]

# Joined switches have one clock, so each of them counts the same events.
OF_THE_CLOCK = ["slots", "slipped_slots", "timer_fires"]


def since(start: Stats, end: Stats, totals: list[str]) -> Stats:
    """No frame is delivered before the start, so latencies need no care."""
    found = end | {name: end[name] - start[name]
                   for name in totals if name in end}
    if "drops" in end:
        found["drops"] = {name: count - start["drops"].get(name, 0)
                          for name, count in end["drops"].items()}
    for parts in end.keys() & {"ports", "classes"}:
        found[parts] = [since(*pair, totals)
                        for pair in zip(start[parts], end[parts])]
    return found


def added(parts: list[Stats]) -> Stats:
    """Sums, but the greatest of the numbers that cannot be added."""
    sums = {*settings.names("totals"), *settings.names("gauges")}.difference(
        OF_THE_CLOCK)
    found: Stats = {}
    for name in parts[0]:
        numbers = [each[name] for each in parts
                   if isinstance(each.get(name), int)]
        found[name] = (sum(numbers) if name in sums
                       else max(numbers, default=None))
    return found


def combined(switches: list[Stats]) -> Stats:
    latency = Counter[int]()
    for each in switches:
        latency.update({bucket["le_ns"]: bucket["frames"]
                        for bucket in each["latency"]})
    return added(switches) | {
        "classes": [added(list(filter(None, parts))) for parts in zip_longest(
            *(each["classes"] for each in switches))],
        "drops": {name: sum(each["drops"][name] for each in switches)
                  for name in switches[0]["drops"]},
        "latency": [{"le_ns": bound, "frames": frames}
                    for bound, frames in sorted(latency.items())]}


def of_network(network: Network, start: bytes, end: bytes) -> Stats:
    """Each of those has a line of JSON for each switch."""
    first, last = ({each["name"]: each
                    for each in map(json.loads, lines.splitlines())}
                   for lines in (start, end))
    totals = settings.names("totals")
    switches = {switch.name: since(first[switch.name], last[switch.name],
                                   totals) for switch in network.switches}
    whole, *others = switches.values()
    if others:
        whole = combined([whole, *others]) | {"ports": [
            switches[port.switch.name]["ports"][port.number] | {"port": host}
            for host, port in network.hosts.items()]}
    return whole | {"switches": switches}
