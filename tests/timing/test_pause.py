# SPDX-License-Identifier: GPL-2.0
"""overflow pause: frames wait on their links for room, and none is lost."""

from unittest.mock import ANY

from pytest import approx

from checks import drops, in_order
from wiring import (CELL_BITS, FRAME_CELLS, MODES, cases, grown, lost, spread,
                    wired)

NO_LIMITS = ("voq_size 100000 input_size 100000 memory_limit 256mb "
             "output_size off buffer_size off buffer_alpha off")
SMALL_FABRIC = "vomq_pause 16 vomq_resume 8 cb_pause 16 cb_resume 8"


def heard_once(heard, mode):
    """Frames by flow. Only mode paper may reorder them."""
    if mode == "paper":
        for flow in heard["flows"].values():
            flow["reordered"] = 0
    return in_order(heard)


def test_an_incast_loses_nothing_and_is_shared_fairly(guest, soak):
    """Three senders overload port 3, which stays busy. Each has a third."""
    limits = ["voq_size 24", "input_size 24", "output_size 90",
              "buffer_size 90", "buffer_size 270 buffer_alpha 1/2",
              "memory_limit 1mb"]
    delays = ["0", "3ms"]
    grid = spread(soak, [(limit, delay) for i, limit in enumerate(limits)
                         for delay in (delays if soak else [delays[i % 2]])])
    results = cases(guest, f"""
        wire "ports 9 rate 20mbit tick_us 180 {SMALL_FABRIC}" 0 4 8 3""", [f"""
        tune {NO_LIMITS} overflow pause
        tune mode {mode} delay {delay} {limit}
        listen -w 3
        for n in 0 4 8; do
            start $n 3 {260 if 'memory' in limit else 100}
        done
        nap {0.13 if 'memory' in limit else 0.03}
        snapshot
        nap 0.08
        snapshot
        finish
        heard 3
        snapshot""" for mode, (limit, delay) in grid])

    for case, (before, after, heard, end) in zip(grid, results, strict=True):
        mode, (limit, _) = case
        slots = grown(before, after, "slots")
        shares = [grown(before, after, "frames_in", n) * FRAME_CELLS / slots
                  for n in (0, 4, 8)]
        ns = slots * CELL_BITS * 1000 / 20
        paused = [grown(before, after, "paused_ns", n) / ns
                  for n in (0, 4, 8, 3)]
        busy = grown(before, after, "cells_out") / slots
        print(case, [round(x, 2) for x in [busy, *shares, *paused]])
        assert drops(end) == {}, case
        assert heard_once(heard, mode) == dict.fromkeys(
            (0, 4, 8), 260 if "memory" in limit else 100)
        assert busy >= 0.98, case
        assert shares == approx([1 / 3] * 3, abs=0.03), case
        assert paused == approx([2 / 3] * 3 + [0], abs=0.04), case


def test_full_cables_hold_senders_back_and_lose_nothing(guest, soak):
    """The paused cables leave the output's too little memory for its delay.
    The clock has nothing to do while that one is full.
    """
    for full, later, heard, after in cases(guest, """
            wire "ports 4 rate 100mbit tick_us 180" 0 1 2 3
            tune delay 100ms cable_memory 1mb output_size 60 overflow pause
            """, [f"""
            tune mode {mode}
            listen -w 3
            for n in 0 1 2; do start $n 3 250; done
            nap 0.14
            snapshot
            nap 0.03
            snapshot
            finish
            heard 3
            snapshot""" for mode in (MODES[1:] if soak else ["gated"])]):
        assert drops(after) == {}
        assert in_order(heard) == dict.fromkeys(range(3), 250)
        assert 2**19 < full["cable_bytes"] <= 2**20
        assert grown(full, later, "paused_ns") > 3 * 30 * 10**6
        assert grown(full, later, "timer_fires") == 0
        assert after["slipped_slots"] == 0


def test_a_large_frame_gets_its_turn_at_memory(guest):
    """Two senders keep memory_limit full, and would take each gap in it."""
    stats, = wired(guest, """
        wire "ports 4 rate 100mbit tick_us 180" 0 1 2 3
        for n in 2 3; do on $n ip link set eth0 mtu 9000; done
        tune port 3 rate 20mbit
        tune overflow pause memory_limit 1mb voq_size 10000 cb_pause 16384
        for n in 0 1; do start $n 3 400; done
        await port 1 paused_ns 1
        send 2 3 1 -l 9000
        finish
        snapshot""")
    assert 0 < stats["ports"][2]["paused_ns"] < 20 * 10**6
    assert drops(stats) == {}


def test_a_paused_frame_holds_up_those_behind_it(guest, soak):
    """Host 0 sends 20 frames to a slow port, and then an echo to a free one.
    That waits until the last of them has found room. Host 1's does not.
    """
    grid = [(mode, overflow) for mode in (MODES if soak else ["balanced"])
            for overflow in ("pause", "drop")]
    results = cases(guest, """
        wire "ports 4" 0 1 2 3
        for n in 0 1; do on $n round-trip 10.0.0.4 1 >/dev/null; done
        tune port 2 rate 1mbit
        tune output_size 12""", [f"""
        tune mode {mode} overflow {overflow}
        snapshot
        send 0 2 20 -q
        on 0 round-trip 10.0.0.4 1 >victim &
        nap 0.1
        on 1 round-trip 10.0.0.4 1
        wait $!
        echo "$(<victim)"
        settle
        snapshot""" for mode, overflow in grid])

    wait = (20 * FRAME_CELLS - 12) * CELL_BITS * 1000
    for (_, overflow), (before, bystander, victim, after) in zip(
            grid, results, strict=True):
        paused = [grown(before, after, "paused_ns", n) for n in range(4)]
        assert bystander < 10**6
        if overflow == "pause":
            assert victim == approx(wait, rel=0.1)
            assert paused == approx([wait, 0, 0, 0], rel=0.02)
            assert lost(before, after) == {}
        else:
            assert victim < 10**6
            assert paused == [0] * 4
            assert lost(before, after) == {"output_full": 18}


def test_floods_and_frames_larger_than_a_limit_get_through(guest, soak):
    """Three hosts flood frames of 1 to 6 cells. One sends to a slow port."""
    grid = spread(soak, [
        "voq_size 1", "input_size 1 delay 1ms", "output_size 1",
        "buffer_size 1 delay 1ms", "buffer_size 64 buffer_alpha 1/128",
        "buffer_size 20 output_size 9 voq_size 4 input_size 8 delay 1ms"])
    results = cases(guest, """
        wire "ports 4 rate 100mbit tick_us 180 overflow pause" 0 1 2 3
        tune port 2 rate 30mbit""", [f"""
        tune {NO_LIMITS} delay 0
        tune mode {mode} {limit}
        for n in 0 2; do listen -w $n; done
        for n in 0 1 2; do start $n all 30 -l 64-1514; done
        start 3 2 30
        finish
        for n in 0 2; do heard $n; done
        snapshot""" for mode, limit in grid])

    for n, ((mode, limit), (fast, slow, stats)) in enumerate(
            zip(grid, results, strict=True), 1):
        assert heard_once(fast, mode) == {1: 30, 2: 30}, limit
        assert heard_once(slow, mode) == {0: 30, 1: 30, 3: 30}, limit
        assert stats["floods"] == 4 + 90 * n
        assert drops(stats) == {}


PAUSED_SWITCH = """
    wire "ports 4 rate 100mbit tick_us 180" 0 1 2 3
    tune port 2 rate 1mbit
    tune output_size 12 delay 100us"""


def interrupted(mode, event, undo=""):
    """Hosts 0 and 1 are paused for port 2 when the event comes."""
    return f"""
        tune mode {mode} overflow pause
        for n in 2 3; do listen -w $n; done
        snapshot
        for n in 0 1; do send $n 2 20 -q; done
        send 1 3 5 -q -f 9
        nap 0.05
        snapshot
        {event}
        settle
        for n in 2 3; do heard $n; done
        snapshot
        nap 1
        snapshot
        {undo}"""


def check_release(before, paused, after, later):
    for port in 0, 1:
        assert grown(before, paused, "paused_ns", port) > 40 * 10**6
    assert after["frames_queued"] == 0
    assert grown(after, later, "paused_ns") == 0
    assert grown(after, later, "timer_fires") == 0


def test_a_port_may_go_at_either_end_of_a_pause(guest, soak):
    ways = {"port_down": ("on {0} ip link set eth0 down",
                          "on {0} ip link set eth0 up"),
            "no_carrier": ("tune port {0} carrier off",
                           "tune port {0} carrier on")}
    grid = spread(soak, [(port, reason) for port in (0, 2) for reason in ways])
    results = cases(guest, PAUSED_SWITCH, [
        interrupted(mode, ways[reason][0].format(port),
                    f"{ways[reason][1].format(port)}; announce {port}")
        for mode, (port, reason) in grid])

    for (mode, (port, reason)), (before, paused, slow, free, after,
                                 later) in zip(grid, results, strict=True):
        check_release(before, paused, after, later)
        assert lost(before, after).keys() == {reason}
        assert in_order(free)[9] == 5
        if port == 0:
            assert heard_once(slow, mode)[1] == 20
        elif reason == "port_down":
            assert in_order(free) == {0: ANY, 1: ANY, 9: 5}
        else:
            assert in_order(free) == {9: 5}


def test_settings_may_change_during_a_pause(guest):
    grid = [("ordered", "mode oq"), ("oq", "mode gated ports 5 cell 128"),
            ("gated", "output_size off cell 256"),
            ("balanced", "output_size 12 overflow drop")]
    results = cases(guest, PAUSED_SWITCH, [
        interrupted(mode, f"tune {change}", "tune output_size 12")
        for mode, change in grid])

    for (_, change), (before, paused, slow, free, after, later) in zip(
            grid, results, strict=True):
        check_release(before, paused, after, later)
        missing = 40 - sum(in_order(slow).values())
        assert in_order(free) == {9: 5}
        assert lost(before, after) == (
            {"output_full": missing} if "drop" in change else {})


def test_the_port_that_a_frame_waits_for_may_be_taken_away(guest):
    """It goes down while the fabric drains, and the new fabric lacks it."""
    paused, heard, after = wired(guest, """
        wire "ports 16 rate 100mbit" 0 1
        ip link set lbc0p15 address 02:00:00:00:00:15 addrgenmode none up
        frames-send -a lbc0p15 >/dev/null
        macs[15]=02:00:00:00:00:15
        settle
        tune port 15 rate 1mbit
        tune overflow pause output_size 1200
        listen -w 1
        send 0 15 250 -q
        await paused_ns 1
        snapshot
        tune ports 4 &
        nap 0.2
        ip link set lbc0p15 down
        wait $!
        settle
        heard 1
        snapshot""")
    assert paused["output_cells"] > 1000
    assert len(after["ports"]) == 4
    assert drops(after).keys() == {"port_down"}
    assert in_order(heard)[0] > 0
