# SPDX-License-Identifier: GPL-2.0
"""Real containers, of Debian's Podman."""

import pytest

from support import devices, manual

# The guest has no registry, so an image is a folder that holds busybox.
RUN = "podman run --cap-add NET_RAW,NET_ADMIN"
IMAGE = "--rootfs /run/rootfs /bin/busybox"


@pytest.fixture
def podman(guest):
    guest.run(f"""
        modprobe lbc
        mountpoint -q /sys/fs/cgroup || mount -t cgroup2 none /sys/fs/cgroup
        install -D /bin/busybox /run/rootfs/bin/busybox
        install -D "$LBC_TOP/tools/cni/lbc" /usr/local/lib/cni/lbc
        install -D -t /etc/cni/net.d "$LBC_TOP/tools/examples/lbc.conflist"
        cat >/etc/cni/net.d/port3.conflist <<EOF
{manual("containers.md", "The CNI plugin", "json")}
EOF
        cat >/etc/containers/containers.conf <<EOF
{manual("containers.md", "The CNI plugin", "ini")}
[engine]
cgroup_manager = "cgroupfs"
events_logger = "none"
EOF
        cat >/etc/containers/storage.conf <<EOF
[storage]
driver = "vfs"
runroot = "/run/containers/run"
graphroot = "/run/containers/graph"
EOF""")
    yield guest
    guest.run("rm /usr/local/lib/cni/lbc")


def await_ports_home(guest):
    guest.run("""
        all_home() { [[ ! $(lbcctl -j show lbc0) =~ netnsid|eth0 ]]; }
        until_ok all_home""")


def test_a_killed_containers_port_comes_back(podman):
    before = devices(podman)
    attach = "attach lbc0 container web engine podman"
    port = podman.json(f"""
        hosts 9
        {RUN} --detach --name web --network none --pidfile $PWD/web.pid \
            {IMAGE} sleep 300 >&2
        lbcctl -j {attach} name eth0 address 10.0.0.1/16
        on 9 ping -c1 -w20 10.0.0.1 >&2
        nsenter --net --target $(<web.pid) \
            ip link set eth0 mtu 1280 address 02:00:00:00:00:01
        podman kill web >&2
        ip netns del h9""")
    assert (port["port"], port["ifname"]) == (0, "eth0")
    await_ports_home(podman)
    assert devices(podman) == before

    assert "not running" in podman.refused(f"lbcctl {attach}")
    port = podman.json("ip netns add red; lbcctl -j attach lbc0 netns red")
    assert (port["port"], port["address"]) == (0, before[0]["address"])


@pytest.mark.parametrize("network, port, mac", [
    ("lbc", 0, "02:00:00:00:00:01"), ("port3", 3, None)])
def test_a_cni_network_gives_a_container_a_port(podman, network, port, mac):
    """The first network uses our plugin, and the second host-device."""
    podman.run("""
        ip netns add peer
        lbcctl attach lbc0 netns peer port 9 address 10.77.0.200/24""")
    before = devices(podman)
    option = f"--mac-address {mac}" if mac else ""
    neighbour, = podman.json(f"""
        {RUN} --rm --network {network} {option} \
            {IMAGE} ping -c1 -w20 10.77.0.200 >&2
        ip -4 -n peer -j neighbour""")
    assert neighbour["lladdr"] == (mac or before[port]["address"])
    assert podman.json(f"lbcctl -j stats lbc0 port {port}")["frames_out"] >= 2
    assert devices(podman) == before
