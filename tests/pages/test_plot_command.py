# SPDX-License-Identifier: GPL-2.0
"""lbclab plot. Few tests start its browser, which takes seconds."""

import base64
import os
import struct
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import lbclab
import made_network
from lbclab.cli import main
from reading import column, table_of

LAB = Path(__file__).resolve().parents[2] / "tools/lbclab"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plot") / "run"
    made_network.run(folder, made_network.leaf_spine(2, 2, 2))
    return folder


def command(*words, **environment):
    return subprocess.run([LAB / "lbclab", "plot", *words], text=True,
                          capture_output=True, env=os.environ | environment)


def test_the_command_saves_what_was_chosen_and_leaves_nothing_else(
        run, tmp_path_factory):
    # A browser's socket there needs a short path.
    folder = tmp_path_factory.mktemp("t")
    done = command(run, "--plot", "cable-queue", "--out", folder / "q.csv",
                   "--choose", "port=spine1-leaf0", "--from", "0.5ms", "--to",
                   "1ms", "--hide", "leaf0 → spine1", TMPDIR=folder,
                   HOME=folder)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert os.listdir(folder) == ["q.csv"]
    assert [[float(row["Time (s)"]), int(row["Cells"])]
            for row in table_of((folder / "q.csv").read_bytes())] == column(
        run / "record.csv", "output_cells", 0, "spine1")[5:11]


@pytest.mark.soak
def test_python_saves_a_picture(run, tmp_path):
    lbclab.plot(lbclab.Result(run), "network", tmp_path / "a.PNG",
                choose={"colour": "drops"})
    assert struct.unpack(">3s12xI", (tmp_path / "a.PNG").read_bytes()[1:20]
                         ) == (b"PNG", 2016)


@pytest.mark.soak
def test_the_shell_completes_the_names_that_are_listed(run):
    offered = subprocess.check_output(["bash", "-c", """
        . /usr/share/bash-completion/bash_completion
        . "$0.bash"
        COMP_WORDS=("$0" plot "$1" --plot ca) COMP_CWORD=4
        COMP_LINE=${COMP_WORDS[*]} COMP_POINT=${#COMP_LINE}
        _lbclab "$0"
        echo "${COMPREPLY[@]}"
        """, LAB / "lbclab", run], text=True)
    assert offered.split() == ["cable-throughput", "cable-queue",
                               "cable-drops", "cable-marks"]


def test_the_page_saves_each_plot_that_it_lists_or_says_why_not(report, run):
    driver = report(run).driver

    def save(name, choices=(), span=(None, None), hide=()):
        return driver.execute_script("return savePlot(arguments[0])", {
            "name": name, "type": "svg", "choices": choices, "span": span,
            "hide": hide})

    listed = driver.execute_script("return listPlots()")
    assert len(listed) == 17
    for plot in listed:
        picture = base64.b64decode(save(plot["name"])["content"])
        assert b"NaN" not in picture and b"undefined" not in picture
        assert len(list(ElementTree.XML(picture).iter())) > 20
    for request, cause in [
            (["queue"], "no plot 'queue'; these results have network, cable-"),
            (["network", [["color", "x"]]], "no menu 'color'; it has colour"),
            (["network", [["colour", "x"]]], "no 'x'; choose load, queue,"),
            (["marks", [], [None] * 2, ["x"]], "no 'x'; it has 'Marked'"),
            (["slowdown", [], [0, 1]], "'slowdown' has no axis of time"),
            (["queues", [], [1, None]], "the samples are from 0 s to 1.9 ms"),
            (["queues", [], [0.001, 0.001]], "nothing lies between")]:
        assert cause in save(*request)["refusal"]


@pytest.mark.parametrize("words, browser, status, cause", [
    ("", "", 2, "give --plot NAME and --out FILE, or --list"),
    ("--list --out a.svg", "", 2, "--list saves nothing"),
    ("--plot queues --out a.pdf", "", 2, "must end in .svg, .png or .csv"),
    ("--plot queues --out links.csv", "", 2, "is not a plot's points"),
    ("--plot queues --out no/a.svg", "", 1, "there is no folder no"),
    ("--plot queues --out a.svg --choose 0", "", 2, "write MENU=VALUE"),
    ("--plot queues --out a.svg --from 5", "", 2, "it needs a unit"),
    ("--list", "absent", 1, "LBC_CHROMIUM names absent, which is not"),
    ("--plot queues --out a.svg", "false", 1, "Chromium ended before"),
])
def test_what_cannot_be_saved(run, monkeypatch, capsys, words, browser, status,
                              cause):
    monkeypatch.chdir(run)
    monkeypatch.setenv("LBC_CHROMIUM", browser)
    monkeypatch.setattr(main.folder, "ENDINGS", ())
    monkeypatch.setattr(sys, "argv", ["lbclab", "plot", ".", *words.split()])
    before = {path: path.read_bytes() for path in run.iterdir()}
    with pytest.raises(SystemExit) as ended:
        sys.exit(main.main())
    assert ended.value.code == status and cause in capsys.readouterr().err
    assert before == {path: path.read_bytes() for path in run.iterdir()}


def test_a_missing_browser_is_named(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(lbclab.LabError, match="install chromium"):
        lbclab.plots(run)
