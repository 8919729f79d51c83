# SPDX-License-Identifier: GPL-2.0
"""Each way to fail ends with its cause, and leaves earlier results whole."""

import fcntl
import os
import pty
import shutil
import signal
import struct
import termios

import pytest

from laboratory import contents, read_csv

ENDLESS = 'duration = "3600s"\n[[flow]]\nfrom = 1\nto = 0\n'


def command(run, top=""):
    return f"{top}\n[[command]]\nname = 'it'\nhost = 1\nrun = '''{run}'''\n"


@pytest.fixture(scope="module")
def earlier(shared_lab):
    return shared_lab.run(command("echo fine")).folder


@pytest.fixture
def lab(lab, earlier):
    """With an earlier result in out."""
    shutil.copytree(earlier, lab.folder / "out")
    yield lab
    assert contents(lab.folder / "out") == contents(earlier)


def test_a_command_fails(lab):
    error = lab.fail(command(r"printf 'its cause\e[2J' >&2; exit 3"))
    assert "command 'it' on h1 failed with exit status 3" in error
    assert r"its cause\x1b[2J" in error
    assert (lab.folder / "out.failed/commands/it.out").read_text(
        ).startswith("its cause")


def test_a_command_hangs(lab):
    assert "command 'it' hangs" in lab.fail(command("sleep infinity"))


def test_a_command_spins(lab):
    assert "command 'it' spins" in lab.fail(command(
        "trap '' TERM; while :; do :; done", "spin_limit = 50"))


def test_the_guest_runs_out_of_memory(lab):
    assert "ran out of memory" in lab.fail(command(
        "fallocate -l 1G /tmp/large", 'memory = "256mb"'))


def test_a_sysctl_is_unknown(lab):
    assert "has no net.ipv4.tcp_nothing" in lab.fail(
        ENDLESS + "[sysctl]\nnet.ipv4.tcp_nothing = 1")


def test_ctrl_c_under_the_progress_bar(lab):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    process = lab.start("run", lab.write(ENDLESS), "--out=out", stderr=theirs)
    os.close(theirs)
    shown = b""
    while b" left" not in shown:
        shown += os.read(ours, 4096)
    assert lab.guests()
    process.send_signal(signal.SIGINT)
    while b"interrupted" not in shown:
        shown += os.read(ours, 4096)
    assert process.wait() == 130
    os.close(ours)


def test_a_sweep_resumes_and_outlives_a_failed_point(lab):
    words = ["sweep", lab.write(command("true")), "--out=grid", "--jobs=1",
             '--set=command.it.run=echo ../a,-(),"echo b,c"']
    process = lab.start(*words)
    assert "run=-()" in next(line for line in process.stderr
                             if "failed" in line)
    process.send_signal(signal.SIGTERM)
    assert "the same command resumes" in process.communicate()[1]
    first, = (lab.folder / "grid").glob("*a/run.json")
    written = first.stat().st_mtime_ns
    assert not lab.guests()

    done = lab.call(*words, status=1)
    assert "1 of 3 points failed" in done.stderr
    assert first.stat().st_mtime_ns == written
    summary = lab.folder / "grid/summary.csv"
    assert done.stdout == summary.read_text()
    rows = read_csv(summary)
    assert [(row["command.it.run"], row["status"]) for row in rows] == [
        ("echo ../a", "ok"), ("'-()", "failed"), ("echo b,c", "ok")]
    assert "exit status 2" in rows[1]["error"]
    assert (lab.folder / "grid" / rows[2]["folder"] / "commands/it.out"
            ).read_text() == "b,c\n"
    assert (lab.folder / "grid/report.html").exists()
