# SPDX-License-Identifier: GPL-2.0
"""When frames leave and arrive, against arithmetic that is done here."""

from math import ceil

from pytest import approx

from checks import in_order
from wiring import CELL_BITS, MODES, cases, grown, lost, wired

NEIGHBOURS = """
    on 0 ip neigh replace 10.0.0.2 lladdr ${macs[1]} dev eth0
    on 1 ip neigh replace 10.0.0.1 lladdr ${macs[0]} dev eth0"""
ECHO_HEADERS = 14 + 20 + 8


def ethernet_bits(length):
    return 8 * (max(length, 60) + 24)


def crossing_us(mode, length, switch, source, sink):
    """A lone frame's time from host to host. Rates are in mbit.

    Cells cut through: the last enters once its link has carried it, and on
    four ports the Clos stages take three slots more than the ideal switch.
    """
    if mode == "ethernet":
        return ethernet_bits(length) / source + ethernet_bits(length) / sink
    cells = ceil(length / 256)
    slots = ceil(cells * switch / sink) + (0 if mode == "oq" else 3)
    return CELL_BITS * (cells / source + (slots - cells) / switch)


def test_a_round_trip_takes_what_its_wires_need(guest, soak):
    """An echo crosses the slow port once in each direction. The hosts' own
    time is taken from a switch so fast that its wires need none, and may
    vary by 5 us.
    """
    rates = [(10000, 1), (10000, 100), (100, 70), (10, 10)]
    lengths = [ECHO_HEADERS, 1514]
    modes = [*MODES, "ethernet"] if soak else ["oq", "gated", "ethernet"]
    trips = "".join(f"""
        on 0 round-trip -q 10.0.0.2 6 {length - ECHO_HEADERS}"""
                    for length in lengths)
    scripts = ["".join(f"""
        tune port 0 rate auto
        tune mode {mode} rate {switch}mbit
        tune port 0 rate {port}mbit
        {trips}""" for switch, port in [(400000, 400000), *rates])
               for mode in modes]
    results = cases(guest, f'wire "ports 4 tick_us 0" 0 1 {NEIGHBOURS}',
                    scripts)

    for mode, times in zip(modes, results, strict=True):
        wanted = [crossing_us(mode, length, switch, port, switch)
                  + crossing_us(mode, length, switch, switch, port)
                  for switch, port in rates for length in lengths]
        got = [(time - times[i % 2]) / 1000
               for i, time in enumerate(times[2:])]
        print(mode, [round(a - b, 1) for a, b in zip(got, wanted)])
        for i, (time, want) in enumerate(zip(got, wanted, strict=True)):
            assert time == approx(want, abs=5), (mode, rates[i // 2], i % 2)


def test_an_exact_clock_fires_for_frames_and_not_for_cells(guest):
    """Frames have 24 cells. Each needs the timer as it leaves its ring, and
    as it arrives; with a delay, as it enters and leaves the switch as well.
    """
    grid = [(mode, delay) for mode in ("oq", "ordered", "ethernet")
            for delay in ("0", "1ms")]
    results = cases(guest, """
        wire "ports 4 rate 10mbit cell 64 tick_us 0" 0 1""", [f"""
        tune mode {mode} delay {delay}
        send 0 1 1
        settle
        snapshot
        send 0 1 20
        settle
        snapshot""" for mode, delay in grid])
    for (mode, delay), (before, after) in zip(grid, results, strict=True):
        print(mode, delay, grown(before, after, "timer_fires"))
        assert grown(before, after, "frames_out") == 20
        assert grown(before, after, "timer_fires") <= 20 * (
            2 if delay == "0" else 4), (mode, delay)
        assert grown(before, after, "slipped_slots") == 0


def test_a_ring_hides_little_from_its_qdisc(guest):
    """fq_codel puts the echo first. Ahead of it are then the frame on the
    wire, and a ring of two ticks, or of two frames, and one frame more.
    """
    grid = [("ordered", 100, 64), ("ethernet", 100, 0), ("oq", 400, 200)]
    results = cases(guest, f"""
        wire "ports 4" 0 1 2
        {NEIGHBOURS}
        on 0 tc qdisc replace dev eth0 root fq_codel""", [f"""
        tune mode {mode} rate {rate}mbit tick_us {tick}
        on 0 round-trip 10.0.0.2 8
        start 0 2 100000
        nap 0.005
        on 0 round-trip 10.0.0.2 8
        halt""" for mode, rate, tick in grid])
    for (mode, rate, tick), (idle, busy) in zip(grid, results, strict=True):
        frame = ethernet_bits(1514) / rate
        print(mode, idle, busy)
        # The echo and its reply may each wait a tick to be delivered.
        assert frame < (busy - idle) / 1000 < (
            max(2 * tick, frame) + 2 * frame + 2 * tick)


def test_a_late_clock_costs_a_short_ring_no_time(guest):
    """Another switch keeps the CPU for longer than lbc0's ring lasts."""
    before, after = wired(guest, """
        wire "ports 4 rate 100mbit" 0 1
        lbcctl add busy ports 16 rate 100gbit cell 64 mode gated
        for n in {0..15}; do
            ip link set busyp$n mtu 9000 addrgenmode none up
        done
        start 0 1 100000
        await port 0 frames_in 20
        snapshot
        frames-send -l 9000 -n 40 -g 1000 busyp0 >/dev/null
        snapshot
        halt""")
    assert grown(before, after, "slots") > 2000
    assert grown(before, after, "cells_out") == approx(
        grown(before, after, "slots"), abs=2)


def test_frames_for_a_pulled_cable_reach_nobody(guest):
    for before, heard, after, back in cases(guest, """
            wire "ports 4 rate 100mbit" 0 1 2""", [f"""
            tune mode {mode}
            tune port 0 carrier off
            listen -w 2
            snapshot
            send 1 0 50
            settle
            heard 2
            snapshot
            tune port 0 carrier on
            send 1 0 1
            settle
            snapshot""" for mode in ("ordered", "ethernet")]):
        assert lost(before, after) == {"no_carrier": 50}
        assert grown(before, after, "output_drops", 0) == 50
        assert in_order(heard) == {}
        assert grown(before, back, "floods") == 0
        assert grown(after, back, "frames_out", 0) == 1


def test_frames_that_have_left_hold_no_memory(guest):
    """A tick has time for 68 of these frames, and the limit has room for 20
    in the switch, or 32 on a cable. Three at most are there at once.
    """
    for before, after in cases(guest, """
            wire "ports 4 rate 10gbit tick_us 500" 0 1
            for n in 0 1; do on $n ip link set eth0 mtu 9000; done
            tune memory_limit 1mb cable_memory 1mb""", [f"""
            tune {settings}
            snapshot
            send 0 1 500 -l 9000
            settle
            snapshot""" for settings in [
                "mode oq", "mode gated delay 1us", "mode ethernet"]]):
        assert grown(before, after, "frames_out") == 500
        assert lost(before, after) == {}


def test_cb_pause_does_nothing_without_cbs(guest):
    """A congested output's input gets half of memory_limit, either way."""
    grid = [(mode, pause) for mode in ("oq", "ethernet")
            for pause in (96, 16384)]
    results = cases(guest, """
        wire "ports 4 voq_size 100000 output_size 100000" 0 1
        tune port 1 rate 1mbit
        tune memory_limit 1mb""", [f"""
        tune mode {mode} cb_pause {pause}
        send 0 1 400
        counter memory_bytes
        tune port 1 rate auto
        settle
        tune port 1 rate 1mbit""" for mode, pause in grid])
    assert results == [[approx(2**19, rel=0.03)]] * 4
