# SPDX-License-Identifier: GPL-2.0
"""Cables: their delay, their memory, and pulling one."""

from pytest import approx

from checks import drops, in_order
from wiring import (CELL_BITS, FRAME_CELLS, MODES, cases, grown, lost, mbits,
                    spread, wired)

# In microseconds: the switch's, and then port 1's beside the last of those.
DELAYS = [0, 2, 25, 100000, 700]
OWN_DELAYS = [0, 3000]


def test_a_round_trip_grows_by_its_four_crossings(guest, soak):
    """A reply enters the fabric in the slot in which it arrives, so where
    slots are long, up to one of them comes on top of the tolerance.
    """
    grid = spread(soak, [10000, 1, 1000, 400000, 100])
    changes = ([f"delay {delay}us" for delay in DELAYS]
               + [f"port 1 delay {own}us" for own in OWN_DELAYS])
    wanted = ([4 * delay for delay in DELAYS[1:]]
              + [2 * DELAYS[-1] + 2 * own for own in OWN_DELAYS])
    trips = "".join(f"""
        tune {change}
        on 0 round-trip 10.0.0.2 16""" for change in changes)
    results = cases(guest, """
        wire "ports 4" 0 1
        on 0 ip neigh replace 10.0.0.2 lladdr ${macs[1]} dev eth0
        on 1 ip neigh replace 10.0.0.1 lladdr ${macs[0]} dev eth0""", [f"""
        tune mode {mode} rate {rate}mbit
        {trips}
        tune port 1 delay auto""" for mode, rate in grid])

    for (mode, rate), (base, *times) in zip(grid, results, strict=True):
        slot = CELL_BITS / rate if rate < 1000 else 0
        growth = [(time - base) / 1000 for time in times]
        print(mode, rate, "mbit, errors in us:",
              [round(a - b, 1) for a, b in zip(growth, wanted)])
        for got, want in zip(growth, wanted, strict=True):
            assert abs(got - want) <= want / 100 + 10 + slot, (mode, rate)


def test_frames_keep_their_order_while_the_delay_changes(guest, soak):
    modes = MODES if soak else ["balanced"]
    changes = ["delay 20ms", "delay 0", "delay 5ms", "port 0 delay 1us",
               "port 1 delay 30ms", "port 1 delay 0", "port 0 delay auto",
               "delay 100us", "port 1 delay auto"]
    steps = "".join(f"tune {change}; nap 0.015\n" for change in changes)
    for during, sent, heard, stats in cases(
            guest, 'wire "ports 4 rate 20mbit tick_us 180" 0 1', [f"""
            tune mode {mode} voq_size 10000
            listen -w 1
            start 0 1 100000 -l 64-1514
            {steps}
            snapshot
            halt
            sent 0
            heard 1
            snapshot""" for mode in modes]):
        assert in_order(heard) == {0: sent}
        assert drops(stats) == {}
        assert grown(during, stats, "frames_in") > 0
        assert stats["cable_bytes"] == 0


def test_frames_on_cables_are_queued_but_take_no_buffer(guest):
    """A burst of 12 ms is on one cable at 50 ms, and on the next at 150."""
    before, inbound, outbound, heard, after = wired(guest, """
        wire "ports 4 rate 100mbit mode gated" 0 1
        tune delay 100ms buffer_size 24
        listen -w 1
        snapshot
        send 0 1 100
        nap 0.03
        snapshot
        nap 0.1
        snapshot
        settle
        heard 1
        snapshot""")
    for port, stats in enumerate([inbound, outbound]):
        assert stats["frames_queued"] == 100
        assert stats["output_cells"] == stats["memory_bytes"] == 0
        assert grown(before, stats, "cells_out") == port * 100 * FRAME_CELLS
        assert stats["ports"][port]["cable_bytes"] == stats["cable_bytes"]
        assert stats["cable_bytes"] > 100 * 1514
    assert in_order(heard) == {0: 100}
    assert mbits(heard) == approx(100, rel=0.01)
    assert drops(after) == {}
    assert after["cable_bytes"] == 0


def test_the_clock_sleeps_while_frames_only_cross_cables(guest):
    results = cases(guest, 'wire "ports 4" 0 1; tune delay 100ms', [f"""
        tune {settings}
        snapshot
        send 0 1 1
        settle
        snapshot
        nap 10
        snapshot""" for settings in ["rate 400gbit", "rate 10gbit mode oq",
                                     "port 1 rate 10mbit"]])
    for before, crossed, idle in results:
        print("timer fires:", grown(before, crossed, "timer_fires"))
        assert grown(before, crossed, "frames_out") == 1
        assert 0 < grown(before, crossed, "timer_fires") <= 4 + 2 * FRAME_CELLS
        assert grown(crossed, idle, "timer_fires") == 0
        assert grown(before, idle, "slipped_slots") == 0


def test_tcp_fills_a_long_fat_pipe(guest, machine, soak):
    """The pipe holds 130 frames, or 3300, and the ring and qdisc far fewer."""
    rate, delay = (1000, 10) if soak else (40, 10)
    before, after = wired(guest, f"""
        wire "ports 4 rate {rate}mbit tick_us 180" 0 1
        tune delay {delay}ms
        on 0 sysctl -q net.ipv4.tcp_wmem="4096 16384 33554432"
        on 1 sysctl -q net.ipv4.tcp_rmem="4096 131072 33554432"
        serve 1
        on 0 iperf3 --client 10.0.0.2 --congestion reno --time 10 >/dev/null &
        await port 0 frames_in 100
        nap {1 if soak else 0.3}
        snapshot
        nap 0.2
        snapshot""")
    busy = grown(before, after, "cells_out", 1) / grown(before, after, "slots")
    print("busy:", busy, "in flight:", after["frames_queued"])
    assert busy >= 0.98
    assert grown(before, after, "slipped_slots") == 0
    # On Linux 6.1, ksoftirqd may have waited for iperf3 to start.
    if machine.kernel != "6.1":
        assert after["slipped_slots"] == 0
    assert drops(after) == {}


def test_cable_memory_bounds_the_cables_and_counts_what_it_costs(guest):
    """Port 0 would put 2 MB on its cable. Port 2's frames are spared."""
    full, greedy, modest, after = wired(guest, """
        wire "ports 4 rate 200mbit tick_us 180" 0 1 2 3
        tune delay 100ms cable_memory 1mb
        listen -w 1
        listen -w 3
        send 0 1 900
        send 2 3 40
        snapshot
        settle
        heard 1
        heard 3
        snapshot""")
    assert 2**18 < full["cable_bytes"] <= 2**20
    assert drops(after) == {"cable_full": 900 - in_order(greedy)[0]}
    assert in_order(modest) == {2: 40}
    assert after["cable_bytes"] == 0


def test_a_pulled_cable_stalls_no_other_port(guest, soak):
    """Port 1 goes with frames on both of its cables, and in the fabric."""
    grid = spread(soak, ["pause", "drop"])
    for before, heard, after in cases(guest, """
            wire "ports 4 rate 20mbit tick_us 180" 0 1 2 3
            tune delay 2ms""", [f"""
            tune mode {mode} overflow {overflow}
            tune port 1 carrier on
            announce 1
            snapshot
            listen -w 3
            start 2 3 300
            start 1 0 100
            start 0 1 30
            nap 0.015
            tune port 1 carrier off
            finish
            heard 3
            snapshot""" for mode, overflow in grid]):
        assert in_order(heard) == {2: 300}
        assert mbits(heard) == approx(20, rel=0.01)
        assert lost(before, after).keys() == {"no_carrier"}
        assert grown(before, after, "output_drops", 1) > 0
        assert (after["ports"][1]["drops"]["no_carrier"]
                > before["ports"][1]["drops"]["no_carrier"])


def test_a_slow_port_that_is_cut_off_gives_its_buffer_back_at_once(guest):
    """Its backlog would take over a second to send."""
    ways = [("tune port 1 carrier off", "tune port 1 carrier on"),
            ("on 1 ip link set eth0 down", "on 1 ip link set eth0 up")]
    results = cases(guest, """
        wire "ports 4" 0 1
        tune port 1 rate 1mbit""", [f"""
        send 0 1 100
        snapshot
        {cut}
        nap 0.002
        snapshot
        {mend}
        announce 1
        listen -w 1
        send 0 1 5
        settle
        heard 1""" for cut, mend in ways])
    for full, cut, heard in results:
        assert full["output_cells"] > 500
        assert cut["output_cells"] == cut["memory_bytes"] == 0
        assert cut["slipped_slots"] == 0
        assert in_order(heard) == {0: 5}
        assert mbits(heard) == approx(1, rel=0.01)


def test_a_bond_fails_over(guest):
    results = cases(guest, """
        modprobe bonding max_bonds=0
        wire "ports 4 delay 1ms" 0
        ip link add bond0 type bond mode active-backup miimon 100
        for n in 1 2; do ip link set lbc0p$n master bond0; done
        ip address add 10.0.0.9/16 dev bond0
        ip link set bond0 up
        is_active() {
            [[ $(</sys/class/net/bond0/bonding/active_slave) == "$1" ]]
        }""", [f"""
        tune port {kept} carrier on
        tune port {pulled} carrier off
        until_ok is_active lbc0p{kept}
        snapshot
        on 0 round-trip 10.0.0.9 5 >/dev/null
        snapshot""" for pulled, kept in [(1, 2), (2, 1)]] + ["""
        ip link delete bond0"""])
    for (pulled, kept), (before, after) in zip([(1, 2), (2, 1)], results):
        assert grown(before, after, "frames_out", kept) >= 5
        assert grown(before, after, "frames_out", pulled) == 0
