# SPDX-License-Identifier: GPL-2.0
"""TCP across several switches: its time, its counters, and its paths."""

import pytest

from laboratory import measured, read_csv

# Hosts 0 to 3 have four ways to hosts 4 to 7, each as fast as a host.
CLOS = """
topology = { kind = "leaf-spine", leaves = 2, spines = 4, hosts = 4 }
switch = { rate = "1gbit", delay = "5us", flowlet_gap = "500us" }
"""
LONGER = 'link = [{ from = "leaf0", to = "spine0", delay = "200us" }]\n'
SLOWER = 'link = [{ from = "leaf0", to = "spine0", rate = "100mbit" }]\n'
ONE_FLOW = 'flow = [{ from = 0, to = 4, size = "2mb" }]\n'


def lasted(row):
    return row["end_ns"] - row["start_ns"]


def links(result):
    return {(row["from"], row["to"]): row
            for row in read_csv(result.folder / "links.csv")}


def uplinks(result, column):
    rows = links(result)
    return [rows["leaf0", f"spine{n}"][column] for n in range(4)]


def balanced(lab, text, balance):
    result = lab.run(text, f"--set=switch.balance={balance}", out=balance)
    assert result.run["trusted"] and not result.summary["drops"]
    return result


@pytest.mark.parametrize("modes", [
    "ethernet ethernet ethernet", "oq ethernet oq",
    pytest.param("ethernet oq ethernet", marks=pytest.mark.soak),
    pytest.param("oq oq oq", marks=pytest.mark.soak)])
def test_a_lone_flow_takes_the_ideal_time_of_its_path(lab, modes):
    """In a later switch that has cells, each of its three crossings may wait
    for up to two slots, of 82 ns at most, which its ideal time cannot know."""
    flows = [(src, dst, size) for src, dst in [(0, 2), (2, 0), (1, 2), (1, 0)]
             for size in (1, 1448, 5000, 14000)]
    text = '''
        link = [{ from = "h0", to = "a" },
                { from = "h1", to = "b", rate = "3gbit" },
                { from = "h2", to = "c", rate = "25gbit" },
                { from = "a", to = "b", rate = "40gbit", delay = "700ns" },
                { from = "b", to = "c", rate = "7gbit" }]
        switch.rate = "10gbit"
        '''
    for name, mode in zip("abc", modes.split()):
        text += f'switch.{name}.mode = "{mode}"\n'
    result = lab.run(text + "".join(
        f'[[flow]]\nfrom = {src}\nto = {dst}\nsize = {size}\n'
        f'start = "{100 * n}ms"\n'
        for n, (src, dst, size) in enumerate(flows)))
    assert len(result.flows) == len(flows)
    spare = 3 * 2 * 82 * modes.count("oq")
    for row in result.flows:
        assert row["ideal_ns"] <= lasted(row) <= 1.05 * row["ideal_ns"] + spare


def test_a_ring_crosses_the_far_cables_only_in_turn(lab):
    """Of the four pairs, two are far apart, and so are half of the six steps.
    """
    result = lab.run('''
        topology = { kind = "dumbbell", hosts = 2, uplink_delay = "100us" }
        switch.rate = "10gbit"
        collective = [{ kind = "ring-allreduce", hosts = "0-3", size = 4000 }]
        ''')
    row, = read_csv(result.folder / "collectives.csv")
    assert 300_000 < row["ideal_ns"] <= lasted(row) <= 1.01 * row["ideal_ns"]
    assert lasted(row) < 400_000


@pytest.mark.parametrize("engine", [
    "native", pytest.param("emulated", marks=pytest.mark.soak)])
def test_the_results_count_each_frame_once_at_each_switch(lab, engine):
    text = f'''
        engine = "{engine}"
        topology = {{ kind = "dumbbell", hosts = 3, uplink_rate = "500mbit" }}
        switch = {{ delay = "5us", ecn = 60, output_size = 120 }}
        sysctl."net.ipv4.tcp_congestion_control" = "dctcp"
        flow = [{{ from = "0-2", to = 5, size = "300kb" }}]
        '''
    result = lab.run(text)
    stats, rows = result.stats, links(result)
    left, right = (stats["switches"][name] for name in ("left", "right"))
    assert result.run["trusted"] and result.summary["finished"] == 3
    assert "6 hosts at 1 Gbit/s, 2 switches in mode" in result.done.stdout
    assert "3 senders lost frames at a queue" in result.run["warnings"][0]

    for each in stats, left, right:
        assert each["frames_in"] == (each["frames_out"] + each["frames_queued"]
                                     + sum(each["drops"].values()))
    for name in "frames_in", "bytes_out", "ecn_marks", "latency_sum_ns":
        assert stats[name] == left[name] + right[name]
    assert stats["timer_fires"] == left["timer_fires"] == right["timer_fires"]
    assert stats["latency_max_ns"] == left["latency_max_ns"]
    assert sum(bucket["frames"] for bucket in stats["latency"]) == (
        stats["frames_out"])
    assert [(port["port"], port["bytes_out"]) for port in stats["ports"]] == [
        (host, rows["right" if host > 2 else "left", f"h{host}"]["bytes"])
        for host in range(6)]

    trunk = rows["left", "right"]
    assert len(rows) == 14 and trunk["rate"] == 500 * 10**6
    assert trunk["drops"] == result.summary["drops"] > 0
    assert trunk["ecn_marks"] == result.summary["ecn_marks"] > 0
    assert 60 < trunk["peak_cells"] <= 120
    assert trunk["frames"] == rows["right", "h5"]["frames"] == sum(
        rows[f"h{host}", "left"]["frames"] for host in range(3)
    ) - trunk["drops"]
    last = [row for row in result.record(3) if row["switch"] == "left"][-1]
    assert last["bytes_out"] == trunk["bytes"] > 900 << 10
    assert measured(result) == measured(lab.run(text, out="again"))


def test_events_reach_trunks_and_switches_at_their_nanosecond(lab):
    """A SYN holds a cable for 784 ns, and so has left by the trunk 1,568 ns
    after its start. Three frames in turn decide a flow's time."""
    lab.write("src,dst,size,start_ns\n" + "".join(
        f"0,1,1,{n * 10**7}\n" for n in range(5)), "list.csv")
    result = lab.run('''
        topology = { kind = "dumbbell", hosts = 1 }
        trace = [{ file = "list.csv" }]
        event = [{ at = "10001567ns", link = "right-left", delay = "100us" },
                 { at = "15ms", link = "left-right", delay = 0 },
                 { at = "20001569ns", link = "left-right", delay = "100us" },
                 { at = "25ms", link = "left-right", delay = 0 },
                 { at = "25ms", switch = "*t", rate = "2gbit" },
                 { at = "35ms", switch = "left", rate = "1gbit" },
                 { at = "35ms", link = "h0", rate = "2gbit" }]''')
    plain, early, late, fast, trunk_slow = map(lasted, result.flows)
    assert (early, late) == (plain + 300_000, plain + 200_000)
    assert fast == plain / 2 < trunk_slow < plain
    assert [(event["switch"], event["link"])
            for event in result.run["events"][3:]] == [
        (None, "left-right"), ("left", None), ("right", None), ("left", None),
        (None, "h0")]


def test_ecmp_keeps_a_flow_in_order_and_spraying_does_not(lab):
    ecmp, spray = (balanced(lab, CLOS + LONGER + ONE_FLOW, balance)
                   for balance in ("ecmp", "spray"))
    assert sum(map(bool, uplinks(ecmp, "frames"))) == 1
    assert not ecmp.summary["retransmits"]
    frames = uplinks(spray, "frames")
    assert max(frames) - min(frames) <= 1
    assert spray.summary["retransmits"]


def test_a_flow_moves_only_between_its_flowlets(lab):
    def requests(interval):
        result = balanced(lab, CLOS + LONGER + f"""
            [[request]]
            from = 0
            to = 4
            size = "10kb"
            count = 100
            interval = "{interval}"
            """, "flowlet")
        assert result.summary["requests"] == 100
        return uplinks(result, "bytes")

    apart, close = requests("2ms"), requests("200us")
    # No frame was sent twice: the rest are headers and acknowledgements.
    assert min(apart) > 10 * 10240 and sum(apart) < 1.08 * 100 * 10240
    assert max(close) > 100 * 10240


def test_adaptive_builds_no_queue_at_a_slow_trunk_and_spraying_does(lab):
    """Sprayed, the flow can have only four times the slow trunk's rate. Under
    adaptive it has more, though not all: TCP takes reordering for loss."""
    spray, adaptive = (balanced(lab, CLOS + SLOWER + ONE_FLOW, balance)
                       for balance in ("spray", "adaptive"))
    frame_cells = 6
    assert max(uplinks(adaptive, "peak_cells")) <= 2 * frame_cells
    assert uplinks(spray, "peak_cells")[0] > 10 * frame_cells
    assert spray.summary["goodput_bps"] < 4 * 100e6 < (
        adaptive.summary["goodput_bps"])


@pytest.mark.soak
def test_unlike_switches_carry_jumbo_frames_through_changes(lab):
    """The trunks take their loss from the spines, and one never has carrier.
    """
    result = lab.run('''
        mtu = 9000
        topology = { kind = "leaf-spine", leaves = 2, spines = 2, hosts = 3 }
        flow = [{ from = "0-2", to = 4, size = "2mb" }]
        link = [{ from = "leaf1", to = "spine1", carrier = "off" }]
        event = [{ at = "1ms", switch = "leaf*", rate = "10gbit" },
                 { at = "2ms", link = "spine0-leaf0", rate = "5gbit" },
                 { at = "3ms", switch = "spine*", loss = "2%" },
                 { at = "4ms", switch = "*", rate = "500mbit" }]
        switch.reroute_delay = "10s"
        switch."leaf*" = { mode = "gated", overflow = "pause" }
        switch.spine0 = { mode = "paper", cell = 128, overflow = "pause" }
        ''')
    rows = links(result)
    assert {(row["bytes"], row["path"]) for row in result.flows} == {
        (2 << 20, "leaf0>spine0>leaf1")}
    assert result.summary["drops"] == result.stats["drops"]["loss"] == sum(
        row["drops"] for row in rows.values() if "-" in row["link"]) > 0
    assert not rows["leaf0", "spine1"]["frames"]


@pytest.mark.soak
def test_commands_reach_every_host_and_switch(lab):
    result = lab.run(CLOS + '''
        [[command]]
        name = "look"
        host = 0
        run = "ping -c 1 h7 && lbcctl -j show spine3"''')
    assert "1 received" in result.output("look")
    assert '"peer":"leaf1:7"' in result.output("look").replace(" ", "")


@pytest.mark.soak
def test_the_largest_network_runs(lab):
    """A file's hosts may have numbers past 1023."""
    cables = [(256 + host, host % 252) for host in range(1024)]
    cables += [(leaf, spine) for leaf in range(252)
               for spine in range(252, 256)]
    lab.write(f"1280 256 {len(cables)}\n" + " ".join(map(str, range(256)))
              + "".join(f"\n{one} {other} 10Gbps 1us 0"
                        for one, other in cables), "net.txt")
    result = lab.run('''
        topology.file = "net.txt"
        flow = [{ from = "256-1279", shift = 1, size = "20kb" }]''')
    assert result.run["trusted"] and result.summary["finished"] == 1024
    assert len(links(result)) == 2 * len(cables)
    assert (result.folder / "record.csv").read_text().count("\n") < 100_000
