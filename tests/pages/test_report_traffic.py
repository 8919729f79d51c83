# SPDX-License-Identifier: GPL-2.0
"""Flows, requests, events, classes and seeds in the report."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

import made
import made_network
from lbclab.report import ReportError, document, events, flows, tcp, write
from reading import STEP, column, rises, table_of, values

TCP_HEADER = "time,flow,bytes,cwnd,ssthresh,rtt_ns,retransmits\n"


def with_tables(folder, about={}, **texts):
    run = made.run(folder, tables=[f"{name}.csv" for name in texts], **about)
    for name, text in texts.items():
        (run / f"{name}.csv").write_text(text)
    return run


def tcp_samples(count):
    """Flow N is sampled from step N + 1 on, and sends N kB in each step."""
    return TCP_HEADER + "".join(
        f"{step * STEP:.6f},{n},{(step - n) * n * 1000},{step + n},"
        f"{'' if step < 20 else 7},{step * 1000 + n},0\n"
        for step in range(40) for n in range(1, min(count + 1, step)))


def test_each_flows_rate_window_and_round_trip(report, tmp_path):
    page = report(with_tables(tmp_path / "run", tcp=tcp_samples(10)))
    assert list(page.lines("flow-rtt")) == [f"Flow {n}, h1 → h0"
                                            for n in range(1, 9)]
    page.choose("#flow-rate select", "9-10")
    rates = page.lines("flow-rate")["Flow 9, h1 → h0"]
    # It starts at 8 µs, and is first sampled at 1 ms.
    assert values(rates) == pytest.approx(
        [72000 / (1e-3 - 8e-6)] + [72000 / STEP] * 29, rel=1e-4)
    assert values(page.lines("flow-rtt")["Flow 10, h1 → h0"]) == pytest.approx(
        [(step * 1000 + 10) / 1e9 for step in range(11, 40)], rel=1e-4)
    page.choose("#flow-rate select", "3")
    assert page.lines("flow-window") == {
        "Flow 3, h1 → h0": [[n / 10000, n + 3] for n in range(4, 40)],
        "Slow-start threshold": [[n / 10000, 7] for n in range(20, 40)]}


def test_of_many_flows_those_that_sent_most_are_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(tcp, "MOST_FLOWS", 3)
    run = with_tables(tmp_path / "run", tcp=tcp_samples(10))
    read = tcp.read(run / "tcp.csv", flows.read(run / "flows.csv", None))
    assert read.sampled == 10
    assert [flow for flow, *_ in read.flows] == [10, 9, 8]


@pytest.mark.parametrize("name, text, cause", [
    ("tcp", TCP_HEADER + "0.1,31,5,1,,,0\n", "line 2: 'flow' is not a row of"),
    ("tcp", TCP_HEADER + "0.1,1,5,,,,0\n", "line 2: 'cwnd' is empty"),
    ("tcp", TCP_HEADER + "0.1,1,5,1,,,0\n" * 2, "line 3: an earlier row has"),
    ("tcp", TCP_HEADER + "0.2,1,4,1,,,0\n0.1,1,5,1,,,0\n",
     "line 2: 'bytes' is less than before"),
    ("requests", "name,start_ns,end_ns\na,5,4\n", "line 2: it ends before"),
    ("requests", "name,start_ns,end_ns\na,1,4\nTotal,1,4\n",
     "2 of its rows count, and the run had 1"),
    ("collectives", "name,round\n", "no column 'start_ns'")])
def test_a_bad_table(tmp_path, name, text, cause):
    run = with_tables(tmp_path / "run", {"summary": {"requests": 1}},
                      **{name: text})
    with pytest.raises(ReportError, match=f"{name}.csv: .*{cause}"):
        write([run], tmp_path / "out.html")


def test_figures_to_quote_and_marks_on_the_axes(report, tmp_path):
    run = with_tables(tmp_path / "run", {
        "warmup_ns": 10 ** 6,
        "events": [{"at_ns": 3 * 10 ** 6, "link": "<b>",
                    "set": {"rate": 10 ** 9}}],
        "summary": {"flows": 30, "finished": 29, "jain_index": 0.75,
                    "slowdown_small_p50": 1.5, "slowdown_small_p99": 7}},
        tcp=TCP_HEADER, collectives="",
        requests="name,client,start_ns,end_ns,timeouts\n"
        "get,0,999999,9000000,0\nget,0,1000000,1000300,0\nget,0,2000000,,0\n"
        "'=<i>,0,1000000,1000500,0\nget,0,1500000,1500100,0\n")
    (run / "collectives.csv").unlink()
    page = report(run)
    assert "warm-up of 1 ms is left out" in page.find("#chosen p").text
    assert "Jain's index\n0.75\n" in page.find(".cards").text
    assert page.texts("#sizes td") == ["up to 100 KiB", "1.5×", "7×"]
    assert page.lines("requests") == {"get": [[1e-7, 0.5], [3e-7, 1]],
                                      "=<i>": [[5e-7, 1]]}
    assert "1 request that did not" in page.find("#requests .note").text
    assert page.texts(".trust li") == [
        "collectives.csv is missing, so it is not drawn."]

    def marked(plot):
        """Where the dashed lines are, in ms by the axis's own labels."""
        picture = ElementTree.XML(page.saved(plot, "svg"))
        ticks = {node.text: float(node.get("transform").split(",")[4])
                 for node in picture.iter() if node.text in ("2", "4")
                 and node.get("text-anchor") == "middle"}
        return set(picture.itertext()), [
            2 + 2 * (float(node.get("d")[1:].split()[0]) - ticks["2"])
            / (ticks["4"] - ticks["2"]) for node in picture.iter()
            if node.get("stroke-dasharray") == "4 3"]

    for plot in "queues", "queue-map", "throughput", "drops":
        words, places = marked(plot)
        assert {"warm-up", "<b>: rate 1 Gbit/s"} <= words
        assert places == [pytest.approx(3, abs=0.02)]
    page.point_at("queues", (0.003, 500))
    assert page.texts("#tip .event") == ["At 3 ms, <b>: rate 1 Gbit/s"]
    page.type("#span-from", "3.5")
    assert not {b"warm-up", b"Gbit/s"} & set(
        page.saved("queues", "svg").replace(b"<", b" ").replace(b">", b" ")
        .split())


def test_events_that_are_alike_share_a_mark():
    listed = [{"at_ns": 1000, "port": n, "set": {"carrier": "off"}}
              for n in range(5)]
    listed += [{"at_ns": n * 1000, "port": None, "set": {"delay": 2500}}
               for n in range(2, 6)]
    assert events.marks(document.Document(None, {"events": listed}), 3) == [
        {"time": 1e-6, "text": "h0, h1, h2 and 2 more: carrier off"},
        {"time": 2e-6, "text": "the switch: delay 2.5 us"},
        {"time": 3e-6,
         "text": "3 more events from here on, which are in run.json"}]


def test_traffic_classes(report, tmp_path):
    columns = made_network.with_classes(made.columns(50, 4), [0, 3])
    columns["paused_ns"][:] = 0
    run = made.run(tmp_path / "run", columns)
    page, record = report(run), run / "record.csv"
    assert page.texts("#classes td:first-child") == ["0", "3"]
    assert page.texts("#classes tr:last-child td")[2:5] == [f"{n:,}" for n in (
        columns["class3_output_cells"].max(),
        columns["class3_ecn_marks"][-1].sum(),
        columns["class3_output_drops"][-1].sum())]
    for port in "all", "2":
        page.choose("#port", port)
        for plot, name in [("queues", "output_cells"),
                           ("drops", "output_drops")]:
            assert page.lines(f"class-{plot}") == {
                f"Class {n}": column(record, f"class{n}_{name}", port)
                for n in (0, 3)}
        for plot, name, factor in [("throughput", "bytes_out", 8),
                                   ("marks", "ecn_marks", 1),
                                   ("pauses", "paused_ns", 1e-9)]:
            assert values(page.lines(f"class-{plot}")["Class 3"])[1:] == rises(
                column(record, f"class3_{name}", port), factor / STEP)
        assert values(page.lines("pauses")["Paused"]) == pytest.approx(
            values(page.lines("class-pauses")["Class 3"]), abs=1e-4)


def test_confidence_intervals_over_seeds(report, tmp_path):
    sweep = made.sweep(tmp_path / "sweep", [
        {"case": case, "seed": seed} for case in ("lbc", "ecmp")
        for seed in "123"], errors={4: "It hung.", 5: "It hung."})
    for point, gbits in enumerate([8, 9, 10, 5]):
        path = sweep / f"{point}/run.json"
        about = json.loads(path.read_text())
        about["summary"] |= {"goodput_bps": gbits * 1e9, "jain_index": 0.5,
                             "request_p99_ns": 1000}
        path.write_text(json.dumps(about))
    page = report(sweep)
    # From a table of Student's t, for two degrees of freedom.
    half = 4.303e9 / np.sqrt(3)
    for role, bound in ("low", 9e9 - half), ("high", 9e9 + half):
        assert values(page.lines("sweep-goodput", role)[""]) == pytest.approx(
            [bound, 5e9], rel=1e-3)
    assert page.texts("#seeds td:nth-child(-n + 3)") == [
        "case=lbc", "3", "9 ± 2.5 Gbit/s", "case=ecmp", "1", "5 Gbit/s"]
    assert [(row["Least"], row["Greatest"], row["CI95"]) for row in table_of(
        page.saved("sweep-goodput", "csv"))] == [
        ("8000000000", "10000000000", "2484000000"),
        ("5000000000", "5000000000", "")]
    assert values(page.lines("sweep-fairness")[""]) == [0.5, 0.5]
    assert values(page.lines("sweep-requests")[""]) == [1e-6, 1e-6]


@pytest.mark.soak
def test_a_sweep_of_two_keys_opens_with_runs_that_compare(report, tmp_path):
    sweep = made.sweep(tmp_path / "sweep", [
        {"case": case, "case.traffic": traffic}
        for case in "abcde" for traffic in ("flows", "ring")])
    for point in range(1, 10, 2):
        path = sweep / f"{point}/run.json"
        path.write_text(path.read_text().replace("goodput_bps", "other"))
    page = report(sweep)
    assert list(page.lines("queues")) == [f"case={case}, traffic=flows"
                                          for case in "abcde"]
    assert list(page.lines("sweep-goodput")) == ["traffic=flows"]
