# SPDX-License-Identifier: GPL-2.0
"""Real containers, of Debian's Docker. One daemon serves all the tests."""

import json

import pytest

from support import (MOUNT_CGROUPS, await_neighbours, configure_podman,
                     devices, engines, import_busybox, manual,
                     remember_wrongly)

# The guest's clock runs on while a busy host keeps it waiting, so no limit of
# seconds may decide a test. Docker has one for a containerd that it starts.
CONTAINERD = "/run/docker-containerd/containerd.sock"
CONTAINERD_CONFIG = f"""
version = 2
root = "/run/docker-containerd/root"
state = "/run/docker-containerd/state"
disabled_plugins = ["io.containerd.grpc.v1.cri"]
[grpc]
address = "{CONTAINERD}"
[timeouts]
"io.containerd.timeout.shim.cleanup" = "10m"
"io.containerd.timeout.shim.shutdown" = "10m"
"io.containerd.timeout.task.state" = "10m"
"""
CONFIG = {"data-root": "/run/docker-data", "storage-driver": "vfs",
          "iptables": False, "bridge": "none", "containerd": CONTAINERD,
          "shutdown-timeout": 600}
OLD_CONFIG = {"deprecated-key-path": "/run/docker-data/key.json"}

# An init would cost time, and without one only SIGKILL ends a container.
RUN = "docker run --detach --stop-signal KILL"

# The daemon is up once it answers, which is after it has restored everything.
SHELL = """
start_driver() {
    $LBC_TOP/tools/docker/lbc-docker 2>>driver.log &
    echo $! >driver.pid
    until_ok socat -u /dev/null UNIX:/run/docker/plugins/lbc.sock
}
start_containerd() {
    containerd --config containerd.toml &>containerd.log &
    echo $! >containerd.pid
    until_ok grep -q booted containerd.log || { cat containerd.log; false; }
}
start_docker() {
    DOCKER_RAMDISK=1 dockerd --config-file daemon.json &>docker.log &
    echo $! >docker.pid
    until_ok grep -q 'API listen on' docker.log || { cat docker.log; false; }
}
end() {
    kill -$1 $(<$2.pid)
    until_ok test ! -e /proc/$(<$2.pid)/fd/0
    rm -f $2.log
}
"""


@pytest.fixture(scope="module")
def daemon(booted, release):
    """The guest, with the image "busybox", and the host "peer" on port 15."""
    guest = booted()
    with engines(guest, release):
        old = "version 20." in guest.run("dockerd --version")
        guest.run(f"""{SHELL}
            echo '{json.dumps(CONFIG | (OLD_CONFIG if old else {}))}' \
                >daemon.json
            echo '{CONTAINERD_CONFIG}' >containerd.toml
            modprobe lbc
            ip netns add peer
            lbcctl attach lbc0 netns peer port 15 name eth0 \
                address 10.0.0.200/24 address fd00::200/64
            start_driver
            {MOUNT_CGROUPS}
            start_containerd
            start_docker""")
        import_busybox(guest, "docker")
        yield guest
        guest.run(f"""{SHELL}
            end TERM docker
            end TERM containerd
            findmnt -lno TARGET | grep ^/run/docker | sort -r |
                xargs -r umount --lazy || true
            rm -rf /run/docker-* /var/lib/lbc""")


@pytest.fixture
def docker(daemon):
    """A test must leave every port as it found it, through Docker alone."""
    before = devices(daemon)
    yield daemon
    assert devices(daemon) == before
    assert not daemon.new_warnings()


def inside(guest, container):
    """A container's interfaces but lo, its default routes, and Docker's view.
    """
    described, links, *tables = guest.jsons(f"""
        docker inspect {container} | tee inspected
        net="nsenter --net=$(jq -r .[0].NetworkSettings.SandboxKey inspected)"
        $net ip -j address
        $net ip -j route show default
        $net ip -6 -j route show default""")
    interfaces = {
        link["address"]: {f"{ip['local']}/{ip['prefixlen']}"
                          for ip in link["addr_info"]
                          if ip["scope"] == "global"}
        for link in links if link["ifname"] != "lo"}
    networks = described[0]["NetworkSettings"]["Networks"].values()
    assert {network["MacAddress"] for network in networks} == set(interfaces)
    return interfaces, {route["gateway"] for routes in tables
                        for route in routes}


def used(guest):
    return [port["port"] for port in devices(guest)[:15]
            if port["ifname"] != f"lbc0p{port['port']}"]


def test_the_manuals_recipe(docker):
    recipe = manual("containers.md", "Docker")
    assert "1 packets received" in docker.run(recipe)
    assert docker.json("lbcctl -j stats lbc0 port 1")["frames_out"] >= 2
    docker.run("docker rm --force web; docker network rm lab")


@pytest.mark.soak
def test_a_container_keeps_its_network(docker, soak):
    mac = "02:00:00:00:00:07"
    remember_wrongly(docker, "peer", "10.0.0.7", "fd00::7")
    docker.run(f"""
        docker network create -d lbc --ipv6 --subnet 10.0.0.0/24 \
            --subnet fd00::/64 --gateway fd00::1 dual
        {RUN} --name web --network dual --restart always --ip 10.0.0.7 \
            --ip6 fd00::7 --mac-address {mac} busybox sleep 3000""")
    await_neighbours(docker, "peer", mac, "10.0.0.7", "fd00::7")
    first = {mac: {"10.0.0.7/24", "fd00::7/64"}}
    assert inside(docker, "web") == (first, {"10.0.0.1", "fd00::1"})

    docker.run(f"""{SHELL}
        end KILL driver
        start_driver
        docker restart web
        docker network create -d lbc -o mtu=9000 --internal \
            --subnet 10.1.0.0/24 jumbo
        docker network connect --driver-opt port=4 jumbo web""")
    assert used(docker) == [0, 4]
    port = devices(docker)[4]
    assert port["mtu"] == 9000
    assert inside(docker, "web") == (
        first | {port["address"]: {"10.1.0.2/24"}}, {"10.0.0.1", "fd00::1"})
    docker.run("docker network disconnect jumbo web")
    assert used(docker) == [0]

    for signal in ["TERM", "KILL"] if soak else ["TERM"]:
        docker.run(f"{SHELL} end {signal} docker")
        assert used(docker) == ([] if signal == "TERM" else [0])
        docker.run(f"""{SHELL}
            start_docker
            for ip in 10.0.0.7 fd00::7; do
                ip netns exec peer ping -c1 -w60 $ip
            done""")
        assert used(docker) == [0]
    docker.run("docker rm --force web; docker network rm dual jumbo")


def test_connecting_leaves_the_default_route(docker):
    """Docker itself would move it to the network whose name comes first."""
    docker.run(f"""
        docker network create -d lbc --subnet 10.3.0.0/24 outside
        docker network create -d lbc --subnet 10.4.0.0/24 lab
        {RUN} --name web --network outside busybox sleep 3000""")
    assert "leave out interface_name" in docker.refused(
        "docker network connect lab web "
        "--driver-opt com.docker.network.endpoint.ifname=net0")
    docker.run("docker network connect lab web")
    interfaces, gateways = inside(docker, "web")
    assert (len(interfaces), gateways) == (2, {"10.3.0.1"})
    docker.run("docker rm --force web; docker network rm outside lab")


def test_docker_shows_why_there_is_no_port(docker):
    create = "docker network create -d lbc --subnet 10.2.0.0/24"
    assert "no switch 'lbc1'" in docker.refused(f"{create} -o switch=lbc1 net")
    docker.run(f"""
        lbcctl add lbc1 ports 2
        ip link set lbc1p0 up
        ip link set lbc1p1 up
        {create} -o switch=lbc1 net
        docker create --name web --network net busybox sleep 0""")
    assert "all 2 ports of lbc1 are in use" in docker.refused(
        "docker start web")
    assert "no switch 'lbc1'" in docker.refused(
        "lbcctl del lbc1; docker start web")
    docker.run("docker rm web; docker network rm net")


@pytest.mark.soak
def test_attach_finds_a_container_of_dockers(docker):
    """Docker disables IPv6 in a container with no network."""
    attach = "lbcctl attach lbc0 container web"
    assert "docker says" in docker.refused(f"{attach} engine docker")
    docker.run(f"""
        {RUN} --name web --network none busybox sleep 3000
        {attach} address fd00::3/64
        ip netns exec peer ping -c1 -w20 fd00::3""")

    configure_podman(docker, "/run/docker-data/podman")
    assert "Podman and Docker both run one" in docker.refused(f"""
        podman run --detach --name web --network none busybox sleep 3000
        {attach}""")
    docker.run("""
        podman rm --force --time 0 web
        docker kill web
        until_ok ip link show lbc0p0""")
    assert "not running" in docker.refused(f"{attach} engine docker")
    docker.run("docker rm web")


@pytest.mark.soak
def test_the_manuals_compose_file(docker):
    docker.run(f"""cat >compose.yaml <<'EOF'
{manual("containers.md", "Docker", "yaml")}EOF
        docker-compose up --detach
        ip netns exec peer ping -c1 -w20 10.0.0.10""")
    assert used(docker) == [0]
    docker.run("docker-compose down --timeout 0")
