# SPDX-License-Identifier: GPL-2.0
"""Each saved form gives the clean file's result, and each fault is named."""

import os
import subprocess

import pytest

import samples
from simulator import BUILD, SANITIZE, make


@pytest.mark.parametrize("form", samples.TRACES)
def test_trace(sim, checked, form):
    assert (checked.output("replay -", stdin=samples.TRACES[form]) ==
            sim.output("replay -", stdin=samples.TRACE))


@pytest.mark.parametrize("form", samples.MATRICES)
def test_matrix(sim, checked, form):
    assert (checked.output("analyze - --csv", stdin=samples.MATRICES[form]) ==
            sim.output("analyze - --csv", stdin=samples.MATRIX))


@pytest.mark.parametrize("command, content, cause", [
    pytest.param(command, content, cause, id=f"{command} {cause}")
    for command, files in [("replay", samples.BAD_TRACES),
                           ("analyze", samples.BAD_MATRICES)]
    for content, cause in files])
def test_refusal(sim, command, content, cause):
    assert cause in sim.refusal(command, "-", stdin=content)


@pytest.mark.parametrize("command", ["replay", "analyze", "run --trace",
                                     "sweep --trace", "run --matrix"])
def test_a_file_that_cannot_be_read(sim, tmp_path, command):
    path = tmp_path / "file.csv"
    assert f"{path}: No such file" in sim.refusal(command, path)
    path.write_text("1,2,x\n")
    assert f"{path}: line 1: " in sim.refusal(command, path)


def test_a_folder_is_no_file(sim, tmp_path):
    assert "Is a directory" in sim.refusal("replay", tmp_path)


@pytest.mark.parametrize("command, line", [
    ("analyze", "0.1,0.2"), ("analyze", "words"), ("replay", "words"),
    ("replay", "0,0,1")])
def test_endless_input_is_refused(sim, command, line):
    with subprocess.Popen(["yes", line], stdout=subprocess.PIPE) as source:
        done = subprocess.run(sim.command(command, "-"), stdin=source.stdout,
                              capture_output=True, timeout=60)
    assert done.returncode == 1
    assert b"standard input: line " in done.stderr


def test_fuzz(tmp_path, soak):
    make("fuzz", "fuzzer", "CC=clang", "LTO=",
         f"CFLAGS=-O1 -g {SANITIZE} -fsanitize=fuzzer-no-link")
    seeds = [*samples.TRACES.values(), *samples.MATRICES.values(),
             *dict(samples.BAD_TRACES + samples.BAD_MATRICES)]
    for number, seed in enumerate(seeds):
        content = seed.encode() if isinstance(seed, str) else seed
        (tmp_path / str(number)).write_bytes(content[:512])

    runs = 500000 if soak else 10000
    done = subprocess.run(
        [BUILD / "fuzz/fuzzer", "-seed=1", f"-runs={runs}", "-max_len=512",
         "-close_fd_mask=2", f"-artifact_prefix={BUILD}{os.sep}", tmp_path],
        capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stderr[-4000:]
    assert f"Done {runs} runs" in done.stderr
