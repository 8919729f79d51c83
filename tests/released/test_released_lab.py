# SPDX-License-Identifier: GPL-2.0
"""Experiments, runs and sweeps as 9ad9bea read and wrote them."""

import base64
import csv
import json
import re
import shutil
import subprocess
import zlib
from pathlib import Path

import pytest

from compatible import in_json, shape
from image import TOP

STORED = Path(__file__).parent / "inputs/9ad9bea"


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(STORED, tmp_path / "stored"))


def lbclab(folder, *words):
    subprocess.run([TOP / "tools/lbclab/lbclab", *words], cwd=folder,
                   check=True)


def table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def assert_same_columns(old, new):
    was, now = (list(table(path)[0]) for path in (old, new))
    assert now[:len(was)] == was


def assert_as_released(old, new):
    """The same files, columns, keys and types, and the same flows."""
    for path in old.rglob("*.*"):
        now = new / path.relative_to(old)
        if path.suffix == ".csv":
            assert_same_columns(path, now)
        elif path.suffix == ".json":
            shapes = (shape(json.loads(p.read_text())) for p in (path, now))
            assert not list(in_json(*shapes))
        else:
            assert now.read_bytes() == path.read_bytes()
    assert (new / "report.html").exists()
    flows = [[(row["src"], row["dst"], row["size"],
               int(row["start_ns"]) // 10_000)
              for row in table(run / "flows.csv")] for run in (old, new)]
    assert flows[0] == flows[1]


def test_an_experiment_with_commands_gives_what_it_gave(folder):
    lbclab(folder, "run", "commands.toml", "--out", "run")
    assert_as_released(STORED / "run", folder / "run")


def test_a_sweep_is_resumed_in_its_old_folder(folder):
    lbclab(folder, "sweep", "flows.toml", "--out", "sweep", "--set",
           "switch.mode=oq,gated")
    old, new = STORED / "sweep", folder / "sweep"
    assert (old / "sweep.json").read_text() == (new / "sweep.json").read_text()
    assert_same_columns(old / "summary.csv", new / "summary.csv")
    for was, now in zip(table(old / "summary.csv"), table(new / "summary.csv"),
                        strict=True):
        assert_as_released(old / was["folder"], new / was["folder"])
        for key in ("folder", "status", "flows", "finished", "bytes"):
            assert now[key] == was[key]
        assert float(now["goodput_bps"]) == pytest.approx(
            float(was["goodput_bps"]), rel=0.05)


def test_a_run_a_sweep_and_a_recording_open_whole(folder):
    lbclab(folder, "report", "run", "sweep", "run/record.csv", "--out",
           "all.html")
    packed, = re.findall(r'id="index">([^<]*)<',
                         (folder / "all.html").read_text())
    *runs, recording = json.loads(
        zlib.decompress(base64.b64decode(packed)))["runs"]
    stored = [json.loads((folder / name / "run.json").read_text()) for name
              in ("run", "sweep/switch.mode=oq", "sweep/switch.mode=gated")]
    for run, about in zip(runs, stored, strict=True):
        assert run["drawn"] and not run["doubts"]
        assert run["figures"]["goodput"] == about["summary"]["goodput_bps"]
    assert recording["drawn"]
    assert recording["figures"]["frames_out"] == runs[0]["figures"][
        "frames_out"]
