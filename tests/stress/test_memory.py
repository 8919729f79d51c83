# SPDX-License-Identifier: GPL-2.0
"""Each allocation fails in turn."""

import pytest

from checks import drops, in_order

# What the core logs when one of its allocations for a netdev fails.
CORE_COMPLAINTS = ("kobject", "sysctl", "device_add", "fallback to noqueue")


@pytest.fixture
def faulty(guest):
    """Returns a function that limits failures to the allocations that have the
    module among so many of their callers.
    """
    def limit(callers):
        guest.run(f"""
            read -r _ size _ _ _ start _ < <(grep '^lbc ' /proc/modules)
            for faults in /sys/kernel/debug/fail{{slab,_page_alloc}}; do
                printf '0x%x' $((start)) >$faults/require-start
                printf '0x%x' $((start + size)) >$faults/require-end
                echo {callers} >$faults/stacktrace-depth
                echo 0 >$faults/verbose
                echo N >$faults/ignore-gfp-wait
            done""")

    guest.run("load ports=3; hosts 0 1")
    return limit


@pytest.mark.parametrize("words, undo, least", [
    ("new other ports 2", "del other", 20),
    pytest.param("set lbc0 mode 2 ports 4", "set lbc0 mode 1 ports 3", 15,
                 marks=pytest.mark.soak),
    ("set lbc0 mode 3 delay 5 buffer_size 99 overflow 1 multicast 1",
     "set lbc0 mode 1 delay 0 buffer_size 4294967295 overflow 0 multicast 0",
     10),
    ("set lbc0 mode 5 loss 5 delay 5 jitter 5",
     "set lbc0 mode 1 loss 0 delay 0 jitter 0", 3),
    ("set lbc0 mode 5 classes 2", "set lbc0 mode 1 classes 1", 4),
    ("set-port lbc0 port 2 loss 5 ecn 5 output_size 5 carrier 0",
     "set-port lbc0 port 2 loss 0 ecn 4294967294 output_size 4294967294 "
     "carrier 1", 0),
    ("reset lbc0 port 2", "reset lbc0 port 2", 2),
])
def test_a_request(guest, faulty, soak, words, undo, least):
    """The long form also fails all that the kernel allocates on our behalf."""
    faulty(32 if soak else 5)
    before, *replies, after = guest.jsons(f"""
        state() {{
            lbcctl -j show | jq 'del(.. | .ifindex?)'
        }}
        state
        for ((n = 1; ; n++)); do
            reply=$(nl-probe -f $n {words})
            echo "$reply"
            [[ $reply != *'"error": ""'* ]] || nl-probe {undo} >/dev/null
            [[ $reply == *'"failed": true'* ]] || break
        done
        state
        on 0 ping -c 1 -W 30 10.0.0.2 >/dev/null""", timeout=3000)
    errors = [reply["error"] for reply in replies]
    assert errors[-1] == ""
    assert errors.count("ENOMEM") >= least, errors
    assert set(errors) <= {"", "ENOMEM", "ENOBUFS", "EINVAL"}
    assert after == before
    assert not [line for line in guest.new_warnings()
                if not any(word in line for word in CORE_COMPLAINTS)]


def test_forwarding(guest, faulty, soak):
    """Each round floods a two-cell frame from a new address through a new
    fabric, to two hosts and a tap. It fails one allocation later than the
    round before. Netlink would allocate too, so it watches through ethtool.

    It can run only once in a guest, as failslab's count cannot be reset.
    """
    if soak:
        guest.run("lbcctl set lbc0 mode gated delay 1ms overflow pause "
                  "output_size 2")
    faulty(6)
    *rounds, one, two = guest.jsons("""
        is_through() {
            [[ $(on 0 ethtool -S eth0) == *"frames_queued: 0"* ]]
        }
        hosts 2
        listen 1
        listen 2
        tcpdump -Z root -ni lbc0 -w /dev/null 2>log &
        until_ok grep -q listening log
        faults=/sys/kernel/debug/failslab
        counted=0
        for ((n = 1; ; n++)); do
            lbcctl set lbc0 fc_delay $n
            # It fails when its count of calls is a multiple of the interval.
            echo $((counted + n)) >$faults/interval
            ((n == 1)) || counted=$((counted + n))
            echo 1 >$faults/times
            echo 100 >$faults/probability
            on 0 frames-send -f $n -s 02:00:00:00:00:$n -l 500 eth0 >/dev/null
            until_ok is_through
            received
            echo 0 >$faults/probability
            lbcctl -j stats lbc0
            (($(<$faults/times) == 0)) || break
        done
        heard 1
        heard 2""")
    last = rounds[-1]
    lost = drops(last)
    assert lost.keys() == {"no_memory"}
    assert last["memory_stalls"] and last["fdb_refused"]
    assert last["frames_in"] == 2 * len(rounds)
    assert len(in_order(one)) + len(in_order(two)) == last["frames_out"]
    assert len(rounds) in in_order(one).keys() & in_order(two).keys()


def test_a_port_whose_groups_cannot_be_kept_gets_them_all(guest, faulty):
    faulty(6)
    heard = guest.json("""
        lbcctl set lbc0 multicast members
        listen 1
        faults=/sys/kernel/debug/failslab
        echo 1 >$faults/interval
        echo -1 >$faults/times
        on 0 frames-send -f 0 -d 01:00:5e:01:02:03 eth0 >/dev/null
        settle
        echo 100 >$faults/probability
        on 1 ip maddr add 01:00:5e:01:02:03 dev eth0
        echo 0 >$faults/probability
        on 0 frames-send -f 1 -d 01:00:5e:01:02:03 eth0 >/dev/null
        on 0 frames-send -f 2 -d 01:00:5e:01:02:04 eth0 >/dev/null
        settle
        heard 1""")
    assert in_order(heard) == {1: 1, 2: 1}


def test_only_a_switchs_first_trunk_needs_memory(guest, faulty):
    """Every allocation fails, as one alone would fall back on vmalloc."""
    guest.run("""
        nl-probe -t new near ports 4
        nl-probe -t new far ports 4""")
    faulty(32)
    refused, alone, *changes = guest.jsons("""
        starved() {
            local faults=(/sys/kernel/debug/fail{slab,_page_alloc}) each

            for each in "${faults[@]}"; do
                echo 1 >$each/interval
                echo -1 >$each/times
                echo 100 >$each/probability
            done
            nl-probe set-port "$@"
            for each in "${faults[@]}"; do echo 0 >$each/probability; done
        }
        nl-probe -t set-port lbc0 port 2 peer near:0 >&2
        starved near port 1 peer far:0 delay 5
        lbcctl -j show | jq '[.[].devices[] | [.peer, .delay]] | unique'
        nl-probe -t set-port near port 1 peer far:0 >&2
        starved near port 1 peer none
        starved near port 1 peer far:0
        starved near port 2 peer far:1
        starved near port 1 carrier 0
        SWITCH=far hosts 3
        on 0 ping -c 1 -W 30 10.0.0.4 >/dev/null""")
    assert refused["error"] == "ENOMEM"
    assert alone == [["lbc0:2", 0], ["near:0", 0], ["none", 0]]
    assert [reply["error"] for reply in changes] == 4 * [""]
    # vmalloc's complaint comes with a trace. A true warning stops the guest.
    assert "vmalloc error" in guest.new_warnings()[0]
