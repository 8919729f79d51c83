# SPDX-License-Identifier: GPL-2.0
"""What the user sees of a run: its progress, and then its summary."""

from collections.abc import Callable
from typing import Any

from lbclab.progress import Bar, printable, say
from lbclab.results.summary import CLASSES
from lbclab.units import brief_rate, brief_size, brief_time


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


def spanned(values: list[int], brief: Callable[[float], str]) -> str:
    return " to ".join(dict.fromkeys(map(brief, (min(values), max(values)))))


def network(run: dict[str, Any]) -> str:
    rates = [host["rate"] for host in run["hosts"]]
    switches = run["network"]["switches"]
    modes = dict.fromkeys(switch["mode"] for switch in switches)
    return (f"{len(rates):,} hosts at {spanned(rates, brief_rate)}, "
            + f"{len(switches)} switches in " * (len(switches) > 1)
            + f"mode {'/'.join(modes)}, round trip "
            f"{spanned(run['round_trip_ns'], brief_time)} on the cables")


def slowdowns(figures: dict[str, Any]) -> str:
    """A line for each class of sizes."""
    small, medium, _ = CLASSES.values()
    sizes = [f"up to {brief_size(small)}", f"up to {brief_size(medium)}",
             "larger"]
    return ("\n" + " " * 14).join(
        f"{size}: p50 {figures[f'slowdown_{name}_p50']:.3g}, "
        f"p99 {figures[f'slowdown_{name}_p99']:.3g}"
        for name, size in zip(CLASSES, sizes)
        if figures[f"slowdown_{name}_p50"] is not None)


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

    # One late flow would halve a workload's goodput, so it has other figures.
    drawn = figures["load_offered"] is not None
    rows = {
        "network": network(run),
        "flows": figures["flows"] and (
            f"{figures['finished']:,} of {figures['flows']:,} finished, "
            f"{figures['retransmits']:,} retransmissions"),
        "mean size": drawn and figures["flows"] and (
            f"{figures['size_mean'] or 0:,} bytes"),
        "load": drawn and (f"{figures['load_offered']:.3g} offered, "
                           f"{figures['load_carried']:.3g} carried"),
        "slowdown": drawn and slowdowns(figures),
        "goodput": figures["flows"] and not drawn and brief_rate(
            figures["goodput_bps"] or 0),
        "completion": times("fct", "mean", "p50", "p99", "max"),
        "fairness": figures["flows"] > 1 and not drawn and (
            f"Jain's index {figures['jain_index'] or 0:.3f}"),
        "UDP": figures["udp_loss"] is not None and (
            f"{figures['udp_loss']:.2%} lost, mean delay "
            f"{brief_time(figures['udp_delay_mean_ns'] or 0)}"),
        **{f"{kind}s": figures[f"{kind}s"] and (
            f"{figures[f'{kind}s']:,} ended, "
            + times(kind, "mean", "p50", "p99"))
           for kind in ("request", "collective")},
        "retransmits": not figures["flows"] and figures["retransmits"] and (
            f"{figures['retransmits']:,}"),
        "timeouts": figures["timeouts"] and f"{figures['timeouts']:,}",
        "drops": ", ".join(f"{count:,} {reason}" for reason, count
                           in stats["drops"].items() if count) or "none",
        "host drops": stats.get("qdisc_drops") and (
            f"{stats['qdisc_drops']:,} in the senders' qdiscs"),
        "ECN marks": figures["ecn_marks"] and f"{figures['ecn_marks']:,}",
        "PFC": ", ".join(f"{each['pauses']:,} pauses in class {each['class']}"
                         for each in stats["classes"] if each["pauses"]),
        "latency": times("latency", "mean", "p99") + ", in a switch" * bool(
            stats["frames_out"] and run["network"]["switches"][1:]),
        "commands": ", ".join(map(outcome, run["commands"][:8]))
        + ", ..." * bool(run["commands"][8:]),
    }
    return printable(
        f"{run['name']}: {brief_time(run['duration_ns'])} of virtual time, "
        f"seed {run['seed']}, "
        + (f"dilation {run['dilation']}" if run["dilation"] else "native")
        + ", DISTORTED" * (not run["trusted"]) + "".join(
            f"\n  {name:12}{text}" for name, text in rows.items() if text))
