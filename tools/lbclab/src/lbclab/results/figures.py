# SPDX-License-Identifier: GPL-2.0
"""What a guest measured, as a run's tables."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from lbclab.engines.engine import Measured
from lbclab.engines.share import UDP_RESULT
from lbclab.model.experiment import Experiment
from lbclab.model.traffic import Flow
from lbclab.readers.demand import FlowTable, WorkloadTable
from lbclab.results import captures, counters, links, tables
from lbclab.results.commands import Commands
from lbclab.results.paths import Paths


class Row(NamedTuple):
    """Of flows.csv."""

    src: int
    dst: int
    bytes: int
    start_ns: int
    end_ns: int | None
    retransmits: int
    size: int | None
    ideal_ns: int | None
    name: str
    timeouts: int
    path: str
    # Of a UDP flow.
    datagrams: int | None = None
    lost: int | None = None
    delay_mean_ns: int | None = None
    delay_max_ns: int | None = None


class Results:
    def __init__(self, experiment: Experiment, measured: Measured) -> None:
        """After a guest's error there are only rows, and files so far."""
        self.experiment, self.measured = experiment, measured
        self.files = files = measured.files
        flows, sources = experiment.traffic.flows, experiment.traffic.sources
        self.names = [tables.as_text(source.name) for source in sources]
        # The struct lab_result of each flow that started, by its message.
        self.got = {message: got for message, got in enumerate(
            measured.share.results(0, len(flows))) if got.end_ns}
        udp = {each.message: each for each in files.records("udp", UDP_RESULT)}
        self.paths = Paths(experiment.network, measured.share)
        self.rows = [self.row(flows[message], got, udp.get(message))
                     for message, got in self.got.items()]
        self.requests = tables.requests(experiment, measured)
        self.rounds = tables.rounds(experiment, measured)
        self.end: dict[str, Any] = {"duration_ns": measured.now_ns}
        self.stats: dict[str, Any] = {}
        if not measured.error:
            self.end = json.loads(files.read("end"))
            self.stats = counters.of_network(
                experiment.network, files.read("stats-start"),
                files.read("stats-end"))
        self.duration_ns: int = self.end["duration_ns"]
        self.commands = Commands(experiment, measured, self.end)

    def row(self, flow: Flow, got: Any, udp: Any) -> Row:
        source = self.experiment.traffic.sources[flow.source]
        is_udp = isinstance(source, FlowTable) and source.udp
        is_open = isinstance(source, WorkloadTable) and source.persistent
        return Row(
            flow.src, flow.dst, got.bytes, got.start_ns, tables.end_of(got),
            got.retransmits, flow.size,
            self.experiment.ideal.message_ns(flow.src, flow.dst, flow.size,
                                             not is_open)
            if flow.size and not is_udp else None, self.names[flow.source],
            got.timeouts, self.paths.of(flow, got), *(
                [udp.sent, udp.sent - udp.received,
                 udp.delay_sum_ns // udp.received if udp.received else None,
                 udp.delay_max_ns or None] if udp else []))

    def write(self, folder: Path) -> None:
        tables.write(folder / "flows.csv", Row._fields, self.rows)
        if self.experiment.messages.queries:
            tables.write(folder / "requests.csv", tables.Request._fields,
                         self.requests)
        if self.experiment.messages.rounds:
            tables.write(folder / "collectives.csv", tables.Round._fields,
                         self.rounds)
        if self.experiment.records_tcp:
            tables.write(folder / "tcp.csv", tables.TCP_COLUMNS,
                         tables.tcp_samples(self.measured, {
                             message: n for n, message
                             in enumerate(self.got, 1)}))
        (folder / "stats.json").write_text(
            json.dumps(self.stats, separators=(",", ":")) + "\n")
        with (folder / "record.csv").open("wb") as copy:
            copy.writelines(self.files.pieces("record.csv"))
        tables.write(folder / "links.csv", links.COLUMNS, links.rows(
            self.experiment.network, self.stats, folder / "record.csv"))
        self.commands.write(folder)
        captures.write(self.experiment, self.measured, folder)
