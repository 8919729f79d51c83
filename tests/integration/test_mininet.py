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

# Three switches in a loop, and a fourth behind a link that only tc can shape.
LOOP = """
import json, os, sys
sys.path.insert(0, os.environ["LBC_TOP"] + "/tools/mininet")
from lbc_mininet import LbcError, LbcLink, LbcSwitch
from mininet.link import TCLink
from mininet.net import Mininet

net = Mininet(switch=LbcSwitch, controller=None, autoStaticArp=True)
s1, s2, s3 = (net.addSwitch(f"s{n}", rate="100mbit") for n in (1, 2, 3))
shaped = net.addLink(s1, s2, cls=TCLink, bw=10, delay="2ms", max_queue_size=9)
net.addLink(s2, s3, cls=TCLink, bw=1000)
net.addLink(s3, s1, cls=LbcLink, delay="1ms", jitter="5us", loss=1e-6)
h1 = net.addHost("h1")
net.addLink(h1, s1)
net.addLink(net.addHost("h2"), s2)
net.start()

def ports(switch):
    return json.loads(switch.pexec(f"lbcctl -j show {switch}")[0])["devices"]

def ping(address="10.0.0.2", wait=20):
    return h1.pexec(f"ping -c1 -W{wait} {address}")[2]

seen = {"s1": ports(s1), "s2": ports(s2), "pings": [ping()]}
net.configLinkStatus("s1", "s2", "down")
seen["pings"].append(ping())
s3.cmd("ip link set s3-eth1 down")
seen["pings"].append(ping(wait=0.2))
net.configLinkStatus("s1", "s2", "up")
seen["pings"].append(ping())

shaped.intf1.config(bw=5, loss=2)
seen["shaped anew"] = ports(s2)[0]
net.delLink(shaped)
seen["parted"] = [ports(s1)[0], ports(s2)[0]]

s4, h4 = net.addSwitch("s4"), net.addHost("h4")
net.addLink(h4, s4)
h4.setIP("10.0.0.4/8")
s1.attach(net.addLink(s1, s4, cls=TCLink, bw=0.5).intf1)
s4.start([])
seen["through tc"] = ping("10.0.0.4")
link = net.addLink(s3, s4, cls=TCLink, bw=10, enable_red=True)
try:
    s3.attach(link.intf1)
    s4.attach(link.intf2)
except LbcError as error:
    seen["error"] = str(error)
net.stop()
print(json.dumps(seen))
"""


def values(port, keys):
    return [port[key] for key in keys.split()]


@pytest.mark.soak
def test_links_between_switches_are_trunks(guest):
    seen = guest.json(f"/usr/bin/python3 -c {shlex.quote(LOOP)}")
    assert guest.json("lbcctl -j show") == []
    keys = "peer rate delay output_size"
    assert values(seen["s1"][0], keys) == ["s2:0", 10**7, 2 * 10**6, 9 * 6]
    assert values(seen["s2"][0], keys) == ["s1:0", 10**7, 2 * 10**6, 9 * 6]
    assert values(seen["s2"][1], keys) == ["s3:0", 10**8, 0, "off"]
    assert values(seen["s1"][1], "peer delay jitter loss") == [
        "s3:1", 10**6, 5000, 1e-8]
    assert seen["pings"] == [0, 0, 1, 0]
    assert values(seen["shaped anew"], f"{keys} loss") == [
        "s1:0", 5 * 10**6, 0, "off", 0.02]
    assert [values(port, f"{keys} loss") for port in seen["parted"]] == 2 * [
        ["none", 10**8, 0, "off", 0]]
    assert seen["through tc"] == 0
    assert seen["error"].endswith("cannot be a trunk: only tc has enable_red")
    # Mininet puts netem under htb, which then remarks on it.
    assert not [line for line in guest.new_warnings() if "htb: " not in line]


@pytest.mark.soak
@pytest.mark.parametrize("topology, pairs", [("fat-tree,2", 2),
                                             ("fat-tree,4", 240)])
def test_pingall_on_a_fat_tree(guest, topology, pairs):
    command = manual("containers.md", "Mininet").replace(
        "/usr/share/lbc", "$LBC_TOP/tools/mininet")
    assert "fat-tree,4" in command
    log = guest.run("exec 2>&1\n" + command.replace("fat-tree,4", topology),
                    timeout=1200)
    assert f"0% dropped ({pairs}/{pairs} received)" in log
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
                              [5000000, 2000000], [5000000, 2000000]]
    assert seen["promiscuous"] == [True, False]
    assert (seen["attached"], seen["detached"]) == (0, 1)
    assert (seen["show"]["ports"], seen["show"]["rate"]) == (3, 50000000)
    assert "and so 50mbit; for bits" in guest.run("cat errors")
    assert seen["fdb"][seen["fdb"].index(seen["mac"]) + 1] == "2"
    assert "no 'rtae'" in seen["error"]
    assert [sw["name"] for sw in guest.json("lbcctl -j show")] == ["lbc0"]
