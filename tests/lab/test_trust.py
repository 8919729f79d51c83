# SPDX-License-Identifier: GPL-2.0
"""A result is right, or it says that it is not."""

import pytest

FOUR = '''
[switch]
rate = "10gbit"
[[flow]]
from = "1-4"
to = 0
size = "1mb"
'''


def test_a_slip_is_never_silent(lab):
    result = lab.run(FOUR, "--set", "dilation=1", "--set",
                     "switch.rate=400gbit")
    assert result.stats["slipped_slots"] > 0
    assert not result.run["trusted"] and result.run["dilation"] == 1
    assert "clock slipped" in " ".join(result.run["distortions"])
    assert "DISTORTED" in result.done.stdout
    assert "clock slipped" in result.done.stderr


def test_a_busy_cpu_is_never_silent(lab):
    result = lab.run(FOUR, "--set", "dilation=8")
    assert result.stats["slipped_slots"] == 0
    assert not result.run["trusted"]
    assert "CPU was too busy" in result.done.stderr


def test_a_distorted_run_is_repeated_with_a_larger_factor(lab):
    """The factor allows for traffic, but not for a command that computes."""
    result = lab.run(FOUR.replace("1mb", "256kb") + '''
        [[command]]
        host = 5
        run = "echo $(busybox awk 'BEGIN { while (i < 200000) i++ }')"
        start = "100us"''')
    first, *_, last = result.run["attempts"]
    assert first["distortions"] and not last["distortions"]
    assert result.run["trusted"]
    assert result.run["dilation"] == last["dilation"] > first["dilation"]
    assert f"Repeating at dilation {last['dilation']}" in result.done.stderr


@pytest.mark.parametrize("engine", ["native", "emulated"])
def test_a_frame_comes_within_a_microsecond_of_its_slot(lab, engine):
    """A flow of one byte is three frames in a row, each of one cell.

    They start after 1000 idle seconds, which must take no time to run.
    """
    lab.write("1 1\n", "one.txt")
    result = lab.run('''
        [switch]
        rate = "100gbit"
        delay = "10us"
        [[workload]]
        hosts = "0-3"
        load = 0.000005
        sizes = "one.txt"
        start = "1000s"
        stop = "1000.002s"''', f"--set=engine={engine}")
    assert len(result.flows) > 400
    crossing = 2 * 10_000 + result.summary["latency_mean_ns"]
    late = [(flow["end_ns"] - flow["start_ns"]) / 3 - crossing
            for flow in result.flows]
    assert -100 < min(late) and max(late) < 1100
    assert result.run["clock"]["timer_events"] < 20_000
    assert result.run["duration_ns"] == pytest.approx(1000.002e9, abs=1e5)
