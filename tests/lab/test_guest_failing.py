# SPDX-License-Identifier: GPL-2.0
"""A guest that dies, or whose lbclab does, leaves a message and nothing else.
"""

import json
import signal
from pathlib import Path

import pytest

from laboratory import read_csv

FAULTY = Path(__file__).parent / "modules/tcp_faulty.c"
ENDLESS = 'duration = "3600s"\n[[flow]]\nfrom = 1\nto = 0\n'


def faulty(kind, engine):
    return f'''
        engine = "{engine}"
        memory = "256mb"
        modules = ["{FAULTY}"]
        flow = [{{ from = 1, to = 0, size = 1 }},
                {{ from = 2, to = 0, size = "1mb", start = "1ms", congestion = "{kind}" }}]
        '''  # noqa: E501


def assert_failed(lab, error, cause):
    failed = lab.folder / "out.failed"
    run = json.loads((failed / "run.json").read_text())
    assert cause in error and cause in run["error"] and not run["trusted"]
    assert "What it left is in" in error and not (lab.folder / "out").exists()
    return failed


@pytest.mark.parametrize("kind, engine, cause, place", [
    ("crash", "native", "kernel crashed", "faulty_crash"),
    ("crash", "emulated", "kernel crashed", "faulty_crash"),
    ("hang", "native", "kernel hangs", "faulty_hang"),
    pytest.param("hang", "emulated", "kernel hangs", "",
                 marks=pytest.mark.soak),
    ("hoard", "native", "ran out of memory", ""),
    pytest.param("hoard", "emulated", "ran out of memory", "",
                 marks=pytest.mark.soak),
])
def test_a_module_brings_the_guest_down(lab, kind, engine, cause, place):
    error = lab.fail(faulty(kind, engine))
    failed = assert_failed(lab, error, cause)
    assert place in error and place in (failed / "console.log").read_text()
    assert read_csv(failed / "flows.csv")[0]["bytes"] == 1
    assert read_csv(failed / "record.csv")


@pytest.mark.parametrize("engine", [
    "native", pytest.param("emulated", marks=pytest.mark.soak)])
def test_a_kernels_warning_is_passed_on(lab, engine):
    result = lab.run(faulty("warn", engine), "--console")
    warning, = result.run["warnings"]
    assert "printed a WARNING" in warning
    assert "tcp_faulty.c" in (result.folder / "console.log").read_text()


def test_a_sysctl_that_linux_takes_only_a_part_of_is_refused(lab):
    """It would be 5 microseconds."""
    assert "refuses '5 ms' for net.ipv4.tcp_rto_min_us" in lab.fail(
        ENDLESS, "--set=duration=1us",
        "--set=sysctl.net.ipv4.tcp_rto_min_us=5 ms")


def test_the_traffic_needs_more_memory(lab):
    assert_failed(lab, lab.fail('''
        memory = "256mb"
        switch = { ports = 400, voq_size = 1000000, input_size = 1000000 }
        flow = [{ from = "0-399", to = "0-399", size = "1mb" }]
        '''), "ran out of memory")


def test_a_host_has_no_free_port(lab):
    assert_failed(lab, lab.fail(
        'sysctl."net.ipv4.ip_local_port_range" = "40000 40001"\n'
        + 3 * "[[flow]]\nfrom = 1\nto = 0\nsize = 1\n"),
        "h1 cannot start another flow to h0: it has no free TCP port")


def test_the_time_is_up(lab):
    failed = assert_failed(lab, lab.fail(ENDLESS, "--timeout=1s"),
                           "--timeout of 1 s has passed")
    assert (failed / "flows.csv").exists()


@pytest.mark.parametrize("engine, processes", [("native", 2), ("emulated", 1)])
def test_lbclab_is_killed(lab, engine, processes):
    """The native guest is its kernel, and a process that is its process 1."""
    process = lab.start("run", lab.write(ENDLESS), f"--set=engine={engine}")
    lab.until(lambda: len(lab.guests()) >= processes and any(
        Path(f"/proc/{pid}/comm").read_text().startswith(("linux", "qemu"))
        for pid in lab.guests()))
    process.kill()
    process.communicate()
    lab.until(lambda: not lab.guests() and not any(lab.scratch.iterdir()))


def test_the_guest_is_killed(lab):
    process = lab.start("run", lab.write(ENDLESS), "--out=out",
                        "--set=engine=native")
    lab.until(lambda: len(lab.guests()) >= 2)
    lab.signal_guests(signal.SIGKILL)
    assert_failed(lab, process.communicate()[1], "killed by SIGKILL")
    assert process.returncode == 1
