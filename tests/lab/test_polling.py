# SPDX-License-Identifier: GPL-2.0
"""Time passes for a command that polls, and it takes none from other hosts."""

from pathlib import Path

import pytest

from image import output

WAYS = ["clock", "usleep", "tsc", "child", "file", "ring", "enter", "memory"]

EXPERIMENT = '''
switch = { rate = "10gbit", delay = "4us", ports = 32 }
command = [
    { host = 1, background = true, run = "./polling poll" },
    { host = 0, name = "alone", run = "./polling poll 10.0.0.2" },
    { host = 1, background = true, run = "./polling block" },
    { host = 0, name = "asleep", start = "1ms", run = "./polling block 10.0.0.2" },
    { host = "2-15", background = true, start = "2ms", run = "./polling poll" },
    { host = 0, name = "crowd", start = "2500us", run = "./polling poll 10.0.0.2" },
''' + "".join(f'''
    {{ host = {16 + n}, name = "{way}", start = "1ms", run = "./polling {way}" }},
''' for n, way in enumerate(WAYS)) + "]"  # noqa: E501


@pytest.fixture(scope="module")
def result(shared_lab):
    output("cc", "-O2", "-pthread", "-o", shared_lab.folder / "polling",
           Path(__file__).parent / "programs/polling.c")
    result = shared_lab.run(EXPERIMENT)
    assert result.run["trusted"]
    return result


@pytest.mark.parametrize("name", ["alone", "crowd"])
def test_a_pollers_round_trip_is_a_sleepers(result, name):
    """To within the switch's tick."""
    assert int(result.output("asleep")) > 16_000
    assert int(result.output(name)) == pytest.approx(
        int(result.output("asleep")), abs=1000)


def test_a_command_starts_on_time_among_pollers(result):
    start, = (command["start_ns"] for command in result.run["commands"]
              if command["name"] == "crowd")
    assert 2_500_000 <= start < 2_501_000


@pytest.mark.parametrize("way", WAYS)
def test_a_wait_takes_its_time(result, way):
    """2 ms, with up to 50 us of timer slack, and as much to notice the end."""
    assert 2_000_000 <= int(result.output(way)) < 2_100_000


@pytest.mark.soak
def test_python_polls_a_child(lab):
    lab.write("import subprocess, time\n"
              "began = time.time()\n"
              "child = subprocess.Popen(['sleep', '0.002'])\n"
              "while child.poll() is None: pass\n"
              "print(time.time() - began)", "wait.py")
    result = lab.run('''files = ["wait.py"]
        command = [{ host = 0, name = "it", run = "/usr/bin/python3 wait.py" }]
        ''')
    assert 0.002 <= float(result.output("it")) < 0.0021


@pytest.mark.parametrize("hosts, top", [
    (24, "spin_limit = 20"), pytest.param(100, "", marks=pytest.mark.soak)])
def test_each_command_has_its_own_budget(lab, hosts, top):
    """Together they are far over the limit."""
    result = lab.run(f'''{top}
        switch.ports = {hosts}
        command = [{{ host = "0-{hosts - 1}", run = "/bin/true" }}]''')
    assert [command["status"] for command in result.run["commands"]] == [
        0] * hosts
