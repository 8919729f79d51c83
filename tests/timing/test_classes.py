# SPDX-License-Identifier: GPL-2.0
"""Traffic classes: who goes first, who gets what share, and whose room."""

import pytest
from pytest import approx

from checks import drops
from wiring import cases, class_grown, grown, lost, wired

FRAME_MS = 1538 * 8 / 1000  # at 1mbit


def link_bytes(before, after, port, number):
    return (class_grown(before, after, "bytes_out", port, number) +
            24 * class_grown(before, after, "frames_out", port, number))


@pytest.mark.parametrize("bulk_from, slow_port", [(1, 2), (0, 0)],
                         ids=["output", "nic"])
def test_a_strict_class_waits_for_one_frame(guest, bulk_from, slow_port):
    """Only one link is slow. 60 frames of bulk are queued for it at first."""
    idle, urgent, plain = wired(guest, f"""
        wire "ports 4 mode ethernet classes 8 tick_us 0" 0 1 2
        tune port {slow_port} rate 1mbit
        times() {{
            on 0 ping -n -i 0.026 -W 5 "$@" 10.0.0.3 |
                sed -n 's/.*time=\\(.*\\) ms/\\1/p' | paste -sd, |
                sed 's/.*/[&]/'
        }}
        times -c 1 >/dev/null
        times -c 2 -Q 0xb8
        send {bulk_from} 2 60 -q
        times -c 12 -Q 0xb8
        send {bulk_from} 2 10 -q
        times -c 1""")
    waits = [time - min(idle) for time in urgent]
    assert len(waits) == 12
    assert FRAME_MS * 0.8 < max(waits) < FRAME_MS + 0.2
    assert plain[0] > 8 * FRAME_MS


@pytest.mark.parametrize("senders, slow_port", [((0, 1, 2), 3), ((0,) * 3, 0)],
                         ids=["output", "nic"])
def test_weights_share_the_links_bytes(guest, senders, slow_port):
    """Then the heaviest class stops, and the others take its share."""
    weights, lengths = [1, 3, 6], ["100", "1514", "60-1514"]
    starts = "\n".join(f"""
        tune class {n} weight {weights[n]} pfc on
        start {senders[n]} 3 100000 -c {8 * n} -l {lengths[n]}"""
                       for n in range(3))
    first, second, third, fourth = wired(guest, f"""
        wire "ports 4 mode ethernet classes 3 rate 40mbit tick_us 200" 0 1 2 3
        tune port {slow_port} rate 20mbit
        {starts}
        nap 0.1
        snapshot
        nap 0.8
        snapshot
        kill "${{senders[2]}}"
        wait "${{senders[2]}}"
        nap 0.1
        snapshot
        nap 0.4
        snapshot""")
    for before, after, busy in [(first, second, weights),
                                (third, fourth, weights[:2] + [0])]:
        capacity = grown(before, after, "slots") * 256 / 2
        sent = [link_bytes(before, after, 3, n) for n in range(3)]
        shares = [capacity * weight / sum(busy) for weight in busy]
        print([f"{a / b - 1:+.3%}" for a, b in zip(sent, shares) if b])
        assert sent == approx(shares, rel=0.01)
        assert sum(sent) == approx(capacity, abs=2 * 1538)
    assert drops(fourth) == {}


def packet(tos, version=4, tags=""):
    """A short packet from host 0 that host 1 discards."""
    header = (f"080045{tos:02x}" if version == 4 else f"86dd6{tos:02x}0")
    return "${macs[1]//:}${macs[0]//:}" + tags + header + "00" * 44


def test_the_class_comes_from_the_dscp(guest):
    tag, outer = "81000005", "88a8e007"
    frames = [(packet(0), 0), (packet(7 << 2 | 3), 0), (packet(8 << 2), 1),
              (packet(46 << 2), 2), (packet(16 << 2), 0), (packet(255), 3),
              (packet(47 << 2), 3), (packet(46 << 2 | 1, 6), 2),
              (packet(15 << 2, 6, tag), 1), (packet(46 << 2, 4, tag), 2),
              (packet(46 << 2, 6, outer + tag), 2),
              (packet(46 << 2).replace("080045", "080645"), 0),
              ("${macs[1]//:}${macs[0]//:}080045", 0)]
    results = wired(guest, """
        wire "ports 2 mode ethernet classes 4" 0 1
        tune class 2 dscp 46,48
        snapshot
        """ + "".join(f"send 0 1 1 -x {frame}; settle; snapshot\n"
                      for frame, _ in frames))
    for (frame, number), before, after in zip(frames, results, results[1:]):
        assert [class_grown(before, after, "frames_out", 1, n)
                for n in range(4)] == [n == number for n in range(4)], frame


def test_each_class_has_its_own_room_and_marks(guest):
    """Bursts of 60 one-cell packets reach a stalled output, from class 0 up.

    The nth packet of a class finds n - 1 cells of that class.
    """
    limits = [("""tune output_size 30 ecn 9
                  tune class 1 output_size 50 ecn off
                  tune class 2 ecn 19""",
               [30, 50, 30], [20, 0, 10], {"output_full": 70}),
              ("""tune output_size off buffer_size 90 buffer_alpha 1/2
                  tune class 1 output_size auto buffer_alpha 1
                  tune class 2 pfc on xoff 99""",
               [30, 30, 60], [20, 0, 40], {"buffer_full": 60})]
    bursts = "".join(f"send 0 1 60 -q -x {packet(n << 5 | 2)}{'00' * 8900}\n"
                     for n in range(3))
    results = cases(guest, """
        wire "ports 2 mode ethernet classes 3 rate 10gbit cell 9216" 0 1
        for n in 0 1; do on $n ip link set eth0 mtu 9000; done""", [f"""
        {settings}
        tune port 1 rate 1mbit
        snapshot
        {bursts}
        tune port 1 rate auto
        settle
        snapshot""" for settings, *_ in limits])
    for (_, frames, marks, reasons), (before, after) in zip(limits, results,
                                                            strict=True):
        def each(name):
            return [class_grown(before, after, name, 1, n) for n in range(3)]

        assert each("frames_out") == frames
        assert each("output_drops") == [60 - n for n in frames]
        assert each("ecn_marks") == marks
        assert lost(before, after) == reasons
