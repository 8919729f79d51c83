# SPDX-License-Identifier: GPL-2.0
"""What the report makes of its files, good and bad. No browser is needed."""

import csv
import gzip
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import made
from lbclab import report
from lbclab.report import (answer, axes, drops, flows, labels, recording,
                           runs, series, sheet)
from lbclab.report.document import Document

TOP = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    path = tmp_path_factory.mktemp("clean") / "run.csv"
    return made.recording(path, made.columns(6, 3)).read_text()


def refusal(*paths):
    """Why there is no report. The one that was there must still be."""
    out = paths[0].parent / "out.html"
    out.write_text("<earlier>")
    with pytest.raises(report.ReportError) as error:
        report.write(list(paths), out)
    assert out.read_text() == "<earlier>"
    return str(error.value)


def resaved(text, change=lambda rows: rows, cell=lambda word: word, **dialect):
    header, *rows = csv.reader(io.StringIO(text))
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(
        change([header] + [list(map(cell, row)) for row in rows]))
    return out.getvalue()


def grouped(mark, group):
    def cell(word):
        if word.isdigit():
            return f"{int(word):,}".replace(",", group)
        return word.replace(".", mark)
    return cell


SAVED = {
    "a byte-order mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda t: resaved(t, delimiter="\t").encode("utf-16"),
    "UTF-16 with no mark": lambda t: t.encode("utf-16-be"),
    "a code page": lambda t: t.replace("eth0", "éth0").encode("cp1252"),
    "CR": lambda t: t.replace("\n", "\r"),
    "no last newline": lambda t: t.rstrip(),
    "quotes": lambda t: resaved(t, quoting=csv.QUOTE_ALL),
    "spaces": lambda t: t.replace(",", " , "),
    "capitals": lambda t: t.title().replace("Lbc0", "lbc0"),
    "a title": lambda t: "sep=,\nMonday's run,,\n\n" + t,
    "empty rows": lambda t: t.replace("\n", "\n,,,\n\n"),
    "rows of commas": lambda t: t.replace("\n", "\n" + "," * 27 + "\n"),
    "thousands": lambda t: resaved(t, cell=grouped(".", ",")),
    "German": lambda t: resaved(t, cell=grouped(",", "."), delimiter=";"),
    "French": lambda t: resaved(t, cell=grouped(",", "\u202f"), delimiter=";"),
    "French in a code page": lambda t: resaved(
        t, cell=grouped(",", "\xa0"), delimiter=";").encode("cp1252"),
    "decimals": lambda t: resaved(
        t, cell=lambda word: word + ".000" * word.isdigit()),
    "exponents": lambda t: t.replace("0.000100", "1E-04"),
    "columns moved": lambda t: resaved(t, lambda rows: [
        ["note", *row[::-1]] for row in rows]),
    "sorted by port": lambda t: resaved(t, lambda rows: sorted(
        rows, key=lambda row: row[1], reverse=True)),
}


@pytest.mark.parametrize("block", [1000, sheet.BLOCK_BYTES])
@pytest.mark.parametrize("how", SAVED)
def test_a_recording_that_was_saved_again(tmp_path, clean, how, block,
                                          monkeypatch):
    monkeypatch.setattr(sheet, "BLOCK_BYTES", block)
    content = SAVED[how](clean)
    path = tmp_path / "run.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    (read,), columns = recording.read(path), made.columns(6, 3)
    assert (read.name, read.rounded) == ("lbc0", [])
    assert [port.key for port in read.ports] == ["0", "1", "2"]
    assert read.time.tolist() == [n / 10000 for n in range(6)]
    assert read.total("slots") == 5 * made.SLOTS
    for name, grid in columns.items():
        assert read.switch[name][:, 0].tolist() == grid.sum(axis=1).tolist()
        if name not in made.REASONS:
            assert read.by_port[name].tolist() == grid.tolist()


def put(line, column, word):
    def change(rows):
        rows[line - 1][rows[0].index(column)] = word
        return rows
    return lambda text: resaved(text, change)


def without(word):
    return lambda text: "".join(line for line in text.splitlines(True)
                                if word not in line)


@pytest.mark.parametrize("damage, cause", [
    (lambda t: "", "it is empty"),
    (lambda t: "\ufeff \n\n", "it is empty"),
    (lambda t: t[:30], "line 1: the file is cut off in its header"),
    (lambda t: t[:t.index("\n") + 1], "it has a header, but no samples"),
    (lambda t: t[:-20], "line 25: the file is cut off here"),
    (without("0.000500,2"), "line 22: the file is cut off: the sample that "
                            "starts here has 3 of its 4 rows"),
    (lambda t: "slot,src,dst\n0,1,2\n",
     "it has no column 'time', so it is not a recording from 'lbcctl record'"),
    (lambda t: t.replace("cb_cells", "cb"), "it has no column 'cb_cells'"),
    (lambda t: t.replace("ifname", "drops"), "line 1: two columns are named"),
    (lambda t: b"PK\3\4" + bytes(99), "it is a workbook or an archive"),
    (lambda t: gzip.compress(t.encode()), "it is compressed"),
    (lambda t: b"\x7fELF\2\1" + bytes(99), "it is not text"),
    (lambda t: t + t, "line 26: a second header"),
    (lambda t: t + t.partition("\n")[2], "line 26: an earlier row has the "
                                         "same time and port"),
    (without(",all,"), "it has no row whose port is 'all'"),
    (without("0.000100,all"), "line 6: no row with this time has the port"),
    (put(7, "cb_cells", ""), "line 7: 'cb_cells' is empty"),
    (put(6, "slots", ""), "line 6: 'slots' is empty"),
    (put(7, "port", "1024"), "line 7: a port is 1024 or more"),
    (put(14, "bytes_out", "5"), "line 14: 'bytes_out' is less than before"),
    (lambda t: t.replace("0.000100,1,eth0", "0.000100,1,eth,0"),
     "line 8: it has 29 fields, and the header has 28"),
    *[(put(7, "cb_cells", word), f"line 7: 'cb_cells' is '{word}', which is "
                                 "not a count")
      for word in ["-1", "-2", "all", "1.5", "nan", "1e99", "#REF!", "1,23"]],
    *[(put(7, "time", word), f"line 7: 'time' is '{word}', which is not a "
                             "number of seconds")
      for word in ["-1", "inf", "nan", "0:00:01"]],
])
def test_a_bad_recording(tmp_path, clean, damage, cause):
    path, content = tmp_path / "run.csv", damage(clean)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    assert refusal(path).startswith(f"{path}: {cause}")


def test_counters_that_a_spreadsheet_rounded_are_noticed(tmp_path, clean):
    (tmp_path / "run.csv").write_text(
        put(22, "bytes_out", "1.23457E+11")(clean))
    assert recording.read(tmp_path / "run.csv")[0].rounded == ["bytes_out"]


def test_ports_that_come_and_go_add_nothing_by_it(tmp_path):
    columns = made.columns(4, 2)
    columns["bytes_out"][:] = [[100, 700], [200, 800], [300, 900], [400, 950]]
    path = made.recording(tmp_path / "run.csv", columns)
    path.write_text(without("0.000000,1")(path.read_text()))
    assert recording.read(path)[0].by_port["bytes_out"].T.tolist() == [
        [0, 100, 200, 300], [0, 0, 100, 150]]


def edit(**keys):
    return lambda text: json.dumps(json.loads(text) | keys)


@pytest.mark.parametrize("name, damage, cause", [
    ("run.json", lambda t: "", "it is empty"),
    ("run.json", lambda t: t[:20], "line 2: the file is cut off"),
    ("run.json", lambda t: "name = 1", "line 1: it is not JSON"),
    ("run.json", lambda t: '"\udce9"', "it is not UTF-8"),
    ("run.json", lambda t: "[1]", "it has no key 'experiment'"),
    ("run.json", lambda t: "[" * 99999, "it is not from lbclab"),
    ("run.json", edit(duration_ns="long"),
     "'duration_ns' has 'long', where a number belongs"),
    ("run.json", edit(dilation=float("nan")), "'dilation' has nan"),
    ("run.json", edit(distortions=[1]), "'distortions' has 1, where a string"),
    ("run.json", edit(warnings="few"), "'warnings' has 'few', where an array"),
    ("stats.json", None, "No such file or directory"),
    ("stats.json", edit(drops=3), "'drops' has 3, where an object belongs"),
    ("record.csv", None, "No such file or directory"),
    ("flows.csv", lambda t: "", "it is empty"),
    ("flows.csv", lambda t: t[:-25], "line 31: the file is cut off here"),
    ("flows.csv", without(",29000,"), "it has 29 flows, and the run had 30"),
    ("flows.csv", put(4, "end_ns", "1"), "line 4: the flow ends no later"),
])
def test_a_bad_run(tmp_path, name, damage, cause):
    path = made.run(tmp_path / "run") / name
    if damage:
        path.write_text(damage(path.read_text()), errors="surrogateescape")
    else:
        path.unlink()
    assert refusal(path.parent).startswith(f"{path}: {cause}")


def test_paths_that_are_not_runs(tmp_path):
    run = made.run(tmp_path / "run")
    assert "No such file" in refusal(tmp_path / "absent")
    assert "it has no run.json or sweep.json" in refusal(run, tmp_path)
    assert f"give their folder, {run}" in refusal(run, run / "flows.csv")


def test_limits(tmp_path):
    with (tmp_path / "huge.csv").open("w") as file:
        file.truncate(2 ** 30 + 1)
    assert "larger than 1 GiB" in refusal(tmp_path / "huge.csv")
    (tmp_path / "sweep").mkdir()
    (tmp_path / "sweep/sweep.json").write_text(
        json.dumps({"keys": [], "points": [{}] * 10001}))
    assert "at most 10000 runs" in refusal(tmp_path / "sweep")


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("LBC_CHART_JS", str(tmp_path / "absent.js"))
    assert "install libjs-chart.js" in refusal(made.run(tmp_path / "run"))


@pytest.mark.parametrize("out, cause", [
    ("run.csv", "is not HTML"), (".", "it is a folder"),
    ("absent/out.html", "there is no folder")])
def test_a_bad_place_for_the_report(tmp_path, clean, out, cause):
    (tmp_path / "run.csv").write_text(clean)
    with pytest.raises(report.ReportError, match=cause):
        report.write([tmp_path / "run.csv"], tmp_path / out)
    assert os.listdir(tmp_path) == ["run.csv"]
    assert (tmp_path / "run.csv").read_text() == clean


def test_the_installed_package_writes_the_same_page(tmp_path):
    run = made.run(tmp_path / "run")
    report.write([run], tmp_path / "here.html")
    subprocess.run(["make", "-s", "install", f"DESTDIR={tmp_path}",
                    "PREFIX=/usr"],
                   cwd=TOP / "tools/lbclab", check=True)
    subprocess.run([sys.executable, "-c", "import sys\n"
                    "sys.path.insert(0, 'usr/lib/lbc/lab/src')\n"
                    "from lbclab import report\n"
                    "assert 'numpy' not in sys.modules\n"
                    "report.write(['run'], 'there.html')"],
                   cwd=tmp_path, check=True)
    page = (tmp_path / "there.html").read_text()
    assert page == (tmp_path / "here.html").read_text()
    assert "Permission is hereby granted" in page
    assert str(tmp_path) not in page


def test_runs_are_labelled_by_what_differs(tmp_path):
    def labelled(*experiments):
        folder = tmp_path / str(len(os.listdir(tmp_path)))
        return labels.arrange([
            runs.find(made.run(folder / name, experiment=experiment))
            for name, experiment in zip("abc", experiments)])[0]

    cc = "net.ipv4.tcp_congestion_control"
    assert labelled({"switch": {"mode": "oq", "ecn": 9}},
                    {"switch": {"ecn": 9}}) == ["mode=oq", "mode=ordered"]
    assert labelled({"sysctl": {cc: "dctcp"}, "flow": [{"to": 0}]},
                    {"flow": [{"to": 1}]}) == [
        "tcp_congestion_control=dctcp, flow.to=0",
        "tcp_congestion_control=default, flow.to=1"]
    assert labelled({}, {"switch": {"mode": "ordered"}}) == ["a", "b"]
    assert labelled({"duration": "1s"}, {"duration": "2s"},
                    {"duration": "2s"}) == [
        "duration=1s", "duration=2s, b", "duration=2s, c"]


def test_a_case_stands_for_what_it_sets(tmp_path):
    names, _ = labels.arrange([
        runs.find(made.run(tmp_path / case, set={"case.traffic": case},
                           experiment={case: {"size": 1}}))
        for case in ["flow", "request"]])
    assert names == ["traffic=flow", "traffic=request"]


def test_two_sweeps_of_one_key_share_its_axis(tmp_path):
    points = [{"flow.size": size, "seed": "1"} for size in ["1kb", "2kb"]]
    names, found = labels.arrange([
        runs.find(made.sweep(tmp_path / mode, points,
                             experiment={"switch": {"mode": mode}}))
        for mode in ["oq", "gated"]])
    assert names == [f"mode={mode}, flow.size={size}"
                     for mode in ["oq", "gated"] for size in ["1kb", "2kb"]]
    assert [axis["positions"] for axis in found] == [None, [1024, 2048]]


def test_tables_count_from_one_as_in_set(tmp_path):
    names, _ = labels.arrange([
        runs.find(made.run(tmp_path / name, experiment={
            "flow": [{"congestion": name}, {"congestion": "bbr"}]}))
        for name in ["reno", "cubic"]])
    assert names == ["flow.1.congestion=reno", "flow.1.congestion=cubic"]


@pytest.mark.parametrize("key, texts, positions", [
    ("switch.rate", "500mbit 10G 2GBit 25Gbps 4e10",
     [5e8, 1e10, 2e9, 25e9, 4e10]),
    ("switch.delay", "25us 2ms 0", [25e-6, 2e-3, 0]),
    ("switch.delay", "5 10us", [5e-6, 10e-6]),
    ("port.0.delay", "5 10 20µs", [5e-6, 10e-6, 20e-6]),
    ("duration", "1m 2m", [60, 120]),
    ("flow.size", "1m 1kb 100", [2 ** 20, 1024, 100]),
    ("workload.load", "0.5 60%", [0.5, 0.6]),
    ("switch.buffer_alpha", "1/128 0.5 2", [1 / 128, 0.5, 2]),
    ("flow.from", "7 1-4 h1-h32 1-4,9", [1, 4, 32, 5]),
    ("topology.hosts", "4 8", [4, 8]),
    ("switch.ecn", "off 100", None), ("flow.from", "1-4 5-8", None),
    ("flow.to", "1 2", None), ("switch.mode", "oq gated", None),
    ("command.name", "1kb 2ms", None), ("seed", "1 2", None)])
def test_swept_values_stand_at_their_magnitudes(key, texts, positions):
    found = axes.axis(key, key, texts.split(), [])["positions"]
    assert found == (positions and pytest.approx(positions))


def test_a_setting_stands_at_the_value_that_was_in_force(tmp_path):
    """The first release read 1Gbps as bytes."""
    sweep = made.sweep(tmp_path / "sweep", [{"switch.rate": "1Gbps"},
                                            {"switch.rate": "10gbit"}])
    path = sweep / "0/run.json"
    path.write_text(edit(switch={"rate": 8 * 10 ** 9})(path.read_text()))
    _, (axis,) = labels.arrange([runs.find(sweep)])
    assert axis["positions"] == [8e9, 1e10]


def test_drops_are_explained_whatever_their_reason():
    assert drops.explained(
        {"new": 1, "voq_full": 2000}, None, {1: 1, 2: 1999, 3: 0, 7: 1},
        {0: 2000}) == [
        "2,000 frames were dropped as voq_full: the queue from the input to "
        "the output was full. The limit is voq_size.",
        "1 frame was dropped as new.",
        "2,000 of them headed for port 0.",
        "All came from ports 1–2, 7, and the most, 1,999, from port 2."]
    assert drops.outputs({"a → b": 1, "b → a": 0, "b → h0": 3}, 9) == [
        "By output: 3 at b → h0, 1 at a → b, and 5 before reaching one."]
    manual = (TOP / "Documentation/counters.md").read_text()
    table = manual.partition("## Drops")[2].partition("\n## ")[0]
    documented = set(re.findall(r"^\| `(\w+)`", table, re.M))
    assert "voq_full" in documented and documented <= set(drops.CAUSES)


@pytest.mark.parametrize("experiment, limit", [
    ({"switch": {"output_size": 9}}, "output_size = 9 cells."),
    ({"port": {"0": {"output_size": 5}}}, "output_size."),
    ({"class": {"3": {"output_size": 5}}}, "output_size.")])
def test_a_limit_has_a_value_only_if_it_is_everywhere_the_same(experiment,
                                                               limit):
    about = Document(TOP, {"experiment": experiment,
                           "switch": {"output_size": 9}})
    stats = Document(TOP, {"drops": {"output_full": 2}})
    assert answer.of_run(about, stats, None)["causes"][0].endswith(limit)


@pytest.mark.parametrize("ticks_a_sample", [1.25, 0.4])
def test_a_steady_rate_does_not_beat_against_the_ticks(ticks_a_sample):
    ticks = np.floor(np.arange(201) * ticks_a_sample)[:, None]
    read = recording.Recording("", np.arange(201) * 1e-6, [],
                               {"slots": ticks * 200}, {}, [])
    assert series.rate(ticks * 1000, series.slot_clock(read)) == pytest.approx(
        ticks_a_sample * 1e9, rel=1e-4)

    read.switch["slots"][100:] = read.switch["slots"][100]
    assert series.slot_clock(read) is read.time


def test_slowdown_by_size():
    size = np.repeat([1000.0, 5000.0], 200)
    slowdown = np.tile(np.arange(1.0, 201), 2) * size / 1000
    assert flows.Flows(size, slowdown * 2, np.full(400, 2.0)).slowdown() == [
        {"size": n * 1000, "least": n * 1000, "most": n * 1000, "flows": 200,
         "p50": n * 100, "p99": n * 198, "max": n * 200} for n in (1, 5)]
