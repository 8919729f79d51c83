# SPDX-License-Identifier: GPL-2.0
"""lbcctl attach and detach."""

from support import addresses, devices


def test_attached_ports_carry_ipv4_and_ipv6_at_once(switch):
    red, blue = switch.jsons("""
        lbcctl -j attach lbc0 netns red address 10.0.0.1/24 address fd00::1/64
        nsenter --net=/run/netns/blue sleep 300 &
        until_ok test /proc/$!/ns/net -ef /run/netns/blue
        lbcctl -j attach lbc0 pid $! port 7 name eth0 \
            address 10.0.0.2/24 address fd00::2/64
        ip netns exec red ping -c1 -w20 10.0.0.2 >&2
        ip netns exec red ping -c1 -w20 fd00::2 >&2""")
    assert (red["port"], red["ifname"], red["up"]) == (0, "lbc0p0", True)
    assert (blue["port"], blue["ifname"], blue["up"]) == (7, "eth0", True)
    assert addresses(switch, "blue", "eth0") == {"10.0.0.2/24", "fd00::2/64"}
    learned = {entry["address"]: entry["port"]
               for entry in switch.json("lbcctl -j fdb lbc0")}
    assert learned == {red["address"]: 0, blue["address"]: 7}


def test_a_rootless_container_gets_a_port(switch):
    link, = switch.json("""
        unshare --map-root-user --net sleep 300 &
        until_ok grep -q sleep /proc/$!/comm
        lbcctl attach lbc0 pid $! name eth0 >&2
        nsenter --target $! --user --net ip -j link show dev eth0""")
    assert "LOWER_UP" in link["flags"]


def test_detach_restores_the_port(switch):
    before = devices(switch)
    switch.run("""
        lbcctl attach lbc0 netns /run/netns/red port 3 name eth0
        ip -n red link set eth0 mtu 9000 address 02:00:00:00:00:01
        lbcctl detach lbc0 port 3""")
    assert devices(switch) == before


def test_ports_in_use_are_passed_over(switch):
    port = switch.json("""
        ip link set lbc0p0 up
        ip link add br0 type bridge
        ip link set lbc0p1 master br0
        ip link set lbc0p2 netns blue
        lbcctl -j attach lbc0 netns red""")
    assert port["port"] == 3
    for port, cause in enumerate(["up", "bridge", "another namespace"]):
        error = switch.refused(f"lbcctl attach lbc0 netns red port {port}")
        assert "in use" in error and cause in error
    switch.run("ip link del br0")


def test_simultaneous_attaches_get_different_ports(switch):
    results = switch.jsons("""
        lbcctl set lbc0 ports 8
        for n in {1..10}; do
            lbcctl -j attach lbc0 netns red name eth$n >$n.json 2>$n.err &
        done
        wait
        cat {1..10}.json""")
    assert sorted(result["port"] for result in results) == list(range(8))
    assert len({result["ifname"] for result in results}) == 8
    errors = switch.run("cat {1..10}.err")
    assert errors.count("all 8 ports of lbc0 are in use") == 2


def test_a_failed_attach_changes_nothing(switch):
    before = devices(switch)
    for words, cause in {
        "lbc0 netns red name eth0 address 10.0.0.1/24 address 10.0.0.1/24":
            "cannot add the address 10.0.0.1/24",
        "lbc0 netns red address ff02::1/64": "cannot add the address ff02::1",
        "lbc0 netns red name lo": "already has an interface 'lo'",
        "lbc0 netns red port 16": "port must be 0 to 15",
        "lbc0 netns green": "no network namespace 'green'",
        "lbc0 netns /proc/self/ns/uts": "not a network namespace",
        "lbc0 pid 1": "the switch's own network namespace",
        "lbc0 pid 4194303": "no process 4194303",
        "lbc9 netns red": "no switch 'lbc9'",
    }.items():
        assert cause in switch.refused(f"lbcctl attach {words}")
    assert devices(switch) == before


def test_the_engine_that_runs_the_container_is_found(switch):
    """The engines are stand-ins that know the container "web" or not."""
    switch.run("""
        for netns in red blue; do
            nsenter --net=/run/netns/$netns sleep 300 &
            until_ok test /proc/$!/ns/net -ef /run/netns/$netns
            echo $! >$netns.pid
        done""")

    def attach(words="", **answers):
        script = "rm -rf engines; mkdir engines\n"
        for engine, answer in answers.items():
            script += f"""cat >engines/{engine} <<EOF
#!/bin/sh
[ "\\$*" = 'container inspect --format {{{{.State.Pid}}}} web' ] && {answer}
EOF
chmod +x engines/{engine}
"""
        return switch.attempt(script + "PATH=$PWD/engines $(type -P lbcctl) "
                              f"attach lbc0 container web {words}")

    red, blue = "echo $(<red.pid)", "echo $(<blue.pid)"
    unknown = "echo No such container >&2; exit 1"
    assert attach("name a", docker=red).status == 0
    assert attach("name b", podman=unknown, docker=red).status == 0
    assert attach("name c engine docker", podman=blue, docker=red).status == 0
    names = [link["ifname"] for link in switch.json("ip -n red -j link")]
    assert names == ["lo", "a", "b", "c"]

    assert "'engine podman'" in attach(podman=blue, docker=red).err
    assert "not running" in attach(docker="echo 0").err
    assert "docker says: No such container" in attach(docker=unknown).err
    assert "neither podman nor docker" in attach().err
