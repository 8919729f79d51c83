# SPDX-License-Identifier: GPL-2.0
"""udev replaces the MAC address of a device that says it is random."""


def test_udev_leaves_the_ports_alone(guest):
    before, after = guest.jsons("""
        modprobe lbc ports=2
        ip link add control type dummy
        ip -json link
        install -Dm 644 -t /run/udev/rules.d "$LBC_TOP"/tools/udev/*.rules
        /usr/lib/systemd/systemd-udevd --daemon 2>/dev/null
        udevadm trigger --action add --subsystem-match net --settle
        ip -json link
        ip link delete control""")
    changed = {old["ifname"] for old, new in zip(before, after, strict=True)
               if (old["ifname"], old["address"]) != (new["ifname"],
                                                      new["address"])}
    assert "control" in changed
    assert not changed & {"lbc0p0", "lbc0p1"}
    assert "NM_UNMANAGED=1" in guest.run("udevadm info /sys/class/net/lbc0p0")
