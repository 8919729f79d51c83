# SPDX-License-Identifier: GPL-2.0
"""Changing a switch."""

from checks import drops, in_order

CHANGED = {
    "ports": 5, "rate": 10**7, "cell": 512, "mode": "paper", "central": "vopq",
    "voq_size": 100, "input_size": 200, "vomq_pause": 20, "vomq_resume": 10,
    "cb_pause": 30, "cb_resume": 15, "vomq_size": 25, "cb_size": 35,
    "fc_delay": 3, "ecn": 50, "memory_limit": 1 << 33, "fdb_size": 7,
    "ageing_time": 9, "tick_us": 100, "cpu": 0, "receivers": "switch",
    "delay": 25000, "cable_memory": 1 << 34, "output_size": 300,
    "buffer_size": 400, "buffer_alpha": 0.5, "overflow": "pause",
    "ecn_max": 60, "ecn_percent": 10, "seed": 3, "multicast": "members",
    "loss": 0.015, "jitter": 2000, "balance": "spray", "flowlet_gap": 7000,
    "reroute_delay": 9 * 10**9,
    # Mode paper has no more; test_class_settings.py changes it.
    "classes": 1,
}


def test_every_setting_can_be_set(guest):
    words = " ".join(f"{name} {value}" for name, value
                     in (CHANGED | {"delay": "25us", "jitter": "2us",
                                    "flowlet_gap": "7us",
                                    "reroute_delay": "9s",
                                    "buffer_size": "200kb"}).items())
    switches = guest.json(f"""
        load ports=2
        lbcctl set lbc0 {words}
        lbcctl add new {words}
        lbcctl -j show""")
    for switch in switches:
        assert len(switch.pop("devices")) == 5
        assert switch.keys() - CHANGED.keys() <= {"name", "ifindex",
                                                  "class_settings"}
        assert switch.items() >= CHANGED.items()
    assert len(switches) == 2


def test_the_kernel_refuses_with_the_cause_and_changes_nothing(guest):
    causes = {
        "ports 1025": "ports must be 2 to 1024",
        "rate 999999": "rate must be 1mbit to 400gbit",
        "mode 6": "must be paper, ordered, balanced, gated, oq or ethernet",
        "loss 1000000001": "loss must be 0 to 100%",
        "delay 5 jitter 6": "jitter must not be above delay",
        "cb_size 643": "only mode paper allows",
        "vomq_resume 129": "vomq_pause must not be below vomq_resume",
        "fc_delay 9 vomq_size 130": "by fc_delay or more",
        "cpu 99": "online CPU",
    }
    requests = "\n".join(f"nl-probe set lbc0 voq_size 9 cell 99 {words}"
                         for words in causes)
    before, *replies, after = guest.jsons(f"""
        load ports=10
        lbcctl -j show lbc0
        {requests}
        lbcctl -j show lbc0""")
    for reply, cause in zip(replies, causes.values(), strict=True):
        assert reply["error"] == "EINVAL"
        assert cause in reply["text"]
    assert after == before


def test_changes_under_traffic_lose_and_reorder_nothing(guest):
    """Two senders overload one port, so each change finds the fabric full.
    Their bursts are short, so that it can drain however late the change comes.
    """
    heard, stats = guest.jsons("""
        load ports=3 rate=2mbit
        lbcctl set lbc0 voq_size 100000
        hosts 0 1 2
        announce 2
        listen 2
        to=$(mac_of 2)
        flow=0
        for change in "mode balanced" "cell 128 ports 5 fc_delay 2" \\
            "mode gated" "mode oq" "mode ethernet" \\
            "mode ordered cb_pause 96" "rate 1gbit"; do
            for n in 0 1; do
                on $n frames-send -d "$to" -f $((flow + n)) -n 140 \\
                    -l 64-1514 eth0 >/dev/null &
            done
            await frames_in $((140 * flow + 20))
            lbcctl set lbc0 $change
            wait
            settle
            flow=$((flow + 2))
        done
        heard 2
        lbcctl -j stats lbc0""")
    assert in_order(heard) == dict.fromkeys(range(14), 140)
    assert drops(stats) == {}
    assert stats["cells_out"] > stats["frames_out"] == 14 * 140 + 2


def test_a_fabric_that_cannot_drain_says_so(guest):
    """At 1mbit a slot is 131 ms, so a backlog of 100 cells lasts 13 s."""
    reply, switch, *sent, heard = guest.jsons("""
        load ports=3 rate=10mbit cell=16384
        lbcctl set lbc0 voq_size 100000 input_size 100000
        hosts 0 1 2
        announce 2
        to=$(mac_of 2)
        listen 2
        for n in 0 1; do
            on $n frames-send -d "$to" -f $n -n 1000000 eth0 >sent$n &
        done
        await output_cells 100
        lbcctl set lbc0 rate 1mbit
        nl-probe set lbc0 mode 2
        lbcctl -j show lbc0
        kill $(jobs -p)
        lbcctl set lbc0 rate 1gbit
        wait
        settle
        cat sent0 sent1
        heard 2""")
    assert reply["error"] == "EBUSY"
    assert "did not drain" in reply["text"]
    assert switch["mode"] == "ordered"
    assert in_order(heard) == dict(enumerate(sent))


def test_only_unused_ports_can_be_taken_away(guest):
    guest.run("load ports=4; hosts 2")
    assert "in use" in guest.refused("lbcctl set lbc0 ports 2")
    switch = guest.json("lbcctl set lbc0 ports 3; lbcctl -j show lbc0")
    assert [port["ifname"] for port in switch["devices"]] == [
        "lbc0p0", "lbc0p1", "eth0"]
    assert "does not exist" in guest.refused("ip link show lbc0p3")
