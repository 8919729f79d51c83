# SPDX-License-Identifier: GPL-2.0
"""What may be cabled together."""

import pytest


def test_a_refusal_names_its_cause_and_changes_nothing(guest):
    refusals = [
        ("set-port lbc0 port 1 peer lbc0:2", "two switches"),
        ("set-port lbc0 port 1 peer lbc1:0", "trunk already"),
        ("set-port lbc0 port 0 peer lbc1:1", "trunk already"),
        ("set-port lbc0 port 1 peer lbc1:1 delay 5", "in use"),
        ("set-port lbc0 port 1 peer lbc1:3", "number of ports"),
        ("set-port lbc0 port 1 peer lo:0", "no such switch"),
        ("set-port lbc0 port 1 peer theirs:0", "no such switch"),
        ("set-port lbc0 port 0 rate 200000000", "either switch's"),
        ("set lbc1 ports 2", "is a trunk")]
    before, *replies, after = guest.jsons(f"""
        load ports=3
        nl-probe new lbc1 ports 3 rate 100000000 >/dev/null
        ip netns add h9
        on 9 nl-probe new theirs ports 2 >/dev/null
        lbcctl set lbc0 port 0 peer lbc1:0
        lbcctl set lbc0 port 2 peer lbc1:2
        ip link set lbc1p1 up
        lbcctl -j show lbc0
        {'; '.join(f'nl-probe {words}' for words, _ in refusals)}
        lbcctl -j show lbc0""")
    for (words, cause), reply in zip(refusals, replies, strict=True):
        assert reply["error"] and cause in reply["text"], words
    assert before == after


@pytest.mark.soak
def test_at_most_256_switches_are_joined(guest):
    """Frames go from end to end of the longest chain."""
    reply = guest.json("""
        load ports=0
        for n in {0..256}; do nl-probe new s$n ports 2 >/dev/null; done
        for n in {1..255}; do lbcctl set s$((n - 1)) port 1 peer s$n:0; done
        nl-probe set-port s255 port 1 peer s256:0
        SWITCH=s0 hosts 0
        SWITCH=s255 hosts 1
        on 0 ping -c 1 -W 60 10.0.0.2 >/dev/null""", timeout=900)
    assert "at most 256" in reply["text"]
