# SPDX-License-Identifier: GPL-2.0
"""What the user sees of a run: its progress, and then its summary."""

from typing import Any

from lbclab.progress import Bar, printable, say
from lbclab.units import brief_rate, brief_time


class RunBar:
    def __init__(self, shown: bool) -> None:
        self.bar = Bar(shown)
        self.booting = True

    def begin(self, factor: int, distortions: list[str]) -> None:
        if distortions:
            say(" ".join(distortions) + f" Repeating at dilation {factor}.")
        self.booting = True

    def advance(self, done: float | None, now_ns: int | None) -> None:
        if now_ns is None:
            self.bar.move("Starting the guest", None)
            return
        if self.booting:
            self.bar.restart()
        self.booting = False
        self.bar.move(f"{brief_time(now_ns):>8}", done)

    def close(self) -> None:
        self.bar.close()


def summary(run: dict[str, Any], stats: dict[str, Any]) -> str:
    figures = run["summary"]

    def times(kind: str, *which: str) -> str:
        return ", ".join(f"{name} {brief_time(figures[f'{kind}_{name}_ns'])}"
                         for name in which
                         if figures[f"{kind}_{name}_ns"] is not None)

    def outcome(command: dict[str, Any]) -> str:
        return str(command["name"]) + (
            " ended" if command["status"] is not None else
            " ran to the end" if command["background"] else
            " was cut off by the duration")

    rows = {
        "flows": figures["flows"] and (
            f"{figures['finished']:,} of {figures['flows']:,} finished, "
            f"{figures['retransmits']:,} segments sent again"),
        "goodput": figures["flows"] and brief_rate(figures["goodput_bps"]
                                                   or 0),
        "completion": times("fct", "mean", "p50", "p99", "max"),
        "drops": ", ".join(f"{count:,} {reason}" for reason, count
                           in stats["drops"].items() if count) or "none",
        "host drops": stats.get("qdisc_drops") and (
            f"{stats['qdisc_drops']:,} in the senders' qdiscs"),
        "ECN marks": figures["ecn_marks"] and f"{figures['ecn_marks']:,}",
        "latency": times("latency", "mean", "p99"),
        "commands": ", ".join(map(outcome, run["commands"][:8]))
        + ", ..." * bool(run["commands"][8:]),
    }
    return printable(
        f"{run['name']}: {brief_time(run['duration_ns'])} of virtual time, "
        f"seed {run['seed']}, "
        + (f"dilation {run['dilation']}" if run["dilation"] else "native")
        + ", DISTORTED" * (not run["trusted"]) + "".join(
            f"\n  {name:12}{text}" for name, text in rows.items() if text))
