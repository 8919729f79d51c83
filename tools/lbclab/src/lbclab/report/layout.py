# SPDX-License-Identifier: GPL-2.0
"""Lay a network out in tiers, with the hosts at the bottom.

A switch's tier is its distance from the nearest host, so in any graph a cable
joins two tiers that are neighbours, or stays within one.
"""

from collections import defaultdict
from statistics import fmean
from typing import Any

from .network import Network, Pauses, Way

# Between the hosts of two switches, in hosts.
GAP = 1


def lowest(switches: list[str],
           hosts: dict[str, list[str]]) -> dict[str, float]:
    """Each switch stands above its hosts, however few it has."""
    least = sum(len(hosts[name]) for name in switches) / len(switches) / 2
    places, left = {}, 0.0
    for name in switches:
        own = hosts[name]
        width = max(len(own), least) + GAP
        places[name] = middle = left + width / 2
        places |= {host: middle + i - (len(own) - 1) / 2
                   for i, host in enumerate(own)}
        left += width
    return {name: place / left for name, place in places.items()}


def places(network: Network) -> dict[str, tuple[int, float]]:
    """Each node's row, and how far across it is, from 0 to 1."""
    hosts, neighbours = defaultdict(list), defaultdict(list)
    for cable in network.cables:
        near, far = (way.sender for way in cable.ways)
        if cable.host is None:
            neighbours[near].append(far)
            neighbours[far].append(near)
        else:
            hosts[far].append(near)
    rows = defaultdict(list)
    for name, tier in network.tiers.items():
        rows[1 if name in hosts else max(tier, 2)].append(name)

    found: dict[str, tuple[int, float]] = {}
    for row, (tier, names) in enumerate(sorted(rows.items()), 1):
        if tier == 1:
            found |= {name: (int(name in network.tiers), x)
                      for name, x in lowest(names, hosts).items()}
            continue
        # Above the middle of what it is cabled to, so that few cables cross.
        names.sort(key=lambda name: round(fmean(
            [found[other][1] for other in neighbours[name] if other in found]
            or [0.5]), 6))
        found |= {name: (row, (i + 0.5) / len(names))
                  for i, name in enumerate(names)}
    return found


def drawn(network: Network) -> dict[str, Any]:
    """What page/network.js draws."""
    nodes = places(network)
    index = {name: number for number, name in enumerate(nodes)}

    def pauses(way: Way) -> Pauses:
        return network.pauses.get((way.sender, way.number), Pauses())

    return {
        "nodes": [{"name": name, "row": row, "x": round(x, 5)}
                  for name, (row, x) in nodes.items()],
        "cables": [{
            "name": cable.name, "rate": cable.rate, "delay": cable.delay,
            "ways": [{
                "node": index[way.sender], "port": way.port,
                "label": way.label, "drops": way.drops,
                "ecn_marks": way.ecn_marks, "peak_cells": way.peak_cells,
                "load": share(way.bytes * 8, cable.rate * network.duration),
                "paused": share(pauses(back).sender_seconds, network.duration),
                "circled": pauses(way).deadlocked,
            } for way, back in zip(cable.ways, cable.ways[::-1])],
        } for cable in network.cables]}


def share(part: float, whole: float) -> float:
    return float(f"{part / whole:.4g}") if whole else 0
