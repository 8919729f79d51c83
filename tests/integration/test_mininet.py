# SPDX-License-Identifier: GPL-2.0
"""Debian's Mininet, with lbc switches."""

import re
import shlex

import pytest

from image import TOP
from support import manual

# What mn cannot do from its command line.
SCRIPT = """
import json, os, sys
sys.path.insert(0, os.environ["LBC_TOP"] + "/tools/mininet")
from lbc_mininet import LbcError, LbcLink, LbcSwitch, lbc_clean_up
from mininet.link import Intf, TCLink
from mininet.net import Mininet

seen = {}
net = Mininet(switch=LbcSwitch, controller=None)
s1 = net.addSwitch("s1", rate="6.25MBps")
h1, h2 = net.addHost("h1"), net.addHost("h2")
net.addLink(h1, s1, cls=TCLink, delay="1ms")
net.addLink(h2, s1)
net.start()

def cable(switch, port):
    shown = json.loads(switch.pexec(f"lbcctl -j show {switch}")[0])
    return [shown["devices"][port][key] for key in ("rate", "delay")]

def promiscuous():
    link, = json.loads(s1.pexec("ip -j link show hw0")[0])
    return "PROMISC" in link["flags"]

h3 = net.addHost("h3")
link = net.addLink(h3, s1)
s1.attach(link.intf2)
h3.setIP("10.0.0.3/8")
seen["attached"] = h1.pexec("ping -c1 -w20 10.0.0.3")[2]
seen["show"] = json.loads(s1.pexec("lbcctl -j show s1")[0])
seen["fdb"] = s1.dpctl("fdb").split()
seen["mac"] = h3.MAC()
s1.detach(link.intf2)
seen["detached"] = h1.pexec("ping -c1 -W0.2 10.0.0.3")[2]

s1.attach(link.intf2)
s1.attach(link.intf2)
net.delLinkBetween(h3, s1)
s1.attach(net.addLink(h3, s1, cls=LbcLink, bw=2.5, delay="1ms").intf2)
seen["cables"] = [cable(s1, 2)]
net.delLinkBetween(h3, s1)
link = net.addLink(h3, s1)
s1.attach(link.intf2)
seen["cables"].append(cable(s1, 2))
h3.setIP("10.0.0.4/8", intf=link.intf1)
seen["relinked"] = h1.pexec("ping -c1 -w20 10.0.0.4")[2]

nic = Intf("hw0", node=s1)
s1.attach(nic)
seen["through_nic"] = h1.pexec("ping -c1 -w20 10.0.0.9")[2]
seen["promiscuous"] = [promiscuous()]
s1.detach(nic)
seen["promiscuous"].append(promiscuous())

s3 = net.addSwitch("s3")
trunk = net.addLink(s1, s3, cls=LbcLink, rate="5mbit", delay="2ms")
s1.attach(trunk.intf1)
s3.start([])
seen["cables"] += [cable(s1, s1.ports[trunk.intf1] - 1), cable(s3, 0)]

try:
    net.addSwitch("s2", rtae="1gbit").start([])
except LbcError as error:
    seen["error"] = str(error)
lbc_clean_up()
print(json.dumps(seen))
"""


def test_pingall_on_a_tree(guest):
    command = manual("containers.md", "Mininet").replace(
        "/usr/share/lbc", "$LBC_TOP/tools/mininet")
    log = guest.run(f"exec 2>&1\n{command}")
    assert "0% dropped (12/12 received)" in log
    assert guest.json("lbcctl -j show") == []


def test_the_manuals_script_gives_a_link_its_delay(guest):
    script = manual("containers.md", "Mininet", "python").replace(
        "/usr/share/lbc", f"{TOP}/tools/mininet")
    log = guest.run(f"/usr/bin/python3 -c {shlex.quote(script)}")
    assert float(re.search(r"time=([\d.]+) ms", log)[1]) >= 2 * 20
    assert guest.json("lbcctl -j show") == []


@pytest.mark.soak
def test_a_script_adds_and_removes_links(guest):
    """hw0 is a bridge, which filters addresses as a real NIC does."""
    seen = guest.json(f"""
        modprobe lbc
        ip netns add far
        ip -batch - <<<'link add hw0 up type bridge
            link add cable up master hw0 type veth peer name eth0 netns far'
        ip -n far -batch - <<<'link set eth0 up
            address add 10.0.0.9/8 dev eth0'
        tc qdisc add dev hw0 ingress
        /usr/bin/python3 -c {shlex.quote(SCRIPT)} 2>errors ||
            {{ cat errors >&2; false; }}
        ip link del hw0""")
    assert (seen["relinked"], seen["through_nic"]) == (0, 0)
    assert seen["cables"] == [[2500000, 1000000], [50000000, 0],
                              [5000000, 2000000], [5000000, 0]]
    assert seen["promiscuous"] == [True, False]
    assert (seen["attached"], seen["detached"]) == (0, 1)
    assert (seen["show"]["ports"], seen["show"]["rate"]) == (3, 50000000)
    assert "and so 50mbit; for bits" in guest.run("cat errors")
    assert seen["fdb"][seen["fdb"].index(seen["mac"]) + 1] == "2"
    assert "no 'rtae'" in seen["error"]
    assert [sw["name"] for sw in guest.json("lbcctl -j show")] == ["lbc0"]
