# SPDX-License-Identifier: GPL-2.0
"""The manual's ways to join switches."""

import shlex

from support import manual

PING = "on 0 ping -c2 -i0.1 -s1400 -w20 10.0.0.2"


def test_a_bridge_joins_two_switches(guest):
    first, second = guest.jsons(f"""
        modprobe lbc
        {manual("containers.md", "Joining two switches")}
        hosts 0
        SWITCH=lbc1 hosts 1
        {PING} >&2
        lbcctl -j stats lbc0 port 15
        lbcctl -j stats lbc1 port 15
        ip link del cable0""")
    assert min(first["bytes_out"], second["bytes_out"]) > 2 * 1400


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
