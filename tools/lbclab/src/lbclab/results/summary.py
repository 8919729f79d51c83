# SPDX-License-Identifier: GPL-2.0
"""A run's figures, as run.json and a sweep's summary.csv have them."""

import math
from collections.abc import Sequence
from typing import Any

from lbclab.readers.demand import WorkloadTable
from lbclab.results.figures import Results, Row
from lbclab.results.tables import Request, Round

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
            if name.startswith(("slowdown_", "request_", "collective_")))]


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
    drawn = [(traffic.flows[message].size or 0, got.bytes_by_mark)
             for message, got in results.got.items()
             if isinstance(traffic.sources[traffic.flows[message].source],
                           WorkloadTable)]
    return [round(sum(pair[i] for pair in drawn) / room, 4) for i in (0, 1)]


def times_of(rows: Sequence[Row | Request | Round]) -> list[float | None]:
    """How many have ended, and their mean, median and 99th percentile."""
    times = [row.end_ns - row.start_ns for row in rows if row.end_ns]
    return [len(times), sum(times) // len(times) if times else None,
            percentile(times, 0.5), percentile(times, 0.99)]


def jain_index(rows: list[Row], end_ns: int) -> float | None:
    """Of each flow's goodput over its own life."""
    rates = [row.bytes / max((row.end_ns or end_ns) - row.start_ns, 1)
             for row in rows]
    squares = len(rates) * sum(rate * rate for rate in rates)
    return round(sum(rates) ** 2 / squares, 4) if squares else None


def datagram_figures(rows: list[Row]) -> list[float | None]:
    sent = sum(row.datagrams or 0 for row in rows)
    arrived = [((row.datagrams or 0) - (row.lost or 0), row.delay_mean_ns or 0)
               for row in rows]
    total = sum(count for count, _ in arrived)
    return [round(1 - total / sent, 6) if sent else None,
            sum(count * mean for count, mean in arrived) // total
            if total else None]


def summary(results: Results) -> dict[str, Any]:
    """What started within the warm-up is left out, but for its frames."""
    stats, warmup_ns = results.stats, results.experiment.warmup_ns
    rows = [row for row in results.rows if row.start_ns >= warmup_ns]
    requests = [row for row in results.requests if row.start_ns >= warmup_ns]
    rounds = [row for row in results.rounds if row.start_ns >= warmup_ns]
    times = [row.end_ns - row.start_ns for row in rows
             if row.end_ns and row.ideal_ns]
    sizes = [row.size for row in rows if row.size]
    slow = slowdowns(rows)
    delivered = sum(row.bytes for row in rows)
    busy_ns = (max(row.end_ns or results.duration_ns for row in rows)
               - min(row.start_ns for row in rows)) if rows else 0
    by_class = [slowdowns(rows, least, most) for least, most
                in zip([0, *CLASSES.values()], CLASSES.values())]
    return dict(zip(SUMMARY + LATER_SUMMARY, [
        len(rows), sum(bool(row.end_ns) for row in rows), delivered,
        results.duration_ns,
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
          for share in (0.5, 0.99)),
        sum(row.timeouts for row in rows)
        + sum(row.timeouts for row in requests),
        jain_index(rows, results.duration_ns), *datagram_figures(rows),
        *times_of(requests), *times_of(rounds)], strict=True))
