# SPDX-License-Identifier: GPL-2.0
"""Mode ethernet."""

from pytest import approx

from checks import drops, in_order
from wiring import CAPABLE, FRAME_CELLS, cases, grown, lost, wired


def test_frames_go_at_ethernets_rate(guest):
    """Port 1 is the slow one, if any. Each direction is timed for 30 ms."""
    grid = [(10, 10, 60), (10, 10, 30), (1000, 10, 61), (100, 100, 1514),
            (100, 33.3, 600), (1000, 1000, 9014)]
    rates = [port * 1e6 / (8 * (max(length, 60) + 24))
             for _, port, length in grid]
    results = cases(guest, """
        wire "ports 4 mode ethernet tick_us 0 output_size 100000" 0 1 2
        for n in 0 1; do on $n ip link set eth0 mtu 9000; done
        listen -w 2""", [f"""
        tune port 1 rate auto
        tune rate {switch}mbit
        tune port 1 rate {port}mbit
        for n in 0 1; do
            listen -w $((1 - n))
            send $n $((1 - n)) {int(0.03 * rate)} -l {length}
            settle
            heard $((1 - n))
        done
        snapshot""" for (switch, port, length), rate in zip(grid, rates)])

    assert rates[0] == approx(1.488e6 / 100, rel=0.001)
    for case, rate, (*heard, stats) in zip(grid, rates, results, strict=True):
        measured = [(host["frames"] - 1) * 1e9 / host["span_ns"]
                    for host in heard]
        print(case, [f"{got / rate - 1:+.4%}" for got in measured])
        assert [in_order(host) for host in heard] == [
            {n: int(0.03 * rate)} for n in (0, 1)]
        assert measured == approx([rate, rate], rel=0.001), case
        assert drops(stats) == {}


def test_a_flood_takes_one_frames_time(guest):
    """All its copies leave together, each after one frame's time inside."""
    before, heard, after = wired(guest, """
        wire "ports 4 mode ethernet rate 100mbit tick_us 0" 0 1 2 3
        listen -w 3
        snapshot
        send 0 all 100
        settle
        heard 3
        snapshot""")
    assert heard["span_ns"] == approx(99 * 123040, rel=0.001)
    assert grown(before, after, "latency_sum_ns") == 300 * 123040
    assert grown(before, after, "cells_out") == 300 * FRAME_CELLS
    assert after["latency_p50_ns"] == after["latency_max_ns"] == 123040


def test_the_buffer_holds_whole_cells(guest):
    """A burst is over before its slow output has sent a frame."""
    limits = [("voq_size 1 input_size 1", "output_full", 4096 // FRAME_CELLS),
              ("output_size 16kb", "output_full", 64 // FRAME_CELLS),
              ("output_size off buffer_size 4200", "buffer_full", 700),
              ("buffer_size 190 buffer_alpha 1", "buffer_full", 16)]
    results = cases(guest, """
        wire "ports 4 mode ethernet rate 10gbit" 0 1""", [f"""
        tune port 1 rate 1mbit
        tune {limit}
        snapshot
        send 0 1 720 -q
        tune port 1 rate auto
        settle
        snapshot""" for limit, _, _ in limits])
    for (limit, reason, frames), (before, after) in zip(limits, results,
                                                        strict=True):
        assert lost(before, after) == {reason: 720 - frames}, limit
        assert grown(before, after, "frames_out") == frames


def test_a_pause_loses_nothing_and_shares_the_output(guest):
    for before, after, heard, end in cases(guest, """
            wire "ports 4 mode ethernet rate 20mbit tick_us 180" 0 1 2 3
            tune overflow pause""", [f"""
            tune {settings}
            listen -w 3
            for n in 0 1 2; do start $n 3 100; done
            nap 0.03
            snapshot
            nap 0.08
            snapshot
            finish
            heard 3
            snapshot""" for settings in [
                "output_size 1", "output_size off buffer_size 90 delay 3ms",
                "buffer_size 270 buffer_alpha 1/2 tick_us 0"]]):
        frames = grown(before, after, "slots") * 256 / 1538
        assert grown(before, after, "cells_out") / FRAME_CELLS == approx(
            frames, abs=1)
        assert [grown(before, after, "frames_in", n) for n in range(3)] == (
            approx([frames / 3] * 3, abs=2))
        assert in_order(heard) == dict.fromkeys(range(3), 100)
        assert heard["span_ns"] == approx(299 * 615200, rel=0.002)
        assert drops(end) == {}


def test_a_port_has_its_own_limit_and_marks(guest):
    """Of a burst of one-cell packets, the nth finds n - 1 cells queued."""
    ports = [("output_size auto ecn auto ecn_max auto", 40, 29),
             ("output_size 25 ecn 4", 25, 20),
             ("output_size 5kb ecn off", 20, 0),
             ("output_size off ecn 1kb ecn_max 50", 60, 9)]
    modes = ["ethernet", "oq", "gated"]
    results = cases(guest, """
        wire "ports 4" 0 1
        tune output_size 40 ecn 10 ecn_percent 0""", [f"""
        tune mode {mode}
        tune port 1 rate 1mbit {port}
        snapshot
        send 0 1 60 -q -x {CAPABLE}
        settle
        snapshot""" for mode in modes for port, _, _ in ports])
    for (port, frames, marks), (before, after) in zip(
            ports * len(modes), results, strict=True):
        assert grown(before, after, "frames_out", 1) == frames, port
        assert grown(before, after, "ecn_marks", 1) == marks, port
