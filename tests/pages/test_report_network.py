# SPDX-License-Identifier: GPL-2.0
"""The report of a run with several switches."""

import json
import random
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

import made
import made_network
from lbclab.report import (ReportError, document, labels, layout, network,
                           recording, runs, sheet, write)
from reading import STEP, column, rises, rows, table_of, values

# Two leaves of two hosts, and two spines. A leaf's trunks are on ports 2, 3.
SMALL = made_network.leaf_spine(2, 2, 2)

# Where in the window the middle of a cable's half is, and how dark that is.
HALF = """
const {graph, canvas} = report.plots.find(plot => plot.id === "network");
const {points} = graph.halves.find(({way}) => way.label === arguments[0]);
const [x, y] = [0, 1].map(i => (points[0][i] + points[1][i]) / 2);
canvas.scrollIntoView({block: "center"});
const box = canvas.getBoundingClientRect();
const {data} = canvas.getContext("2d").getImageData(x - 3, y - 3, 7, 7);
return [box.left + x, box.top + y,
        data.reduce((dark, value) => dark + 255 - value, 0)];
"""


def half(page, label):
    return page.driver.execute_script(HALF, label)


def port(page):
    return page.find("#port").get_property("value")


def edit_links(run, **columns):
    """Each column is 0, but for the rows that are given by their ends."""
    table = rows(run / "links.csv")
    for row in table:
        for name, given in columns.items():
            row[name] = row[name] and str(given.get((row["from"], row["to"]),
                                                    0))
    (run / "links.csv").write_text("".join(
        ",".join(row) + "\n" for row in [table[0], *map(dict.values, table)]))


def test_the_whole_counts_a_frame_once_and_a_port_is_its_switchs(
        report, tmp_path):
    run = tmp_path / "run"
    switches = made_network.run(run, SMALL)
    page = report(run)
    assert "through a network of 4 switches in mode ethernet" in page.find(
        "#chosen p").text

    def whole(grids):
        return list(enumerate(sum(grid.sum(axis=1) for grid in grids)))

    assert values(page.lines("throughput")["Out"])[1:] == rises(whole(
        switches[leaf]["bytes_out"][:, :2] for leaf in ("leaf0", "leaf1")),
        8 / STEP)
    assert values(page.lines("queues")["Output queues"]) == values(whole(
        columns["output_cells"] for columns in switches.values()))
    worst = max((row for row in rows(run / "links.csv") if row["peak_cells"]),
                key=lambda row: int(row["drops"]))
    assert (f"By output: {worst['drops']} at {worst['from']} → {worst['to']}, "
            in page.find("#causes").text)

    for key, switch, number in [("3", "leaf1", 1),
                                ("leaf1:all", "leaf1", "all"),
                                ("spine1>leaf0", "spine1", 0)]:
        page.choose("#port", key)
        assert page.lines("queues")["Output queues"] == column(
            run / "record.csv", "output_cells", number, switch)
    assert list(page.lines("queues-by-port")) == ["spine1 → leaf0",
                                                  "spine1 → leaf1"]


def test_cables_are_coloured_and_can_be_chosen(report, tmp_path):
    run = tmp_path / "run"
    made_network.run(run, SMALL)
    up, down = ("leaf0", "spine0"), ("spine1", "leaf1")
    edit_links(run, bytes={up: 1187500, down: 237500}, drops={down: 7},
               peak_cells={("leaf1", "h3"): 40})
    page, record = report(run), run / "record.csv"

    ways = ["leaf0 → spine0", "spine1 → leaf1", "leaf1 → h3", "spine0 → leaf0"]
    for colour, darkest in zip(["load", "drops", "queue"], ways):
        page.choose("#network select", colour)
        *_, (second, _), (first, way) = sorted(
            (half(page, way)[2], way) for way in ways)
        assert way == darkest and first > 2 * second
        assert darkest in page.lines("cable-throughput")
    assert [(row["Cable"], row["From"], row["Load"], row["Drops"])
            for row in table_of(page.saved("network", "csv"))
            if row["Load"] != "0"] == [("leaf0-spine0", "leaf0", "0.5", "0"),
                                       ("leaf1-spine1", "spine1", "0.1", "7")]

    page.click_at(*half(page, "spine1 → leaf1")[:2])
    assert port(page) == "spine1>leaf1"
    assert page.texts("#tip > *")[0] == "Cable leaf1-spine1, 10 Gbit/s, 1 µs"
    assert page.lines("cable-queue") == {
        "leaf1 → spine1": column(record, "output_cells", 3, "leaf1"),
        "spine1 → leaf1": column(record, "output_cells", 1, "spine1")}
    page.click_at(*half(page, "h2 → leaf1")[:2])
    assert values(page.lines("cable-throughput")["h2 → leaf1"])[1:] == rises(
        column(record, "bytes_in", 0, "leaf1"), 8 / STEP)

    page.click("h1")
    for keys, chosen in [("up right", "3"), ("up", "leaf1>spine0"),
                         ("left", "leaf0>spine1"), ("up up", "spine0>leaf0")]:
        page.press("#network .frame", *keys.split(), "enter")
        assert port(page) == chosen
    page.press("#network .frame", "escape")
    assert port(page) == "all"


def test_a_lone_switch_beside_a_network_whose_names_stay_text(
        report, tmp_path):
    """No run has such names, but its files may be edited."""
    name = "=<img>&constructor"
    lone = made.run(tmp_path / "lone", experiment={
        "case": "lbc", "switch": {"mode": "gated"}})
    many = tmp_path / "many"
    made_network.run(many, [("h0", "__proto__"), ("h3", name),
                            ("__proto__", name)], experiment={"case": "ecmp"})
    stats = json.loads((many / "stats.json").read_text())
    (many / "stats.json").write_text(json.dumps(stats | {"switches": {name: {
        "ports": [{"port": 1, "classes": [{"paused_ns": 19000}, {
            "deadlocked": 1, "paused_ns": 950000}]}]}}}))

    page = report(lone, many, width=360)
    page.choose("#port", "3")
    assert page.lines("queues") == {
        "case=lbc": column(lone / "record.csv", "output_cells", 3),
        "case=ecmp": column(many / "record.csv", "output_cells", 0, name)}
    picture = ElementTree.XML(page.saved("network", "svg"))
    assert {name, "__proto__", "h3"} <= set(picture.itertext())
    assert [path.get("d").count("M") for path in picture.iter()
            if path.get("stroke") == "#d55e00"] == [2]
    assert "circle of pauses" in page.find("#network .note").text
    assert [(row["From"], row["To"], row["Time paused"])
            for row in table_of(page.saved("network", "csv"))
            if row["Time paused"] != "0"] == [("__proto__", f"'{name}", "0.5")]
    assert not page.texts("img")
    assert page.driver.execute_script(
        "return document.documentElement.scrollWidth") == 360


@pytest.mark.soak
def test_320_hosts_fit_the_page_and_each_cable_can_be_hit(report, tmp_path):
    made_network.run(tmp_path / "run", made_network.three_tiers(5, 4, 16), 3)
    page = report(tmp_path / "run")
    fits, upright, missed, rows_of_map = page.driver.execute_script("""
        const plot = id => report.plots.find(each => each.id === id);
        const {graph, frame} = plot("network");
        const canHit = ({cable, points: [[x0, y0], [x1, y1]]}) =>
            [0.1, 0.3, 0.5, 0.7, 0.9].some(t => cable === graph.halfAt({
                x: Math.round(x0 + t * (x1 - x0)),
                y: Math.round(y0 + t * (y1 - y0))}).cable);
        const hit = new Set(graph.halves.filter(canHit).map(h => h.cable));
        return [frame.scrollWidth <= frame.clientWidth,
                graph.nodes.filter(node => node.row && node.upright).length,
                graph.halves.length / 2 - hit.size,
                plot("queue-map").drawing.lines.length];""")
    assert (fits, upright, missed, rows_of_map) == (True, 0, 0, 56)


@pytest.mark.parametrize("seed", range(20))
def test_any_graph_has_tiers_in_which_nothing_overlaps(seed):
    draw = random.Random(seed)
    count = draw.randint(2, 30)
    pairs = [(f"h{n}", f"s{draw.randrange(count)}")
             for n in range(draw.randint(1, 40))]
    pairs += [(f"s{n}", f"s{draw.randrange(n)}")
              for n in range(1, count) for _ in range(draw.randint(1, 2))]
    described = made_network.described(pairs)
    places = layout.places(network.Network(
        "", {each["name"]: each["tier"] for each in described["switches"]}, [],
        document.Document(None, {}), [
            network.Cable("", 0 if near[0] == "h" else None, 1, 0, [
                network.Way(end, "", 0, None, 0, 0, 0, 0)
                for end in (near, far)]) for near, far in pairs], 1, {}))

    assert set(places) == {name for pair in pairs for name in pair}
    assert all(0 < x < 1 and (row == 0) == (name[0] == "h")
               for name, (row, x) in places.items())
    assert all(abs(places[a][0] - places[b][0]) <= 1 for a, b in pairs)
    assert all(row != other or abs(x - y) > 1 / 100 for (row, x), (other, y)
               in combinations(places.values(), 2))


@pytest.mark.parametrize("block", [1000, sheet.BLOCK_BYTES])
@pytest.mark.parametrize("resave", [
    str, lambda text: text.replace(",", ";"),
    lambda text: text.replace(",", " , "),
    lambda text: text.replace("\n", ",note\n"),
    lambda text: "".join(sorted(text.splitlines(True), reverse=True))])
def test_each_switch_has_its_rows(tmp_path, monkeypatch, resave, block):
    monkeypatch.setattr(sheet, "BLOCK_BYTES", block)
    switches = {name: made.columns(4, ports, ports)
                for name, ports in [("all", 2), ("7", 3), ("b-1", 1)]}
    path = tmp_path / "record.csv"
    made_network.recording(path, switches)
    path.write_text(resave(path.read_text()))
    assert {part.name: part.by_port["cb_cells"].tolist()
            for part in recording.read(path)} == {
        name: columns["cb_cells"].tolist()
        for name, columns in switches.items()}


@pytest.mark.soak
def test_a_networks_recording_by_itself(report, tmp_path):
    switches = made_network.run(tmp_path / "run", SMALL)
    page = report(tmp_path / "run/record.csv")
    assert "A recording of 4 switches" in page.find("#chosen p").text
    assert "at each switch" in page.find("#throughput .note").text
    page.choose("#port", "leaf1:3")
    assert np.array_equal(values(page.lines("queues")["CBs"]),
                          switches["leaf1"]["cb_cells"][:, 3])


def lines(keep):
    return lambda text: "".join(filter(keep, text.splitlines(True)))


@pytest.mark.parametrize("name, damage, cause", [
    ("links.csv", lines(lambda line: not line.startswith("spine1,leaf1")),
     "links.csv: it has no row for spine1 → leaf1: it is cut off"),
    ("links.csv", lambda text: text + text.splitlines(True)[3],
     "links.csv: line 18: an earlier row has the same 'link' and 'from'"),
    ("record.csv", lambda text: "".join(text.splitlines(True)[:-3]),
     "record.csv: spine1 has 2 samples, and leaf0 has 3"),
    ("record.csv", lambda text: text.replace(",leaf1\n", ",\n", 1),
     "record.csv: line 7: 'switch' is empty"),
    ("record.csv", lines(lambda line: "spine0" not in line),
     "its switches are not those of record.csv"),
    ("run.json", lambda text: text.replace('"to": "spine0"', '"to": "x"'),
     "the cable 'leaf0-spine0' does not join"),
])
def test_a_bad_network(tmp_path, name, damage, cause):
    made_network.run(tmp_path / "run", SMALL, 3)
    path = tmp_path / "run" / name
    path.write_text(damage(path.read_text()))
    with pytest.raises(ReportError, match=cause):
        write([path.parent], tmp_path / "out.html")


def test_the_hosts_rate_is_swept_and_not_their_switchs(tmp_path):
    sweep = made.sweep(tmp_path / "sweep", [{"switch.rate": "1gbit"},
                                            {"switch.rate": "100gbit"}],
                       network=made_network.described(SMALL))
    for point, fastest in enumerate([40 * 10 ** 9, 10 ** 11]):
        path = sweep / f"{point}/run.json"
        path.write_text(json.dumps(json.loads(path.read_text())
                                   | {"switch": {"rate": fastest}}))
    _, (axis,) = labels.arrange([runs.find(sweep)])
    assert axis["positions"] == [1e9, 1e11]
