# SPDX-License-Identifier: GPL-2.0
"""The report in a browser: what it says, what it draws, and its controls."""

import csv
import io
import json
import struct
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import made
from reading import STEP, SVG, column, rises, rows, table_of, values
from report_page import ReportPage

TOP = Path(__file__).resolve().parents[2]
RELEASED = TOP / "tests/released/inputs/recording.csv"


def darkness(page, plot, *places):
    """How far from white the pixels at these places on the axes are."""
    return page.driver.execute_script("""
        const chart = Chart.getChart(document.querySelector(arguments[0]));
        const {x, y} = chart.scales;
        return arguments[1].map(([time, row]) => chart.ctx.getImageData(
            x.getPixelForValue(time), y.getPixelForValue(row), 1, 1)
            .data.reduce((dark, value) => dark + 255 - value, 0));
        """, f"#{plot} canvas", places)


def test_a_run_is_told_and_drawn_as_its_files_have_it(report, tmp_path):
    run = made.run(tmp_path / "run")
    record, page = run / "record.csv", report(run)
    summary = json.loads((run / "run.json").read_text())["summary"]

    assert page.texts("#chosen > p") == [
        "30 TCP flows on 4 hosts for 4.9 ms, through 4 ports of 10 Gbit/s in "
        "mode ordered.", "delay=25us, seed=1"]
    assert "This result can be trusted" in page.find(".trust").text
    assert page.texts(".card strong") == [
        f"{summary['goodput_bps'] / 1e9:.3g} Gbit/s",
        f"{summary['fct_mean_ns'] / 1e6:.3g} ms",
        str(column(record, "drops")[-1][1]), "12.3 µs"]

    assert page.lines("queues") == {
        label: column(record, name) for label, name in zip(
            ["All stages", "VOQs", "VOMQs", "CBs", "Resequencers"],
            ["output_cells", *made.STAGES])}
    assert page.lines("queues-by-port") == {
        f"Port {n}": column(record, "output_cells", n) for n in range(4)}
    assert page.lines("drops") == {
        "voq_full": column(record, "drops_voq_full"),
        "input_full": column(record, "drops_input_full"),
        "In qdiscs, before the switch": column(record, "qdisc_drops")}
    for plot, label, name, port, factor in [
            ("throughput", "Into the switch", "bytes_in", "all", 8 / STEP),
            ("throughput-by-port", "Port 2", "bytes_out", 2, 8 / STEP),
            ("marks", "Marked", "ecn_marks", "all", 1 / STEP),
            ("pauses", "Paused", "paused_ns", "all", 1e-9 / STEP),
            ("holds", "CBs paused", "cb_pause_slots", "all", 1 / made.SLOTS)]:
        assert values(page.lines(plot)[label])[1:] == rises(
            column(record, name, port), factor)

    done = [(int(row["end_ns"]) - int(row["start_ns"]), int(row["ideal_ns"]))
            for row in rows(run / "flows.csv") if row["end_ns"]]
    assert page.lines("completion")[""] == [
        [took / 1e9, rank / 29]
        for rank, (took, _) in enumerate(sorted(done), 1)]
    assert "1 flow that did not finish" in page.find("#completion .note").text
    assert max(values(page.lines("slowdown")["Worst"])) == pytest.approx(
        max(took / ideal for took, ideal in done))


def test_the_controls(report, tmp_path):
    columns = made.columns(101, 4)
    columns["output_cells"][:] = 0
    columns["output_cells"][[30, 70], [1, 3]] = 1000, 2000
    record = made.recording(tmp_path / "run.csv", columns)
    page = report(record)

    def span():
        spans = page.driver.execute_script(
            "return Object.values(Chart.instances)"
            ".map(({scales: {x}}) => [x.min * 1000, x.max * 1000])")
        assert len(spans) == 9 and spans == spans[:1] * 9
        return pytest.approx(spans[0], abs=0.03)

    idle, half, full = darkness(page, "queue-map", (0.00295, 3), (0.00295, 1),
                                (0.00695, 3))
    assert 0 == idle < half < full
    page.point_at("queue-map", (0.00695, 3))
    assert page.texts("#tip > *") == ["7 ms", "Port 3: 2,000"]
    page.point_at("queues-by-port", (0.003, 500))
    assert page.texts("#tip > *") == ["3 ms", "Port 1: 1,000", "Port 3: 0"]

    page.point_at("queues", (0.006, 500), (0.002, 500))
    assert span() == [2, 6]
    assert max(values(page.lines("queues")["All stages"])) == 1000
    for button, after in [("zoom-in", [3, 5]), ("later", [4, 6]),
                          ("zoom-out", [3, 7]), ("earlier", [1, 5]),
                          ("whole", [0, 10])]:
        page.click(f"#{button}")
        assert span() == after

    for end, text, after in [("to", "0.5", [0, 0.5]), ("from", "4", [4, 10]),
                             ("to", "99", [4, 10]), ("from", "11", [4, 10]),
                             ("to", "6", [4, 6]), ("from", "", [0, 6])]:
        page.type(f"#span-{end}", text)
        assert span() == after
        assert bool(page.texts("#span :invalid")) == (text == "11")
    page.choose("#span-unit", "0.000001")
    assert page.find("#span-to").get_property("value") == "6000"
    page.type("#span-to", "10000")
    assert span() == [0, 10]

    page.choose("#port", "2")
    assert page.lines("queues")["CBs"] == column(record, "cb_cells", 2)
    page.choose("#queues-by-port select", "input_cells")
    assert page.lines("queues-by-port")["Port 0"] == column(
        record, "input_cells", 0)
    page.driver.execute_async_script("""
        const canvas = document.querySelector("#queues-by-port canvas");
        const {left, top} = Chart.getChart(canvas).legend.legendHitBoxes[0];
        const box = canvas.getBoundingClientRect();
        canvas.dispatchEvent(new MouseEvent("click", {
            clientX: box.left + left + 5, clientY: box.top + top + 5}));
        requestAnimationFrame(() => setTimeout(arguments[0]));""")
    assert list(page.lines("queues-by-port")) == ["Port 1", "Port 2", "Port 3"]


def test_every_plot_can_be_saved(report, tmp_path):
    run = made.run(tmp_path / "run")
    page = report(run)
    plots = page.driver.execute_script(
        "return [...document.querySelectorAll('figure')].map(f => f.id)")
    assert len(plots) == 11
    for plot in plots:
        picture = page.saved(plot, "svg")
        assert b"NaN" not in picture and b"undefined" not in picture
        assert len(list(ElementTree.XML(picture).iter(f"{SVG}path"))) > 10

    cells = column(run / "record.csv", "cb_cells")
    picture = ElementTree.XML(page.saved("queues", "svg"))
    assert {"CBs", "Cells", "Time (ms)"} <= set(picture.itertext())
    path = max((path.get("d") for path in picture.iter(f"{SVG}path")
                if path.get("stroke") == "#e69f00"), key=len)
    heights = [float(point.split()[1]) for point in path[1:].split("L")]
    assert np.corrcoef(heights[-50:], values(cells))[0, 1] < -0.9999

    assert struct.unpack(">3s12xI", page.saved("queues", "png")[1:20]) == (
        b"PNG", 2016)
    table = csv.DictReader(io.StringIO(page.saved("queues", "csv").decode()))
    assert [[float(row["Time (s)"]), int(row["Cells"])] for row in table
            if row["Series"] == "CBs"] == cells
    table = csv.DictReader(io.StringIO(page.saved("pauses", "csv").decode()))
    paused = [row["Ports paused"] for row in table][1:]
    assert list(map(float, paused)) == rises(
        column(run / "record.csv", "paused_ns"), 1e-9 / STEP)
    assert max(len(text.replace(".", "").lstrip("0")) for text in paused) == 5


def test_several_runs_share_their_axes(report, tmp_path):
    runs = [made.run(tmp_path / mode, made.columns(samples, 4, samples),
                     experiment={"switch": {"mode": mode}})
            for mode, samples in [("oq", 30), ("gated", 50)]]
    loose = made.recording(tmp_path / "loose.csv", made.columns(9, 2),
                           slipped=122)
    page = report(*runs, loose)
    labels = ["mode=oq", "mode=gated", "loose"]
    assert page.texts("#runs button") == labels
    assert "loose: The CPU did not keep up, so the switch ran 20.0% slower" \
        in page.find(".trust").text
    page.choose("#queues select", "voq_cells")
    assert page.lines("queues") == {
        label: column(record, "voq_cells") for label, record in zip(
            labels, [*(run / "record.csv" for run in runs), loose])}
    assert list(page.lines("slowdown")) == labels[:2]

    page.click("#runs tbody input")
    assert list(page.lines("throughput")) == labels[1:]
    page.click("#runs tbody button")
    assert page.texts("#chosen h2") == ["mode=oq"]
    assert page.lines("queues-by-port")["Port 1"] == column(
        runs[0] / "record.csv", "output_cells", 1)


def test_a_sweep_is_drawn_against_what_was_swept(report, tmp_path):
    sweep = made.sweep(tmp_path / "sweep", [
        {"switch.mode": mode, "switch.delay": delay, "seed": seed}
        for mode in ["oq", "gated"] for delay in ["2ms", "25us"]
        for seed in "12"], errors={7: "The guest ran out of memory."})
    page = report(sweep, width=360)

    def mean(*points, key="goodput_bps"):
        return pytest.approx(np.mean([json.loads(
            (sweep / f"{n}/run.json").read_text())["summary"][key]
            for n in points]))

    short, long = pytest.approx(25e-6), pytest.approx(2e-3)
    assert page.lines("sweep-goodput") == {
        "mode=oq": [[short, mean(2, 3)], [long, mean(0, 1)]],
        "mode=gated": [[short, mean(6)], [long, mean(4, 5)]]}
    page.choose("#sweep-goodput [aria-label=band]", "range")
    assert values(page.lines("sweep-goodput", "high")["mode=oq"])[1] in [
        mean(0), mean(1)]
    assert page.texts(".trust li") == [
        "mode=gated, delay=25us, seed=2: The guest ran out of memory."]
    assert [(row["delay"], float(row["delay (s)"])) for row in table_of(
        page.saved("sweep-goodput", "csv"))] == [("25us", short),
                                                 ("2ms", long)] * 2
    page.choose("#sweep-goodput [aria-label=against]", "mode")
    page.choose("#sweep-losses select", "retransmits")
    assert values(page.lines("sweep-goodput")["delay=2ms"]) == [
        mean(0, 1), mean(4, 5)]
    assert values(page.lines("sweep-losses")["delay=25us"]) == [60, 60]
    assert page.driver.execute_script(
        "return document.documentElement.scrollWidth") == 360


@pytest.fixture
def incast(tmp_path):
    """A sweep in which ports 1 to 3 lose 435 frames on the way to port 0."""
    columns = made.columns(50, 4)
    for name in ["drops", "output_drops", "resequencer_cells", *made.REASONS]:
        columns[name][:] = 0
    columns["output_drops"][20:, 0] = 435
    for name in "drops", "drops_input_full":
        columns[name][20:, 1:] = 100, 200, 135
    return made.sweep(
        tmp_path / "sweep", [{"flow.from": hosts} for hosts in
                             ["1-4", "1-32", "1-8,11-12"]], made=columns,
        switch={"ports": 4, "rate": 10 ** 9, "mode": "oq", "input_size": 128})


def test_an_empty_plot_speaks_only_of_what_its_menus_chose(report, incast):
    page = report(incast)
    page.choose("#port", "0")
    assert page.texts("#drops .note") == [
        "Port 0. Nothing was recorded under “Counted at the input”. Choose "
        "“Counted at the output” or “In qdiscs, before the switch”."]
    page.choose("#holds select", "vomq_pause_slots")
    assert "only for the whole switch" in page.find("#holds .note").text

    page.click("#runs button")
    assert page.find("#causes").text == (
        "435 frames were dropped as input_full: the input's queues were full. "
        "The limit is input_size = 128 cells. All headed for port 0. All "
        "came from ports 1–3, and the most, 200, from port 2.")
    for plot in "queues-by-port", "queue-map":
        page.choose(f"#{plot} select", "resequencer_cells")
        assert page.find(f"#{plot} .note").text.startswith(
            "Nothing was recorded under “Resequencers”. Choose “All stages”")


def test_choices_outlast_a_change_of_runs_and_are_saved(report, incast):
    page = report(incast)
    chosen = {"#port": "2", "#throughput select": "bytes_in",
              "#queue-map [aria-label=patch]": "mean",
              "#slowdown select": "max"}
    for menu, value in chosen.items():
        page.choose(menu, value)
    page.type("#span-from", "1")
    page.type("#span-to", "2.05")
    page.click("#runs tbody input")
    assert {menu: page.find(menu).get_property("value")
            for menu in chosen} == chosen

    shows = "noise · Port 2 · Into the switch · 1 ms to 2.05 ms"
    name, content = page.download("throughput", "csv")
    assert name == (
        "throughput_noise_port-2_into-the-switch_1-ms-to-2.05-ms.csv")
    assert [(row["Series"], float(row["Time (s)"]), row["Shows"])
            for row in table_of(content)] == [
        (f"flow.from={hosts}", n / 10000, shows)
        for hosts in ["1-32", "1-8,11-12"] for n in range(10, 21)]
    assert shows in ElementTree.XML(page.saved("throughput", "svg")).itertext()
    name, content = page.download("queue-map-2", "svg")
    assert "flow.from-1-8-11-12_all-stages_mean" in name
    assert b"flow.from=1-8,11-12" in content

    assert "Senders (flow.from)" in ElementTree.XML(
        page.saved("sweep-goodput", "svg")).itertext()
    assert [row["Senders (flow.from)"] for row in table_of(
        page.saved("sweep-goodput", "csv"))] == ["4", "10", "32"]
    assert page.driver.execute_script(
        "return Chart.getChart(document.querySelector('#sweep canvas'))"
        ".scales.x.ticks.map(tick => tick.label)") == ["4", "10", "32"]


def test_each_engine_has_its_words_and_warnings_show(report, tmp_path):
    native = made.run(tmp_path / "native", engine="native", dilation=0,
                      warnings=["Raise <this>.", "Lower that."])
    page = report(native)
    assert "the hosts take no time" in page.find(".sound").text
    assert page.texts(".warned li") == ["Raise <this>.", "Lower that."]
    assert "dilation" not in page.find("main").text
    assert "Clock" not in page.texts("summary")

    page = report(native, made.run(tmp_path / "old"),
                  made.run(tmp_path / "other", warnings=["Lower that."]))
    assert page.texts(".warned li") == [
        "native: Raise <this>.", "native and 1 other run: Lower that."]
    assert page.texts("#runs td:last-child") == ["yes ⚠", "yes", "yes ⚠"]
    page.click("#runs tr:nth-child(2) button")
    assert ("2,500 instructions in each nanosecond of the experiment: that "
            "number is the dilation") in page.find("#chosen .sound").text
    assert not page.texts("#chosen .warned")


def test_a_workload_opens_with_its_slowdowns_and_load(report, tmp_path):
    sweep = made.sweep(tmp_path / "sweep", [{"workload.load": "30%"},
                                            {"workload.load": "0.6"}],
                       notes=["Read as bits."], round_trip_ns=[20000, 20000])
    for n in 0, 1:
        about = json.loads((sweep / f"{n}/run.json").read_text())
        about["summary"] |= {
            "size_mean": 1500, "load_offered": 0.3, "load_carried": 0.29,
            "slowdown_small_p50": 1.5, "slowdown_small_p99": 7 + n,
            "slowdown_large_p50": 2.5, "slowdown_large_p99": 9}
        (sweep / f"{n}/run.json").write_text(json.dumps(about))
    page = report(sweep)
    assert page.texts(".trust li") == ["Every run: Read as bits."]
    assert page.lines("sweep-slowdown") == {"": [[0.3, 7], [0.6, 8]]}
    assert page.texts("#runs tr:last-child td")[1:5] == [
        "8×", "9×", "30%", "29%"]
    page.click("#runs button")
    assert "with a round trip of 20 µs" in page.find("#chosen p").text
    assert page.texts(".card strong")[:3] == ["1.5×", "2.5×", "29%"]
    assert "Goodput" not in page.find(".cards").text


def test_no_label_of_an_axis_covers_another(report, tmp_path):
    sweep = made.sweep(tmp_path / "sweep", [
        {"switch.delay": f"{us}us"} for us in (100, 101, 102, 500, 900)])
    for runs in sweep, made.run(tmp_path / "run"):
        axes = report(runs, width=360).driver.execute_script("""
            return Object.values(Chart.instances).map(({ctx, scales: {x}}) =>
                x.ticks.map(({value, label}) => [x.getPixelForValue(value),
                                                 ctx.measureText(label).width])
            )""")
        assert axes
        for labels in axes:
            assert len(labels) >= 2
            for (left, wide), (right, next_wide) in zip(labels, labels[1:]):
                assert right - left > (wide + next_wide) / 2


def test_users_text_stays_text(report, tmp_path):
    text = "=</script><!--<img src=x>$title\"&amp;"
    sweep = made.sweep(tmp_path / "sweep", [{text: text}, {text: "b"}],
                       distortions=[text], experiment={text: text},
                       name=text + "\ud800")
    page = report(sweep)
    assert page.driver.title == page.find("h1").text == text + "?"
    assert page.texts(".trust li")[0] == f"{text}={text}: {text}"
    assert text in ElementTree.XML(
        page.saved("sweep-goodput", "svg")).itertext()
    table = csv.reader(io.StringIO(page.saved("queues", "csv").decode()))
    assert list(table)[1][0] == f"'{text}={text}"
    page.click("#runs button")
    assert page.texts("#chosen .what") == [f"{text}={text}, seed=0"]
    assert not page.texts("img")


def test_a_recording_of_the_first_release(open_page, tmp_path):
    subprocess.run([TOP / "tools/lbclab/lbclab", "report", RELEASED, "--out",
                    tmp_path / "report.html"], check=True)
    page = ReportPage(open_page(tmp_path / "report.html"))
    assert "A recording of lbc0: 4 samples" in page.find("#chosen p").text
    drops = values(column(RELEASED, "drops"))
    assert page.texts(".card strong")[1] == str(drops[-1] - drops[0])
    assert page.lines("queues-by-port") == {
        "Port 2": column(RELEASED, "output_cells", 2)}
    assert "No pause of a sender was recorded." in page.find("#plots").text
    assert not page.texts("#pauses")


def test_a_released_run_and_sweep(report):
    stored = RELEASED.parent / "9ad9bea"
    page = report(stored / "sweep")
    assert len(page.lines("sweep-goodput")[""]) == 2
    page = report(stored / "run")
    assert max(values(page.lines("throughput")["Out of the switch"])) > 0
    assert not page.texts("#network, #flow-rate, #class-queues")


def test_runs_with_little_to_show(report, tmp_path):
    idle = {name: grid * 0 for name, grid in made.columns(1, 2).items()}
    page = report(made.run(tmp_path / "idle", idle, flow_count=1,
                           trusted=False, distortions=["The clock slipped."]))
    assert page.texts(".trust > *") == ["⚠ This result cannot be trusted.",
                                        "The clock slipped."]
    assert "No flow finished" in page.find("#completion").text
    assert not page.driver.execute_script("return Chart.instances")
    said = page.find("main").text
    assert not {"NaN", "undefined", "null"} & set(said.split())

    page = report(made.run(tmp_path / "failed", error="It hung."))
    assert page.texts(".trust") == ["⚠ The run failed. It hung."]


def test_a_large_run_is_small_and_keeps_its_peaks(report, tmp_path):
    columns = made.columns(15385, 64)
    columns["output_cells"][7777, 41] = 987654
    columns["output_cells"][15384, 5] = 876543
    columns["bytes_out"][4321:, 9] += 10 ** 8
    run = made.run(tmp_path / "run", columns, flow_count=100000)
    page = report(run)
    (run / "record.csv").unlink()
    assert (tmp_path / "report.html").stat().st_size < 5e6

    cells = columns["output_cells"]
    highs = page.lines("queues-by-port", "high")
    time, peak = max(highs["Port 41"], key=lambda point: point[1])
    assert (time, peak) == (pytest.approx(0.7777, abs=0.01), 987654)
    assert highs["Port 5"][-1] == [1.5384, 876543]
    for role, pick in [("high", max), ("low", min)]:
        assert pick(values(page.lines("queues", role)["All stages"])) == pick(
            cells.sum(axis=1))
    rate = np.diff(columns["bytes_out"][:, 9]) * 8 / STEP
    assert max(values(page.lines("throughput-by-port", "high")["Port 9"])
               ) == pytest.approx(rate.max(), rel=1e-4)
    times, means = np.array(page.lines("throughput-by-port")["Port 9"]).T
    assert np.average(means, weights=np.diff(times, prepend=0)
                      ) == pytest.approx(rate.mean(), rel=1e-4)
    dark, beside = (max(darkness(page, "queue-map", *[
        (time, row) for time in (0.776, 0.7777, 0.779)])) for row in (41, 40))
    assert dark > 600 and beside < 100

    summary = json.loads((run / "run.json").read_text())["summary"]
    assert page.lines("completion")[""][-1] == [summary["fct_max_ns"] / 1e9, 1]


@pytest.mark.parametrize("count, drawn", [(150, True), (800, False)])
def test_a_large_sweep_is_small(report, tmp_path, count, drawn):
    sweep = made.sweep(tmp_path / "sweep", [{"n": "0"}], flow_count=200,
                       made=made.columns(60, 16))
    (sweep / "sweep.json").write_text(json.dumps({"keys": ["n"], "points": [
        {"folder": "0", "set": {"n": str(n)}} for n in range(count)]}))
    page = report(sweep)
    assert (tmp_path / "report.html").stat().st_size < 5e6
    assert len(page.lines("sweep-goodput")[""]) == count
    assert "no room" in page.find("main").text
    assert bool(page.texts("#queues")) == drawn
