# SPDX-License-Identifier: GPL-2.0
"""Dumps that take many batches, and notifications."""


def test_interrupted_dumps_say_so(guest):
    calm, flooded, ports, fdb, gone = guest.jsons("""
        # in_dump DUMP COMMAND: run a command after the dump's first batch.
        in_dump() {
            : >paused
            {
                until_ok test -s paused
                eval "$2" >/dev/null
            } | nl-probe -w $1 lbc0 2>paused
        }
        load ports=36
        lbcctl set lbc0 fdb_size 300
        hosts 0 1
        on 0 frames-send -s random -n 300 eth0 >/dev/null
        settle
        in_dump fdb true
        in_dump fdb "on 0 frames-send -s random -f 1 -n 50 eth0; settle"
        in_dump ports "lbcctl detach lbc0 port 35"
        in_dump fdb "announce 1; settle"
        in_dump ports "lbcctl del lbc0" """)
    assert (calm["messages"], calm["interrupted"]) == (300, False)
    assert flooded == calm
    assert (ports["messages"], ports["interrupted"]) == (36, True)
    assert (fdb["messages"], fdb["interrupted"]) == (301, True)
    assert gone["error"] == "ENODEV"


def test_changes_are_announced(guest):
    events = guest.jsons("""
        load ports=2
        : >events
        lbcctl -j monitor >>events &
        until_ok eval 'lbcctl set lbc0 tick_us 9; test -s events'
        lbcctl add next ports 2
        lbcctl set next cell 99
        ip link set nextp1 name renamed
        lbcctl del next
        until_ok grep -q switch_del events
        cat events""")
    new, change, port, gone = [e for e in events if e["name"] == "next"]
    assert (new["event"], new["cell"]) == ("switch_new", 256)
    assert (change["event"], change["cell"]) == ("switch_change", 99)
    assert (port["event"], port["port"], port["ifname"]) == (
        "port_change", 1, "renamed")
    assert gone["event"] == "switch_del"
