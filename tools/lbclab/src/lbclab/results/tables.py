# SPDX-License-Identifier: GPL-2.0
"""The rows of requests.csv, collectives.csv and tcp.csv, and their writing."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from lbclab.engines.engine import Measured
from lbclab.engines.share import NEVER, TCP_SAMPLE
from lbclab.model.experiment import Experiment
from lbclab.readers import csvtext

TCP_COLUMNS = ["time", "flow", "bytes", "cwnd", "ssthresh", "rtt_ns",
               "retransmits"]


class Request(NamedTuple):
    name: str
    client: int
    start_ns: int
    end_ns: int | None
    timeouts: int
    retransmits: int


class Round(NamedTuple):
    name: str
    round: int
    start_ns: int
    end_ns: int | None
    ideal_ns: int
    timeouts: int
    retransmits: int


def as_text(cell: Any) -> Any:
    return csvtext.guarded(cell) if isinstance(cell, str) else cell


def write(path: Path, columns: Sequence[str],
          rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(rows)


def end_of(result: Any) -> int | None:
    """Of a struct lab_result."""
    return None if result.end_ns in (0, NEVER) else int(result.end_ns)


def recovery(results: list[Any]) -> tuple[int, int]:
    """The timeouts and the retransmissions of these structs lab_result."""
    return (sum(each.timeouts for each in results),
            sum(each.retransmits for each in results))


def requests(experiment: Experiment, measured: Measured) -> list[Request]:
    """Those that started."""
    rows = []
    for queries in experiment.messages.queries:
        name, length = as_text(queries.source.name), queries.length
        for first in queries.firsts:
            results = measured.share.results(first, length)
            if not results[0].end_ns:
                break
            ends = [end_of(reply) or NEVER for reply in results[1::2]]
            rows.append(Request(name, queries.client, results[0].start_ns,
                                None if NEVER in ends else max(ends),
                                *recovery(results)))
    return sorted(rows, key=lambda row: row.start_ns)


def rounds(experiment: Experiment, measured: Measured) -> list[Round]:
    rows = []
    for each in experiment.messages.rounds:
        ideal = experiment.ideal.round_ns(each.steps, each.chunk)
        for number, (first, last) in enumerate(pairwise(each.barriers), 1):
            results = measured.share.results(first, last - first + 1)
            if not results[0].end_ns:
                break
            rows.append(Round(as_text(each.source.name), number,
                              results[0].start_ns, end_of(results[-1]), ideal,
                              *recovery(results)))
    return rows


def tcp_samples(measured: Measured,
                rows: dict[int, int]) -> Iterator[list[object]]:
    """`rows` has each flow's row in flows.csv, by its message."""
    for sample in measured.files.records("tcp", TCP_SAMPLE):
        yield [f"{(sample.time_ns + 500) // 1000 / 1e6:.6f}",
               rows[sample.message], sample.bytes, sample.cwnd,
               sample.ssthresh or None, sample.rtt_ns or None,
               sample.retransmits]
