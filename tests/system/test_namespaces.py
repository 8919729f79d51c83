# SPDX-License-Identifier: GPL-2.0
"""Ports and switches in namespaces that die, and who may do what."""

import pytest

from checks import drops

# A container whose root is no one outside it. `inside` runs a command there.
CONTAINER = """
    unshare --user --map-root-user --net sleep 600 &
    container=$!
    until_ok grep -q sleep /proc/$container/comm
    echo $container >container
"""
INSIDE = 'nsenter --user --net --target "$(<container)"'
NOBODY = "setpriv --reuid 65534 --regid 65534 --clear-groups"


def runnable_by_all(guest):
    guest.run("install -m 755 $(command -v lbcctl nl-probe) /run")


@pytest.mark.parametrize("end", ["ip netns delete h1",
                                 "lbcctl detach lbc0 port 1"])
def test_a_port_comes_back_as_it_was(guest, end):
    (before,), (after,), addresses = guest.jsons(f"""
        load ports=2 rate=1mbit
        ip -json -details link show lbc0p1
        hosts 0 1
        on 1 ip link set eth0 address 02:00:00:00:00:01 mtu 9000 alias mine
        on 1 ip link add link eth0 name vlan type vlan id 5
        on 1 frames-send -q -n 100 -l 1514 eth0 >/dev/null
        {end}
        until_ok ip link show lbc0p1
        ip -json -details link show lbc0p1
        ip -json address show lbc0p1
        lbcctl set lbc0 rate 1gbit
        ip netns delete h1 2>/dev/null || true
        hosts 1
        on 0 ping -c 1 -W 30 10.0.0.2 >/dev/null""")
    assert before | {"ifindex": 0} == after | {"ifindex": 0}
    assert addresses[0]["addr_info"] == []
    drops(guest.json("lbcctl -j stats lbc0"))


def test_a_port_whose_name_was_taken_gets_another(guest):
    switch = guest.json("""
        load ports=2
        hosts 1
        ip link set lbc0p0 name lbc0p1
        ip netns delete h1
        until_ok ip link show lbcport0
        lbcctl detach lbc0 port 0
        lbcctl detach lbc0 port 1
        lbcctl detach lbc0 port 1
        lbcctl -j show lbc0""")
    assert [port["ifname"] for port in switch["devices"]] == [
        "lbc0p0", "lbc0p1"]


def test_a_switch_dies_with_its_namespace(guest):
    links = guest.json("""
        load ports=0
        ip netns add h9
        on 9 lbcctl add own ports 3 rate 1mbit
        for n in 0 1; do on 9 ip link set ownp$n netns 1; done
        SWITCH=own hosts 0
        ip link set ownp1 up
        on 0 frames-send -q -n 100 -l 1514 eth0 >/dev/null
        ip netns delete h9
        until_ok eval '! ip link show ownp1'
        on 0 ip -json link""")
    assert [link["ifname"] for link in links] == ["lo"]


def test_a_containers_root_has_its_port_and_nothing_else(guest):
    runnable_by_all(guest)
    guest.run(f"""
        load ports=2
        hosts 0
        {CONTAINER}
        ip link set lbc0p1 netns $container
        {INSIDE} ip address add 10.0.0.2/16 dev lbc0p1
        {INSIDE} ip link set lbc0p1 up mtu 1400
        {INSIDE} ping -c 1 -W 30 10.0.0.1
        {INSIDE} ethtool -S lbc0p1""")

    assert "initial user namespace" in guest.refused(
        f"{INSIDE} ip link add mine type lbc")
    assert "initial user namespace" in guest.refused(
        'ip link add theirs netns "$(<container)" type lbc')
    assert guest.refused('ip link set lbc0 netns "$(<container)"')

    # Also from a user namespace that shares the switch's network namespace.
    requests = ["new mine", "set lbc0 rate 1000000", "del lbc0",
                "reset lbc0 port 0", "get lbc0", "stats lbc0", "switches",
                "ports lbc0", "queues lbc0", "fdb lbc0"]
    probes = "; ".join(f"/run/nl-probe {words}" for words in requests)
    for place in (INSIDE, "unshare --user --map-root-user"):
        replies = guest.jsons(f"{place} sh -c '{probes}'")
        assert [(reply["error"], reply["messages"]) for reply in replies] == [
            ("EPERM", 0)] * len(requests)


def test_a_container_can_change_no_trunk(guest):
    runnable_by_all(guest)
    before = guest.json(f"""
        load ports=2
        nl-probe new lbc1 ports 2 >/dev/null
        lbcctl set lbc0 port 0 peer lbc1:0
        {CONTAINER}
        ip link set lbc0p0 netns $container
        lbcctl -j show lbc1""")
    assert "busy" in guest.refused(f"{INSIDE} ip link set lbc0p0 up")

    probes = ("/run/nl-probe set-port lbc0 port 0 peer none; "
              "/run/nl-probe set-port lbc0 port 0 carrier 0; "
              "/run/nl-probe set-port lbc0 port 1 peer lbc1:1")
    for place in INSIDE, "unshare --user --map-root-user", NOBODY:
        replies = guest.jsons(f"{place} sh -c '{probes}'")
        assert [reply["error"] for reply in replies] == ["EPERM"] * 3

    assert before == guest.json("""
        kill "$(<container)"
        until_ok ip link show lbc0p0
        lbcctl -j show lbc1""")
    assert before["devices"][0]["peer"]


def test_a_user_may_read_but_not_change(guest):
    runnable_by_all(guest)
    guest.run("load ports=2")
    assert guest.json(f"{NOBODY} /run/lbcctl -j stats lbc0")["frames_in"] == 0
    assert "CAP_NET_ADMIN" in guest.refused(
        f"{NOBODY} /run/lbcctl set lbc0 rate 1mbit")
    assert "not permitted" in guest.refused(f"{NOBODY} ip link delete lbc0")
    assert "no such switch" in guest.json(
        "unshare --net nl-probe stats lbc0")["text"]
