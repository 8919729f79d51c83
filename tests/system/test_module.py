# SPDX-License-Identifier: GPL-2.0
"""Loading and unloading, and making and deleting switches."""

import pytest

TRAFFIC = """
    modprobe lbc ports=4 rate=2mbit
    hosts 0 1 2
    announce 2
    for n in 0 1; do
        on $n frames-send -d "$(mac_of 2)" -n 1000000 -l 64-1514 eth0 \\
            &>/dev/null &
    done
    await input_cells 100
"""


def names(links):
    return {link["ifname"] for link in links} - {"lo"}


def test_loading_makes_lbc0_with_the_defaults(guest):
    links, switch = guest.jsons(
        "modprobe lbc; ip -json link; lbcctl -j show lbc0")
    assert names(links) == {"lbc0"} | {f"lbc0p{n}" for n in range(16)}
    assert switch.items() >= {
        "ports": 16, "rate": 10**9, "cell": 256, "mode": "ordered",
        "central": "vomq", "voq_size": 1024, "input_size": 16384,
        "vomq_pause": 128, "vomq_resume": 96, "cb_pause": 128,
        "cb_resume": 96, "fc_delay": 0, "ecn": "off"}.items()


def test_ip_link_makes_switches_with_the_parameters(guest):
    switches, links = guest.jsons("""
        modprobe lbc ports=3 rate=2.5gbit cell=128 mode=balanced
        ip link add other type lbc
        ip link add type lbc
        ip link delete lbc0
        lbcctl -j show
        ip -json link""")
    assert [(s["name"], s["ports"], s["rate"], s["cell"], s["mode"])
            for s in switches] == [
        (name, 3, 2500 * 10**6, 128, "balanced") for name in ("other", "lbc1")]
    assert switches[0]["cpu"] != switches[1]["cpu"]
    assert names(links) == {name + port for name in ("other", "lbc1")
                            for port in ("", "p0", "p1", "p2")}


def test_no_ports_makes_no_switch(guest):
    assert guest.json("modprobe lbc ports=0; lbcctl -j show") == []


def test_bad_parameters_are_refused_with_the_range(guest):
    for parameter, valid in [("ports=1025", "ports must be 2 to 1024, or 0"),
                             ("rate=401gbit", "1mbit to 400gbit"),
                             ("cell=63", "64 to 16384"),
                             ("mode=fast", "balanced, gated, oq or ethernet")]:
        guest.run(f"if modprobe lbc {parameter}; then false; fi\n"
                  "test ! -e /sys/module/lbc")
        reason, *rest = guest.new_warnings()
        assert valid in reason
        assert all("invalid for parameter" in line for line in rest)


def test_a_rate_in_bytes_gets_a_warning(guest):
    switch, = guest.json("modprobe lbc rate=1Gbps; lbcctl -j show")
    warning, = guest.new_warnings()
    assert switch["rate"] == 8 * 10**9
    assert "and so 8gbit; for bits a second, write 1gbit" in warning


def test_a_switch_that_cannot_be_made_leaves_nothing(guest):
    guest.run("modprobe lbc ports=2; ip link add takenp1 type dummy")
    before = names(guest.json("ip -json link"))
    assert "name of one of the ports" in guest.refused(
        "ip link add taken type lbc")
    assert "too long" in guest.refused("ip link add abcdefghijklmn type lbc")
    assert "not supported" in guest.refused("ip link delete lbc0p0")
    assert names(guest.json("ip -json link")) == before
    guest.run("ip link delete takenp1")


@pytest.mark.parametrize("removal", ["rmmod lbc", "ip link delete lbc0"])
def test_removal_under_traffic(guest, removal):
    outside, inside = guest.jsons(
        f"{TRAFFIC} {removal}; ip -json link; on 0 ip -json link")
    assert names(outside) == names(inside) == set()
