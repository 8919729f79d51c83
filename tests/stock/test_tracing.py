# SPDX-License-Identifier: GPL-2.0
"""The tracepoints, through perf, bpftrace and tracefs."""

import csv
import math
import re
from collections import Counter

import pytest

from image import TOP, output

SET_UP = """
    mountpoint -q /sys/kernel/tracing ||
        mount -t tracefs tracefs /sys/kernel/tracing
    modprobe lbc ports=4
    hosts 0 1
"""


@pytest.mark.soak
def test_perf_sees_each_stage_of_each_cell(guest):
    """The flow is warmed first, so that it would take the express path."""
    out = guest.run(SET_UP + """
        on 0 frames-send -l 1514 -n 5 eth0 >/dev/null
        settle
        perf record -q -B -N --synth=no -a -e 'lbc:*' -- sh -c '
            on 0 frames-send -l 600 eth0
            nl-wait lbc0' >/dev/null
        perf script -F event,trace""")
    slots = {(stage, int(seq)): int(slot) for stage, slot, seq in re.findall(
        r"lbc_cell_(\w+): .* slot=(\d+) src=0 dst=1 seq=(\d+)", out)}
    (arrived,) = re.findall(r"lbc_frame_voq: .* slot=(\d+) .* cells=3", out)
    assert slots == {
        (stage, 30 + n): int(arrived) + n + delay for n in range(3)
        for stage, delay in [("vomq", 1), ("cb", 3), ("output", 4)]}


def test_bpftrace_counts_drops_by_reason(guest):
    """With no headers in sight, it goes by the kernel's BTF."""
    out = guest.run(SET_UP + """
        mount -t tmpfs nothing /usr/lib/modules
        trap 'umount /usr/lib/modules' EXIT
        echo "on 1 frames-send -s 00:00:00:00:00:00 -n 3 eth0
            nl-wait lbc0 frames_in 3" >send
        bpftrace -c '/bin/sh send' -e 'tracepoint:lbc:lbc_drop {
            @[args->src, args->reason] = count(); }' 2>&1""")
    assert "@[1, bad_source]: 3" in out


def traced(guest, events, script):
    return guest.run(f"""{SET_UP}
        trace=/sys/kernel/tracing/instances/test
        mkdir $trace
        trap 'rmdir $trace' EXIT
        echo {events} >$trace/set_event
        {script}
        settle
        cat $trace/trace""")


def test_the_kernels_drop_monitors_get_a_reason(guest):
    out = traced(guest, "skb:kfree_skb", """
        lbcctl set lbc0 voq_size 1
        on 0 frames-send -l 1000 eth0
        on 0 frames-send -s 00:00:00:00:00:00 eth0
        settle
        lbcctl set lbc0 voq_size 100
        on 1 ip link set eth0 mtu 500
        on 0 frames-send -l 1000 eth0""")
    full, source, big = re.findall(r"location=lbc.* reason: (\w+)", out)
    assert (full, big) == ("FULL_RING", "PKT_TOO_BIG")
    # Older kernels have no reason of its own for it.
    assert source in ("MAC_INVALID_SOURCE", "DEV_HDR")


def test_oq_is_the_simulators_and_its_quantiles_are_true(guest, tmp_path):
    """The module's arrivals, cell by cell, are played through lbcsim."""
    out = traced(guest, "lbc:lbc_frame_voq lbc:lbc_cell_output", """
        lbcctl set lbc0 mode oq rate 2mbit
        hosts 2 3
        announce 2 3
        for flow in 0:3 1:3 2:3 0:2; do
            on ${flow%:*} frames-send -d "$(mac_of ${flow#*:})" -n 60 \\
                -l 64-1514 eth0 &
        done >/dev/null
        wait""")
    frames = [tuple(map(int, row)) for row in re.findall(
        r"lbc_frame_voq: .* slot=(\d+) src=(\d) dst=(\d) cells=(\d)", out)]
    left = sorted(tuple(map(int, row)) for row in re.findall(
        r"lbc_cell_output: .* slot=(\d+) src=(\d) dst=(\d) seq=(\d+)", out))
    (tmp_path / "trace.csv").write_text("slot,src,dst\n" + "".join(
        f"{slot},{src},{dst}\n" * cells for slot, src, dst, cells in frames))
    rows = list(csv.DictReader(output(
        TOP / "tools/lbcsim/lbcsim", "replay", tmp_path / "trace.csv",
        "--switch=oq", "--ports=4").splitlines()))
    assert len(frames) == 4 * 60 + 2 * 3
    assert left == sorted(
        tuple(int(row[key]) for key in ("left_switch", "src", "dst", "seq"))
        for row in rows)

    done = {(src, dst, seq): slot for slot, src, dst, seq in left}
    sent, latencies = Counter(), []
    for slot, src, dst, cells in frames:
        sent[src, dst] += cells
        latencies.append((done[src, dst, sent[src, dst] - 1] - slot) * 1024000)
    latencies.sort()
    stats = guest.json("lbcctl -j stats lbc0")
    for key, share in {"p50": .5, "p99": .99, "p999": .999, "max": 1}.items():
        assert stats[f"latency_{key}_ns"] == pytest.approx(
            latencies[math.ceil(share * len(latencies)) - 1], rel=0.05)
