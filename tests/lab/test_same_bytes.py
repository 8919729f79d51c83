# SPDX-License-Identifier: GPL-2.0
"""A native result depends on the file, the seed, lbc and the kernel's source.
"""

import fcntl
import json
import os
import pty
import re
import shutil
import signal
import struct
import subprocess
import tempfile
import termios
from pathlib import Path

import pytest

from image import TOP, output
from laboratory import EXAMPLES, Result, measured
from lbclab.engines import cache
from lbclab.engines.native.kernel import kernel

# It marks and drops, so that the least change grows.
CHAOTIC = [EXAMPLES / "workload.toml", "--set=workload.stop=4ms",
           "--set=switch.output_size=500"]


@pytest.fixture(scope="module")
def usual(shared_lab):
    result = shared_lab.run(*CHAOTIC)
    assert result.run["engine"] == "native" and result.run["dilation"] == 0
    assert result.summary["retransmits"] > 10
    return result


def test_the_run_names_its_source_and_its_commit(usual):
    versions = usual.run["versions"]
    assert re.fullmatch(r"linux-source-6\.12 \S+", versions["kernel_source"])
    assert versions["kernel"] in versions["kernel_source"]
    assert versions["commit"].removesuffix("-dirty") == output(
        "git", "-C", TOP, "rev-parse", "HEAD")


def test_another_seed_gives_other_bytes(lab, usual):
    other = lab.run(*CHAOTIC, "--seed=2")
    assert measured(other)["stats.json"] != measured(usual)["stats.json"]


@pytest.mark.parametrize("interval", ["1us", "37us", "1s"])
def test_looking_changes_nothing(lab, usual, interval):
    result = lab.run(*CHAOTIC, f"--set=record.interval={interval}",
                     "--set=duration=5ms")
    plain = lab.run(*CHAOTIC, "--set=duration=5ms", out="plain")
    assert (result.flows, result.stats) == (plain.flows, plain.stats)


@pytest.mark.parametrize("words", [["--set=memory=256mb"],
                                   ["--set=memory=8gb"], ["--console"]])
def test_nor_does_the_guests_memory_or_its_console(lab, usual, words):
    assert measured(lab.run(*CHAOTIC, *words)) == measured(usual)


def test_nor_does_a_busy_machine(lab, usual, soak):
    """They compete with each other, and each is stopped now and then."""
    runs = [lab.start("run", *CHAOTIC, f"--out=out{n}")
            for n in range(20 if soak else 4)]
    while any(run.poll() is None for run in runs):
        for number in (signal.SIGSTOP, signal.SIGCONT):
            lab.signal_guests(number)
    for n, run in enumerate(runs):
        assert run.communicate() and run.returncode == 0
        assert measured(Result(lab.folder / f"out{n}")) == measured(usual)


def test_nor_do_the_user_the_folders_and_the_caches_path(usual):
    """Installed, with a cache that it can only read, and as nobody if we may.
    """
    built = kernel(None, 250)
    with tempfile.TemporaryDirectory(prefix="else where") as name:
        folder = Path(name)
        for part in ("lbclab", "lbcctl"):
            output("make", "-s", "-C", TOP / "tools" / part, "install",
                   f"DESTDIR={folder}", "PREFIX=/opt")
        for path in (built.source.path.parent, built.folder):
            shutil.copytree(path, folder / path.relative_to(cache.root()))
        shutil.copy(built.work / "digest",
                    folder / built.work.relative_to(cache.root()))
        output("chmod", "-R", "a+rX", folder)
        (folder / "work").mkdir()
        (folder / "work").chmod(0o777)
        subprocess.run(
            ["../opt/bin/lbclab", "run", "../opt/share/lbc/lab/workload.toml",
             *CHAOTIC[1:], "--out=out"], cwd=folder / "work", check=True,
            env={"LBC_CACHE": name, "HOME": "/absent", "TZ": "Asia/Tokyo"},
            user=65534 if os.geteuid() == 0 else None)
        assert measured(Result(folder / "work/out")) == measured(usual)


@pytest.mark.soak
def test_nor_does_a_first_build_interrupted_and_optimised_otherwise(
        lab, usual, monkeypatch, tmp_path):
    monkeypatch.setenv("LBC_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("LBC_KCFLAGS", "-Os")
    for label in (rb"Copying the source +[3-9]%",
                  rb"Building the kernel +[2-9]\d%"):
        ours, theirs = pty.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ,
                    struct.pack("4H", 24, 80, 0, 0))
        process = lab.start("run", *CHAOTIC, stderr=theirs)
        os.close(theirs)
        shown = b""
        while not re.search(label, shown):
            shown = shown[-200:] + os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in shown:
            shown += os.read(ours, 4096)
        assert process.wait() == 130
        os.close(ours)
        lab.until(lambda: not lab.processes(tmp_path / "cache"))

    result = lab.run(*CHAOTIC)
    assert measured(result) == measured(usual)
    assert json.dumps(result.run["versions"]) == json.dumps(
        usual.run["versions"])
    program, = tmp_path.glob("cache/native/*/kernels/*/linux")
    monkeypatch.undo()
    assert program.stat().st_size < kernel(None, 250).program.stat().st_size
    shutil.rmtree(tmp_path / "cache")
