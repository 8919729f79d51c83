# SPDX-License-Identifier: GPL-2.0
"""The limits that inputs share, and RED."""

from itertools import cycle
from statistics import mean

from pytest import approx

from checks import in_order
from wiring import (CAPABLE, FRAME_CELLS, MODES, cases, grown, lost, spread,
                    wired)


def test_limits_admit_or_drop_whole_frames(guest, soak):
    """A burst is over before its slow output has sent a second cell."""
    limits = [("output_size 100", "output_full", 16),
              ("output_size 6", "output_full", 1),
              ("output_size 5", "output_full", 0),
              ("buffer_size 100", "buffer_full", 16),
              ("buffer_size 5", "buffer_full", 0),
              ("buffer_size 190 buffer_alpha 1", "buffer_full", 16)]
    grid = [(mode, *limit) for mode, limit in spread(soak, limits)]
    results = cases(guest, """
        wire "ports 4" 0 1
        tune port 1 rate 1mbit""", [f"""
        tune mode {mode} {limit}
        listen -w 1
        snapshot
        send 0 1 40
        settle
        heard 1
        tune output_size off buffer_size off buffer_alpha off
        snapshot""" for mode, limit, _, _ in grid])
    for (*case, reason, frames), (before, heard, after) in zip(
            grid, results, strict=True):
        assert in_order(heard).get(0, 0) == frames, case
        assert lost(before, after) == {reason: 40 - frames}, case
        assert grown(before, after, "cells_out") == frames * FRAME_CELLS
        assert grown(before, after, "output_drops", 1) == 40 - frames


def test_inputs_share_output_size_and_outputs_share_buffer_size(guest):
    """Three senders overload two outputs."""
    each, both = cases(guest, """
        wire "ports 5 rate 10mbit mode balanced tick_us 180" 0 1 2 3 4
        for n in 3 4; do tune port $n rate 1mbit; done""", [f"""
        tune {limits}
        start 0 3 100
        start 1 3 100
        start 2 4 100
        nap 0.06
        for n in 1 2 3; do snapshot; nap 0.007; done
        finish""" for limits in ["output_size 120",
                                 "output_size off buffer_size 120"]])
    for stats in each:
        for port in stats["ports"][3:]:
            assert 120 - 2 * FRAME_CELLS < port["output_cells"] <= 120
    for stats in both:
        assert 120 - 2 * FRAME_CELLS < stats["output_cells"] <= 120


def test_saturated_outputs_hold_their_dynamic_share(guest, soak):
    """Host n sends to port n + 4 at five times its rate, while alpha rises."""
    size, alphas = 1800, [0.25, 1, 8]
    grid = ([(mode, outputs) for mode in MODES for outputs in (1, 2, 3, 4)]
            if soak else [("paper", 1), ("oq", 2), ("balanced", 4)])
    results = cases(guest, f"""
        wire "ports 8 rate 20mbit tick_us 180 voq_size 10000" {{0..7}}
        for n in 4 5 6 7; do tune port $n rate 4mbit; done
        tune buffer_size {size}""", [f"""
        tune mode {mode} buffer_alpha {alphas[0]}
        for ((n = 0; n < {outputs}; n++)); do start $n $((n + 4)) 100000; done
        for alpha in {' '.join(map(str, alphas))}; do
            tune buffer_alpha $alpha
            nap {0.12 if outputs == 1 else 0.07}
            snapshot
            snapshot
        done
        halt""" for mode, outputs in grid])

    for (mode, outputs), samples in zip(grid, results, strict=True):
        for alpha, *pair in zip(alphas, samples[::2], samples[1::2],
                                strict=True):
            share = alpha * size / (1 + alpha * outputs)
            held = [mean(s["ports"][4 + n]["output_cells"] for s in pair)
                    for n in range(outputs)]
            print(mode, outputs, alpha, round(share), held)
            assert held == approx([share] * outputs, rel=0.05), (mode, alpha)
            assert lost(*pair).keys() <= {"buffer_full"}


def marking(backlog, frames):
    """Print how many packets arrive marked, of some that each find a backlog.

    A paused sender's packet enters as soon as it fits, and so finds one cell
    less than output_size. Only the first few find less.
    """
    return f"""
        tune output_size {backlog + 1}
        before=$(marked)
        send 0 1 {frames} -x {CAPABLE}
        settle
        echo $(($(marked) - before))"""


RED_SWITCH = """
    wire "ports 4 rate 1gbit tick_us 180" 0 1
    tune port 1 rate 40mbit
    tune overflow pause
    marked() {
        on 1 busybox awk '/^IpExt/ && !at { while ($++at != "InCEPkts"); next }
                          /^IpExt/ { print $at }' /proc/net/netstat
    }"""


def test_the_share_of_marks_follows_reds_line(guest, soak):
    """The line runs from 4 cells to 12."""
    points = [(100, 4, 0), (100, 6, 25), (100, 10, 75), (40, 12, 40),
              (40, 13, 100)]
    if soak:
        points += [(100, 4 + n, 12.5 * n) for n in range(1, 9)]
        points += [(10, 8, 5), (0, 12, 0)]
    counts = [3000 if 0 < share < 100 else 500 for *_, share in points]
    modes = cycle(["ethernet", *MODES])
    script = "".join(f"""
        tune mode {mode} ecn 4 ecn_max 12 ecn_percent {percent}
        {marking(backlog, backlog + count)}""" for (percent, backlog, _),
                     count, mode in zip(points, counts, modes))
    *marks, stats = wired(guest, f"{RED_SWITCH}{script}; snapshot")
    shares = [100 * n / count for n, count in zip(marks, counts, strict=True)]
    print(shares)
    assert shares == approx([share for *_, share in points], abs=2)
    assert stats["ecn_marks"] == sum(marks)


def test_a_seed_repeats_its_marks(guest):
    first, other, again = cases(guest, f"""{RED_SWITCH}
        tune port 1 rate 1mbit
        tune mode oq ecn 2 ecn_max 4""", [
        f"tune seed {seed}" + 2 * marking(3, 100) for seed in (7, 8, 7)])
    assert first == again != other
