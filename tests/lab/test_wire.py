# SPDX-License-Identifier: GPL-2.0
"""What flows find of the wire, against arithmetic that is done here."""

from math import sqrt

import pytest

from checks import drops

# Of one byte, one segment and a first window, and either side of those.
SIZES = [1, 100, 1000, 1448, 1449, 5000, 14479, 14480]


def flow(src, dst, size, start="0ms"):
    return (f'[[flow]]\nfrom = "{src}"\nto = {dst}\nsize = {size}\n'
            f'start = "{start}"\n')


def fct(flow):
    return flow["end_ns"] - flow["start_ns"]


@pytest.mark.parametrize("mode", ["oq", "ethernet"])
@pytest.mark.parametrize("rate, slow, slower, delay", [
    ("100gbit", "40gbit", "25gbit", "0"),
    ("10gbit", "3gbit", "100mbit", "0"),
    pytest.param("400gbit", "399gbit", "100gbit", "0", marks=pytest.mark.soak),
    pytest.param("1gbit", "700mbit", "10mbit", "5us", marks=pytest.mark.soak)])
def test_a_lone_flow_takes_its_ideal_time(lab, mode, rate, slow, slower,
                                          delay):
    """Between two ports at full rate, and each way between unlike ones.

    In oq, from a slow port to a slower one, the flow's place within its first
    slot may cost one more slot, which its ideal time cannot know.
    """
    pairs = [(2, 3), (2, 0), (0, 2), (0, 1), (1, 0)]
    flows = [(*pair, size) for pair in pairs for size in SIZES]
    result = lab.run(f'''
        switch = {{ mode = "{mode}", rate = "{rate}", delay = "{delay}" }}
        port.0.rate = "{slow}"
        port.1.rate = "{slower}"
        ''' + "".join(flow(*words, f"{100 * n}ms")
                      for n, words in enumerate(flows)))
    slowdowns = [fct(row) / row["ideal_ns"] for row in result.flows]
    print(min(slowdowns), max(slowdowns))
    assert len(slowdowns) == len(flows)
    slot = 256 * 8e9 / result.run["switch"]["rate"]
    for row in result.flows:
        spare = slot * (mode == "oq" and (row["src"], row["dst"]) == (0, 1))
        assert row["ideal_ns"] <= fct(row) <= 1.05 * row["ideal_ns"] + spare


@pytest.mark.parametrize("mode, wanted", [
    # Four frames of one cell, on the slow cable alone.
    ("oq", 4 * 256 * 80),
    # SYN, SYN-ACK, ACK and data on the slow cable. The data waits behind the
    # ACK, so only the first three add their time on the other, 79 ns at most.
    ("ethernet", (98 + 98 + 90 + 190) * 80 + 79 + 79 + 72)])
def test_a_slow_output_delivers_as_its_frame_ends(lab, mode, wanted):
    """Each of the three crossings is rounded up to a nanosecond."""
    result = lab.run(f'''
        switch = {{ mode = "{mode}", rate = "10gbit" }}
        port.0.rate = "100mbit"
        {flow(1, 0, 100)}''')
    assert 0 <= fct(result.flows[0]) - wanted <= 3


@pytest.mark.parametrize("rate, bits, mtu, share", [
    ("1gbit", 1e9, 1500, 0.941), ("400gbit", 400e9, 1500, 0.941),
    ("25gbit", 25e9, 9000, 0.990), ("10mbit", 1e7, 576, 0.853),
    *(pytest.param(f"{gbit}gbit", gbit * 1e9, mtu, share,
                   marks=pytest.mark.soak)
      for gbit in (10, 100, 400)
      for mtu, share in [(576, 0.853), (1500, 0.941), (9000, 0.990)])])
def test_tcp_gets_ethernets_share_of_the_rate(lab, rate, bits, mtu, share):
    exact = (mtu - 52) / (mtu + 14 + 24)
    result = lab.run(f'''
        mtu = {mtu}
        switch = {{ mode = "ethernet", rate = "{rate}", ports = 2 }}
        {flow(1, 0, 20_000 * (mtu - 52))}''')
    row, = result.flows
    got = 8e9 * row["bytes"] / fct(row) / bits
    print(got)
    assert exact == pytest.approx(share, abs=0.0005)
    assert got == pytest.approx(exact, rel=0.001)
    assert not drops(result.stats)


def test_a_bulk_flow_delays_its_hosts_others_by_one_burst(lab):
    """h1's SYN and then its data each wait for a burst of the stack's, of up
    to 45 frames, and for the frame on the wire and the one in the ring.
    """
    result = lab.run('''
        duration = "12ms"
        switch = { mode = "ethernet", rate = "10gbit", delay = "5us" }
        [[flow]]
        from = 1
        to = 0
        ''' + "".join(flow(1, 2, 1, f"{2000 + 331 * n}us") for n in range(25)))
    waits = [fct(row) - row["ideal_ns"] for row in result.flows
             if row["dst"] == 2]
    print(min(waits), max(waits))
    assert len(waits) == 25
    assert 0 < min(waits) and max(waits) <= 2 * 47 * 1538 * 0.8


@pytest.mark.parametrize("tick_us", [0, 1])
def test_busy_ports_do_not_hold_up_the_clock(lab, tick_us):
    """Each of three frames is at most a tick late, between two idle hosts."""
    result = lab.run(f'''
        duration = "4ms"
        [switch]
        mode = "oq"
        rate = "10gbit"
        delay = "5us"
        tick_us = {tick_us}
        ''' + "".join(f"[[flow]]\nfrom = {n}\nto = {(n + 1) % 8}\n"
                      for n in range(8)) + flow(8, 9, 1, "3ms"))
    row, = (row for row in result.flows if row["src"] == 8)
    assert 0 <= fct(row) - row["ideal_ns"] <= 3 * 1000 * tick_us + 3


def test_nobody_else_notices_a_pulled_cable(lab):
    result = lab.run('''
        duration = "2s"
        switch = { mode = "oq" }
        port.0.carrier = "off"
        ''' + 20 * flow(1, 0, 1000) + flow(1, 2, 1000, "1ms"))
    row, = (row for row in result.flows if row["dst"] == 2)
    assert fct(row) <= 1.05 * row["ideal_ns"]
    assert drops(result.stats).keys() == {"no_carrier"}
    assert result.stats["floods"] == 0


def test_cables_lose_their_share_and_the_switch_knows_its_hosts(lab):
    """Every frame crosses two cables. The bound is four deviations."""
    result = lab.run('switch = { mode = "ethernet", loss = 0.1 }\n'
                     + 100 * flow("1-15", 0, 1))
    frames, chance = result.stats["frames_in"], 1 - 0.9**2
    assert frames > 5000 and result.stats["floods"] == 0
    assert drops(result.stats) == {"loss": pytest.approx(
        frames * chance, abs=4 * sqrt(frames * chance * (1 - chance)))}


def test_limits_may_be_written_in_bytes(lab):
    """Full frames have 12 cells, and a handshake's have one."""
    result = lab.run(f'''
        duration = "20ms"
        record.interval = "100us"
        port.1.output_size = "15kb"
        [switch]
        mode = "ethernet"
        output_size = "30kb"
        cell = 128
        {flow("2-5", 0, 10**7)}
        {flow("6-9", 1, 10**7)}''')
    assert result.run["switch"]["output_size"] == 240
    for port, cells in enumerate([240, 120]):
        most = max(row["output_cells"] for row in result.record(port))
        assert cells - 12 < most <= cells
