# SPDX-License-Identifier: GPL-2.0
"""Running scripts that use wiring.sh, and reading what they print."""

from typing import Any

from checks import drops
from guest import Guest

MODES = ["paper", "ordered", "balanced", "gated", "oq"]
CELL_BITS = 256 * 8
FRAME_CELLS = 6

# An ECN-capable IPv4 packet for host 1. It has another address, so no answer.
CAPABLE = ("${macs[1]//:}${macs[0]//:}0800"
           "450200140000400040fd25880a0000010a000063")

Stats = dict[str, Any]


def wired(guest: Guest, script: str) -> list[Any]:
    """The values that a script prints. Every snapshot among them adds up."""
    values = guest.jsons(f"""
        . "$LBC_TOP/tests/vm/wiring.sh"
        {'pin' if guest.machine.counted else ''}
        {script}""")
    for value in values:
        if isinstance(value, dict) and "slots" in value:
            drops(value)
    return values


def cases(guest: Guest, setup: str, scripts: list[str]) -> list[list[Any]]:
    """Run scripts in turn on one switch, and return each one's values."""
    results: list[list[Any]] = []
    for value in wired(guest, "\necho null\n".join([setup, *scripts])):
        if value is None:
            results.append([])
        else:
            results[-1].append(value)
    return results


def spread(soak: bool, choices: list[Any]) -> list[tuple[str, Any]]:
    """Each choice in every mode for a soak, or else in the modes in turn."""
    return [(mode, choice) for i, choice in enumerate(choices)
            for mode in (MODES if soak else [MODES[i % len(MODES)]])]


def grown(before: Stats, after: Stats, name: str,
          port: int | None = None) -> int:
    """By how much a counter of the switch, or of one port, has grown."""
    if port is not None:
        before, after = before["ports"][port], after["ports"][port]
    return int(after[name] - before[name])


def class_grown(before: Stats, after: Stats, name: str, port: int,
                number: int) -> int:
    """The same for a class at a port."""
    return grown(before["ports"][port]["classes"][number],
                 after["ports"][port]["classes"][number], name)


def lost(before: Stats, after: Stats) -> dict[str, int]:
    """The frames dropped between two snapshots, by reason."""
    return {reason: n - before["drops"][reason]
            for reason, n in drops(after).items()
            if n != before["drops"][reason]}


def mbits(heard: Stats) -> float:
    """The rate at which a host received frames of six cells."""
    bits = (heard["frames"] - 1) * FRAME_CELLS * CELL_BITS
    return float(bits * 1000 / heard["span_ns"])
