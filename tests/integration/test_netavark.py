# SPDX-License-Identifier: GPL-2.0
"""The netavark plugin, called as Podman and netavark call it."""

import json
import shlex

import pytest

from support import (TRUNK_AT_PORT_0, addresses, await_neighbours, devices,
                     remember_wrongly)

NETWORK = {
    "name": "net", "id": "1" * 64, "driver": "lbc", "internal": False,
    "ipv6_enabled": True, "dns_enabled": True, "options": {"switch": "lbc0"},
    "ipam_options": {"driver": "host-local"},
    "subnets": [{"subnet": "10.0.0.0/20", "gateway": "10.0.0.1"},
                {"subnet": "fd00::/64", "gateway": "fd00::1"}],
}


def call(guest, words, request):
    result = guest.attempt(f"$LBC_TOP/tools/netavark/lbc {words} "
                           f"<<<{shlex.quote(json.dumps(request))}")
    reply = json.loads(result.out) if result.out else None
    assert bool(result.status) == ("error" in (reply or {}))
    return reply


@pytest.fixture
def plugin(switch):
    def attach(command, netns="red", network=None, **attachment):
        return call(switch, f"{command} /run/netns/{netns}", {
            "container_id": netns, "container_name": netns,
            "port_mappings": None, "network": NETWORK | (network or {}),
            "network_options": {
                "aliases": None, "interface_name": "eth0", "static_mac": None,
                "static_ips": ["fd00::2", "10.0.9.2"], **attachment}})

    return attach


def routes(guest, netns):
    return {(route["dst"], route["gateway"], route.get("metric", 0))
            for table in guest.jsons(f"ip -n {netns} -j route; "
                                     f"ip -n {netns} -6 -j route")
            for route in table if "gateway" in route}


def test_create_checks_the_switch_and_turns_dns_off(switch):
    assert call(switch, "create", NETWORK) == NETWORK | {"dns_enabled": False}
    for options, cause in [({"switch": "lbc9"}, "no switch 'lbc9'"),
                           ({"port": "16"}, "port must be 0 to 15")]:
        reply = call(switch, "create", NETWORK | {"options": options})
        assert cause in reply["error"]
    assert "rootless Podman" in switch.attempt(
        "unshare --map-root-user --net $LBC_TOP/tools/netavark/lbc create "
        f"<<<'{json.dumps(NETWORK)}'").out


def test_setup_and_teardown(switch, plugin):
    switch.run("lbcctl attach lbc0 netns blue name eth0 "
               "address 10.0.0.1/20 address fd00::1/64")
    remember_wrongly(switch, "blue", "10.0.9.2", "fd00::2")
    before = devices(switch)
    mac = "02:00:00:00:00:04"
    network = {"options": {"mtu": "9000", "port": "9"}, "routes": [
        {"destination": "10.9.0.0/16", "gateway": "10.0.0.9", "metric": 5}]}

    status = plugin("setup", network=network, static_mac=mac,
                    options={"port": "4"})
    assert status["interfaces"] == {"eth0": {"mac_address": mac, "subnets": [
        {"ipnet": "fd00::2/64", "gateway": "fd00::1"},
        {"ipnet": "10.0.9.2/20", "gateway": "10.0.0.1"}]}}
    assert devices(switch)[4]["mtu"] == 9000
    assert addresses(switch, "red", "eth0") == {"10.0.9.2/20", "fd00::2/64"}
    assert routes(switch, "red") == {
        ("default", "10.0.0.1", 100), ("default", "fd00::1", 100),
        ("10.9.0.0/16", "10.0.0.9", 5)}
    await_neighbours(switch, "blue", mac, "10.0.9.2", "fd00::2")

    assert "already has" in plugin("setup")["error"]
    assert plugin("teardown", network={"id": "2" * 64}) is None
    assert devices(switch)[4]["up"]
    for _ in range(2):
        assert plugin("teardown", network={"options": {"a": "b"}}) is None
        assert devices(switch) == before


@pytest.mark.parametrize("network", [
    {"internal": True}, {"options": {"no_default_route": "true"}}])
def test_a_network_may_have_no_default_route(switch, plugin, network):
    assert "interfaces" in plugin("setup", network=network)
    assert not routes(switch, "red")


def test_a_failed_setup_changes_nothing(switch, plugin):
    switch.run("lbcctl set lbc0 ports 2; lbcctl attach lbc0 netns blue")
    before = devices(switch)
    far = [{"destination": "10.9.0.0/16", "gateway": "192.0.2.1"}]
    for network, cause in [
        ({"routes": far}, "route to 10.9.0.0/16"),
        ({"options": {"mtu": "1000"}}, "MTU is below 1280"),
        ({"options": {"switch": "lbc9"}}, "no switch 'lbc9'"),
    ]:
        assert cause in plugin("setup", network=network)["error"]
    assert devices(switch) == before

    switch.run("lbcctl attach lbc0 netns blue")
    assert "all 2 ports of lbc0 are in use" in plugin("setup")["error"]
    switch.run("rmmod lbc")
    assert plugin("teardown") is None


def test_a_trunks_port_is_passed_over(switch, plugin):
    switch.run(TRUNK_AT_PORT_0)
    assert "is a trunk to lbc1:1" in plugin(
        "setup", network={"options": {"port": "0"}})["error"]
    assert "error" not in plugin("setup")
    assert [port["port"] for port in devices(switch) if port["up"]] == [1]
