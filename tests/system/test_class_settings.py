# SPDX-License-Identifier: GPL-2.0
"""Traffic classes as an administrator and a host see them."""

import pytest

from checks import drops

# The NIC's queues and qdiscs, as the host has them.
LOOK = """
    look() {
        on 0 ip -json -details link show eth0
        on 0 tc -json qdisc show dev eth0
        ip netns exec h0 ls /sys/class/net/eth0/queues | grep -c tx-
    }
"""


def test_a_port_has_a_queue_for_each_class(guest):
    """The host has the port, and sends, while the classes come and go."""
    counts = [1, 4, 8, 2, 1]
    *looks, stats = guest.jsons(LOOK + f"""
        load ports=2 mode=ethernet rate=2mbit
        hosts 0 1
        for count in {' '.join(map(str, counts))}; do
            on 0 frames-send -q -n 20 -l 1514 -c 63 eth0 >/dev/null
            lbcctl set lbc0 classes $count
            look
        done
        on 0 ping -c 1 -W 30 -Q 0xe0 10.0.0.2 >/dev/null
        settle
        lbcctl -j stats lbc0""")
    for count, (link,), qdiscs, queues in zip(counts, looks[::3], looks[1::3],
                                              looks[2::3], strict=True):
        assert queues == count
        assert (link["num_tx_queues"] > 1) == (count > 1)
        assert [qdisc["kind"] for qdisc in qdiscs] == (
            ["mq"] * (count > 1) + ["pfifo_fast"] * count)
    assert drops(stats).keys() <= {"port_down"}


def test_drops_in_each_queues_qdisc_are_counted(guest):
    stats = guest.json("""
        load ports=0
        lbcctl add lbc0 ports 2 mode ethernet classes 3
        hosts 0 1
        on 0 tc qdisc replace dev eth0 root handle 1: mq
        for n in 1 3; do
            on 0 tc qdisc replace dev eth0 parent 1:$n pfifo limit 0
        done
        for dscp in 0 8 16 63; do
            on 0 ping -c 1 -W 0.1 -b -Q $((4 * dscp)) 10.0.255.255 \\
                &>/dev/null || true
        done
        settle
        lbcctl -j stats lbc0""")
    assert stats["qdisc_drops"] == 3
    assert [c["frames_out"] for c in stats["classes"]] == [0, 1, 0]


def test_dcb_and_ethtool_tell_the_truth_and_change_nothing(guest):
    guest.run("""
        load ports=2 mode=ethernet
        hosts 0
        lbcctl set lbc0 overflow pause
        on 0 ethtool -a eth0 | grep -q '^RX:.*on'
        lbcctl set lbc0 overflow drop classes 4
        for n in 0 1 2; do lbcctl set lbc0 class $n weight 7; done
        lbcctl set lbc0 class 2 pfc on""")
    for change in ["dcb app add dev eth0 dscp-prio 1:3",
                   "ethtool -A eth0 rx on", "ethtool -L eth0 tx 1",
                   "lbcctl set lbc0 class 2 pfc off"]:
        assert guest.refused(f"on 0 {change}")
    # iproute2 6.1 takes the answer to its reading for that to its writing.
    ets, pfc = guest.jsons("""
        on 0 dcb ets set dev eth0 tc-bw all:0 0:100 || true
        on 0 dcb pfc set dev eth0 prio-pfc 0:on || true
        on 0 dcb -j ets show dev eth0
        on 0 dcb -j pfc show dev eth0""")
    assert ets["prio_tc"] == [0, 1, 2, 3, 3, 3, 3, 3]
    assert ets["tc_tsa"] == ["ets"] * 3 + ["strict"] * 5
    assert ets["tc_bw"] == [33, 34, 33, 0, 0, 0, 0, 0]
    assert pfc["prio_pfc"] == [n == 2 for n in range(8)]
    assert guest.run("on 0 ethtool -a eth0").split()[-4:] == [
        "RX:", "off", "TX:", "off"]


@pytest.mark.parametrize("setup, refusals", [
    (["mode oq"], [("classes 2", "except in mode ethernet"),
                   ("class 0 pfc on", "only mode ethernet"),
                   ("class 1 weight 1", "only mode ethernet")]),
    (["mode ethernet", "class 0 pfc on"],
     [("overflow pause", "pfc needs overflow drop")]),
    (["mode ethernet classes 2 buffer_size 99",
      "class 0 dscp 9 buffer_alpha 2 xon 50"],
     [("mode oq", "except in mode ethernet"),
      ("overflow pause", "overflow pause needs classes 1"),
      ("buffer_size off", "buffer_alpha needs"),
      ("class 2 weight 1", "has classes 2"),
      ("class 1 weight 1 dscp 8-10", "another class's dscp"),
      ("class 0 xoff 49", "xoff must not be below xon"),
      ("class 1 ecn_max 9", "ecn_max needs ecn")])])
def test_what_does_not_fit_is_refused(guest, setup, refusals):
    before = guest.json("load ports=2\n" + "".join(
        f"lbcctl set lbc0 {words}\n" for words in setup) +
        "lbcctl -j show lbc0")
    for words, cause in refusals:
        assert cause in guest.refused(f"lbcctl set lbc0 {words}")
    assert guest.json("lbcctl -j show lbc0") == before


def test_a_class_that_goes_loses_its_settings(guest):
    before, fewer, other_mode = guest.jsons("""
        load ports=2 mode=ethernet
        show() { lbcctl -j show lbc0; }
        lbcctl set lbc0 classes 2
        show
        lbcctl set lbc0 class 1 pfc on weight 9 dscp 1
        lbcctl set lbc0 classes 1
        lbcctl set lbc0 classes 2
        show
        lbcctl set lbc0 class 0 pfc on ecn 5
        lbcctl set lbc0 classes 1 mode oq
        lbcctl set lbc0 classes 2 mode ethernet
        show""")
    assert before == fewer == other_mode


def test_a_port_that_has_gone_raises_no_threshold(guest):
    """It would have the switch's long cable, which no other port has."""
    stats = guest.json("""
        load ports=3 mode=ethernet
        lbcctl set lbc0 delay 10ms
        lbcctl set lbc0 class 0 pfc on
        for n in 0 1; do lbcctl set lbc0 port $n delay 0; done
        lbcctl set lbc0 ports 2
        lbcctl -j stats lbc0""")
    for name in "xoff_cells", "xon_cells", "headroom_cells":
        assert stats["classes"][0][name] == max(
            port["classes"][0][name] for port in stats["ports"]) > 0
