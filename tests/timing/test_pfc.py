# SPDX-License-Identifier: GPL-2.0
"""Priority flow control. Class 1, of code point 8, is the lossless one."""

import pytest
from pytest import approx

from checks import drops, in_order
from wiring import FRAME_CELLS, cases, class_grown, grown, lost, wired

# network "SETTINGS" "SWITCH HOST..."... and cable SWITCH PORT SWITCH PORT ...
NETWORK = """
    switches=()
    network() {
        local group n

        load ports=0
        for group in "${@:2}"; do
            set -- "$1" $group
            switches+=("$2")
            lbcctl add "$2" ports 8 mode ethernet classes 2 $1
            lbcctl set "$2" class 1 pfc on
            SWITCH=$2 hosts "${@:3}"
            for n in "${@:3}"; do macs[$n]=$(mac_of "$n"); done
        done
    }
    cable() { lbcctl set "$1" port "$2" peer "$3:$4" "${@:5}"; }
    each() { for SWITCH in "${switches[@]}"; do "$@"; done; }
    stats() { lbcctl -j stats "$SWITCH"; }
    change() { lbcctl set "$SWITCH" "$@"; }
    greet() {
        for n; do on "$n" frames-send -a eth0 >/dev/null; done
        nap 0.1
    }
"""


def lossless(stats, port):
    return stats["ports"][port]["classes"][1]


@pytest.mark.parametrize("headroom", ["auto", 60])
@pytest.mark.parametrize("trunk", [False, True], ids=["host", "trunk"])
def test_a_pause_takes_the_cables_delay(guest, trunk, headroom):
    """The sixth frame passes xoff, and none leaves for 12 ms. The sender goes
    on for a round trip after that frame's end, and ends what it has begun.
    """
    frames = 6 + int(2 * 1000 / 123.04) + 1
    port = 7 if trunk else 0
    layout = ('"a 0" "lbc0 1"; cable a 7 lbc0 7' if trunk else '"lbc0 0 1"')
    heard, stats = wired(guest, NETWORK + f"""
        network "rate 100mbit" {layout}
        greet 0 1
        tune port {port} delay 1ms
        tune port 1 rate 1mbit
        tune class 1 xoff 30 xon 7 headroom {headroom}
        listen -c 1
        send 0 1 {frames + 2} -c 8
        nap 0.4
        settle
        heard 1
        snapshot""")
    kept = frames if headroom == "auto" else (30 + 60) // FRAME_CELLS
    counters = lossless(stats, port)
    assert counters["input_peak"] == kept * FRAME_CELLS
    assert in_order(heard) == {0: kept + 2}
    assert drops(stats) == ({} if kept == frames else
                            {"headroom_full": frames - kept})
    assert counters["pauses"] == 1
    # From the sixth frame's arrival until only one is left.
    assert counters["paused_ns"] == approx((kept - 1) * 12304000 - 5 * 123040,
                                           abs=2)


def test_no_incast_loses_a_frame(guest, soak):
    """Three hosts send for four round trips or more. The output is never idle
    unless memory holds them back, and that stays near its limits.
    """
    grid = [("rate 20mbit", "60-1514", 150),
            ("rate 20mbit delay 2ms jitter 1ms cell 64", "65", 900),
            ("rate 400gbit delay 1us", "9014", 100),
            ("rate 1gbit delay 1ms memory_limit 1mb cable_memory 1mb",
             "9014", 250)]
    # The guest cannot overload a faster link with the smallest frames.
    if soak:
        grid += [(f"rate {rate}mbit delay {delay}us cell {cell}", str(length),
                  max(600, 100000 // length, rate * delay // (length + 24)))
                 for rate, delay in [(1, 100000), (30, 0), (30, 1500)]
                 for cell, length in [(64, 65), (256, 60), (16384, 9014)]]
    results = cases(guest, """
        wire "ports 4 mode ethernet classes 2 output_size 1" 0 1 2 3
        tune buffer_size 1
        tune class 1 pfc on
        for n in 0 1 2 3; do on $n ip link set eth0 mtu 9000; done""", [f"""
        tune jitter 0 delay 0 cell 256 memory_limit 256mb cable_memory 256mb
        tune {settings}
        [[ "{settings}" != *gbit* ]] || tune port 3 rate 200mbit
        listen -c 3
        snapshot
        for n in 0 1 2; do start $n 3 {count} -c 8 -l {length}; done
        nap 0.03
        snapshot
        finish
        heard 3
        snapshot
        tune port 3 rate auto""" for settings, length, count in grid])
    for case, (before, during, heard, after) in zip(grid, results,
                                                    strict=True):
        assert lost(before, after) == {}, case
        assert in_order(heard) == dict.fromkeys(range(3), case[2]), case
        if "memory" in case[0]:
            assert 1 << 18 < during["memory_bytes"] < 2 << 20
            continue
        for n in range(3):
            assert class_grown(before, after, "pauses", n, 1), case
        if case[0] == "rate 20mbit":
            sent = grown(before, after, "bytes_out") + 24 * 3 * case[2]
            assert heard["span_ns"] == approx(sent * 400, abs=1538 * 400)


def test_a_flood_takes_headroom_once(guest):
    *heard, stats = wired(guest, NETWORK + """
        network "rate 20mbit delay 3ms" "lbc0 0 1 2 3 4 5 6 7"
        for n in 1 2 3 4 5 6 7; do tune port $n rate 2mbit; done
        listen -c 1
        listen -c 7
        send 0 all 40 -c 8
        settle
        heard 1
        heard 7
        snapshot""")
    counters = lossless(stats, 0)
    assert counters["input_peak"] > (counters["xoff_cells"] +
                                     counters["headroom_cells"])
    assert [in_order(host) for host in heard] == [{0: 40}] * 2
    assert drops(stats) == {}


def test_a_pause_holds_a_frame_in_the_wrong_queue(guest):
    """The frames are in the lossy class's queue when their dscp moves."""
    stats, = wired(guest, NETWORK + """
        network "rate 4mbit" "lbc0 0 1"
        greet 0 1
        tune port 1 rate 1mbit
        send 0 1 80 -q -c 1
        tune class 1 dscp 1
        nap 1.2
        snapshot""")
    assert lossless(stats, 0)["pauses"]
    assert stats["frames_queued"] == 0
    assert drops(stats) == {}


@pytest.mark.parametrize("lossy, reason, counter, most", [
    ("a", "memory_limit", "memory_bytes", 4 << 20),
    ("b", "cable_full", "cable_bytes", 1 << 19)])
def test_pfc_at_one_end_of_a_trunk_takes_bounded_memory(guest, lossy, reason,
                                                        counter, most):
    """Either a ignores b's pauses, or b holds frames up without sending any.
    """
    a, b = wired(guest, NETWORK + f"""
        network "rate 1gbit memory_limit 1mb cable_memory 1mb" "a 0" "b 1"
        cable a 7 b 7
        greet 0 1
        each change class 1 xoff 1000000
        lbcctl set {lossy} class 1 pfc off
        [[ {lossy} == a ]] || lbcctl set b classes 1 overflow pause
        lbcctl set b port 1 rate 1mbit
        send 0 1 3000 -c 8
        each stats""")
    assert (drops(a) | drops(b)).keys() == {reason}
    assert most / 4 < b[counter] < most + 4096


def test_a_pause_spreads_to_a_victim_and_spares_other_classes(guest):
    """Hosts 0 and 1 send across a trunk, to a slow host and to a fast one.

    Host 1 also sends a lossy class, which takes what is left of the trunk.
    """
    a0, b0, a1, b1, *ends = wired(guest, NETWORK + """
        network "rate 20mbit tick_us 200" "a 0 1" "b 2 3"
        cable a 7 b 7 delay 100us
        greet 0 1 2 3
        lbcctl set b port 2 rate 2mbit
        each change class 1 xoff 60 xon 48
        start 0 2 100000 -c 8
        start 1 3 100000 -c 8
        start 1 3 100000 -c 0
        nap 0.3
        each stats
        nap 0.6
        each stats
        lbcctl set b port 2 rate auto
        halt
        each settle
        each stats""")
    time_ns = grown(b0, b1, "slots") * 102400
    trunk = time_ns / 615200
    slow = class_grown(b0, b1, "frames_out", 2, 1)
    victim = class_grown(b0, b1, "frames_out", 3, 1)
    spared = class_grown(b0, b1, "frames_out", 3, 0)
    print(f"of the trunk: {slow / trunk:.3f}, {victim / trunk:.3f}, "
          f"{spared / trunk:.3f}")
    assert slow == approx(trunk / 10, abs=2)
    assert 0 < victim < 2 * slow
    assert grown(a0, a1, "frames_out", 7) == approx(trunk, rel=0.01)
    assert spared > 0.65 * trunk

    paused = class_grown(b0, b1, "paused_ns", 7, 1)
    assert paused > time_ns / 2
    assert class_grown(a0, a1, "output_paused_ns", 7, 1) == approx(paused,
                                                                   rel=0.02)
    assert all(class_grown(a0, a1, "paused_ns", n, 1) > time_ns / 2
               for n in (0, 1))
    for stats in ends:
        assert stats["classes"][1]["output_drops"] == 0
        assert stats["classes"][1]["deadlocks"] == 0
        assert stats["classes"][0]["pauses"] == 0


# Each of five switches in a ring sends to the next but one. A host's long
# cable holds so much that its frames fill the trunk's queue, and those from
# the switch before wait behind them.
DEADLOCK = NETWORK + """
    network "rate 100mbit" "s0 0" "s1 1" "s2 2" "s3 3" "s4 4"
    for n in 0 1 2 3 4; do
        cable s$n 6 s$(((n + 1) % 5)) 7 rate 1mbit
        lbcctl set s$n port $n delay 5ms
        lbcctl set s$n class 1 xoff 60 xon 30
    done
    greet 0 1 2 3 4
    for n in 0 1 2 3 4; do send $n $(((n + 2) % 5)) 60 -q -c 8; done
    nap 0.5
"""


def test_a_circle_of_pauses_is_reported_and_lets_the_clock_sleep(guest):
    *found, later, heard = wired(guest, DEADLOCK + """
        each stats
        nap 1
        stats
        listen -c 2
        send 0 2 5 -c 0
        nap 0.2
        heard 2""")
    for stats in found:
        for name in "deadlocked", "deadlocks":
            assert [lossless(stats, n)[name] for n in range(8)] == [
                n == 6 for n in range(8)]
        assert drops(stats) == {}
    assert grown(found[-1], later, "timer_fires") == 0
    assert grown(found[-1], later, "frames_out") == 0
    assert class_grown(found[-1], later, "paused_ns", 7, 1) > 1e9
    assert in_order(heard) == {0: 5}


@pytest.mark.parametrize("cure", [
    "set s0 cell 512", "del s0",
    *(pytest.param(cure, marks=pytest.mark.soak) for cure in [
        "set s0 class 1 pfc off", "set s0 port 6 carrier off",
        "set s0 port 6 peer none", "set s0 classes 1",
        "set s0 classes 1 mode oq", "set s0 class 1 xoff 9999 xon 9999"])])
def test_a_deadlock_holds_no_change_up(guest, cure):
    before, *after = wired(guest, DEADLOCK + f"""
        SWITCH=s0 stats
        lbcctl {cure}
        switches=(s1 s2 s3 s4)
        nap 4
        each stats""")
    assert before["classes"][1]["deadlocked"] == 1
    for stats in after:
        assert stats["frames_queued"] == 0
        assert stats["classes"][1]["deadlocked"] == 0
