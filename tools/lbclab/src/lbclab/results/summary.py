# SPDX-License-Identifier: GPL-2.0
"""A run's figures, as run.json and a sweep's summary.csv have them."""

import math
from collections.abc import Sequence
from typing import Any

from lbclab.results.figures import Results, Row

SUMMARY = ["flows", "finished", "bytes", "duration_ns", "goodput_bps",
           "fct_mean_ns", "fct_p50_ns", "fct_p99_ns", "fct_max_ns",
           "slowdown_mean", "slowdown_p99", "retransmits", "drops",
           "ecn_marks", "latency_mean_ns", "latency_p99_ns"]

# The most bytes of a flow in each class.
CLASSES = {"small": 100 << 10, "medium": 1 << 20, "large": math.inf}

# In summary.csv these follow the column `error`.
LATER_SUMMARY = ["size_mean", "load_offered", "load_carried",
                 *(f"slowdown_{name}_{quantile}" for name in CLASSES
                   for quantile in ("p50", "p99"))]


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


def loads(results: Results) -> list[float | None]:
    """The workloads' payload while their flows may start, as shares of their
    hosts' rates: that of those flows, and what of it had arrived by then."""
    traffic, network = results.experiment.traffic, results.experiment.network
    if not traffic.workloads:
        return [None, None]
    hosts = {host for workload in traffic.workloads for host in workload.rates}
    room = (sum(network.hosts[host].rate for host in hosts) / 8e9
            * (traffic.workloads_stop_ns
               - min(workload.start_ns for workload in traffic.workloads)))
    drawn = [(flow.size or 0, got.bytes_by_mark) for flow, got
             in zip(traffic.flows, results.measured.flows) if flow.drawn]
    return [round(sum(pair[i] for pair in drawn) / room, 4) for i in (0, 1)]


def summary(results: Results) -> dict[str, Any]:
    rows, stats = results.rows, results.stats
    times = [row.end_ns - row.start_ns for row in rows if row.end_ns]
    sizes = [row.size for row in rows if row.size]
    slow = slowdowns(rows)
    delivered = sum(row.bytes for row in rows)
    busy_ns = (max(row.end_ns or results.duration_ns for row in rows)
               - rows[0].start_ns) if rows else 0
    by_class = [slowdowns(rows, least, most) for least, most
                in zip([0, *CLASSES.values()], CLASSES.values())]
    return dict(zip(SUMMARY + LATER_SUMMARY, [
        len(rows), len(times), delivered, results.duration_ns,
        round(delivered * 8e9 / busy_ns) if busy_ns else None,
        sum(times) // len(times) if times else None,
        percentile(times, 0.5), percentile(times, 0.99), percentile(times, 1),
        round(sum(slow) / len(slow), 4) if slow else None,
        percentile(slow, 0.99),
        sum(row.retransmits for row in rows),
        sum(stats["drops"].values()), stats["ecn_marks"],
        stats["latency_sum_ns"] // stats["frames_out"]
        if stats["frames_out"] else None,
        stats.get("latency_p99_ns"),
        round(sum(sizes) / len(sizes)) if sizes else None, *loads(results),
        *(percentile(each, share) for each in by_class
          for share in (0.5, 0.99))], strict=True))
