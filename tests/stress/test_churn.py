# SPDX-License-Identifier: GPL-2.0
"""Everything at once. The kernel's checks and kmemleak are the main judges."""

from collections import Counter

import pytest

from checks import drops, in_order, intact


def test_churn_under_traffic(guest, soak):
    """Each round has another seed. They go on until every step has worked."""
    guest.run("load ports=0")
    module = guest.image.modules / "updates/lbc.ko"
    seconds, rounds = (300, 6) if soak else (20, 1)
    done = Counter()
    for seed in range(rounds + 10):
        done.update(guest.json(f"nl-churn {module} {seed} {seconds}",
                               timeout=seconds + 300))
        if seed + 1 >= rounds and all(done.values()):
            break
    print(seed + 1, "rounds:", dict(done))
    assert all(done.values())
    # A trunk's port can be moved, but then refuses to come up.
    assert not [line for line in guest.new_warnings()
                if "A link change request failed" not in line]


def overload(seconds):
    """Have hosts 0 and 1 send to host 2, and prepare for random changes."""
    return f"""
        to=$(mac_of 2)
        listen 2
        : >snapshots
        for n in 0 1; do
            on $n frames-send -d $to -f $n -n 10000000 -t {seconds} \\
                -l 64-1514 eth0 >sent$n &
        done
        RANDOM=1
        modes=(ordered balanced gated oq ethernet)
        overflow=(drop pause)"""


def test_numbered_frames_survive_churn_around_them(guest, soak):
    """Hosts 0 and 1 overload host 2, while port 3 and the settings change."""
    seconds = 300 if soak else 8
    *sent, heard, stats = guest.jsons(f"""
        load ports=4 rate=2mbit
        lbcctl set lbc0 voq_size 100 cb_pause 8 cb_resume 4 \\
            vomq_pause 8 vomq_resume 4
        hosts 0 1 2
        announce 2
        {overload(seconds)}
        receivers=(spread switch)
        until [[ -s sent0 && -s sent1 ]]; do
            hosts 3
            lbcctl set lbc0 mode ${{modes[RANDOM % 5]}} \\
                cell $((128 << RANDOM % 3)) fc_delay $((RANDOM % 4)) \\
                delay $((delay = RANDOM % 3))ms jitter $((delay / 2))ms \\
                loss $((RANDOM % 2))% tick_us $((RANDOM % 2 * 64)) \\
                receivers ${{receivers[RANDOM % 2]}} \\
                overflow ${{overflow[RANDOM % 2]}}
            lbcctl set lbc0 port $((RANDOM % 3)) rate $((1 + RANDOM % 2))mbit
            lbcctl -j stats lbc0 >>snapshots
            ip netns delete h3
            until_ok ip link show lbc0p3
            on 2 frames-send -a eth0 >/dev/null
        done
        settle
        cat sent0 sent1
        heard 2
        lbcctl -j stats lbc0""", timeout=seconds + 300)
    for snapshot in guest.jsons("cat snapshots"):
        drops(snapshot)
    assert stats["reordered_cells"] == 0
    assert in_order(heard) == {
        n: sent[n] - sum(stats["ports"][n]["drops"].values()) for n in (0, 1)}
    assert drops(stats).keys() <= {"voq_full", "output_full", "loss",
                                   "port_down"}


@pytest.mark.soak
def test_numbered_frames_survive_churn_of_trunks(guest):
    """Hosts 0 and 1 overload host 2. Each has its own switch, and two trunks
    join each pair of those. None may repeat a frame, or lose one uncounted.
    """
    seconds = 90
    first, second, heard, *stats = guest.jsons(f"""
        load ports=7 rate=2mbit
        lbcctl add lbc1
        lbcctl add lbc2
        for n in 0 1 2; do
            lbcctl set lbc$n voq_size 100 output_size 200 ageing_time 100000
            lbcctl set lbc$n port 3 peer lbc$(((n + 1) % 3)):5
            lbcctl set lbc$n port 4 peer lbc$(((n + 1) % 3)):6
            SWITCH=lbc$n hosts $n
        done
        is_empty() {{
            for n in 0 1 2 0 1 2; do lbcctl -j stats lbc$n; done | jq -se '
                map([.frames_in, .frames_queued]) |
                .[:3] == .[3:] and all(.[1] == 0)'
        }}
        on 2 frames-send -a eth0 >/dev/null
        until_ok is_empty
        {overload(seconds)}
        balances=(ecmp flowlet spray adaptive)
        carrier=(off on on)
        for ((end = SECONDS + {seconds}; SECONDS < end; )); do
            n=$((RANDOM % 3)) port=$((3 + RANDOM % 2))
            lbcctl set lbc$n mode ${{modes[RANDOM % 5]}} \\
                cell $((128 << RANDOM % 3)) \\
                balance ${{balances[RANDOM % 4]}} \\
                reroute_delay $((RANDOM % 3 * 400))ms \\
                overflow ${{overflow[RANDOM % 2]}}
            ((RANDOM % 2)) || lbcctl set lbc$n port $port peer none
            lbcctl set lbc$n port $port carrier ${{carrier[RANDOM % 3]}} \\
                peer lbc$(((n + 1) % 3)):$((port + 2)) \\
                delay $((RANDOM % 3))ms loss $((RANDOM % 2))%
            lbcctl -j stats lbc$n >>snapshots
        done
        for n in 0 1 2; do lbcctl set lbc$n overflow drop; done
        until_ok test -s sent0 -a -s sent1
        until_ok is_empty
        received
        cat sent0 sent1
        heard 2
        for n in 0 1 2; do lbcctl -j stats lbc$n; done""",
                                               timeout=seconds + 300)
    for snapshot in guest.jsons("cat snapshots"):
        drops(snapshot)
    lost = sum((Counter(drops(switch)) for switch in stats), Counter())
    print(first, second, intact(heard), lost)
    assert intact(heard).keys() == {0, 1}
    assert lost["no_carrier"] and lost["loss"]
    assert sum(intact(heard).values()) + lost.total() == first + second
