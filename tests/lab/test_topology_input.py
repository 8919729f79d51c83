# SPDX-License-Identifier: GPL-2.0
"""What lbclab makes of a network's description, before anything boots."""

import random
import re
from collections import Counter

import pytest

from lbclab.api.run import load
from lbclab.errors import BadInput
from lbclab.readers.document import Document

G = 10**9
FLOW = 'flow = [{ from = 0, to = 1, size = 1 }]\n'
CLOS = FLOW + """[topology]
kind = "leaf-spine"
leaves = 3
spines = 2
hosts = 2
"""
CASES = CLOS + """[case.one]
"topology.kind" = "single"
switch.mode = "gated"
[case.tree]
topology = { kind = "fat-tree", k = 4 }
"switch.core*.ecn" = 7
"""
FILE = FLOW + 'topology.file = "net.txt"\n'
NET = """5 2 4
0 4
1 0 100Gbps 0.001ms 0
2 0 100Gbps 1000ns 0.000000
4 3 25000000000.0 1us 0.001
0 4 400Gbps 5us 0
"""


def links(*pairs):
    return "".join(f'[[link]]\nfrom = "{near}"\nto = "{far}"\n'
                   for near, far in map(str.split, pairs))


def event(**keys):
    return '[[event]]\nat = "1ms"\n' + "".join(
        f'{key} = "{value}"\n' for key, value in keys.items())


def names(path):
    return [port.switch.name for port in path[1:]]


def test_a_leaf_spine(read):
    network = read(CLOS + 'uplink_rate = "4gbit"').network
    assert [(switch.name, switch.ports, switch.rate,
             switch.settings.values["mode"])
            for switch in network.switches] == [
        *((f"leaf{n}", 4, 4 * G, "ethernet") for n in range(3)),
        *((f"spine{n}", 3, 4 * G, "ethernet") for n in range(2))]
    assert [(port.switch.name, port.number, port.rate)
            for port in network.hosts.values()] == [
        (f"leaf{host // 2}", host % 2, G) for host in range(6)]
    assert [(port.switch.name, port.number, port.rate)
            for port in network.cables["leaf2-spine1"].ends] == [
        ("leaf2", 3, 4 * G), ("spine1", 2, 4 * G)]


@pytest.mark.parametrize("k", [2, 4, 6])
def test_a_fat_tree(read, k):
    network = read(FLOW + f'topology = {{ kind = "fat-tree", k = {k} }}'
                   ).network
    assert {switch.ports for switch in network.switches} == {k}
    assert Counter(network.tiers.values()) == {1: k * k / 2, 2: k * k / 2,
                                               3: k * k / 4}
    assert +Counter(len(names(network.path(0, host)))
                    for host in range(1, k**3 // 4)) == +Counter(
        {1: k // 2 - 1, 3: k * k // 4 - k // 2, 5: (k - 1) * k * k // 4})


def test_the_most_particular_setting_wins(read):
    network = read(CLOS + """
        [switch]
        rate = "10gbit"
        delay = "1us"
        ecn = 1
        [switch.leaf1]
        ecn = 3
        rate = "2gbit"
        [switch."leaf*"]
        ecn = 2
        [switch.spine1]
        delay = "7us"
        [port.5]
        rate = "25gbit"
        [[link]]
        from = "spine0"
        to = "leaf0"
        delay = "3us"
        """).network
    assert [switch.settings.values["ecn"] for switch in network.switches] == [
        2, 3, 2, 1, 1]
    assert {name: (cable.ends[0].rate // G, cable.ends[0].delay_ns // 1000)
            for name, cable in network.cables.items()} == {
        "h0": (10, 1), "h1": (10, 1), "h2": (2, 1), "h3": (2, 1),
        "h4": (10, 1), "h5": (25, 1), "leaf0-spine0": (10, 3),
        "leaf0-spine1": (10, 7), "leaf1-spine0": (2, 1),
        "leaf1-spine1": (2, 7), "leaf2-spine0": (10, 1),
        "leaf2-spine1": (10, 7)}
    assert network.round_trip_ns == [4000, 12000]


def test_links_make_any_graph(read):
    experiment = read(FLOW + links("h0 tor-a", "b h7", "1-2 b", "tor-a b",
                                   "b tor-a") + event(link="tor-a-b.2",
                                                      carrier="off"))
    assert list(experiment.network.cables) == [
        "h0", "h1", "h2", "h7", "tor-a-b", "b-tor-a.2"]
    assert [port.number for port in experiment.network.hosts.values()] == [
        0, 0, 1, 2]
    assert experiment.events[0].cable == "b-tor-a.2"


def test_a_switch_keeps_up_with_its_cables(read):
    up, down, own = ([step[:3] for step in event.steps] for event in read(
        CLOS + event(link="spine0-leaf0", rate="5gbit")
        + event(link="leaf0-spine0", rate="auto")
        + event(link="leaf0-spine0", carrier="off", ecn=5)).events)
    fast, slow = {"rate": str(5 * G)}, {"rate": str(G)}
    assert up == [("leaf0", None, fast), ("spine0", None, fast),
                  ("leaf0", 2, fast)]
    assert down == [("leaf0", 2, slow), ("leaf0", None, slow),
                    ("spine0", None, slow)]
    assert own == [("leaf0", 2, {"carrier": "off", "ecn": "5"}),
                   ("spine0", 0, {"ecn": "5"})]


def test_a_case_lies_between_the_file_and_set(read):
    def modes(text, **changes):
        network = read(text, **changes).network
        return len(network.hosts), Counter(
            (switch.settings.values["mode"], switch.settings.values["ecn"])
            for switch in network.switches)

    chosen = 'case = "one"\n' + CASES
    assert modes(CASES) == (6, {("ethernet", "off"): 5})
    assert modes(chosen) == modes(CASES, case="one") == (
        6, {("gated", "off"): 1})
    assert modes(chosen, **{"switch.mode": "oq"}) == (6, {("oq", "off"): 1})
    assert modes(chosen, case="tree") == (
        16, {("ethernet", "off"): 16, ("ethernet", 7): 4})


def test_groups_of_cases_are_chosen_apart(read):
    text = CASES + """[case.traffic.two]
        flow = [{ from = "2-3", to = 0, size = 5 }]
        [case.traffic.bad]
        flow = [{ from = 9 }]"""
    experiment = read(text, **{"case.traffic": "two", "case": "one",
                               "flow.size": "7"})
    assert len(experiment.network.switches) == 1
    assert sorted((flow.src, flow.size)
                  for flow in experiment.traffic.flows) == [(2, 7), (3, 7)]
    for name, message in [
            ("bad", ":16: case.traffic.bad.flow.1.from: there is no host 9"),
            ("too", "there is no [case.traffic.too]; did you mean 'two'")]:
        with pytest.raises(BadInput, match=re.escape(message)):
            read(text, **{"case.traffic": name})


def test_a_dictionary_has_cases_too():
    document = Document.of({"flow": [{"from": 0, "to": 1, "size": 1}],
                            "case": {"2": {"flow.size": 2}}})
    assert load(document.changed({"case": "2"})).traffic.flows[0].size == 2


def test_a_single_switch_says_what_it_leaves_out(read):
    network = read(CASES + links("leaf0 spine0", "h1 leaf0") + 'delay = "1us"'
                   '\n[switch."leaf*"]\necn = 1', case="one").network
    assert network.hosts[1].delay_ns == 1000
    assert [note.partition("so ")[2] for note in read.notes] == [
        "the [[link]] from leaf0 to spine0 is left out.",
        "[switch.leaf*] is left out."]


@pytest.mark.parametrize("data", [
    NET.encode(),
    NET.replace("5 2 4", "5 2 1 4").encode(),
    (NET + "1 4 1Gbps 1us 0\nFirst line: the nodes\n").encode(),
    NET.replace("\n", " \r\n\r\n").encode("utf-16"),
    ("# a network\n" + NET.replace("0 4\n", "0\n4\n")).encode("utf-8-sig"),
    NET.replace(" ", "\t").replace("1us", "1 \xb5s").encode(),
    NET.replace(" ", ",").replace("\n", ",,\n").encode(),
    NET.replace(" ", ";").replace("0.001\n", "1e-3\n").encode(),
])
def test_a_file_reads_alike_however_saved(read, tmp_path, data):
    (tmp_path / "net.txt").write_bytes(data)
    network = read(FILE, **{"flow.from": "3"}).network
    assert {name: (port.switch.name, port.rate, port.delay_ns,
                   port.settings.values["loss"])
            for name, cable in network.cables.items()
            for port in cable.ends[-1:]} == {
        "h1": ("s0", 100 * G, 1000, 0), "h2": ("s0", 100 * G, 1000, 0),
        "h3": ("s4", 25 * G, 1000, "0.1%"), "s0-s4": ("s4", 400 * G, 5000, 0)}


@pytest.mark.parametrize("old, new, message", [
    (NET, "", ":1: a topology begins with the numbers"),
    ("5 2 4", "5 2 5", ":6: the file is cut short: it has 4 of its 5 links"),
    ("5 2 4", "5 2 3", ":5: the network is not connected: no path leads"),
    ("5 2 4", "6 2 4", ":1: the network is not connected: h5 has none"),
    ("5 2 4", "5 3 4", ":3: the numbers of the 3 switches must follow"),
    ("5 2 4", "999 257 4", ":1: this makes 257 switches, and the limit"),
    ("5 2 4", "1027 2 4", ":1: this makes 1,025 hosts, and the limit"),
    ("0 4\n", "0 0\n", ":2: switch 0 is listed twice"),
    ("4 3", "4 1", ":5: h1 has two links, to s0 and to s4"),
    ("4 3", "2 3", ":5: h2 and h3 are both hosts"),
    ("4 3", "4 5", ":5: a node must be 0 to 4, not '5'"),
    ("400Gbps", "800Gbps", ":6: rate must be 1mbit to 400gbit"),
    ("5us", "5", ":6: cannot read the delay '5': it needs a unit"),
    ("5us", "0,005ms", ":6: cannot read the delay '0,005ms': a comma"),
    ("5us 0", "5us", ":6: a link has 5 values"),
    ("5us 0", "5us 2", ":6: on s0-s4, loss must be"),
])
def test_a_bad_file_is_refused_with_its_line(read, tmp_path, old, new,
                                             message):
    (tmp_path / "net.txt").write_text(NET.replace(old, new))
    with pytest.raises(BadInput, match=re.escape("net.txt" + message)):
        read(FILE)


@pytest.mark.parametrize("text, message", [
    (FLOW + links("h0 a", "h1 b", "a c"),
     ":5: link.2: the network is not connected: no path leads from b to a"),
    (FLOW + links("h0 a", "h1 a", "b h0"), ":8: link.3: h0 has two links"),
    (FLOW + links("h0 h1"), "h0 and h1 are both hosts"),
    (FLOW + links("a a"), "a cannot be cabled to itself"),
    (FLOW + links("a b"), "the network has no host"),
    (FLOW + links("h0 a", "h2 a"), "no host 1: the network's hosts are 0, 2"),
    (FLOW + links("0-1024 a"), "1,025 hosts, and the limit is 1,024"),
    (FLOW + links("0-1023 a", "a b"),
     ":5: link.2: a has 1,025 links, and a switch can have 1,024"),
    (FLOW + links(*(f"s{n} s{n + 1}" for n in range(256))),
     "link.256: this makes 257 switches"),
    (FLOW + links("0-1 a/b"), "link.1.to: must be a host, or a switch's name"),
    (FLOW + links("0-1 lo"), "Linux keeps that name"),
    (FLOW + links("0-1 the_top_of_rack"), "it can have 13 characters"),
    (FLOW + links("0-1 a", "a ap1"), "ap1 is the name for a port of a"),
    (CLOS + "[switch]\nports = 3", "leaf0 has 4 links, and only 3 ports"),
    (CLOS.replace("3", "255"), ":2: topology: this makes 257 switches"),
    (CLOS.replace("hosts = 2", "hosts = 999999999"), "2,999,999,997 hosts"),
    (CLOS.replace("spines = 2", ""), "topology: needs 'spines'"),
    (CLOS.replace("leaf-", "leaf"), "did you mean 'leaf-spine'"),
    (CLOS + "k = 4", ':7: topology.k: cannot go with kind = "leaf-spine"'),
    (CLOS + 'file = "a"', "topology.file: cannot go with"),
    (CLOS + 'uplink_rate = "1tbit"', ":7: topology.uplink_rate: rate must be"),
    (FLOW + "[topology]", "needs a 'kind'"),
    (FLOW + 'topology = { kind = "fat-tree", k = 5 }', "k: must be even"),
    (FLOW + 'topology = { kind = "fat-tree", k = 16 }', "320 switches"),
    (CLOS + links("leaf0 leaf1"), "no cable between leaf0 and leaf1"),
    (CLOS + links("h0 leaf1"), "no cable between h0 and leaf1"),
    (CLOS + links("leaf0 spine0") + "jitter = 1",
     ":10: link.1.jitter: on leaf0-spine0, a port's jitter must not"),
    (CLOS + links("leaf0 spine0") + "output_size = 0", ":10: link.1.output"),
    (CLOS + '[switch."spin*"]\necn = -1', ":8: switch.spin*.ecn: ecn must"),
    (CLOS + "[switch.leef0]", ":7: switch.leef0: there is no switch 'leef0'; "
     "did you mean 'leaf0'"),
    (CLOS.replace("= 1 }", "= 2000 }") + "[switch.spine0]\noutput_size = 2",
     "from spine0 on leaf0-spine0 needs 6"),
    (CLOS + "[port.6]", "no host 6: the network's hosts are 0 to 5"),
    (CLOS + event(link="leaf0-spine2", carrier="off"),
     ":9: event.1.link: there is no cable 'leaf0-spine2'; did you mean"),
    (CLOS + event(switch="lbc0", ecn=1), "there is no switch 'lbc0'"),
    (CLOS + event(link="h0", port=0, ecn=1), "cannot go with 'port'"),
    (CLOS + event(link="leaf0-h0", jitter="1us"),
     ":10: event.1.jitter: on h0, a"),
    ('case = "two"\n' + CASES, ":1: case: there is no [case.two]; the choi"),
    ('case = "one"\n' + CASES.replace("gated", "gate"),
     ":10: case.one.switch.mode: mode must be"),
    ('case = "one"\n' + CASES + "a = b", "line 14"),
    (FLOW + "[case]\nmtu = 9000", ":3: case.mtu: a case is a table"),
], ids=lambda text: text[-30:])
def test_what_is_no_network_is_refused_with_its_place(read, text, message):
    with pytest.raises(BadInput, match=re.escape(message)):
        read(text)


def walks(trunks, path, target):
    """All that visit no switch twice, each as its trunks' rates and delays."""
    if path[-1] == target:
        yield []
        return
    for ends, rate, delay in trunks:
        for there in ends - set(path) if path[-1] in ends else []:
            for rest in walks(trunks, [*path, there], target):
                yield [(rate, delay), *rest]


@pytest.mark.parametrize("seed", range(5))
def test_the_ideal_path_is_the_best_of_the_shortest(read, seed):
    draw = random.Random(seed)
    pairs = [(n, draw.randrange(n)) for n in range(1, 7)]
    pairs += [draw.sample(range(7), 2) for _ in range(6)]
    trunks = [({*pair}, draw.choice([1, 2, 8]), draw.choice([0, 50_000]))
              for pair in pairs]
    experiment = read(FLOW + 'switch.rate = "8gbit"\n' + "".join(
        links(f"s{min(ends)} s{max(ends)}")
        + f'rate = "{rate}gbit"\ndelay = "{delay}ns"\n'
        for ends, rate, delay in trunks)
        + links(*(f"h{n} s{n}" for n in range(7))))
    for dst in range(1, 7):
        every = list(walks(trunks, [0], dst))
        shortest = [[(8, 0), *walk, (8, 0)] for walk in every
                    if len(walk) == min(map(len, every))]
        for frames in 1, 1000:
            assert experiment.ideal.message_ns(0, dst, frames * 1448) == min(
                sum(1538 * 8 // rate + delay for rate, delay in walk)
                + (frames - 1) * 1538 * 8 // min(walk)[0] for walk in shortest)
