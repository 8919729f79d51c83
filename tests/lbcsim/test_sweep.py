# SPDX-License-Identifier: GPL-2.0
"""lbcsim sweep."""

import contextlib
import json
import os
import pty
import subprocess

import pytest

from simulator import VECTORS

SMALL = "--slots 500 --ports 9"


def test_a_row_is_the_run_of_its_point(checked):
    rows = checked.sweep(SMALL, "--load 0.1:0.3:0.1,0.9 --seed 7")
    assert [row["load"] for row in rows] == ["0.1", "0.2", "0.3", "0.9"]
    for row in rows:
        text = checked.output("run --json --seed 7 --load", row["load"], SMALL)
        result = json.loads(text, parse_float=str, parse_int=str)
        words = {None: "", True: "true", False: "false"}
        assert row == {key: words.get(value, value)
                       for key, value in result.items()}


def test_an_option_multiplies_only_the_points_that_it_affects(sim):
    rows = sim.sweep(SMALL, "--load 0.5 --switch oq,lbc,mmm",
                     "--mode paper,balanced --depth 1:2")
    assert [(row["switch"], row["mode"], row["depth"]) for row in rows] == [
        ("oq", "", ""), ("lbc", "paper", ""), ("lbc", "balanced", ""),
        ("mmm", "", "1"), ("mmm", "", "2")]


def test_the_output_does_not_depend_on_the_jobs(sim):
    options = "sweep --load 0.9,0.1 --seed 1:10 --slots 2000,40"
    assert (sim.output(options, "--jobs 1") == sim.output(options, "--jobs 7")
            == sim.output(options))


def test_a_trace_with_a_comma_in_its_name(checked, tmp_path):
    path = tmp_path / 'a,"b":c.csv'
    path.write_bytes((VECTORS / "mixed.csv").read_bytes())
    paper, ordered = checked.sweep("--ports 9 --mode paper,ordered --trace",
                                   path)
    assert paper["trace"] == str(path)
    assert int(paper["reordered_cells"]) > int(ordered["reordered_cells"]) == 0


def test_gnu_parallel_gives_the_same_rows(sim):
    """The manual's recipe, with ":", this machine, as the only login."""
    options = f"{SMALL} --mode paper,balanced"
    recipe = ("parallel --will-cite -k -j 1 -S : \"$0\" sweep --load {} "
              f"{options} ::: 0.2 0.5 0.8 | awk '!seen[$0]++'")
    assert (subprocess.check_output(["sh", "-c", recipe, sim.path], text=True)
            == sim.output("sweep --load 0.2:0.8:0.3", options))


def test_progress_shows_on_a_terminal(sim):
    options = f"sweep {SMALL} --load 0.1:0.3:0.1"
    screen, terminal = pty.openpty()
    rows = subprocess.check_output(sim.command(options), stderr=terminal,
                                   text=True)
    os.close(terminal)
    shown = b""
    with open(screen, "rb", 0) as file, contextlib.suppress(OSError):
        while chunk := file.read(4096):
            shown += chunk

    assert b"0 of 3 points done" in shown and b"2 of 3 points done" in shown
    assert shown.endswith(b"\033[K")
    assert rows == sim.output(options)


@pytest.mark.parametrize("options, cause", [
    ("--load 0.5,x", "--load 'x': load must be"),
    ("--load 0.5,", "--load '': load must be"),
    ("--load 0.9:0.1:0.1", "a range is FIRST:LAST:STEP"),
    ("--load 0.1:0.9:0", "a range is FIRST:LAST:STEP"),
    ("--load 0.1:0.9:0.1:2", "a range is FIRST:LAST:STEP"),
    ("--load 0.1:0.9", "a step of 1 is longer than the range"),
    ("--load 0.5,1.5", "load must be at most 1 "),
    ("--load 0.5 --ports 2:3:0.5", "--ports '2.5'"),
    ("--load 0.5 --switch oq --mode paper,fast", "--mode 'fast'"),
    ("--load 0.5 --cb-pause 128,8", "cb_pause must not be below cb_resume"),
    ("--load 0.1:0.9:1e-300", "at most 1000000 points"),
    ("--load 0.5 --seed 1:2000 --depth 1:2000", "at most 1000000 points"),
    ("--trace -", "must be a regular file"),
    ("--load 0.5 --json", "sweep has no option '--json'"),
])
def test_faults_are_found_before_any_point_runs(sim, options, cause):
    status, output, message = sim.call("sweep", options)
    assert (status, output) == (2, "")
    assert cause in message
