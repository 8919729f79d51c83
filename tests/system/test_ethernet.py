# SPDX-License-Identifier: GPL-2.0
"""A port must pass for a NIC on an unmanaged switch."""

import re

import pytest

from checks import drops, in_order

SOURCE = "020000000001"

# capture N FILTER... starts tcpdump; captured prints each frame in hex.
CAPTURE = """
    capture() {
        : >log
        on "$1" timeout 240 tcpdump -Z root --immediate-mode -ni eth0 -Q in \
            -w frames "${@:2}" 2>log &
        tcpdump=$!
        until_ok grep -q listening log
    }
    captured() {
        wait $tcpdump
        tcpdump -Z root -nr frames -xx 2>/dev/null
    }
"""


def frames_of(dump):
    """The frames in the output of tcpdump -xx."""
    frames = []
    for offset, words in re.findall(r"^\s+0x(\w{4}):  ([0-9a-f ]+)$", dump,
                                    re.MULTILINE):
        if offset == "0000":
            frames.append("")
        frames[-1] += words.replace(" ", "")
    return frames


def pass_frames(guest, frames, set_up=""):
    """Send frames from host 0, and return what host 1 receives of them."""
    sends = "\n".join(f"on 0 frames-send -x {frame} eth0 >/dev/null"
                      for frame in frames)
    return frames_of(guest.run(f"""{CAPTURE}
        load ports=3
        hosts 0 1
        capture 1 -c {len(frames)} ether src 02:00:00:00:00:01
        {set_up}
        {sends}
        captured"""))


@pytest.mark.parametrize("offloads", [
    "tso on", "rx off tx off sg off gso off gro off"])
def test_ipv4_ipv6_and_dhcp(guest, offloads):
    """DHCP's checksums must be finished even with the offload on."""
    out = guest.run(f"""{CAPTURE}
        load ports=2
        IPV6=1 hosts 0 1
        head -c 100000 /dev/urandom >sent
        for n in 0 1; do
            on $n ethtool -K eth0 {offloads} >/dev/null
            on $n ip address add fd00::$((n + 1))/64 dev eth0 nodad
        done
        for to in TCP4:10.0.0.2 TCP6:[fd00::2]; do
            on 1 socat -u ${{to%%:*}}-LISTEN:99,reuseaddr CREATE:received &
            on 0 socat -u OPEN:sent $to:99,retry=100,interval=0.2
            wait $!
            cmp sent received
        done

        capture 0 -c 2 udp port 68
        on 1 dnsmasq --conf-file=/dev/null --port=0 --no-ping --user=root \\
            --leasefile-ro --pid-file= --dhcp-range=10.0.9.9,10.0.9.9,1h
        on 0 busybox udhcpc -i eth0 -f -q -n -t 20 -T 2 -s /bin/true 2>&1
        wait $tcpdump
        tcpdump -Z root -nvvr frames""")
    assert "lease of 10.0.9.9 obtained" in out
    assert out.count("udp sum ok") == 2


def test_duplicate_address_detection(guest):
    """Host 1 asks until it is answered, however late that is."""
    first, second = guest.jsons("""
        has_link_local() {
            [[ $(on $1 ip -6 -oneline address show scope link -tentative) ]]
        }
        is_decided() {
            [[ ! $(on $1 ip -6 -oneline address show tentative -dadfailed) ]]
        }
        load ports=2
        IPV6=1 hosts 0 1
        for n in 0 1; do until_ok has_link_local $n; done
        on 1 sysctl -q net.ipv6.conf.eth0.dad_transmits=60
        for n in 0 1; do
            on $n ip address add fd00::1/64 dev eth0
            until_ok is_decided $n
            on $n ip -json -6 address show eth0 | jq '.[].addr_info'
        done""")
    assert [(a["scope"], "tentative" in a) for a in first] == [
        ("global", False), ("link", False)]
    assert [(a["scope"], "dadfailed" in a) for a in second] == [
        ("global", True), ("link", False)]


def test_tagged_and_link_local_frames_pass_unchanged(guest):
    frames = [dest + SOURCE + rest.ljust(96, "5") for dest, rest in [
        ("ffffffffffff", "8100a00588b5"),           # 802.1Q, priority 5
        ("ffffffffffff", "88a800648100000588b5"),   # QinQ
        ("0180c200000e", "88cc"),                   # LLDP
        ("0180c2000002", "88090101"),               # LACP
        ("0180c2000000", "0026424203"),             # STP
    ]]
    assert pass_frames(guest, frames) == frames


def test_full_size_frames_in_stacked_vlans(guest):
    stats = guest.json("""
        load ports=2
        hosts 0 1
        for n in 0 1; do
            on $n ip -batch - <<<"
            link add link eth0 name outer up type vlan protocol 802.1ad id 100
            link add link outer name inner up type vlan id 5
            address add 10.5.0.$((n + 1))/24 dev inner"
        done
        on 0 ping -c 1 -W 30 -M do -s 1472 10.5.0.2 >/dev/null
        lbcctl -j stats lbc0""")
    assert drops(stats) == {}


def test_jumbo_frames_and_a_smaller_mtu(guest):
    big, small, stats, (link,) = guest.jsons("""
        load ports=3
        hosts 0 1 2
        for n in 0 1; do on $n ip link set eth0 mtu 9216; done
        listen 1
        listen 2
        on 0 frames-send -f 0 -l 1514 eth0 >/dev/null
        on 0 frames-send -f 1 -l 1515 eth0 >/dev/null
        on 0 frames-send -f 2 -l 9230 eth0 >/dev/null
        settle
        heard 1
        heard 2
        lbcctl -j stats lbc0
        on 2 ip -json -stats -stats link show eth0""")
    assert (in_order(big), in_order(small)) == ({0: 1, 1: 1, 2: 1}, {0: 1})
    assert drops(stats) == {"too_big": 2}
    assert link["stats64"]["rx"]["length_errors"] == 2
    assert "mtu greater" in guest.refused("on 0 ip link set eth0 mtu 9217")


def test_a_macvlan_and_a_bridge_behind_ports(guest):
    fdb = guest.json("""
        load ports=2
        ip -batch - <<<"
            netns add h0
            netns add h1
            link add link lbc0p0 name eth0 netns h0 type macvlan
            link set lbc0p0 up
            link add behind up type bridge
            link add leg up type veth peer name eth0 netns h1
            link set leg master behind
            link set lbc0p1 up master behind"
        for n in 0 1; do
            on $n ip address add 10.0.0.$((n + 1))/24 dev eth0
            on $n ip link set eth0 address 02:00:00:00:00:1$n up
        done
        until_ok on 0 ping -c 1 -W 1 10.0.0.2
        lbcctl -j fdb lbc0
        ip link delete behind
        ip link delete leg""")
    assert {entry["address"]: entry["port"] for entry in fdb}.items() >= {
        "02:00:00:00:00:10": 0, "02:00:00:00:00:11": 1}.items()


def test_qdiscs_on_a_port(guest):
    guest.run("load ports=2; hosts 0 1")
    for qdisc, least_ms in [("fq", 0), ("fq_codel", 0),
                            ("netem delay 300ms", 300)]:
        out = guest.run(f"""
            on 0 tc qdisc replace dev eth0 root {qdisc}
            on 0 ping -c 2 -i 0.2 -w 30 10.0.0.2
            on 0 tc -s qdisc show dev eth0""")
        assert float(re.search(r"mdev = ([\d.]+)", out)[1]) >= least_ms
        assert int(re.search(r"bytes (\d+) pkt", out)[1]) >= 2


@pytest.mark.parametrize("network", ["hosts 0 1", """
    lbcctl add lbc1 ports 2
    lbcctl set lbc0 port 1 peer lbc1:0
    hosts 0
    SWITCH=lbc1 hosts 1"""], ids=["one switch", "a trunk"])
def test_nothing_of_the_senders_state_arrives(guest, network):
    """TCP under fq sends with a monotonic timestamp, which reads as 1970."""
    out = guest.run(CAPTURE + "\nload ports=2\n" + network + """
        on 0 tc qdisc replace dev eth0 root fq
        on 0 nft -f - <<<'table ip out {
            chain out {
                type filter hook output priority 0
                ct mark set 7 meta mark set 7 meta priority set 1:2
            }
        }'
        on 1 nft -f - <<<'table ip early {
            chain early {
                type filter hook prerouting priority -400
                meta mark 0 meta priority none ct state invalid counter accept
                counter comment "leaked"
            }
        }'
        capture 1 -c 1 tcp
        on 0 socat -u /dev/null TCP:10.0.0.2:99 2>/dev/null || true
        wait $tcpdump
        tcpdump -Z root -ttnr frames 2>/dev/null
        date +now=%s
        on 1 nft list ruleset""")
    clean, leaked = map(int, re.findall(r"counter packets (\d+)", out))
    assert clean and not leaked
    now = int(re.search(r"now=(\d+)", out)[1])
    assert abs(float(out.split()[0]) - now) < 60


def ipv4(ecn, tag=""):
    header = f"45{ecn:02x}00140000000040fd{{}}0a0000010a000009"
    words = re.findall("....", header.format("0000"))
    total = sum(int(word, 16) for word in words)
    checksum = ~(total + (total >> 16)) & 0xffff
    return f"ffffffffffff{SOURCE}{tag}0800" + header.format(f"{checksum:04x}")


def ipv6(ecn):
    return f"ffffffffffff{SOURCE}86dd60{ecn:x}0000000003b40" + "11" * 32


def test_ecn_marks_only_capable_packets(guest):
    """Port 2 keeps cells queued for port 1, so every frame finds some."""
    congest = """
        hosts 2
        lbcctl set lbc0 ecn 0 rate 1mbit cell 2048
        announce 1
        on 2 frames-send -d "$(mac_of 1)" -n 100000 eth0 &>/dev/null &
        await port 2 frames_queued 2"""
    vlan = "81000005"
    unchanged = [ipv4(0), ipv4(3), ipv6(0), ipv4(2)[:-2],
                 f"ffffffffffff{SOURCE}88b545" + "02" * 39]
    sent = [ipv4(1), ipv4(2), ipv4(2, vlan), ipv6(2)]
    marked = [ipv4(3), ipv4(3), ipv4(3, vlan), ipv6(3)]
    assert pass_frames(guest, sent + unchanged, congest) == marked + unchanged
    assert guest.json("lbcctl -j stats lbc0 port 1")["ecn_marks"] == 4


def test_ip_and_ethtool_tell_the_truth(guest):
    (sender,), (receiver,), port = guest.jsons("""
        load ports=2 rate=25gbit
        hosts 0 1
        on 0 frames-send -n 10 -l 1000 eth0 >/dev/null
        settle
        for n in 0 1; do on $n ip -json -stats link show eth0; done
        lbcctl -j stats lbc0 port 1""")
    for counts in (sender["stats64"]["tx"], receiver["stats64"]["rx"]):
        assert (counts["packets"], counts["bytes"]) == (10, 10000)

    out = guest.run("for x in '' -i -k; do on 1 ethtool $x eth0; done")
    for line in ["Speed: 25000Mb/s", "Duplex: Full", "Link detected: yes",
                 "driver: lbc", "bus-info: lbc0:1", "scatter-gather: on",
                 "tx-checksumming: on", "generic-receive-offload: on",
                 "tcp-segmentation-offload: off"]:
        assert line in out

    expected = {name: value for name, value in port.items()
                if isinstance(value, int)
                and not re.fullmatch(r"port|latency_(p\d+|max)_ns", name)}
    expected |= {f"drops_{name}": n for name, n in port["drops"].items()}
    shown = re.findall(r"(\w+): (\d+)", guest.run("on 1 ethtool -S eth0"))
    assert {name: int(value) for name, value in shown} == expected


def test_tcpdump_on_the_switch_sees_each_delivery(guest):
    flood = f"ffffffffffff{SOURCE}8100000588b5" + "42" * 50
    reply = f"{SOURCE}02000000000288b6"
    dump = guest.run(f"""{CAPTURE}
        load ports=3
        hosts 0 1 2
        : >log
        timeout 240 tcpdump -Z root -ni lbc0 -c 3 -w frames 2>log &
        tcpdump=$!
        until_ok grep -q listening log
        on 0 frames-send -x {flood} eth0 >/dev/null
        settle
        on 1 frames-send -x {reply} eth0 >/dev/null
        captured""")
    assert frames_of(dump) == [flood, flood, reply]
