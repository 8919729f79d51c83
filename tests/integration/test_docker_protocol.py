# SPDX-License-Identifier: GPL-2.0
"""The Docker driver, called in orders that a real Docker seldom uses."""

import json

import pytest

from support import TRUNK_AT_PORT_0, devices

SOCKET = "/run/docker/plugins/lbc.sock"
DRIVER = "$LBC_TOP/tools/docker/lbc-docker --state /run/work/state"

# post METHOD JSON, and the life of the driver.
SHELL = rf"""
post() {{
    printf 'POST /NetworkDriver.%s HTTP/1.0\r\nContent-Length: %d\r\n\r\n%s' \
        $1 ${{#2}} "$2" | socat -,ignoreeof UNIX:{SOCKET} | busybox tail -n1
}}
start() {{
    "$@" {DRIVER} 2>>log &
    echo $! >pid
    until_ok socat -u /dev/null UNIX:{SOCKET}
}}
crash() {{
    kill -KILL $(<pid)
    until_ok test ! -e /proc/$(<pid)/fd/0
}}
"""


def posting(method, endpoint=None, network="net", **keys):
    request = {"NetworkID": network, "EndpointID": endpoint, **keys}
    return f"post {method} '{json.dumps(request)}'"


class Driver:
    def __init__(self, guest):
        self.guest = guest

    def run(self, *lines):
        return self.guest.jsons("\n".join([SHELL, *lines]))

    def post(self, *args, **keys):
        return self.run(posting(*args, **keys))[0]

    def join(self, endpoint, **keys):
        _, reply = self.run(posting("CreateEndpoint", endpoint, **keys),
                            posting("Join", endpoint))
        return reply

    def taken(self):
        return [port["port"] for port in devices(self.guest)
                if port["ifname"] != f"lbc0p{port['port']}"]


@pytest.fixture
def driver(switch):
    driver = Driver(switch)
    assert driver.run("start", posting(
        "CreateNetwork",
        IPv4Data=[{"Pool": f"10.{n}.0.0/24", "Gateway": f"10.{n}.0.1/24"}
                  for n in (1, 2, 3)])) == [{}]
    return driver


def test_calls_may_come_twice_or_out_of_order(driver):
    assert "no endpoint a" in driver.post("Join", "a")["Err"]
    assert "no network other" in driver.post(
        "CreateEndpoint", "a", "other")["Err"]
    assert driver.post("Leave", "a") == {}
    assert driver.post("DeleteEndpoint", "a") == {}

    joined = driver.join("a", Interface={"Address": "10.2.0.2/24"},
                         Options={"port": "5"})
    assert joined["Gateway"] == "10.2.0.1" and "GatewayIPv6" not in joined
    assert driver.post("Join", "a") == joined
    assert "port 5 of lbc0 is in use" in driver.join(
        "b", Options={"port": "5"})["Err"]
    driver.join("c")
    assert driver.taken() == [0, 5]

    assert driver.run(*2 * [posting("DeleteEndpoint", "a")]) == [{}, {}]
    assert driver.taken() == [0]
    assert driver.run(*2 * [posting("DeleteNetwork")]) == [{}, {}]
    assert driver.taken() == []
    assert driver.guest.run("ls -A state") == ""


def test_an_internal_network_has_no_gateway(driver):
    *_, joined = driver.run(
        posting("CreateNetwork", network="inner",
                Options={"com.docker.network.internal": True},
                IPv4Data=[{"Pool": "10.0.0.0/24", "Gateway": "10.0.0.1/24"}]),
        posting("CreateEndpoint", "a", "inner",
                Interface={"Address": "10.0.0.2/24"}),
        posting("Join", "a", "inner"))
    assert "Gateway" not in joined and joined["DisableGatewayService"]


@pytest.mark.parametrize("table, gateway", [("main", None), (7, "10.1.0.1")])
def test_only_the_main_tables_default_route_is_spared(driver, table, gateway):
    _, joined = driver.run(
        "ip -n red link set lo up",
        f"ip -n red route add default dev lo table {table}",
        posting("CreateEndpoint", "a", Interface={"Address": "10.1.0.2/24"}),
        posting("Join", "a", SandboxKey="/run/netns/red"))
    assert "InterfaceName" in joined and joined.get("Gateway") == gateway


def test_a_restart_frees_only_the_ports_that_came_back(driver):
    """Docker's part is played by ip. The last port is yet to be moved."""
    back, away, _, unmarked = (driver.join(name)["InterfaceName"]["SrcName"]
                               for name in "abcd")
    driver.run(f"""
        crash
        ip link set {back} address 02:00:00:00:00:01
        ip link set {away} address 02:00:00:00:00:02 netns red
        ip link set {unmarked} address 02:00:00:00:00:04 alias mine
        start""", posting("GetCapabilities"))
    assert driver.taken() == [1, 2, 3]
    driver.run(*(posting("DeleteEndpoint", name) for name in "abcd"))
    assert driver.taken() == []


def test_no_two_programs_get_the_same_port(driver):
    """Docker's ports wait where they were, down, while the others look."""
    network = {"id": "net"}
    cni = json.dumps({"cniVersion": "1.0.0", "name": "net"})
    jobs = []
    for n in range(3):
        driver.post("CreateEndpoint", f"e{n}")
        podman = json.dumps({"container_id": "c", "network": network,
                             "network_options": {"interface_name": f"pod{n}"}})
        jobs += [
            posting("Join", f"e{n}"),
            f"lbcctl attach lbc0 netns red name ctl{n}",
            f"lbcctl attach lbc0 netns . name host{n}",
            f"$LBC_TOP/tools/netavark/lbc setup /run/netns/red <<<'{podman}'",
            f"CNI_COMMAND=ADD CNI_CONTAINERID=c CNI_NETNS=/run/netns/blue "
            f"CNI_IFNAME=cni{n} $LBC_TOP/tools/cni/lbc <<<'{cni}'"]
    driver.run(*(f"{job} >&2 & jobs+=($!)" for job in jobs),
               'for job in "${jobs[@]}"; do wait $job; done')
    assert driver.taken() == list(range(len(jobs)))


def test_systemd_starts_the_driver_by_its_socket(switch):
    driver = Driver(switch)
    assert driver.run(f"""
        rm -f {SOCKET}
        start systemd-socket-activate --listen {SOCKET}""",
                      posting("CreateNetwork")) == [{}]
    switch.run(f"""
        kill $(<pid)
        until_ok test ! -e /proc/$(<pid)/fd/0
        test -S {SOCKET}""")
    assert switch.run("""
        units=$LBC_TOP/tools/docker
        cp $units/lbc-docker.socket .
        sed "s|@BINARY@|$units/lbc-docker|" $units/lbc-docker.service.in \
            >lbc-docker.service
        systemd-analyze verify --man=no --recursive-errors=no \
            ./lbc-docker.{socket,service} 2>&1""") == ""


def test_what_a_released_driver_stored_is_still_known(switch):
    driver = Driver(switch)
    joined, = driver.run(
        "cp -r $LBC_TOP/tests/released/inputs/9ad9bea/docker state", "start",
        posting("Join", "end"))
    assert (joined["Gateway"], joined["GatewayIPv6"]) == ("10.1.0.1",
                                                          "fd00::1")
    assert driver.taken() == [5] and devices(switch)[5]["mtu"] == 9000
    assert driver.post("DeleteNetwork") == {} and driver.taken() == []


def test_a_trunks_port_is_passed_over(switch, driver):
    switch.run(TRUNK_AT_PORT_0)
    assert "is a trunk to lbc1:1" in driver.join(
        "a", Options={"port": "0"})["Err"]
    driver.join("b")
    assert driver.taken() == [1]
