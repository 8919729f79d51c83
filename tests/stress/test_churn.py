# SPDX-License-Identifier: GPL-2.0
"""Everything at once. The kernel's checks and kmemleak are the main judges."""

from collections import Counter

from checks import drops, in_order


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
    print(dict(done))
    assert all(done.values())


def test_numbered_frames_survive_churn_around_them(guest, soak):
    """Hosts 0 and 1 overload host 2, while port 3 and the settings change."""
    seconds = 300 if soak else 8
    *sent, heard, stats = guest.jsons(f"""
        load ports=4 rate=2mbit
        lbcctl set lbc0 voq_size 100 cb_pause 8 cb_resume 4 \\
            vomq_pause 8 vomq_resume 4
        hosts 0 1 2
        announce 2
        to=$(mac_of 2)
        listen 2
        : >snapshots
        for n in 0 1; do
            on $n frames-send -d $to -f $n -n 10000000 -t {seconds} \\
                -l 64-1514 eth0 >sent$n &
        done
        RANDOM=1
        modes=(ordered balanced gated oq ethernet)
        receivers=(spread switch)
        overflow=(drop pause)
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
