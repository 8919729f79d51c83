# SPDX-License-Identifier: GPL-2.0
"""A run's figures, as run.json and a sweep's summary.csv have them."""

import math
from collections.abc import Sequence
from typing import Any

from lbclab.readers.demand import WorkloadTable
from lbclab.results.counters import Stats
from lbclab.results.figures import Results, Row
from lbclab.results.tables import Request, Round, recovery

SUMMARY = ["flows", "finished", "bytes", "duration_ns", "goodput_bps",
           "fct_mean_ns", "fct_p50_ns", "fct_p99_ns", "fct_max_ns",
           "slowdown_mean", "slowdown_p99", "retransmits", "drops",
           "ecn_marks", "latency_mean_ns", "latency_p99_ns"]

# The most bytes of a flow in each class.
CLASSES = {"small": 100 << 10, "medium": 1 << 20, "large": math.inf}

# In summary.csv these follow the column `error`.
LATER_SUMMARY = ["size_mean", "load_offered", "load_carried",
                 *(f"slowdown_{name}_{quantile}" for name in CLASSES
                   for quantile in ("p50", "p99")),
                 "timeouts", "jain_index", "udp_loss", "udp_delay_mean_ns",
                 *(f"{kind}{figure}" for kind in ("request", "collective")
                   for figure in ("s", "_mean_ns", "_p50_ns", "_p99_ns"))]

# A sweep over seeds gives these their confidence intervals.
QUOTED = ["goodput_bps", "fct_mean_ns", "fct_p50_ns", "fct_p99_ns",
          "slowdown_mean", "slowdown_p99", "jain_index", "udp_loss",
          *(name for name in LATER_SUMMARY
            if name.startswith(("slowdown_", "request_", "collective_"))),
          "retransmits", "timeouts", "drops"]

Figures = dict[str, Any]


def percentile(values: Sequence[float], share: float) -> float | None:
    """By nearest rank."""
    if not values:
        return None
    return sorted(values)[math.ceil(share * len(values)) - 1]


def slowdowns(rows: list[Row], least: float = 0,
              most: float = math.inf) -> list[float]:
    return [round((row.end_ns - row.start_ns) / row.ideal_ns, 4)
            for row in rows
            if row.end_ns and row.ideal_ns and least < row.bytes <= most]


def mean(values: Sequence[int]) -> int | None:
    return sum(values) // len(values) if values else None


def of_times(kind: str, times: list[int]) -> Figures:
    return {f"{kind}_mean_ns": mean(times),
            f"{kind}_p50_ns": percentile(times, 0.5),
            f"{kind}_p99_ns": percentile(times, 0.99)}


def jain_index(rows: list[Row], end_ns: int) -> float | None:
    """Of each flow's goodput over its own life."""
    rates = [row.bytes / max((row.end_ns or end_ns) - row.start_ns, 1)
             for row in rows]
    squares = len(rates) * sum(rate * rate for rate in rates)
    return round(sum(rates) ** 2 / squares, 4) if squares else None


def of_flows(rows: list[Row], end_ns: int) -> Figures:
    times = [row.end_ns - row.start_ns for row in rows
             if row.end_ns and row.ideal_ns]
    sizes = [row.size for row in rows if row.size]
    delivered = sum(row.bytes for row in rows)
    busy_ns = (max(row.end_ns or end_ns for row in rows)
               - min(row.start_ns for row in rows)) if rows else 0
    return {
        "flows": len(rows),
        "finished": sum(bool(row.end_ns) for row in rows),
        "bytes": delivered,
        "size_mean": round(sum(sizes) / len(sizes)) if sizes else None,
        "goodput_bps": round(delivered * 8e9 / busy_ns) if busy_ns else None,
        **of_times("fct", times),
        "fct_max_ns": max(times, default=None),
        "jain_index": jain_index(rows, end_ns)}


def of_slowdowns(rows: list[Row]) -> Figures:
    slow = slowdowns(rows)
    figures = {
        "slowdown_mean": round(sum(slow) / len(slow), 4) if slow else None,
        "slowdown_p99": percentile(slow, 0.99)}
    for least, (name, most) in zip([0, *CLASSES.values()], CLASSES.items()):
        own = slowdowns(rows, least, most)
        figures |= {f"slowdown_{name}_p50": percentile(own, 0.5),
                    f"slowdown_{name}_p99": percentile(own, 0.99)}
    return figures


def of_workloads(results: Results) -> Figures:
    """Their payload while their flows may start, as shares of their hosts'
    rates: that of those flows, and what of it had arrived by then."""
    traffic, network = results.experiment.traffic, results.experiment.network
    if not traffic.workloads:
        return {"load_offered": None, "load_carried": None}
    hosts = {host for workload in traffic.workloads for host in workload.rates}
    room = (sum(network.hosts[host].rate for host in hosts) / 8e9
            * (traffic.workloads_stop_ns
               - min(workload.start_ns for workload in traffic.workloads)))
    offered = carried = 0
    for message, got in results.got.items():
        flow = traffic.flows[message]
        if isinstance(traffic.sources[flow.source], WorkloadTable):
            offered += flow.size or 0
            carried += got.bytes_by_mark
    return {"load_offered": round(offered / room, 4),
            "load_carried": round(carried / room, 4)}


def of_datagrams(rows: list[Row]) -> Figures:
    sent = sum(row.datagrams or 0 for row in rows)
    arrived = [((row.datagrams or 0) - (row.lost or 0), row.delay_mean_ns or 0)
               for row in rows]
    total = sum(count for count, _ in arrived)
    delays_ns = sum(count * delay_ns for count, delay_ns in arrived)
    return {"udp_loss": round(1 - total / sent, 6) if sent else None,
            "udp_delay_mean_ns": delays_ns // total if total else None}


def of_messages(kind: str, rows: Sequence[Request | Round]) -> Figures:
    times = [row.end_ns - row.start_ns for row in rows if row.end_ns]
    return {f"{kind}s": len(times), **of_times(kind, times)}


def of_recovery(results: Results,
                rows: Sequence[Row | Request | Round]) -> Figures:
    """With that of the connections that open at time 0, which have no row."""
    experiment, share = results.experiment, results.measured.share
    timeouts, retransmits = recovery([
        share.results(message, 1)[0]
        for message in experiment.messages.openings
        if not experiment.warmup_ns])
    return {"timeouts": timeouts + sum(row.timeouts for row in rows),
            "retransmits": retransmits + sum(row.retransmits for row in rows)}


def of_switches(stats: Stats) -> Figures:
    frames = stats["frames_out"]
    return {"drops": sum(stats["drops"].values()),
            "ecn_marks": stats["ecn_marks"],
            "latency_mean_ns": (stats["latency_sum_ns"] // frames if frames
                                else None),
            "latency_p99_ns": stats.get("latency_p99_ns")}


def summary(results: Results) -> Figures:
    """What started within the warm-up is left out, but for its frames."""
    warmup_ns = results.experiment.warmup_ns
    flows = [row for row in results.rows if row.start_ns >= warmup_ns]
    requests = [row for row in results.requests if row.start_ns >= warmup_ns]
    rounds = [row for row in results.rounds if row.start_ns >= warmup_ns]
    figures = {"duration_ns": results.duration_ns,
               **of_flows(flows, results.duration_ns),
               **of_slowdowns(flows),
               **of_datagrams(flows),
               **of_workloads(results),
               **of_messages("request", requests),
               **of_messages("collective", rounds),
               **of_recovery(results, [*flows, *requests, *rounds]),
               **of_switches(results.stats)}
    return {name: figures[name] for name in SUMMARY + LATER_SUMMARY}
