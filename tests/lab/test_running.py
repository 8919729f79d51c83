# SPDX-License-Identifier: GPL-2.0
"""One experiment with some of everything, and its repeats."""

import re
import shutil

import pytest

from checks import drops
from laboratory import measured

NAME = "a b; $(touch pwned) '\"<b>"
EXPERIMENT = r'''
duration = "12ms"
files = ["www", "hello $USER"]

[switch]
rate = "10gbit"
delay = "25us"
ecn = 120

[port.0]
rate = "1gbit"

[port.12]
carrier = "off"

[sysctl]
net.ipv4.tcp_congestion_control = "dctcp"
"net.ipv4.tcp_fin_timeout" = 7
"net.core.netdev_max_backlog" = 1234

[[flow]]
from = "1-2"
to = 0
size = "200kb"
start = "1ms"

[[flow]]
from = 3
to = 0
start = "8ms"
congestion = "bbr"

[[flow]]
from = 3
to = 12
size = 1

[[workload]]
hosts = "8-11"
load = 0.05
sizes = "sizes.txt"

[[command]]
name = "ping"
host = 5
run = "ping -c 4 -i 0.002 h6"

[[command]]
name = "fetch"
host = 7
run = "busybox wget -qO- http://h6/"

[[command]]
name = "server"
host = 6
run = "busybox httpd -f -v -h www"
background = true

[[command]]
name = "a b; $(touch pwned) '\"<b>"
host = 4
start = "9ms"
run = """
cat /proc/sys/kernel/hostname /proc/sys/net/ipv4/tcp_{fin_timeout,cong*}
echo /sys/class/net/*
./'hello $USER'
echo changed >FOLDER/mine
echo changed >www/index.html
ip link add type dummy && echo "$SRANDOM $EPOCHREALTIME"
"""

[record]
interval = "250us"
'''


@pytest.fixture(scope="module")
def experiment(shared_lab):
    lab = shared_lab
    (lab.folder / "www").mkdir()
    lab.write("the page\n", "www/index.html")
    lab.write("1000 0\n50000 100\n", "sizes.txt")
    lab.write("mine\n", "mine")
    lab.write("#!/bin/sh\necho hello\n", "hello $USER")
    (lab.folder / "hello $USER").chmod(0o755)
    return EXPERIMENT.replace("FOLDER", str(lab.folder))


@pytest.fixture(scope="module")
def result(shared_lab, experiment):
    return shared_lab.run(experiment)


def between(result, src, dst):
    flow, = (flow for flow in result.flows
             if (flow["src"], flow["dst"]) == (src, dst))
    return flow


def test_flows_start_on_time_and_deliver_their_bytes(result):
    flows = [between(result, src, 0) for src in (1, 2)]
    for flow in flows:
        assert flow["start_ns"] // 1000 == 1000
        assert flow["bytes"] == flow["size"] == 200 << 10
    # Both share port 0's gigabit.
    last = max(flow["end_ns"] for flow in flows) - 10**6
    assert 1 < last / (2 * 8 * (200 << 10)) < 1.25

    endless, unplugged = between(result, 3, 0), between(result, 3, 12)
    assert endless["end_ns"] is endless["size"] is None
    assert 200_000 < endless["bytes"] < 500_000
    assert (unplugged["bytes"], unplugged["end_ns"]) == (0, None)

    random = [flow for flow in result.flows if flow["src"] >= 8]
    assert len(random) > 50
    for flow in random:
        assert flow["start_ns"] > 11e6 or (
            flow["end_ns"] - flow["start_ns"] >= flow["ideal_ns"])


def test_counters_start_with_the_experiment(result):
    assert "same_port" not in drops(result.stats)
    assert result.stats["ecn_marks"] > 0
    # Only the flow to the port without a cable is to an unknown address.
    assert result.stats["floods"] <= 1
    assert result.stats["slots"] == pytest.approx(12e6 / 204.8, abs=5)

    rows = result.record("all")
    assert [row["time"] for row in rows] == [n / 4000 for n in range(49)]
    assert rows[0]["frames_in"] == rows[0]["drops"] == 0
    assert rows[-1]["frames_out"] == result.stats["frames_out"]
    assert max(row["output_cells"] for row in result.record(0)) > 120


def test_commands_run_in_virtual_time(result):
    times = re.findall(r"from h6 .* time=([\d.]+) ms", result.output("ping"))
    assert len(times) == 4
    assert all(0.1 <= float(time) <= 0.106 for time in times)
    assert re.search(r"time 6ms", result.output("ping"))
    assert result.output("fetch") == "the page\n"
    assert "response:200" in result.output("server")
    assert [command["status"] for command in result.run["commands"]] == [
        0, 0, None, 0]


def test_a_command_has_its_host_and_no_more(shared_lab, result):
    assert result.output(NAME).splitlines()[:5] == [
        "h4", "7", "dctcp", "/sys/class/net/eth0 /sys/class/net/lo", "hello"]
    assert (shared_lab.folder / "mine").read_text() == "mine\n"
    assert (shared_lab.folder / "www/index.html").read_text() == "the page\n"
    assert not list(shared_lab.folder.rglob("pwned"))


def test_the_run_describes_itself(result):
    run = result.run
    assert run["trusted"] and run["seed"] == 1 and run["dilation"] > 1
    assert run["experiment"]["switch"]["delay"] == "25us"
    assert run["versions"]["kernel"].startswith("6.12.")
    assert run["duration_ns"] // 1000 == 12000
    for heading in ("slowdown", "completion", "drops", "latency"):
        assert f"\n  {heading} " in result.done.stdout
    assert (result.folder / "report.html").stat().st_size > 10_000


def test_report_draws_a_run_and_a_recording(shared_lab, result):
    shutil.copy(result.folder / "record.csv", shared_lab.folder / "old.csv")
    shared_lab.call("report", "out", "old.csv", "--out", "both.html")
    assert "<html" in (shared_lab.folder / "both.html").read_text()
    assert "sizes.txt" in shared_lab.call(
        "report", "sizes.txt", "--out", "none.html", status=1).stderr


def test_the_same_seed_gives_the_same_bytes(shared_lab, experiment, result,
                                            soak):
    """With a capture too, whose work the emulator's time must not show."""
    for _ in range(20 if soak else 1):
        again = measured(shared_lab.run(
            experiment, "--set=record.pcap=h0,h6", out="again"))
        assert b"the page" in again.pop("pcap/h6.pcap")
        assert len(again.pop("pcap/h0.pcap")) > 600_000
        assert again == measured(result)


def test_another_seed_gives_another_run(shared_lab, experiment, result):
    other = shared_lab.run(experiment, "--seed", 2, out="other")
    assert between(other, 1, 0) != between(result, 1, 0)
    assert [flow["size"] for flow in other.flows] != [
        flow["size"] for flow in result.flows]
    assert other.output(NAME) != result.output(NAME)
