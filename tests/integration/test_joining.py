# SPDX-License-Identifier: GPL-2.0
"""The manual's ways to join switches, and what the tools make of trunks."""

import shlex

import pytest

from support import devices, manual

PING = "on 0 ping -c2 -i0.1 -s1400 -w20 10.0.0.2"


@pytest.fixture
def joined(guest):
    """lbc0 and lbc1 have two ports each, and a trunk between their first."""
    guest.run("""
        modprobe lbc ports=2
        lbcctl add lbc1 balance spray
        lbcctl set lbc0 port 0 peer lbc1:0 rate 10mbit
        ip netns add red""")
    return guest


def test_the_manuals_leaves_reach_each_other_past_a_failure(guest):
    stats = guest.json(f"""
        {{ {manual("networks.md", "A leaf-spine network")} }} >&2
        lbcctl -j stats spine1""")
    first, second, *_ = stats["ports"]
    assert (first["peer"], second["peer"]) == ("leaf0:3", "leaf1:3")
    assert min(first["frames_out"], second["frames_out"]) > 0


def test_a_trunk_shows_at_both_ends(joined):
    assert [(port["peer"], port["rate"]) for port in devices(joined, "lbc1")
            ] == [("lbc0:0", 10**7), ("none", 10**9)]
    listed, shown, stats, metrics = (
        part.splitlines() for part in joined.run("""
            lbcctl show; echo =; lbcctl show lbc1; echo =
            lbcctl stats lbc1; echo =; lbcctl metrics lbc1""").split("=\n"))
    assert [line.split()[-2:] for line in listed] == [
        ["BALANCE", "TRUNKS"], ["ecmp", "1"], ["spray", "1"]]
    assert [(line.split()[4], line.split()[-1]) for line in shown[-2:]] == [
        ("trunk", "lbc0:0"), ("down", "none")]
    assert stats[-1].split()[:2] == ["0", "lbc0:0"]
    assert [line for line in metrics if line.startswith(
        ("lbc_port_up", "lbc_port_peer", "lbc_switch_balance"))] == [
        'lbc_port_up{switch="lbc1",port="0"} 1',
        'lbc_port_up{switch="lbc1",port="1"} 0',
        'lbc_switch_balance_info{switch="lbc1",balance="spray"} 1',
        'lbc_port_peer_info{switch="lbc1",port="0",peer_switch="lbc0",'
        'peer_port="0"} 1']


def test_a_trunks_port_is_not_handed_out(joined):
    cause = ("port 0 of lbc0 is a trunk to lbc1:0; "
             "'lbcctl set lbc0 port 0 peer none' frees it")
    assert cause in joined.refused("lbcctl attach lbc0 netns red port 0")
    assert cause in joined.refused("lbcctl detach lbc0 port 0")
    assert joined.json("lbcctl -j attach lbc0 netns red")["port"] == 1
    assert "1 of them for trunks" in joined.refused(
        "lbcctl attach lbc0 netns red")
    assert joined.json("""
        lbcctl set lbc0 port 0 peer none
        lbcctl -j attach lbc1 netns red""")["port"] == 0


def test_a_refusal_names_the_end_at_fault(joined):
    before = joined.run("lbcctl -j show")
    for words, cause in {
            "port 1 peer lbc2:0": "no switch 'lbc2'",
            "port 1 peer lbc1:2": "port must be 0 to 1 on lbc1, not 2",
            "port 2 peer lbc1:1": "port must be 0 to 1 on lbc0, not 2",
            "port 1 peer lbc1:0": "a trunk already",
            "port 1 peer lbc1:1 rate 2gbit": "rate"}.items():
        assert cause in joined.refused(f"lbcctl set lbc0 {words}")
    assert joined.run("lbcctl -j show") == before


def test_completion_offers_the_free_ports_of_other_switches(joined):
    assert joined.run("""
        . "$LBC_TOP/tools/lbcctl/lbcctl.bash"
        set +e
        for typed in l "lbc1 :"; do
            COMP_WORDS=(lbcctl set lbc0 port 1 peer $typed)
            COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
            _lbcctl lbcctl
            echo "${COMPREPLY[*]}"
        done""").splitlines() == ["lbc1:", "1"]


def test_vxlan_reaches_another_machine(guest):
    """The machines are two namespaces, each with a switch called lbc0."""
    recipe = shlex.quote(manual("containers.md", "Reaching another machine"))
    stats = guest.json(f"""
        modprobe lbc ports=0
        ip netns add m0
        ip netns add m1
        ip -n m0 link add wire type veth peer name wire netns m1
        for n in 0 1; do
            machine="nsenter --net=/run/netns/m$n"
            $machine ip address add 192.0.2.$((n + 1))/24 dev wire
            $machine ip link set wire up
            $machine lbcctl add lbc0
            REMOTE=192.0.2.$((2 - n)) $machine bash -ec {recipe}
            ip netns add h$n
            $machine lbcctl attach lbc0 netns h$n \
                address 10.0.0.$((n + 1))/24 >&2
        done
        {PING} >&2
        $machine lbcctl -j stats lbc0 port 14""")
    assert min(stats["bytes_in"], stats["bytes_out"]) > 2 * 1400
