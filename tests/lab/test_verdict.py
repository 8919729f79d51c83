# SPDX-License-Identifier: GPL-2.0
"""A run says what limited it, when that was not the network described."""

import pytest

from laboratory import EXAMPLES, NATIVE_EXAMPLES
from lbclab.errors import BadInput

TWO = '''
    [switch]
    rate = "10gbit"
    delay = "5us"
    mode = "oq"
    [[flow]]
    from = "1-2"
    to = 0
    size = "20mb"
    '''
FAR = '''
    duration = "6s"
    switch = { rate = "720mbit", delay = "40ms", ports = 2 }
    flow = [{ from = 1, to = 0 }]
    '''
RTO = "sysctl.net.ipv4.tcp_rto_min_us"


def run(lab, text, sets):
    result = lab.run(text, *(f"--set={words}" for words in sets))
    for warning in result.run["warnings"]:
        assert warning in result.done.stderr
    return result


@pytest.mark.parametrize("cause, remedy, words", [
    (["switch.output_size=8000", "switch.jitter=1us"],
     ["switch.voq_size=8000"], "voq_size of 1,024 cells capped"),
    (["switch.buffer_size=8000", "switch.overflow=pause"],
     ["switch.voq_size=8000"], "below the buffer_size of 8,000"),
    (["switch.voq_size=20000", "flow.from=2", "flow.to=0-1",
      "port.0-1.rate=1gbit", "flow.congestion=reno"],
     ["switch.input_size=20000"], "Set input_size = 20000"),
    (["flow.congestion=dctcp"], ["switch.ecn=120"], "'ecn' is off"),
    (["switch.ecn=120"], ["sysctl.net.ipv4.tcp_ecn=1"], "no flow asks"),
    (["flow.congestion=dctcp", "switch.ecn=5000"], ["switch.voq_size=9000"],
     "marked none"),
    (["switch.output_size=100", "flow.from=1-4", "flow.size=1mb"],
     ["switch.jitter=1us"], "4 senders lost frames at a queue"),
    ([f"{RTO}=1000"], None, "at hz = 250 a timeout takes at least 8 ms to "
     "12 ms. Set hz = 1000"),
    (["sysctl.net.ipv4.tcp_rmem=4096 8192 8192", "flow.size=1mb"], None,
     "socket's buffer"),
])
def test_a_warning_and_its_remedy(lab, cause, remedy, words):
    warning, = run(lab, TWO, cause).run["warnings"]
    assert words in warning
    if remedy:
        assert not run(lab, TWO, cause + remedy).run["warnings"]


def test_a_long_fat_pipe_is_held_back_by_sockets_and_not_by_memory(lab):
    small, large = (run(lab, FAR, [f"memory={memory}"])
                    for memory in ("256mb", "2gb"))
    assert small.flows == large.flows
    warning, = small.run["warnings"]
    assert "net.ipv4.tcp_rmem and net.ipv4.tcp_wmem to " in warning
    size = warning.removesuffix(".").split()[-1]
    cured = run(lab, FAR, ["switch.voq_size=100000",
                           "switch.input_size=100000",
                           *(f"sysctl.net.ipv4.tcp_{way}mem=4096 131072 {size}"
                             for way in "rw")])
    assert not cured.run["warnings"]
    assert cured.summary["bytes"] > 2 * small.summary["bytes"]


def test_flows_that_the_duration_cuts_off_are_not_forgotten(lab):
    result = run(lab, TWO + "[[flow]]\nfrom = 3\nto = 4\nsize = 1",
                 ["duration=1ms"])
    assert "cut 2 of the flows off" in result.run["warnings"][0]


def test_nor_are_requests_and_collectives(lab):
    """The last table's closed loop is as quick as ever at the end."""
    text = '''
        duration = "1ms"
        switch.rate = "10gbit"
        collective = [{ kind = "all-to-all", hosts = "0-1", size = "9mb" }]
        request = [{ from = 2, to = 3, after = "collective1" },
                   { from = 4, to = 5, reply = "9mb" },
                   { from = 6, to = 7, count = 100000 }]'''
    warnings = run(lab, text, []).run["warnings"]
    assert [warning.split(",")[0].split(".")[0] for warning in warnings] == [
        "The duration cut 1 of the requests off",
        "The duration cut 1 of the collectives' rounds off",
        "The duration ended before 'request1' could start"]


def test_a_warm_up_or_an_event_that_outlasts_the_traffic_is_announced(lab):
    text = TWO + '[[event]]\nat = "1s"\nport = 0\ncarrier = "off"'
    warm, late = run(lab, text, ["flow.size=1", "warmup=1ms"]).run["warnings"]
    assert "started within the warm-up of 1 ms" in warm
    assert "before an event at 1 s" in late


def test_one_size_for_a_sockets_buffer_gets_a_note(read):
    read(TWO, **{"sysctl.net.ipv4.tcp_rmem": "67108864"})
    assert "the greatest stays Linux's" in read.notes[0]


@pytest.mark.parametrize("settings, name", [
    ("buffer_size = 2", "buffer_size"), ("voq_size = 5", "voq_size"),
    ("output_size = 5", "output_size"), ("input_size = 1", "input_size"),
    ('buffer_size = 40\nbuffer_alpha = "1/8"', "buffer_alpha")])
def test_a_queue_that_no_frame_fits_is_refused(read, settings, name):
    text = TWO.replace("[switch]", f"[switch]\n{settings}")
    with pytest.raises(BadInput, match=f":[34]: switch.{name}: .* needs 6"):
        read(text)
    assert read(text, **{"flow.size": "100"})
    assert read(text, **{"switch.overflow": "pause"})


def test_a_flow_that_tcp_gives_up_is_a_failure(lab):
    error = lab.fail(TWO + '[port.0]\ncarrier = "off"')
    assert "TCP gave up the flow from h" in error


def test_the_summary_names_the_network(lab):
    assert ("3 hosts at 1 Gbit/s to 10 Gbit/s, mode ordered, round trip 20 us "
            "to 30 us") in run(lab, TWO.replace('mode = "oq"', ""), [
                "flow.size=1", "port.0.rate=1gbit", "port.0.delay=10us"
            ]).done.stdout


def test_a_workloads_headline_is_its_load_and_its_slowdowns(lab):
    """Headers leave 0.94 of a port, so at 1.5 most of the load must wait."""
    light, heavy = (run(lab, EXAMPLES / "workload.toml",
                        [f"workload.load={load}", "workload.stop=10ms"])
                    for load in (0.2, 1.5))
    for result in (light, heavy):
        sizes = [flow["size"] for flow in result.flows]
        assert result.summary["size_mean"] == round(sum(sizes) / len(sizes))
        assert result.summary["load_offered"] == pytest.approx(
            sum(sizes) * 8 / 10e-3 / (16 * 10e9), abs=1e-4)
        early = sum(flow["size"] for flow in result.flows
                    if flow["end_ns"] <= 10e6)
        assert (early / sum(sizes) < result.summary["load_carried"]
                / result.summary["load_offered"] < 1)
        assert "goodput" not in result.done.stdout
        assert "slowdown    up to 100 KiB: p50" in result.done.stdout
    assert heavy.summary["load_carried"] < 0.94 < heavy.summary["load_offered"]
    large = sorted((flow["end_ns"] - flow["start_ns"]) / flow["ideal_ns"]
                   for flow in heavy.flows if flow["size"] > 1 << 20)
    assert heavy.summary["slowdown_large_p50"] == round(
        large[(len(large) - 1) // 2], 4)


@pytest.mark.parametrize("path", NATIVE_EXAMPLES, ids=lambda path: path.stem)
def test_no_example_has_a_warning_or_a_note(lab, path):
    result = lab.run(path)
    assert result.run["trusted"]
    assert not result.run["warnings"] + result.run["notes"]
