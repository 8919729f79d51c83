# SPDX-License-Identifier: GPL-2.0
"""The examples' figures. CI runs shorter forms of them than the soak does."""

import statistics
from collections import Counter

import pytest

from checks import drops
from laboratory import EXAMPLES, read_csv
from lbclab.api.run import load
from lbclab.readers.document import Document

CELLS_IN_A_FRAME = 6
# Of a port's rate: 1448 bytes of a segment, in six cells of 256.
PAYLOAD = 1448 / 1536


@pytest.mark.parametrize("congestion, frames", [
    ("dctcp", 19), pytest.param("reno", 337, marks=pytest.mark.soak)])
def test_the_queue_is_as_on_hardware(lab, soak, congestion, frames):
    result = lab.run(EXAMPLES / "dctcp.toml",
                     f"--set=flow.congestion={congestion}",
                     *["--set=duration=100ms"] * (not soak))
    queue = statistics.median(row["output_cells"] for row in result.record(0))
    assert result.run["trusted"]
    assert queue / CELLS_IN_A_FRAME == pytest.approx(frames, rel=0.15)
    assert result.summary["goodput_bps"] > 0.97 * PAYLOAD * 1e9


def test_requests_wait_behind_renos_queue_and_not_dctcps(lab):
    """Reno's queue swings between half of the port's 700 KB and all of it."""
    dctcp, reno = (row["request_p50_ns"] for row in lab.sweep(
        EXAMPLES / "buildup.toml", "duration=800ms",
        "sysctl.net.ipv4.tcp_congestion_control=dctcp,reno"))
    drain_ns = 700 * 1024 * 8
    assert dctcp < 1e6
    assert 0.5 * drain_ns < reno < drain_ns + 1e6


def test_dctcp_keeps_the_queries_of_many_servers_quick(lab):
    dctcp, reno = (row["request_mean_ns"] for row in lab.sweep(
        EXAMPLES / "queries.toml", "request.to=1-40",
        "request.congestion=dctcp,reno"))
    least_ns = 2**20 * 8 * 1538 / 1448
    assert least_ns < dctcp < 1.2 * least_ns < reno


@pytest.mark.soak
def test_flows_that_come_and_go_share_the_port(lab):
    rows = read_csv(lab.run(EXAMPLES / "convergence.toml").folder / "tcp.csv")
    for stage, flows in enumerate([1, 2, 3, 4, 5, 4, 3, 2, 1]):
        first, last = ({row["flow"]: row["bytes"] for row in rows
                        if round(row["time"] * 1000) == 300 * stage + ms}
                       for ms in (50, 290))
        shares = [last[flow] - first[flow] for flow in last]
        assert len(shares) == flows
        assert sum(shares) * 8 / 0.24 == pytest.approx(941.5e6, rel=0.01)
        assert sum(shares) ** 2 > 0.9 * flows * sum(n * n for n in shares)


def test_incast_collapses_unless_timeouts_are_short(lab, soak):
    def goodput(senders, least_us):
        return statistics.mean(row["goodput_bps"] for row in lab.sweep(
            EXAMPLES / "incast.toml", "seed=1:5" if soak else "seed=1",
            f"flow.from=1-{senders}",
            f"sysctl.net.ipv4.tcp_rto_min_us={least_us}"))

    alone, collapsed = goodput(1, 200_000), goodput(32, 200_000)
    assert alone > 0.8e9
    assert collapsed < 0.1 * alone
    assert goodput(32, 1000) > 5 * collapsed


@pytest.mark.parametrize("congestion, published, within", [
    ("cubic", [5.9e6, 1.6e6], 0.3), ("bbr", [95e6, 85e6], 0.1)])
def test_random_loss_slows_cubic_and_not_bbr(lab, soak, congestion, published,
                                             within):
    """CUBIC's minute has only some tens of losses, and so varies more."""
    seeds = "1:5" if soak or congestion == "cubic" else "1"
    goodputs = [statistics.median(row["goodput_bps"] for row in lab.sweep(
        EXAMPLES / "loss.toml", f"seed={seeds}", f"port.0.loss={loss}",
        f"flow.congestion={congestion}")) for loss in ("0.1%", "1%")]
    assert goodputs == pytest.approx(published, rel=within)


@pytest.mark.soak
def test_no_mode_completes_flows_much_sooner_than_oq(lab):
    rows = lab.sweep(EXAMPLES / "workload.toml",
                     "switch.mode=oq,gated,balanced,ordered,paper")
    assert len({(row["flows"], row["finished"], row["bytes"])
                for row in rows}) == 1
    oq, gated, *others = (row["fct_mean_ns"] for row in rows)
    assert gated == pytest.approx(oq, rel=0.1)
    assert all(other > 0.9 * oq for other in others)


def test_64_ports_of_100_gbit_are_all_busy(lab, soak):
    result = lab.run(EXAMPLES / "permutation.toml",
                     *["--set=flow.size=1mb"] * (not soak))
    assert result.run["trusted"] and not drops(result.stats)
    assert result.summary["finished"] == 64
    for flow in result.flows:
        rate = flow["bytes"] * 8e9 / (flow["end_ns"] - flow["start_ns"])
        assert rate > 0.5 * PAYLOAD * 100e9
    # Only the whole example outlasts slow start. The flows end from 0.98 ms.
    for port in range(64 if soak else 0):
        first, *_, last = (row for row in result.record(port)
                           if 0.3e-3 <= row["time"] <= 0.95e-3)
        slots = (last["time"] - first["time"]) * 100e9 / (256 * 8)
        assert last["cells_out"] - first["cells_out"] > 0.98 * slots


def test_dctcp_shares_two_bottlenecks_as_on_hardware(lab, soak):
    flows = lab.run(EXAMPLES / "bottlenecks.toml",
                    f"--set=duration={1000 if soak else 200}ms").flows
    for name, published in ("S1", 46e6), ("S2", 475e6), ("S3", 54e6):
        rates = [row["bytes"] * 8 / (1 if soak else 0.2) for row in flows
                 if row["name"] == name]
        assert statistics.mean(rates) == pytest.approx(published, rel=0.15)


def fair_shares(paths):
    """Max-min, of cables of capacity 1, by filling the tightest first."""
    shares, room = {}, {cable: 1 for path in paths for cable in path}
    while rest := [n for n in range(len(paths)) if n not in shares]:
        users = Counter(cable for n in rest for cable in paths[n])
        tightest = min(users, key=lambda cable: room[cable] / users[cable])
        share = room[tightest] / users[tightest]
        for n in (n for n in rest if tightest in paths[n]):
            shares[n] = share
            for cable in paths[n]:
                room[cable] -= share
    return [shares[n] for n in range(len(paths))]


def test_flows_that_collide_get_the_fair_rates_of_their_paths(lab, soak):
    """In all, they do. One by one, TCP is not max-min fair: a flow that meets
    two bottlenecks gets less, and its rivals more. But each flow has a cable
    that is full, save for the acknowledgements of up to three others."""
    cores, wholes = Counter(), []
    for point in lab.sweep(EXAMPLES / "collisions.toml",
                           "seed=1:20" if soak else "seed=1:2",
                           f"duration={200 if soak else 100}ms"):
        flows = read_csv(lab.folder / "sweep" / point["folder"] / "flows.csv")
        paths = [row["path"].split(">") for row in flows]
        cables = [list(zip(path, path[1:])) for path in paths]
        fair = fair_shares(cables)
        got = [row["bytes"] * 8 / point["duration_ns"] / (1448 / 1538)
               for row in flows]
        assert 0.9 < sum(got) / sum(fair) < 1.1
        loads = Counter()
        for rate, crossed in zip(got, cables):
            loads.update(dict.fromkeys(crossed, rate))
        for crossed in cables:
            assert 1 - 3 * 90 / 1538 < max(map(loads.get, crossed)) <= 1
        cores.update(path[2] for path in paths)
        wholes.append(sum(fair) / 16)
    assert sorted(cores) == [f"core{n}" for n in range(4)]
    assert statistics.mean(wholes) == pytest.approx(
        0.61, abs=0.05 if soak else 0.2)


@pytest.mark.parametrize("delay_ms, timeouts, stall_ms", [
    (50, 1, 200), pytest.param(300, 2, 600, marks=pytest.mark.soak)])
def test_a_failed_trunk_stalls_its_flows(lab, delay_ms, timeouts, stall_ms):
    """Timeouts come after 200 ms and after 400 more. A flow that lost frames
    both ways may take one for spurious, and then needs a loss probe too."""
    result = lab.run(EXAMPLES / "failure.toml",
                     f"--set=switch.reroute_delay={delay_ms}ms")
    trunk = {round(row["time"] * 1000): row for row in result.record(5)
             if row["switch"] == "leaf0"}
    back = 800 + delay_ms
    assert 0 < trunk[100]["frames_out"] == trunk[back]["frames_out"] < (
        trunk[back + 2]["frames_out"])
    assert 0 == trunk[98]["output_drops"] < (
        trunk[100 + delay_ms]["output_drops"]) == trunk[1200]["output_drops"]
    assert set(drops(result.stats)) == {"no_carrier"}

    samples = read_csv(result.folder / "tcp.csv")
    for number, flow in enumerate(result.flows, 1):
        longest = 2 * max(Counter(row["bytes"] for row in samples
                                  if row["flow"] == number).values())
        assert (stall_ms <= longest < 2 * stall_ms if flow["timeouts"]
                else longest < 10)
    assert {flow["timeouts"] for flow in result.flows} == {0, timeouts}


def test_the_studys_networks_have_equal_hosts_and_buffers():
    study = Document.read(EXAMPLES / "study.toml")
    traffics = list(study.cases["traffic"])
    names = [name for name in study.cases if name != "traffic"]
    assert (len(names), len(traffics)) == (9, 5)
    for name, traffic in zip(names, 3 * traffics):
        network = load(study.changed({"case": name,
                                      "case.traffic": traffic})).network
        assert [(port.rate, port.delay_ns) for port in network.hosts.values()
                ] == [(100 * 10**9, 2000)] * 64
        assert sum(switch.settings.values["buffer_size"] * switch.cell
                   for switch in network.switches) == 32 << 20


@pytest.mark.soak
def test_the_studys_ring_ranks_the_networks_as_its_page_says(lab):
    points = lab.sweep(EXAMPLES / "study.toml", "case.traffic=ring",
                       "case=ordered,gated,ecmp,spray,ideal", "seed=1:2")
    ns = {row["case"]: row["collective_mean_ns_seeds"] for row in points}
    assert ns["ideal"] < ns["spray"] < ns["gated"] < 1.1 * ns["ideal"]
    assert 1.3 * ns["gated"] < ns["ecmp"] < ns["ordered"]
    assert not any(row["retransmits"] for row in points
                   if row["case"] == "gated")


@pytest.mark.soak
@pytest.mark.parametrize("name, seeds", [
    ("dctcp", "1"), ("incast", "1:5"), ("workload", "1:6"),
    ("permutation", "1")])
def test_results_do_not_depend_on_the_factor(lab, name, seeds):
    """Where frames are lost, a nanosecond decides which, so another factor
    acts like another seed. Only there are averages over seeds compared."""
    file = EXAMPLES / f"{name}.toml"
    chosen = lab.sweep(file, f"seed={seeds}", "engine=emulated")
    factor = max(row["dilation"] for row in chosen)
    larger = lab.sweep(file, f"seed={seeds}", f"dilation={4 * factor}",
                       out="larger")
    figures = {"goodput_bps": statistics.median}
    # The flows of dctcp.toml never end.
    if name != "dctcp":
        figures["fct_mean_ns"] = statistics.mean
    for key, average in figures.items():
        at_f, at_4f = (average(row[key] for row in rows)
                       for rows in (chosen, larger))
        print(f"{name} at {factor}: {key} {at_4f / at_f - 1:+.2%}")
        assert at_4f == pytest.approx(at_f, rel=0.02)
