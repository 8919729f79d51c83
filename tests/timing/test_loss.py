# SPDX-License-Identifier: GPL-2.0
"""Cables that lose and jitter. Counts are held to four standard deviations."""

from math import sqrt
from statistics import mean, stdev

from pytest import approx

from checks import drops, in_order
from wiring import cases, grown, lost, wired


def binomial(frames, chance):
    return approx(frames * chance,
                  abs=4 * sqrt(frames * chance * (1 - chance)))


def test_each_cable_loses_its_share_in_each_direction(guest):
    """The switch's loss acts on both of a frame's cables."""
    frames = 4000
    grid = [("mode ethernet loss 0", "10%", 0, 1, 0.1),
            ("mode ordered", "10%", 1, 0, 0.1),
            ("mode oq loss 20% delay 1ms", "auto", 0, 1, 1 - 0.8**2),
            ("mode ethernet", "0", 0, 1, 0.2),
            ("loss 0 overflow pause", "100%", 1, 0, 1)]
    results = cases(guest, 'wire "ports 4" 0 1', [f"""
        tune {switch}
        tune port 0 loss {own}
        listen -w {sink}
        snapshot
        send {source} {sink} {frames} -l 64
        settle
        heard {sink}
        snapshot""" for switch, own, source, sink, _ in grid])
    for (*case, chance), (before, heard, after) in zip(grid, results,
                                                       strict=True):
        missing = frames - sum(in_order(heard).values())
        print(case, missing / frames)
        assert lost(before, after) == {"loss": missing}
        assert missing == binomial(frames, chance), case


def test_a_seed_repeats_its_losses(guest):
    """The bytes that arrive tell which frames did. The tick has no say."""
    first, other, again = [heard["flows"] for heard, in cases(guest, """
        wire "ports 4 mode ethernet" 0 1
        tune loss 30% delay 1ms jitter 1ms""", [f"""
        tune seed {seed} tick_us {tick}
        listen -w 1
        send 0 1 200 -l 64-1514
        settle
        heard 1""" for seed, tick in [(7, 64), (8, 64), (7, 0)]])]
    assert first == again != other


def test_loss_takes_single_segments_of_a_tso_burst(guest):
    """Even if it is another port's cable that loses. Mode ethernet, which
    stores a frame before it forwards it, has only segments too.
    """
    changes = ["port 1 loss 0", "port 1 loss 0.1%", "port 1 loss 0",
               "mode ethernet"]
    results = cases(guest, """
        wire "ports 4 rate 1gbit" 0 1
        on 0 ethtool -K eth0 tso on >/dev/null""", [f"""
        tune {change}
        snapshot
        tcp-load 10 0:1 >/dev/null
        settle
        snapshot""" for change in changes])
    assert [grown(*pair, "bytes_in", 0) / grown(*pair, "frames_in", 0) > 1514
            for pair in results] == [True, False, True, False]


def test_jitter_spreads_the_delay_evenly(guest):
    """A round trip crosses the cable twice, so its variance is 2 j^2 / 3."""
    count, jitter = 100, 10**6
    base, *trips = wired(guest, f"""
        wire "ports 4 mode ethernet tick_us 0" 0 1
        tune port 1 delay 2ms
        on 0 round-trip 10.0.0.2 1 >/dev/null
        on 0 round-trip 10.0.0.2 1
        tune port 1 jitter {jitter}ns
        for n in {{1..{count}}}; do on 0 round-trip 10.0.0.2 1; done""")
    spread = jitter * sqrt(2 / 3)
    print(mean(trips) - base, stdev(trips) / spread)
    assert all(abs(trip - base) < 2 * jitter + 10000 for trip in trips)
    assert mean(trips) == approx(base, abs=4 * spread / sqrt(count))
    assert stdev(trips) == approx(spread, rel=4 / sqrt(2 * count))


def test_jitter_keeps_the_order_and_the_rate(guest):
    for heard, stats in cases(guest, """
            wire "ports 4 rate 100mbit delay 2ms jitter 2ms" 0 1""", [f"""
            tune mode {mode}
            listen -w 1
            send 0 1 800
            settle
            heard 1
            snapshot""" for mode in ("ordered", "ethernet")]):
        assert in_order(heard) == {0: 800}
        # Each of the two cables can hold the last frame 4 ms longer.
        assert heard["span_ns"] == approx(799 * 123000, abs=8.2 * 10**6)
        assert drops(stats) == {}
