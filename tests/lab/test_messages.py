# SPDX-License-Identifier: GPL-2.0
"""Requests, collectives and what follows what, against arithmetic."""

import pytest

from laboratory import read_csv
from lbclab.errors import BadInput

IDLE = 'switch = { mode = "ethernet", rate = "10gbit", delay = "1us" }\n'
ENGINES = ["native", "emulated"]


def serial_ns(size):
    """Of a message's segments on one cable, each with 90 bytes around it."""
    return (size + -(-size // 1448) * 90) * 0.8


def one_way_ns(size):
    """Two cables, and the switch stores a frame before it sends it."""
    return 2000 + serial_ns(size) + serial_ns(min(size, 1448))


def lasted(row):
    return row["end_ns"] - row["start_ns"]


@pytest.mark.parametrize("engine", ENGINES)
def test_requests_follow_each_other_on_open_connections(lab, engine):
    result = lab.run(IDLE + '''
        [[request]]
        name = "=get"
        from = 0
        to = "1-3"
        size = 200
        reply = "8kb"
        count = 20
        start = "1ms"
        [[request]]
        from = "4-5"
        to = 6
        count = 5
        interval = "300us"
        start = "100us"''', f"--set=engine={engine}")
    rows = read_csv(result.folder / "requests.csv")
    gets = [row for row in rows if row["name"] == "'=get"]
    assert len(gets) == 20 and gets[0]["start_ns"] // 1000 == 1000
    expected = one_way_ns(200) + one_way_ns(8192) + 2 * serial_ns(8192)
    for before, row in zip(gets, gets[1:]):
        assert 0 <= row["start_ns"] - before["end_ns"] < 20
        assert lasted(row) == pytest.approx(expected, rel=0.05)
    timed = [row for row in rows if row["client"] == 5]
    assert [row["start_ns"] // 1000 for row in timed] == [100, 400, 700, 1000,
                                                          1300]
    assert result.summary["requests"] == 30 and not result.flows
    assert "requests    30 ended, mean" in result.done.stdout


def test_a_requests_timeouts_are_counted(lab):
    result = lab.run(IDLE + '''
        request = [{ from = 0, to = 1, count = 3, interval = "1s" }]
        event = [{ at = "900ms", port = 1, carrier = "off" },
                 { at = "1500ms", port = 1, carrier = "on" }]''')
    first, late, last = read_csv(result.folder / "requests.csv")
    assert (first["timeouts"], last["timeouts"]) == (0, 0)
    assert late["timeouts"] > 0 and late["end_ns"] > 1500e6
    assert result.summary["timeouts"] == late["timeouts"]
    assert result.summary["retransmits"] == late["retransmits"] > 0


@pytest.mark.parametrize("outage", [0, 1, 2],
                         ids=["opening", "first round", "second round"])
def test_a_collectives_recovery_is_counted_in_its_round(lab, outage):
    """A round is a segment each way. One that is sent again arrives. A loss
    probe would come before the timeout, so there are none."""
    down_ns = [0, 10**9, 10**9 + 3500][outage]
    result = lab.run(IDLE + f'''
        collective = [{{ kind = "all-to-all", hosts = "0-1", size = 200, count = 2, start = "1s" }}]
        event = [{{ at = "{down_ns}ns", port = 1, carrier = "off" }},
                 {{ at = "{down_ns + 10**8}ns", port = 1, carrier = "on" }}]
        sysctl = {{ "net.ipv4.tcp_early_retrans" = 0 }}
        ''')  # noqa: E501
    rows = read_csv(result.folder / "collectives.csv")
    assert [(row["timeouts"], row["retransmits"]) for row in rows] == [
        (2, 2) if row["round"] == outage else (0, 0) for row in rows]
    assert result.summary["timeouts"] == result.summary["retransmits"] == 2
    assert "retransmits 2\n  timeouts    2" in result.done.stdout


@pytest.mark.parametrize("kind, steps, chunk, extra", [
    ("ring-allreduce", 14, 1 << 20, ""),
    ("ring-allreduce", 14, 1 << 20, 'connections = 3\norder = "random"'),
    ("butterfly-allreduce", 3, 8 << 20, "")])
def test_an_allreduce_takes_the_time_of_its_steps(lab, kind, steps, chunk,
                                                  extra):
    result = lab.run(IDLE + f'''
        [[collective]]
        kind = "{kind}"
        hosts = "0-7"
        size = "8mb"
        count = 2
        {extra}''')
    first, second = read_csv(result.folder / "collectives.csv")
    assert (first["round"], second["start_ns"]) == (1, first["end_ns"])
    assert first["ideal_ns"] == pytest.approx(steps * one_way_ns(chunk),
                                              rel=0.001)
    for row in (first, second):
        assert 1 <= lasted(row) / row["ideal_ns"] < 1.05
    payload = 2 * 8 * steps * chunk
    assert payload < result.stats["bytes_out"] < 1.1 * payload


def test_an_all_to_all_takes_the_time_of_a_hosts_link(lab):
    result = lab.run(IDLE + '''
        [[collective]]
        kind = "all-to-all"
        hosts = "0-3"
        size = "32mb"
        count = 2''', "--set=switch.output_size=64mb")
    for row in read_csv(result.folder / "collectives.csv"):
        assert row["ideal_ns"] == pytest.approx(one_way_ns(24 << 20), rel=1e-3)
        assert 1 <= lasted(row) / row["ideal_ns"] < 1.05


def test_after_waits_for_every_table_of_the_name(lab):
    result = lab.run(IDLE + '''
        flow = [{ name = "c", from = 5, to = 0, size = 1, after = "b" },
                { name = "a", from = "1-2", to = 0, size = "1mb" },
                { name = "a", from = 3, to = 4, stop = "3ms" },
                { name = "d", from = 6, to = 0, size = 1, after = ["a", "c"], start = "9ms" }]
        request = [{ name = "b", from = 0, to = 1, count = 2, after = "a" }]
        ''')  # noqa: E501
    flows = {(flow["name"], flow["src"]): flow for flow in result.flows}
    requests = read_csv(result.folder / "requests.csv")
    assert flows["a", 3]["end_ns"] == requests[0]["start_ns"] == 3 * 10**6
    assert flows["a", 3]["bytes"] == pytest.approx(3e6 * 1.25 * 1448 / 1538,
                                                   rel=0.02)
    assert flows["c", 5]["start_ns"] == requests[1]["end_ns"]
    assert flows["d", 6]["start_ns"] // 1000 == 9000
    assert result.summary["fct_max_ns"] < 2e6


def test_a_persistent_workload_opens_few_connections(lab):
    lab.write("1000 1\n", "one.txt")
    text = IDLE + '''
        [[workload]]
        hosts = "0-1"
        to = 2
        load = 0.005
        sizes = "one.txt"
        stop = "20ms"'''
    fresh, kept = (lab.run(text, f"--set=workload.persistent={flag}")
                   for flag in ("false", "true"))
    assert {flow["dst"] for flow in kept.flows} == {2}
    assert [flow["start_ns"] for flow in kept.flows] == [
        flow["start_ns"] for flow in fresh.flows]
    assert kept.summary["fct_p50_ns"] == pytest.approx(one_way_ns(1000), abs=2)
    assert kept.summary["slowdown_small_p50"] == 1
    assert kept.stats["frames_out"] < 0.4 * fresh.stats["frames_out"]


@pytest.mark.parametrize("engine", ENGINES)
def test_udp_has_its_rate_its_delay_and_its_loss(lab, engine):
    """The second flow offers twice what its port can send."""
    result = lab.run(IDLE + '''
        port.3 = { rate = "1gbit", output_size = 60 }
        [[flow]]
        from = 1
        to = 0
        protocol = "udp"
        rate = "80mbit"
        length = 1000
        stop = "10ms"
        [[flow]]
        from = 2
        to = 3
        protocol = "udp"
        rate = "2gbit"
        size = "2mb"''', f"--set=engine={engine}")
    slow, fast = sorted(result.flows, key=lambda flow: flow["src"])
    assert (slow["datagrams"], slow["lost"], slow["bytes"]) == (100, 0, 10**5)
    assert slow["delay_max_ns"] == pytest.approx(2000 + 2 * 1066 * 0.8, abs=9)
    assert lasted(slow) == pytest.approx(99e5 + slow["delay_max_ns"], abs=9)
    assert fast["lost"] == result.stats["drops"]["output_full"]
    assert fast["lost"] / fast["datagrams"] == pytest.approx(
        1 - 1472 / 1538 / 2, abs=0.01)
    assert result.summary["fct_mean_ns"] is None


def test_datagrams_on_long_cables_are_not_taken_for_lost(lab):
    flow, = lab.run('''
        topology = { kind = "dumbbell", hosts = 1 }
        switch.delay = "100ms"
        [[flow]]
        from = 0
        to = 1
        protocol = "udp"
        rate = "1mbit"
        size = 1''').flows
    assert (flow["lost"], flow["delay_max_ns"] // 10**6) == (0, 300)


def test_an_event_takes_effect_at_its_nanosecond(lab):
    """The SYN takes 79 ns to send, and is then on the old cable."""
    def delay_ns(at_ns):
        lab.write("src,dst,size,start_ns\n1,0,1,0\n", "list.csv")
        result = lab.run(IDLE + f'''
            trace = [{{ file = "list.csv", start = "1ms" }}]
            event = [{{ at = "{at_ns}ns", port = 1, delay = "101us" }}]''')
        assert result.run["events"] == [
            {"at_ns": at_ns, "port": 1, "set": {"delay": 101_000},
             "switch": None, "link": "h1"}]
        return lasted(result.flows[0])

    assert delay_ns(10**6 - 1) - delay_ns(10**6 + 80) == 100_000


def test_an_event_changes_a_switch_and_dscp_reaches_the_wire(lab):
    result = lab.run(IDLE + '''
        duration = "4ms"
        flow = [{ from = "1-2", to = 0, congestion = "dctcp", dscp = 46 }]
        event = [{ at = "2ms", switch = "lbc0", ecn = "30kb" }]
        record.interval = "1ms"
        [[command]]
        host = 0
        run = """tcpdump -c2 -Z root -nvi eth0 --immediate-mode \\
                 'tcp[tcpflags] & tcp-ack != 0 and src h0' | grep -o 'tos 0xb.'"""
        ''')  # noqa: E501
    marks = [row["ecn_marks"] for row in result.record("all")]
    assert marks[2] == 0 < marks[3]
    assert result.output("command1").count("tos 0xb") == 2


def test_tcp_csv_follows_each_flow_and_changes_nothing(lab):
    text = IDLE + '''
        flow = [{ from = 1, to = 0, size = "4mb" },
                { from = 2, to = 0, size = "1mb", start = "1ms" }]
        record.interval = "100us"
        port.0.output_size = 300'''
    result = lab.run(text)
    rows = read_csv(result.folder / "tcp.csv")
    for number, flow in enumerate(result.flows, 1):
        own = [row for row in rows if row["flow"] == number]
        assert [round(row["time"] * 1e4) for row in own] == list(range(
            flow["start_ns"] // 10**5 + 1, flow["end_ns"] // 10**5 + 1))
        assert own[-1]["bytes"] < flow["bytes"]
        assert 0 < own[-1]["retransmits"] <= flow["retransmits"]
        assert own[-1]["ssthresh"] and own[-1]["cwnd"] > 0
        # It includes the wait in the sender's own qdisc.
        assert all(4000 < row["rtt_ns"] < lasted(flow) for row in own)
    without = lab.run(text, "--set=record.tcp=false")
    assert (without.flows, without.stats) == (result.flows, result.stats)
    assert not (without.folder / "tcp.csv").exists()


def test_flows_that_the_duration_keeps_from_starting_are_announced(lab):
    warning, = lab.run(IDLE + '''
        duration = "100us"
        flow = [{ from = 1, to = 0, size = "1mb" },
                { from = "2-3", to = 0, size = 1, after = "flow1" }]'''
                       ).run["warnings"]
    assert "before 2 of the flows could start" in warning


def test_the_warmup_is_left_out_of_the_summary(lab):
    result = lab.run(IDLE + '''
        warmup = "5ms"
        flow = [{ from = 1, to = 0, size = "1mb" },
                { from = 2, to = 0, size = "2mb", start = "5ms" },
                { from = 3, to = 4, size = "2mb", start = "6ms" }]
        request = [{ from = 5, to = 6, count = 8, interval = "1ms" }]
        port.4.rate = "2.5gbit"''')
    assert len(result.flows) == 3
    assert [result.summary[key] for key in ("flows", "bytes", "requests")] == [
        2, 4 << 20, 3]
    assert result.summary["jain_index"] == pytest.approx(25 / 34, rel=0.01)


@pytest.mark.soak
def test_a_million_requests_and_an_all_to_all_of_128(lab):
    result = lab.run(IDLE + 'request = [{ from = "0-3", to = 4, '
                     "count = 250000 }]")
    assert result.summary["requests"] == 10**6
    result = lab.run(IDLE + 'collective = [{ kind = "all-to-all", size = '
                     '"2mb", hosts = "0-127" }]', "--set=switch.ports=128")
    assert result.summary["collectives"] == 1


FLOW = "[[flow]]\nfrom = 1\nto = 0\nsize = 1\n"


@pytest.mark.parametrize("text, message", [
    (FLOW + 'name = "a"\nafter = "b"\n' + FLOW + 'name = "b"\nafter = "a"',
     "in a circle: a after b after a|in a circle: b after a after b"),
    (FLOW + 'after = "flow1"', "circle: flow1 after flow1"),
    (FLOW + 'after = "flow2"', "no table is named 'flow2'"),
    ('duration = "1s"\n[[flow]]\nfrom = 1\nto = 0\n' + FLOW
     + 'after = "flow1"', "'flow1' never ends"),
    (FLOW + 'stop = "1s"', "cannot go with 'size'"),
    (FLOW + 'rate = "1gbit"', 'needs protocol = "udp"'),
    (FLOW + 'protocol = "udp"', "needs 'rate'"),
    (FLOW + 'protocol = "udp"\nrate = "1gbit"\nlength = 1473', "to 1472b"),
    (FLOW + "dscp = 64", "from 0 to 63"),
    ('collective = [{ hosts = "0-3", size = 1 }]', "needs 'kind'"),
    ('collective = [{ kind = "butterfly-allreduce", hosts = "0-5" }]',
     "a power of two, and these are 6"),
    ('request = [{ from = 0, to = "1-9", count = 1000000 }]',
     "19,000,000 messages, and the limit is 4,000,000"),
    (FLOW + '[[event]]\nat = "1ms"\ncarrier = "off"', "needs a 'port'"),
    (FLOW + '[[event]]\nat = "1ms"\nport = 0', "changes no setting"),
    (FLOW + '[[event]]\nat = "1ms"\nswitch = "lbc0"\nmode = "oq"',
     ":8: event.1.mode: cannot change under traffic"),
    (FLOW + '[[event]]\nat = "1ms"\nport = 0\nrate = "2gbit"',
     "not be above the switch's"),
])
def test_what_cannot_be_is_refused(read, text, message):
    with pytest.raises(BadInput, match=message):
        read(text)
