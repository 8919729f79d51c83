# SPDX-License-Identifier: GPL-2.0
"""The lab's tutorials, followed word for word, and the claims that they make.

Their exact figures depend on Linux's version, so only the soak compares those.
"""

import os
import re
import subprocess
from collections import Counter

import pytest

from image import TOP
from laboratory import EXAMPLES, Result, read_csv, tshark

MS = 10**6


def page(name):
    return (TOP / f"Documentation/tutorial-{name}.md").read_text()


def blocks(name):
    return re.findall(r"^```(\w*)\n(.*?)^```", page(name), re.M | re.S)


@pytest.fixture
def follow(lab, soak):
    """Runs a page's commands in a stand-in for a checkout after make lab."""
    (lab.folder / "tools").symlink_to(TOP / "tools")
    (lab.folder / "build").mkdir()
    get_the_files = blocks("first")[0]

    def steps(name, *files):
        rest = [block for block in blocks(name) if block != get_the_files]
        assert [text for kind, text in rest if kind in ("toml", "")] == [
            re.sub(r"\A(#.*\n)+\n", "",
                   (EXAMPLES / "tutorial" / file).read_text())
            for file in files]
        done = subprocess.run(
            ["bash", "-eo", "pipefail", "-c", get_the_files[1] + "".join(
                text for kind, text in rest if kind == "sh")],
            cwd=lab.folder, env=dict(os.environ, TMPDIR=str(lab.scratch)),
            text=True, capture_output=True)
        assert not done.returncode and "warning" not in done.stderr, (
            done.stderr)
        for kind, text in rest:
            assert kind != "text" or not soak or text in done.stdout
        return lab.folder / "build/tutorial"

    return steps


def test_dctcp_has_cubics_goodput_with_a_short_queue(follow):
    folder = follow("first", "first.toml")
    cubic, dctcp = (Result(folder / name).summary
                    for name in ("cubic", "dctcp"))
    for summary in cubic, dctcp:
        assert summary["goodput_bps"] == pytest.approx(941e6, rel=0.005)
        assert summary["finished"] == 0
    assert cubic["drops"] and not dctcp["drops"]
    assert cubic["latency_mean_ns"] > 10 * 100_000
    assert dctcp["latency_mean_ns"] < cubic["latency_mean_ns"] / 5
    assert (folder / "both.html").stat().st_size


def test_a_higher_threshold_slows_the_small_flows(follow, soak):
    folder = follow("sweep", "threshold.toml", "sizes.txt")
    rows = read_csv(folder / "thresholds/summary.csv")
    assert len(rows) == 15
    small, medium = ([(row[f"{name}_seeds"], row[f"{name}_ci95"])
                      for row in rows if row["seed"] == 1] for name in
                     ("slowdown_small_p99", "slowdown_medium_p50"))

    def gap(lower, higher):
        return higher[0] - higher[1] - (lower[0] + lower[1])

    assert gap(*small[:2]) > 0 and gap(*small[1:]) > 0
    assert gap(medium[1], medium[2]) < 0 and gap(medium[2], medium[1]) < 0
    for pairs in zip(small, medium) if soak else []:
        assert " | ".join(f"{mean:.1f} ± {reach:.1f}"
                          for mean, reach in pairs) in page("sweep")
    assert "<svg" in (folder / "tail.svg").read_text()


def test_a_collision_spraying_and_a_failure(follow):
    folder = follow("network", "leaf-spine.toml")
    ecmp, spray, failure = (Result(folder / name)
                            for name in ("ecmp", "spray", "failure"))
    sharing = Counter(flow["path"] for flow in ecmp.flows)
    assert max(sharing.values()) == 2
    for flow in ecmp.flows:
        assert flow["end_ns"] == pytest.approx(
            sharing[flow["path"]] * 19 * MS, rel=0.15)

    for flow in spray.flows:
        assert flow["end_ns"] == pytest.approx(
            ecmp.summary["fct_max_ns"] / 2, rel=0.15)
    assert spray.summary["retransmits"] and not spray.summary["drops"]

    def hosts(addresses):
        return frozenset(int(each.split(".")[3]) - 1 for each in addresses)

    stalled = [flow for flow in failure.flows if flow["timeouts"]]
    assert stalled and stalled == [flow for flow in failure.flows
                                   if flow["end_ns"] > 200 * MS]
    assert {frozenset((flow["src"], flow["dst"])) for flow in stalled} == set(
        map(hosts, tshark(folder / "failure/pcap/leaf0-spine1.pcap",
                          "ip.src", "ip.dst")))
