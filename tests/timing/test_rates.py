# SPDX-License-Identifier: GPL-2.0
"""What ports of 100mbit carry, alone and against each other. The debug kernel
is too slow for that rate.
"""

import pytest

from checks import drops, in_order

PATTERNS = '. "$LBC_TOP/tools/vm/traffic.sh"'


def busy(before, after, port):
    """The share of real time for which an output was sending."""
    cells = (after["ports"][port]["cells_out"]
             - before["ports"][port]["cells_out"])
    return cells / sum(after[name] - before[name]
                       for name in ("slots", "slipped_slots"))


@pytest.mark.parametrize("tso", ["off", "on"])
def test_one_tcp_flow_fills_its_link_and_loses_nothing(guest, tso):
    iperf, stats = guest.jsons(f"""
        load rate=100mbit ports=4
        hosts 0 1
        on 0 ethtool -K eth0 tso {tso}
        on 0 tc qdisc replace dev eth0 root fq_codel
        serve 1
        on 0 iperf3 --json --client 10.0.0.2 --time 1
        lbcctl -j stats lbc0""")
    goodput = iperf["end"]["sum_received"]["bits_per_second"]
    assert 90e6 <= goodput <= 96e6
    assert iperf["end"]["sum_sent"]["retransmits"] == 0
    assert drops(stats) == {}
    sender = stats["ports"][0]
    assert (sender["bytes_in"] / sender["frames_in"] > 1514) == (tso == "on")


@pytest.mark.parametrize("mode", [
    "ordered", pytest.param("balanced", marks=pytest.mark.soak)])
def test_four_to_one_udp_overload(guest, mode):
    before, after, *reports = guest.jsons(f"""
        load rate=100mbit mode={mode}
        lbcctl set lbc0 voq_size 128 cb_pause 16 cb_resume 8 \\
            vomq_pause 16 vomq_resume 8
        hosts 0 5 10 12 3
        export TMPDIR=$PWD
        for n in 0 5 10 12; do
            on 3 iperf3 --json --server --one-off --port 52$n >report$n &
            until_ok is_listening 3 52$n
        done
        for n in 0 5 10 12; do
            on $n iperf3 --client 10.0.0.4 --port 52$n --udp --length 1472 \\
                --bitrate 90M --time 1 >/dev/null &
        done
        for n in 0 5 10 12; do await port $n frames_in 100; done
        await output_drops 100
        lbcctl -j stats lbc0
        sleep 0.3
        lbcctl -j stats lbc0
        wait
        cat report*""")
    assert busy(before, after, 3) >= 0.95
    assert drops(after).keys() == {"voq_full"}
    assert after["reordered_cells"] == 0
    assert len(reports) == 4
    for report in reports:
        udp = report["end"]["streams"][0]["udp"]
        assert udp["packets"] > udp["lost_packets"]
        assert udp["out_of_order"] == 0


@pytest.mark.parametrize("mode", ["ordered", "balanced"])
def test_colliding_flows(guest, mode):
    before, after, *heard = guest.jsons(f"""{PATTERNS}
        load rate=100mbit mode={mode}
        hosts 0 1 2 3 5 10 15
        flows 0.15 $COLLIDE""")
    shares = [busy(before, after, port) for port in range(4)]
    if mode == "ordered":
        assert 0.9 <= sum(shares) <= 1.05
    else:
        assert min(shares) >= 0.9
    assert sorted(flow for host in heard for flow in in_order(host)) == [
        0, 5, 10, 15]


def test_congestion_spares_the_inputs_other_traffic(guest):
    """Host 0 shares its link between a congested port and a free one."""
    heard, stats = guest.jsons("""
        load rate=100mbit ports=4 mode=balanced
        lbcctl set lbc0 voq_size 256 cb_pause 8 cb_resume 4
        hosts 0 1 2 3
        announce 2 3
        hot=$(mac_of 3)
        listen -w 2
        for n in 0 1; do
            on $n frames-send -d $hot -l 1514 -n 2000 eth0 >/dev/null &
        done
        on 0 frames-send -d "$(mac_of 2)" -l 1514 -n 200 \\
            -g 500 eth0 >/dev/null
        wait
        settle
        heard 2
        lbcctl -j stats lbc0""")
    assert in_order(heard) == {0: 200}
    assert stats["ports"][0]["drops"]["voq_full"] > 0
    assert stats["ports"][2]["output_drops"] == 0


@pytest.mark.soak
def test_dctcp_keeps_a_short_queue_without_loss(guest):
    stats = guest.json("""
        modprobe tcp_dctcp
        load rate=100mbit ports=5 mode=balanced
        lbcctl set lbc0 ecn 120
        hosts 0 1 2 3 4
        for n in 0 1 2 3 4; do
            on $n ip route replace 10.0.0.0/16 dev eth0 congctl dctcp
        done
        for n in 0 1 2 3; do serve 4 520$n; done
        for n in 0 1 2 3; do
            on $n iperf3 --client 10.0.0.5 --port 520$n --time 2 >/dev/null &
        done
        for n in 0 1 2 3; do await port $n frames_in 100; done
        await port 4 frames_out 8000
        for sample in 1 2 3 4 5 6 7 8; do
            lbcctl -j stats lbc0
            sleep 0.05
        done >samples
        wait
        lbcctl -j stats lbc0 >>samples
        jq --slurp . samples""")
    *samples, last = stats
    assert drops(last) == {}
    assert last["ecn_marks"] > 0
    assert busy(samples[0], samples[-1], 4) >= 0.95
    assert max(s["ports"][4]["output_cells"] for s in samples) < 2 * 120
