# SPDX-License-Identifier: GPL-2.0
"""What several of the tests share."""

import re
from contextlib import contextmanager

from image import TOP, output

MOUNT_CGROUPS = ("mountpoint -q /sys/fs/cgroup || "
                 "mount -t cgroup2 none /sys/fs/cgroup")
TRUNK_AT_PORT_0 = "lbcctl add lbc1 ports 2; lbcctl set lbc0 port 0 peer lbc1:1"


def manual(page, heading, language="sh"):
    """The code under a heading of the manual, so that tests run what it says.
    """
    text = (TOP / "Documentation" / page).read_text()
    section = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    blocks = re.findall(rf"^```{language}\n(.*?)^```", section, re.M | re.S)
    assert blocks
    return "".join(blocks)


def devices(guest, name="lbc0"):
    """A switch's ports, less the ifindex, which changes when one returns."""
    ports = guest.json(f"lbcctl -j show {name}")["devices"]
    return [{key: value for key, value in port.items() if key != "ifindex"}
            for port in ports]


def addresses(guest, netns, ifname):
    """An interface's global addresses."""
    link, = guest.json(f"ip -n {netns} -j address show dev {ifname}")
    return {f"{address['local']}/{address['prefixlen']}"
            for address in link["addr_info"] if address["scope"] == "global"}


def remember_wrongly(guest, netns, *ips):
    """Have a namespace's eth0 know these addresses at a former holder's."""
    guest.run(f"ip -n {netns} -batch - <<EOF\n" + "".join(
        f"neighbour replace {ip} lladdr 02:00:00:00:de:ad dev eth0 nud stale\n"
        for ip in ips) + "EOF")


def await_neighbours(guest, netns, mac, *ips):
    """Only an announcement can end this wait, if no host sends anything."""
    guest.run(f"""
        knows() {{ [[ $(ip -n {netns} neighbour show $1) == *{mac}* ]]; }}
        for ip in {" ".join(ips)}; do until_ok knows $ip; done""")


@contextmanager
def engines(guest, release):
    """Lay the engines of a release of Debian over the guest's files, and hide
    any that the host has from elsewhere."""
    folder = output(TOP / "tests/integration/engines.sh", release)
    guest.run(f"""
        mkdir -p /run/engines/{{upper,work}}
        mount -t overlay engines /usr -o lowerdir={folder}/usr:/usr \\
            -o upperdir=/run/engines/upper,workdir=/run/engines/work
        mount -t tmpfs hidden /usr/local/bin""")
    try:
        yield
    finally:
        if guest.alive:
            guest.run("""
                reset_guest
                umount --lazy /usr
                rm -r /run/engines""")


def import_busybox(guest, engine):
    """The guest has no registry, so its one image is made on the spot."""
    guest.run(f"""
        install -D /bin/busybox rootfs/bin/busybox
        for name in ip ping sleep; do
            busybox ln -sf busybox rootfs/bin/$name
        done
        tar -cC rootfs . | {engine} import - busybox""")


def configure_podman(guest, store, more=""):
    """For a guest with no systemd, and no disk."""
    guest.run(f"""
        {MOUNT_CGROUPS}
        mkdir -p /etc/containers
        cd /etc/containers
        echo '{more}
            [engine]
            cgroup_manager = "cgroupfs"
            events_logger = "none"
            lock_type = "file"
            tmp_dir = "{store}/tmp"' >containers.conf
        echo '[storage]
            driver = "vfs"
            runroot = "{store}/run"
            graphroot = "{store}/graph"' >storage.conf
        echo '{{"default": [{{"type": "insecureAcceptAnything"}}]}}' \
            >policy.json""")
    import_busybox(guest, "podman")
