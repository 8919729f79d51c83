# SPDX-License-Identifier: GPL-2.0
"""The CNI plugin, called as a runtime calls it, with the stock IPAM plugins.
"""

import json
import shlex

import pytest

from support import (TRUNK_AT_PORT_0, addresses, await_neighbours, devices,
                     remember_wrongly)

IPAM = {
    "type": "host-local", "dataDir": "/run/ipam",
    "ranges": [[{"subnet": "10.77.0.0/24"}], [{"subnet": "fd77::/64"}]],
    "routes": [{"dst": "0.0.0.0/0"}, {"dst": "fd78::/64", "gw": "fd77::9"}],
}
NEW = {"cniVersion": "1.1.0"}


@pytest.fixture
def cni(switch):
    """Calls the plugin, and returns its reply, if any."""
    switch.run("rm -rf /run/ipam")

    def call(command, netns="red", ifname="eth0", args="", path=None, **keys):
        config = {"cniVersion": "1.0.0", "name": "net", "type": "lbc",
                  "ipam": IPAM, **keys}
        path = f"/run/netns/{netns}" if path is None else path
        container = "" if command in ("STATUS", "GC") else (
            f"CNI_CONTAINERID={netns} CNI_ARGS='{args}' CNI_NETNS={path} "
            f"CNI_IFNAME={ifname}")
        result = switch.attempt(
            f"CNI_COMMAND={command} {container} "
            f"CNI_PATH=/run/work:/usr/lib/cni $LBC_TOP/tools/cni/lbc "
            f"<<<{shlex.quote(json.dumps(config))}")
        reply = json.loads(result.out) if result.out else None
        assert bool(result.status) == ("code" in (reply or {}))
        return reply

    return call


def leases(guest):
    return guest.run("find /run/ipam -name '[1f]*'").split()


def test_add_check_and_del(switch, cni):
    before = devices(switch)
    result = cni("ADD", port=4, mtu=9000, dns={"nameservers": ["10.77.0.53"]},
                 runtimeConfig={"mac": "02:00:00:00:00:04"})
    assert result == {
        "cniVersion": "1.0.0",
        "interfaces": [{"name": "eth0", "mac": "02:00:00:00:00:04",
                        "sandbox": "/run/netns/red"}],
        "ips": [
            {"address": "10.77.0.2/24", "gateway": "10.77.0.1",
             "interface": 0},
            {"address": "fd77::2/64", "gateway": "fd77::1", "interface": 0}],
        "routes": IPAM["routes"],
        "dns": {"nameservers": ["10.77.0.53"]},
    }
    assert devices(switch)[4]["mtu"] == 9000
    assert addresses(switch, "red", "eth0") == {"10.77.0.2/24", "fd77::2/64"}
    routes = switch.run("ip -n red route; ip -6 -n red route")
    assert "default via 10.77.0.1" in routes
    assert "fd78::/64 via fd77::9" in routes
    assert cni("CHECK", prevResult=result) is None

    # Each harm hides the one before it.
    for harm, cause in {
        "route del default": "lacks the route to 0.0.0.0/0",
        "address del fd77::2/64 dev eth0": "lacks the address fd77::2/64",
        "link set eth0 address 02:00:00:00:00:05": "has the MAC address",
        "link set eth0 down": "is down",
        "link set eth0 name other": "renamed other",
    }.items():
        switch.run(f"ip -n red {harm}")
        error = cni("CHECK", prevResult=result)
        assert error["code"] == 103 and cause in error["msg"]

    assert cni("DEL", prevResult=result) is None
    assert devices(switch) == before and not leases(switch)
    assert cni("DEL") is None
    assert cni("CHECK", prevResult=result)["code"] == 103


def test_a_previous_result_is_kept(cni):
    previous = {"cniVersion": "0.4.0", "interfaces": [{"name": "lo"}],
                "ips": [{"version": "4", "address": "192.0.2.1/24",
                         "interface": 0}]}
    result = cni("ADD", cniVersion="0.4.0", prevResult=previous)
    assert result["cniVersion"] == "0.4.0"
    assert [entry["name"] for entry in result["interfaces"]] == ["lo", "eth0"]
    assert [(ip["version"], ip["interface"]) for ip in result["ips"]] == [
        ("4", 0), ("4", 1), ("6", 1)]
    assert cni("CHECK", cniVersion="0.4.0", prevResult=result) is None


def test_a_failed_add_changes_nothing(switch, cni):
    before = devices(switch)
    far = [{"dst": "10.9.0.0/16", "gw": "192.0.2.1"}]
    for keys, code, cause in [
        ({"ipam": {**IPAM, "routes": far}}, 100, "route to 10.9.0.0/16"),
        ({"ipam": {"type": "host-local"}}, 999, "host-local: no IP ranges"),
        ({"ipam": {"type": "absent"}}, 4, "no IPAM plugin 'absent'"),
        ({"switch": "lbc9"}, 100, "no switch 'lbc9'"),
        ({"port": 16}, 7, "port must be 0 to 15"),
        ({"netns": "green"}, 4, "CNI_NETNS"),
    ]:
        error = cni("ADD", **keys)
        assert error["code"] == code and cause in error["msg"]
    assert devices(switch) == before and not leases(switch)


def test_del_takes_only_its_own_port(switch, cni):
    switch.run("lbcctl set lbc0 ports 2")
    red = cni("ADD", ipam={})
    blue = cni("ADD", "blue", ipam={},
               args="IgnoreUnknown=1;MAC=02:00:00:00:00:07")
    assert "ips" not in red
    assert blue["interfaces"][0]["mac"] == "02:00:00:00:00:07"
    assert cni("ADD", ifname="eth1", ipam={})["code"] == 11

    assert "already has" in cni("ADD", name="other", ipam={})["msg"]
    assert cni("DEL", name="other", ipam={}) is None
    assert cni("DEL", "blue", ipam={}) is None
    assert [port["up"] for port in devices(switch)] == [True, False]


def test_del_releases_addresses_whatever_has_gone(switch, cni):
    for netns, loss in [("red", "ip netns del red"), ("blue", "rmmod lbc")]:
        cni("ADD", netns)
        assert len(leases(switch)) == 2
        switch.run(loss)
        assert cni("DEL", netns) is None
        assert not leases(switch)
    error = cni("ADD", "blue")
    assert error["code"] == 101 and "modprobe lbc" in error["msg"]


def test_del_finds_the_port_without_its_namespace(switch, cni):
    cni("ADD", "blue")
    before = devices(switch)
    cni("ADD")
    assert cni("DEL", path="") is None
    assert devices(switch) == before and len(leases(switch)) == 2


def test_a_new_holder_of_an_address_is_reached_at_once(switch, cni):
    switch.run("""
        lbcctl attach lbc0 netns blue name eth0 \
            address 10.77.0.9/24 address fd77::9/64
        ip netns exec red sysctl net.ipv6.conf.{all,default}.disable_ipv6=1""")
    remember_wrongly(switch, "blue", "10.77.0.2", "fd77::2")
    mac = cni("ADD")["interfaces"][0]["mac"]
    await_neighbours(switch, "blue", mac, "10.77.0.2", "fd77::2")
    assert "brd 10.77.0.255" in switch.run("ip -n red address")


def test_a_result_of_version_1_1_has_more_to_say(switch, cni):
    """No IPAM plugin of Debian's gives such routes, so a script does."""
    routes = [{"dst": "10.8.0.0/16", "mtu": 1400, "advmss": 1300,
               "priority": 7, "table": 1000},
              {"dst": "10.9.0.0/16", "scope": 253}]
    lease = {**NEW, "routes": routes,
             "ips": [{"address": "10.7.0.2/24", "gateway": "10.7.0.1"}]}
    switch.run(f"""
        printf '#!/bin/sh\\ncat %s\\n' $PWD/lease >fixed
        chmod +x fixed
        echo '{json.dumps(lease)}' >lease""")
    result = cni("ADD", ipam={"type": "fixed"}, mtu=9000, **NEW)
    assert result["cniVersion"] == "1.1.0" and result["routes"] == routes
    assert result["interfaces"][0]["mtu"] == 9000
    table = switch.run("ip -n red route show table all")
    assert ("10.8.0.0/16 via 10.7.0.1 dev eth0 table 1000 metric 7 mtu 1400 "
            "advmss 1300") in table
    assert "10.9.0.0/16 dev eth0 scope link" in table


def test_status_says_whether_add_would_find_a_port(switch, cni):
    switch.run("lbcctl set lbc0 ports 2")
    before = devices(switch)
    assert cni("STATUS", **NEW) is None
    assert devices(switch) == before
    for change, keys, cause in [
        ("lbcctl attach lbc0 netns red", {"port": 0}, "port 0 of lbc0 is in"),
        ("lbcctl attach lbc0 netns .; ip link set lbc0p1 down", {},
         "all 2 ports"),
        ("lbcctl del lbc0", {}, "no switch 'lbc0'"),
        ("rmmod lbc", {}, "modprobe lbc"),
    ]:
        switch.run(change)
        error = cni("STATUS", **NEW, **keys)
        assert error["code"] == 50 and cause in error["msg"]


def test_gc_frees_only_the_networks_stale_ports(switch, cni):
    def collect(*valid, **keys):
        assert cni("GC", **NEW, **keys, **{"cni.dev/valid-attachments": [
            {"containerID": netns, "ifname": ifname}
            for netns, ifname in valid] or None}) is None
        return [port["port"] for port in devices(switch) if port["up"]]

    result = cni("ADD", **NEW)
    cni("ADD", "blue", **NEW)
    cni("ADD", "red", "eth1", ipam={}, **NEW)
    cni("ADD", "blue", "eth1", name="net2", ipam={}, **NEW)
    switch.run("lbcctl attach lbc0 netns blue")
    assert len(leases(switch)) == 4

    assert collect(("red", "eth0"), ("gone", "eth0")) == [0, 3, 4]
    assert len(leases(switch)) == 2
    assert cni("CHECK", prevResult=result, **NEW) is None
    assert collect(ipam={}) == [3, 4]


def test_a_trunks_port_is_passed_over(switch, cni):
    switch.run(TRUNK_AT_PORT_0)
    assert "is a trunk to lbc1:1" in cni("ADD", port=0)["msg"]
    assert "code" not in cni("ADD")
    assert [port["port"] for port in devices(switch) if port["up"]] == [1]
