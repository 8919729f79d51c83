# SPDX-License-Identifier: GPL-2.0
"""Malformed requests to the netlink family and the link ops."""

from checks import drops

# The core's remarks on link requests that it parses leniently or half applies,
# and on a txqueuelen too large for the default qdisc.
CORE_REMARKS = ("netlink: ", "callbacks suppressed", "A link change request",
                "fallback to noqueue")


def test_netlink_fuzz(guest, soak):
    count = 1000000 if soak else 2500
    outcomes, stats = guest.jsons(f"""
        load ports=2
        hosts 0 1
        nl-probe -t new fz0 mode 5 classes 8 >&2
        nl-probe -t new fz1 >&2
        nl-fuzz 1 {count}
        on 0 ping -c 1 -W 30 10.0.0.2 >/dev/null
        lbcctl -j stats lbc0""", timeout=count / 20 + 300)
    print(outcomes)
    assert outcomes.pop("trunks_seen") and outcomes.pop("classes_seen")
    assert sum(outcomes.values()) == count
    assert outcomes["ok"] > count / 20
    assert outcomes.keys() >= {"EINVAL", "ERANGE", "ENODEV", "EEXIST"}
    assert drops(stats) == {}
    assert not [line for line in guest.new_warnings()
                if not any(word in line for word in CORE_REMARKS)]
