# SPDX-License-Identifier: GPL-2.0
"""The settings of cables, buffers and ports, as far as no clock decides."""

from checks import drops, in_order
from wiring import grown, lost, wired


def test_bad_values_are_refused_with_the_cause_and_change_nothing(guest):
    """Each request also has a good value, which must not be taken."""
    switch = {
        "delay 100000001": "delay must be 0 to 100ms",
        "output_size 0": "output_size must be 1 to",
        "buffer_size 0": "buffer_size must be 1 to",
        "buffer_size 9 buffer_alpha 3": "a power of two",
        "buffer_alpha 128": "buffer_alpha needs a buffer_size",
        "ecn_max 9": "ecn_max needs ecn",
        "ecn 10 ecn_max 9": "ecn_max must not be below ecn",
        "ecn_percent 101": "ecn_percent must be 0 to 100",
        "overflow 2": "overflow must be drop or pause",
        "cable_memory 1048575": "cable_memory must be 1mb to 64gb",
        "rate 9999999": "a port's rate must not be above the switch's",
        "delay 0": "a port's jitter must not be above its delay",
        "ecn 1 ecn_max 4": "a port's ecn_max must not be below its ecn",
    }
    port = {
        "carrier 0 rate 999999": "rate must be 1mbit to the switch's rate",
        "carrier 0 rate 1000000001": "must not be above the switch's",
        "carrier 0 delay 100000001": "delay must be 0 to 100ms, or auto",
        "delay 5 carrier 2": "carrier must be on or off",
        "loss 1000000001": "loss must be 0 to 100%, or auto",
        "delay 5": "a port's jitter must not be above its delay",
        "ecn_max 4": "a port's ecn_max must not be below its ecn",
        "ecn 4294967295 ecn_max 9": "a port's ecn_max needs ecn",
        "output_size 0": "output_size must be 1 to 1073741824 cells, or off",
    }
    requests = "\n".join(
        [f"nl-probe set lbc0 seed 5 {words}" for words in switch]
        + [f"nl-probe set-port lbc0 port 1 {words}" for words in port])
    before, *replies, after = guest.jsons(f"""
        load ports=2
        lbcctl set lbc0 delay 1ms
        lbcctl set lbc0 port 1 rate 10mbit jitter 1ms ecn 5
        lbcctl -j show lbc0
        {requests}
        lbcctl -j show lbc0""")
    for reply, cause in zip(replies, [*switch.values(), *port.values()],
                            strict=True):
        assert reply["error"] == "EINVAL"
        assert cause in reply["text"]
    assert after == before


def test_a_container_sees_its_ports_settings_and_cannot_change_them(guest):
    before, speed, *replies, after = guest.jsons("""
        install -m 755 $(command -v nl-probe) /run
        load ports=2
        lbcctl set lbc0 port 1 rate 33mbit delay 1ms carrier off
        unshare --user --map-root-user --net sleep 600 &
        container=$!
        until_ok grep -q sleep /proc/$container/comm
        ip link set lbc0p1 netns $container up
        lbcctl -j show lbc0
        requests='/run/nl-probe set-port lbc0 port 1 carrier 1
                  /run/nl-probe set lbc0 delay 1'
        nsenter --user --net --target $container sh -ec "
            ethtool lbc0p1 | sed -n 's/.*Speed: //; s,Mb/s,,p'
            ethtool -s lbc0p1 speed 1000 2>/dev/null || true
            ip link set lbc0p1 carrier on 2>/dev/null || true
            ip link show lbc0p1 | grep -q NO-CARRIER
            $requests"
        unshare --user --map-root-user sh -c "$requests"
        lbcctl -j show lbc0""")
    assert speed == 33
    assert [reply["error"] for reply in replies] == ["EPERM"] * 4
    assert after == before


def test_a_pulled_cable_stays_out_until_it_is_put_back(guest):
    """At 1mbit, the frames for port 1 last two minutes."""
    before, after, table, *states, heard = wired(guest, """
        state() {
            echo "[$(<$1/carrier), $(<$1/speed)]"
        }
        wire "ports 2 cell 16384" 0 1
        tune port 1 rate 1mbit
        snapshot
        send 0 1 900 -l 64
        tune port 1 carrier off
        settle
        snapshot
        lbcctl -j fdb lbc0

        port=/sys/class/net/lbc0p1
        lbcctl detach lbc0 port 1
        ip link set lbc0p1 addrgenmode none up
        state $port
        ip link set lbc0p1 down
        ip link set lbc0p1 up
        state $port
        tune port 1 carrier on rate auto
        state $port

        listen 0
        frames-send -f 1 -n 3 lbc0p1 >/dev/null
        settle
        heard 0""")
    missing = 900 - grown(before, after, "frames_out")
    assert lost(before, after) == {"no_carrier": missing}
    assert grown(before, after, "output_drops", 1) == missing
    assert [entry["port"] for entry in table] == [0, 1]
    assert states == [[0, 1], [0, 1], [1, 1000]]
    assert in_order(heard) == {1: 3}


def test_changes_race_with_paused_floods_and_lose_nothing(guest):
    """Port 3's cable comes and goes, so only its own frames may be lost."""
    changes = ["port 2 rate 2mbit", "delay 3ms", "port 3 carrier off",
               "mode oq buffer_size 9", "port 3 carrier on delay 0",
               "mode gated buffer_alpha 1/4 delay 0", "port 2 rate auto"]
    steps = "".join(f"tune {change}\n" for change in changes)
    *sent, heard, stats = wired(guest, f"""
        wire "ports 4 rate 4mbit overflow pause output_size 12" 0 1 2 3
        listen 2
        for n in 0 1; do start $n all 1000000 -l 64-1514 -t 600; done
        for n in 0 1; do await port $n paused_ns 1; done
        {steps}
        tune rate 1gbit buffer_alpha off buffer_size off output_size 1000
        halt
        sent 0 1
        heard 2
        snapshot""")
    assert in_order(heard) == dict(enumerate(sent))
    assert drops(stats).keys() <= {"no_carrier", "no_port"}
    assert stats["output_drops"] == stats["ports"][3]["output_drops"]
