# SPDX-License-Identifier: GPL-2.0
"""The kernel's own netlink client, with nothing but the spec to go by."""

import yaml

from image import TOP, cached

SPEC = TOP / "Documentation/netlink/lbc.yaml"


def test_ynl_drives_every_command(guest):
    run = guest.json(f"""
        modprobe lbc ports=0
        PYTHONPATH={cached("source")}/tools/net/ynl \\
            /usr/bin/python3 "$LBC_TOP/tests/stock/ynl_client.py" {SPEC}""")
    ops = yaml.safe_load(SPEC.read_text())["operations"]["list"]
    replies = {(r["op"], r["how"]): r["reply"] for r in run["replies"]}
    assert replies.keys() == {(op["name"], how) for op in ops
                              for how in ("do", "dump") if how in op}
    assert set(run["events"]) == {op["name"] for op in ops if "notify" in op}

    (switch,) = replies["switch-get", "dump"]
    assert switch["settings"].items() >= {
        "ports": 4, "rate": 10**10, "mode": "balanced"}.items()
    stats = replies["stats-get", "do"]["stats"]
    timed = sum(bucket["frames"] for bucket in stats["latency"])
    assert stats["frames-out"] == timed > 0
    device = replies["port-get", "do"]["device"]
    assert (device["ifname"], device["up"]) == ("eth0", True)
    assert replies["port-get", "do"]["port-settings"] == {
        "rate": 10**10, "delay": 5000, "carrier": "on", "loss": 0,
        "jitter": 0, "ecn": 2**32 - 1, "ecn-max": 2**32 - 1,
        "output-size": 2**32 - 1}
    assert len(replies["port-get", "dump"]) == 4
    trunk = replies["port-get", "dump"][3]
    assert (trunk["peer"]["ifname"], trunk["peer"]["port"]) == ("lbc1", 0)
    assert [each["class"] for each in trunk["class-stats"]] == [0]
    assert replies["class-get", "do"] == replies["class-get", "dump"][1]
    assert replies["class-get", "do"]["class-settings"].items() >= {
        "dscp": 1 << 63, "pfc": "on"}.items()
    assert {q["queue"]["type"] for q in replies["queue-get", "dump"]} == {
        "voq", "vomq", "cb", "resequencer"}
    assert replies["fdb-get", "dump"][1]["fdb"]["address"] == device["address"]
