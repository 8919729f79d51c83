# SPDX-License-Identifier: GPL-2.0
"""The user's folders and the cache, when they are not as they should be."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from image import cached, output
from laboratory import EXAMPLES, LBCLAB, Result, contents

ONE = "[[flow]]\nfrom = 1\nto = 0\nsize = 1\n"


@pytest.mark.parametrize("command, name", [
    ("run", "out/flows.csv"), ("run", "out/run.json"),
    ("run", "out.failed/record.csv"), ("sweep", "out/summary.csv"),
    ("sweep", "out/run/stats.json")])
def test_the_users_own_file_is_not_overwritten(lab, command, name):
    (lab.folder / name).parent.mkdir(parents=True)
    lab.write("mine", name)
    lab.write(ONE)
    before = contents(lab.folder)
    error = lab.call(command, "test.toml", "--out=out", status=2).stderr
    assert f"{name} is not from lbclab" in error
    assert contents(lab.folder) == before


def test_nor_is_one_beside_an_earlier_run(lab):
    lab.run(ONE, "--set=record.tcp=false")
    lab.write("mine", "out/tcp.csv")
    before = contents(lab.folder / "out")
    assert "tcp.csv is not from" in lab.call("run", "test.toml", "--out=out",
                                             status=2).stderr
    assert contents(lab.folder / "out") == before


def test_force_runs_a_point_again(lab):
    words = ["sweep", lab.write(ONE), "--out=out"]
    lab.call(*words)
    assert "done already" in lab.call(*words).stderr
    record = lab.folder / "out/run/run.json"
    written = record.stat().st_mtime_ns
    assert "done already" not in lab.call(*words, "--force").stderr
    assert record.stat().st_mtime_ns > written


@pytest.mark.parametrize("words", ["run", "sweep --seed=1:3 --jobs=1"])
def test_a_full_disk_loses_no_run(lab, words):
    (lab.folder / "small").mkdir()
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=16k x small && '
         f'exec "$0" {words} {lab.write(ONE)} --out=small/out', LBCLAB],
        cwd=lab.folder, env=dict(os.environ, TMPDIR=str(lab.scratch)),
        text=True, capture_output=True)
    kept, = re.fullmatch("lbclab: cannot write .*: No space left on device; "
                         "the results are in (.*)\n", done.stderr).groups()
    assert done.returncode == 1
    assert Result(Path(kept)).summary["finished"] == 1
    shutil.rmtree(kept)


def test_a_cache_with_a_space_says_what_to_do(lab, monkeypatch):
    monkeypatch.setenv("LBC_CACHE", str(lab.folder / "my cache"))
    assert "has a space" in lab.fail(ONE)
    assert "set LBC_CACHE" in lab.fail(ONE, "--set=engine=native")
    assert not (lab.folder / "my cache").exists()


def test_so_does_an_empty_one_that_is_read_only(lab):
    (lab.folder / "cache").mkdir()
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o ro x cache && '
         f'LBC_CACHE=cache exec "$0" run {lab.write(ONE)}', LBCLAB],
        cwd=lab.folder, text=True, capture_output=True)
    assert done.returncode == 1
    assert re.search("cannot write in the cache .*: it is read-only; set "
                     "LBC_CACHE", done.stderr)


def test_a_cache_that_has_moved_builds_modules(lab):
    """Its old place is hidden, so nothing that names that can work."""
    lab.run(ONE, "--set=engine=emulated")
    old, new = cached("6.12").parent, lab.folder / "cache"
    new.mkdir()
    shutil.copy(EXAMPLES / "fixed.toml", lab.folder)
    lab.write((EXAMPLES / "tcp_fixed.c").read_text() + f"/* {new} */\n",
              "tcp_fixed.c")
    assert "Building tcp_fixed" in output(
        "unshare", "-rm", "sh", "-c", 'mount --bind "$1" "$2" && mount -t '
        'tmpfs x "$1" && cd "$2/.." && LBC_CACHE=$2 exec "$0" run fixed.toml '
        "--set=engine=emulated --set=duration=1ms 2>&1", LBCLAB, old, new)


def test_without_numpy_or_tqdm_there_is_no_traceback(lab):
    def call(*words):
        return subprocess.run([sys.executable, "-S", LBCLAB, *words],
                              cwd=lab.folder, text=True, capture_output=True)

    assert call("--version").stdout.startswith("lbclab ")
    done = call("run", lab.write(ONE), "--out=out")
    assert done.stderr == ("lbclab: a report needs NumPy: install "
                           "python3-numpy\n")
    assert Result(lab.folder / "out").summary["finished"] == 1
