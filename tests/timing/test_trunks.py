# SPDX-License-Identifier: GPL-2.0
"""Trunks under real senders. KUnit has the paths and times of each frame."""

import pytest
from pytest import approx

from checks import drops, in_order, intact
from wiring import cases, grown, lost, wired

FRAME_NS = 1538 * 8 * 10


def twins(settings):
    """Hosts 0 and 1 on lbc0, 2 and 3 on lbc1, and trunks at ports 4 and 5."""
    return f"""
        wire "ports 6 {settings}" 0 1
        lbcctl add lbc1 ports 6 {settings}
        for n in 4 5; do tune port $n peer lbc1:$n; done
        SWITCH=lbc1 hosts 2 3
        SWITCH=lbc1 announce 2 3
        for n in 2 3; do macs[$n]=$(mac_of $n); done
        settle() {{ nl-wait lbc0; nl-wait lbc1; }}
        settle"""


def shares(before, after):
    return [grown(before, after, "frames_out", port) for port in (4, 5)]


def test_each_way_to_balance(guest):
    """One trunk is five frames longer. A burst's pauses are longer still."""
    whole, bursts = "send 0 2 200", "send 0 2 40 -g 2000"
    ecmp, spray, steady, moving, adaptive = cases(
        guest, twins("mode ethernet rate 100mbit") + f"""
        tune port 5 delay {5 * FRAME_NS}ns""", [f"""
        {setup}
        listen -w 2
        snapshot
        {send}
        settle
        snapshot
        heard 2""" for setup, send in [
            ("", bursts), ("tune balance spray", whole),
            ("tune balance flowlet flowlet_gap 3ms", bursts),
            ("tune flowlet_gap 1ms", bursts),
            ("tune balance adaptive; tune port 4 rate 10mbit\n"
             "tune port 5 rate 30mbit", whole)]])

    for before, after, heard in ecmp, steady:
        assert sorted(shares(before, after)) == [0, 40]
        assert in_order(heard) == {0: 40}
    # Of 40 fair tosses, under 8 fall on one side once in 20,000 times.
    assert min(shares(*moving[:2])) >= 8
    assert in_order(moving[2]) == {0: 40}

    assert shares(*spray[:2]) == [100, 100]
    assert intact(spray[2]) == {0: 200}
    assert spray[2]["flows"]["0"]["reordered"] == approx(100, abs=2)
    # While 200 come, the trunks send 20 and 60. The rest is queued evenly.
    assert shares(*adaptive[:2]) == approx([80, 120], abs=2)


def test_frames_on_a_trunk_count_at_the_switch_that_they_go_to(guest):
    near, far, near_after, far_after = wired(
        guest, twins("mode ethernet") + """
        tune port 5 peer none
        tune port 4 delay 100ms
        both() { snapshot; lbcctl -j stats lbc1; }
        send 0 2 10
        both
        tune port 4 carrier off
        both""")
    assert (near["frames_queued"], far["frames_queued"]) == (0, 10)
    assert lost(near, near_after) == {}
    assert lost(far, far_after) == {"no_carrier": 10}


def test_a_tso_burst_is_sprayed_segment_by_segment(guest):
    before, after = wired(guest, twins("mode gated balance spray") + """
        on 0 ethtool -K eth0 tso on
        serve 2
        snapshot
        on 0 iperf3 --client 10.0.0.3 --bytes 1M >/dev/null
        snapshot""")
    first, second = shares(before, after)
    # The ARP request is a flood, and takes the first trunk out of turn.
    assert first - grown(before, after, "floods") == approx(second, abs=1)
    assert 1000 < grown(before, after, "bytes_out", 4) / first <= 1514


def test_the_rate_holds_and_an_idle_network_sleeps(guest):
    for heard, before, after in cases(guest, twins("rate 100mbit") + """
            lbcctl set lbc1 mode ethernet rate 1gbit reroute_delay 5ms
            """, [f"""
            tune {settings}
            listen -w 2
            send 0 2 300
            settle
            heard 2
            tune port 5 carrier off
            tune port 5 carrier on
            snapshot
            nap 0.1
            snapshot""" for settings in ["mode ethernet delay 1ms",
                                         "tick_us 0 delay 0"]]):
        assert in_order(heard) == {0: 300}
        assert heard["span_ns"] == approx(299 * FRAME_NS, rel=0.002)
        assert grown(before, after, "timer_fires") == 0
        assert after["slipped_slots"] == 0


@pytest.mark.parametrize("mode", ["ethernet", "gated"])
def test_a_pause_crosses_a_trunk(guest, mode):
    """More is sent than the switches and the trunk between them hold."""
    heard, near, far = wired(guest, twins(f"mode {mode} rate 200mbit") + """
        tune port 5 peer none
        lbcctl set lbc1 port 2 rate 20mbit
        for name in lbc0 lbc1; do
            lbcctl set $name overflow pause output_size 60
        done
        listen -w 2
        for n in 0 1; do start $n 2 150; done
        finish
        heard 2
        snapshot
        lbcctl -j stats lbc1""")
    assert in_order(heard) == {0: 150, 1: 150}
    assert heard["span_ns"] == approx(299 * 5 * FRAME_NS, rel=0.005)
    assert drops(near) == drops(far) == {}
    assert min(port["paused_ns"] for port in near["ports"][:2]) > 5e7


RING = """
    load ports=0
    for n in {0..4}; do
        lbcctl add lbc$n ports 7 mode ethernet rate 100mbit tick_us 0
    done
    for n in {0..4}; do
        lbcctl set lbc$n port 5 peer lbc$(((n + 1) % 5)):6
        SWITCH=lbc$n hosts $n
        on $n frames-send -a eth0 >/dev/null
        macs[$n]=$(mac_of $n)
    done
    for n in {0..4}; do lbcctl set lbc$n overflow pause output_size 30; done
    for n in {0..4}; do start $n $(((n + 2) % 5)) 2000; done
    nap 0.3
"""


def test_a_circle_of_pauses_sleeps_and_can_be_undone(guest):
    """Each host of a ring of five sends two switches on."""
    stuck, still, freed, *ends = wired(guest, RING + """
        snapshot
        nap 0.05
        snapshot
        tune mode oq cell 128
        tune overflow drop
        nap 0.05
        snapshot
        tune overflow pause
        nap 0.1
        lbcctl del lbc3
        kill "${senders[@]}" 2>/dev/null || true
        for n in 0 1 2 4 0 1 2 4; do nl-wait lbc$n; done
        for n in 0 1 2 4; do lbcctl -j stats lbc$n; done""")
    assert stuck["frames_queued"] > 0
    assert drops(still) == {"no_port": 1}  # The first host's greeting.
    assert grown(stuck, still, "frames_out") == 0
    assert grown(stuck, still, "timer_fires") == 0
    assert grown(still, freed, "frames_out") > 100
    assert [end["memory_bytes"] for end in ends] == [0] * 4


def test_a_host_that_moves_is_followed(guest):
    before, after, old, new = wired(guest, twins("mode ethernet") + """
        on 1 frames-send -a -s "${macs[2]}" eth0 >/dev/null
        settle
        on 1 ip link set eth0 address "${macs[2]}"
        for n in 1 2; do listen -w $n; done
        snapshot
        send 3 2 10
        nl-wait lbc1
        settle
        snapshot
        for n in 2 1; do heard $n; done""")
    assert (in_order(old), in_order(new)) == ({}, {3: 10})
    assert grown(before, after, "floods") == 0
