# SPDX-License-Identifier: GPL-2.0
"""The command line, and what is installed and written about it."""

import re
import subprocess
import sys

import pytest

from simulator import SOURCES, TOP, VECTORS, make, parse_csv

COMMANDS = ("run", "sweep", "replay", "analyze")


@pytest.mark.parametrize("arguments, cause", [
    ("simulate", "choose run, sweep, replay or analyze"),
    ("run", "--load is missing"),
    ("run --load", "--load needs a value"),
    ("run --lo 0.5", "run has no option '--lo'"),
    ("run -x", "run has no option '-x'"),
    ("run extra", "unexpected argument 'extra'"),
    ("run --load 0", "load must be 1e-12 to 4096"),
    ("run --load nan", "load must be 1e-12 to 4096"),
    ("run --load 90", "load must be at most 1 for this traffic"),
    ("run --traffic hotspot --load 17", "load must be at most 16 for"),
    ("run --ports 4097", "ports must be 2 to 4096"),
    ("run --switch mmem --ports 1025", "2 to 1024 for --switch mmem"),
    ("run --switch cioq", "switch must be lbc, oq, mmm or mmem"),
    ("run --traffic x", "traffic must be uniform, bursty, unbalanced,"),
    ("run --mode fast", "mode must be paper, ordered, balanced, gated or oq"),
    ("run --omega 1.5", "omega must be 0 to 1"),
    ("run --burst 0.5", "burst must be 1 to 1000000"),
    ("run --voq-size 0", "1073741824 cells, or unlimited"),
    ("run --seed -1", "seed must be 0 to 4294967295"),
    ("run --slots 100 --warmup 100", "must be at least 120 for --warmup 100"),
    ("run --cb-size 200", "only mode paper allows: it must be at least 644"),
    ("run --buffer-alpha 3", "buffer_alpha must be a power of two"),
    ("run --switch oq --buffer-alpha 2", "buffer_alpha needs a buffer_size"),
    ("run --ecn-max 9", "ecn_max needs ecn"),
    ("run --ecn 9 --ecn-max 8", "below ecn: it must be at least 9"),
    ("run --overflow pause", "--overflow sets up the kernel module"),
    ("run --traffic matrix", "needs --matrix FILE"),
    ("run --traffic trace", "needs --trace FILE"),
    ("run --matrix a --trace b", "give --matrix or --trace, not both"),
    ("run --memory-limit=1gb", "--memory-limit sets up the kernel module"),
    ("run --cpu 1", "--cpu sets up the kernel module"),
    ("replay", "replay needs a trace"),
    ("replay a b", "unexpected argument 'b'"),
    ("replay a --load 1", "replay has no option '--load'"),
    ("analyze", "analyze needs a matrix"),
    ("analyze --traffic trace", "analyze needs rates"),
    ("analyze --traffic two --json --csv", "give --json or --csv, not both"),
    ("analyze - --ports 4", "has 2 ports, but --ports is 4"),
    ("run --matrix -", "input 1 would get 1.25 cells a slot: load must be at "
                       "most 0.8 "),
])
def test_usage_errors(sim, arguments, cause):
    assert cause in sim.refusal(arguments, status=2, stdin="0,1\n1,0.25\n")


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_an_option_with_no_effect_gets_a_warning(sim, command):
    status, _, message = sim.call(command, "--load 0.5 --slots 40 --burst 5")
    assert status == 0
    assert "--burst has an effect only with --traffic bursty" in message


def test_the_last_value_wins(checked):
    result = checked.run("--load 0.1 --voq-size 4 --slots=40 --load=0.2",
                         "--voq-size unlimited")
    assert (result["load"], result["voq_size"]) == (0.2, None)


@pytest.mark.parametrize("arguments", [
    ["run --load 0.5 --slots 40"], ["sweep --load 0.5 --slots 40"],
    ["replay", VECTORS / "paused.csv"], ["analyze --traffic two"]])
def test_lost_output_is_an_error(sim, arguments):
    with open("/dev/full", "w") as full:
        done = subprocess.run(sim.command(*arguments), stdout=full,
                              stderr=subprocess.PIPE)
    assert done.returncode == 1
    assert b"cannot write the output: No space left" in done.stderr


def test_version(sim):
    assert sim.output("--version") == "lbcsim " + (TOP / "VERSION").read_text()


def test_every_option_and_result_is_documented(sim):
    options = {option for command in COMMANDS for option in re.findall(
        r"^  (--[a-z-]+)", sim.output(command, "--help"), re.MULTILINE)}
    assert {"--load", "--voq-size", "--jobs", "--csv"} < options
    manual = (SOURCES / "lbcsim.1").read_text().replace("\\-", "-")
    assert {option for option in options if option not in manual} == set()

    page = (TOP / "Documentation/lbcsim.md").read_text()
    assert {key for key in sim.run("--load 0.5 --slots 40")
            if "--" + key.replace("_", "-") not in options
            and f"`{key}`" not in page} == set()


@pytest.mark.parametrize("words, expected", [
    (["re"], ["replay"]),
    (["run", "--vomq-"], ["--vomq-pause", "--vomq-resume", "--vomq-size"]),
    (["run", "--switch", "m"], ["mmm", "mmem"]),
    (["sweep", "--mode", "paper,b"], ["paper,balanced"]),
    (["replay", "--lo"], []),
    (["run", "--load", ""], []),
    (["replay", "three-flows.c"], ["three-flows.csv"]),
    (["run", "--trace", "three-flows.c"], ["three-flows.csv"]),
])
def test_completion(sim, words, expected):
    script = """
        . /usr/share/bash-completion/bash_completion
        . "$0"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"
        COMP_POINT=${#COMP_LINE}
        _lbcsim "$1"
        echo "${COMPREPLY[@]}"
    """
    done = subprocess.run(
        ["bash", "-c", script, SOURCES / "lbcsim.bash", sim.path, *words],
        cwd=VECTORS, capture_output=True, text=True, check=True)
    assert done.stdout.split() == expected


def test_install_and_uninstall(sim, tmp_path):
    def files():
        return sorted(str(path.relative_to(tmp_path))
                      for path in tmp_path.rglob("*") if path.is_file())

    make("plain", "install", f"DESTDIR={tmp_path}", "PREFIX=/usr")
    assert files() == ["usr/bin/lbcsim",
                       "usr/share/bash-completion/completions/lbcsim",
                       "usr/share/lbc/reorders.csv",
                       "usr/share/lbc/three-flows.csv",
                       "usr/share/man/man1/lbcsim.1"]
    assert (tmp_path / files()[0]).read_bytes() == sim.path.read_bytes()
    page = subprocess.run(["man", "--warnings", "-l", tmp_path / files()[-1]],
                          capture_output=True, text=True, check=True)
    assert "lbcsim replay" in page.stdout and not page.stderr

    make("plain", "uninstall", f"DESTDIR={tmp_path}", "PREFIX=/usr")
    assert files() == []


def test_figures(sim, tmp_path):
    """A short run gives the files, and the columns, that are committed."""
    subprocess.run([sys.executable, TOP / "tools/figures/figures.py",
                    "--lbcsim", sim.path, "--output", tmp_path,
                    "--options", "--slots 40 --ports 4"],
                   stdout=subprocess.DEVNULL, check=True)
    kept = TOP / "Documentation/figures"
    assert ({path.name for path in tmp_path.glob("*.png")} ==
            {path.stem + ".png" for path in tmp_path.glob("*.csv")} |
            {"reordering.png"})
    assert all((kept / path.name).exists() for path in tmp_path.iterdir())
    for path in tmp_path.glob("*.csv"):
        ours, theirs = (parse_csv((folder / path.name).read_text())
                        for folder in (tmp_path, kept))
        assert (len(ours), list(ours[0])) == (len(theirs), list(theirs[0]))


@pytest.mark.parametrize("command", ["run --load 0.1", "sweep --load 0.1,0.2"])
def test_a_rate_in_bytes_gets_one_warning(sim, command):
    assert sim.call(command, "--slots 100 --rate 10Gbps") == (
        0, sim.output(command, "--slots 100 --rate 80gbit"),
        "lbcsim: warning: 10Gbps is bytes a second, as in tc, and so 80gbit; "
        "for bits a second, write 10gbit\n")
