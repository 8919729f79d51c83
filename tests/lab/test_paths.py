# SPDX-License-Identifier: GPL-2.0
"""The column `path` of flows.csv, against what the cables counted."""

from collections import Counter
from itertools import pairwise

import pytest

from laboratory import read_csv

LEAF_SPINE = '''
topology = { kind = "leaf-spine", leaves = 2, spines = 2, hosts = 2 }
switch = { rate = "10gbit", delay = "1us" }
'''


def assert_the_trunks_carried_them(result):
    """Only one way has data, of which a frame has at most 1,472 bytes."""
    expected = Counter()
    for flow in result.flows:
        for hop in pairwise(flow["path"].split(">")):
            expected[hop] += flow["bytes"]
    trunks = [row for row in read_csv(result.folder / "links.csv")
              if "-" in row["link"]]
    assert len(expected) > 3
    for row in trunks:
        data = expected[row["from"], row["to"]]
        assert data <= row["bytes"] <= data + 74 * row["frames"], row


@pytest.mark.parametrize("engine", [
    "native", pytest.param("emulated", marks=pytest.mark.soak)])
def test_tcp_and_udp_flows_name_the_trunks_that_had_their_bytes(lab, engine):
    result = lab.run(f'engine = "{engine}"' + '''
        topology = { kind = "fat-tree", k = 4 }
        switch = { rate = "10gbit", delay = "1us" }
        [[flow]]
        from = "0-15"
        shift = 5
        size = "20kb"
        [[flow]]
        from = "0-15"
        shift = 1
        size = "20kb"
        protocol = "udp"
        rate = "1gbit"''')
    assert_the_trunks_carried_them(result)
    assert {flow["path"].count(">") for flow in result.flows} == {0, 2, 4}


def test_each_flow_of_a_persistent_connection_has_its_own_path(lab):
    """One spine is there at first, and the other in the end."""
    lab.write("20000 1\n", "one.txt")
    result = lab.run(LEAF_SPINE + '''
        link = [{ from = "leaf0", to = "spine1", carrier = "off" }]
        event = [{ at = "5ms", link = "leaf0-spine1", carrier = "on" },
                 { at = "5ms", link = "leaf0-spine0", carrier = "off" }]
        [[workload]]
        hosts = 0
        to = 2
        load = 0.05
        sizes = "one.txt"
        stop = "10ms"
        persistent = true''')
    assert {flow["path"] for flow in result.flows if flow["end_ns"] < 5e6} == {
        "leaf0>spine0>leaf1"}
    assert {flow["path"] for flow in result.flows
            if flow["start_ns"] > 5e6} == {"leaf0>spine1>leaf1"}


def test_a_path_that_varied_or_was_never_taken_is_empty(lab):
    result = lab.run(LEAF_SPINE + '''
        duration = "1ms"
        port.3.carrier = "off"
        flow = [{ name = "long", from = 0, to = 2, size = "100kb" },
                { name = "one frame", from = 0, to = 2, size = 1 },
                { name = "near", from = 0, to = 1, size = "100kb" },
                { name = "cut off", from = 1, to = 3, size = 1 }]''',
                     "--set=switch.balance=spray")
    paths = {flow["name"]: flow["path"] for flow in result.flows}
    assert paths.pop("one frame") in ("leaf0>spine0>leaf1",
                                      "leaf0>spine1>leaf1")
    assert paths == {"long": None, "near": "leaf0", "cut off": None}


def test_a_path_may_be_long(lab):
    names = [f"s{n}" for n in range(40)]
    result = lab.run("flow = [{ from = 0, to = 1, size = 3000 }]\n" + "".join(
        f'[[link]]\nfrom = "{one}"\nto = "{other}"\n'
        for one, other in pairwise(["h0", *names, "h1"])))
    assert result.flows[0]["path"] == ">".join(names)
