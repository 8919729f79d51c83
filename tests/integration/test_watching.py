# SPDX-License-Identifier: GPL-2.0
"""top, record and metrics."""

import csv
import re

import pytest

from screens import metrics, screen, start_top

# Ports 1 and 2 send to port 6, each at its full rate, and nothing else moves.
INCAST = """
    modprobe lbc rate=1mbit
    lbcctl set lbc0 voq_size 128
    hosts 1 2 6
    announce 6
    for n in 1 2; do
        on $n frames-send -d "$(mac_of 6)" -l 1442 -n 1000000 eth0 &
    done
    for n in 1 2; do await port $n drops 1; done
"""

# Each name, as bash spells it, and then as JSON, CSV, metrics and tables do.
NAMES = [
    (r"""'a"b\c,d'""", 'a"b\\c,d', r"a%22b\c%2Cd", r"a\"b\\c,d", 'a"b\\c,d'),
    (r"$'\e[2Jx'", "\x1b[2Jx", "%1B[2Jx", "%1B[2Jx", "%1B[2Jx"),
    (r"$'\xff\xc3x'", "%FF%C3x", "%FF%C3x", "%FF%C3x", "%FF%C3x"),
    ("'=1+1'", "=1+1", "%3D1+1", "=1+1", "=1+1"),
    ("網路é", "網路é", "網路é", "網路é", "網路é"),
    (r"$'\u202eab'", "\u202eab", "%E2%80%AEab", "%E2%80%AEab", "%E2%80%AEab"),
]


def top_status(guest):
    return int(guest.run("until_ok test -s top.status; cat top.status"))


def heat(lines, title):
    """The rows of one map, by their numbers."""
    start = next(i for i, line in enumerate(lines) if title in line)
    rows = {}
    for line in lines[start + 1:]:
        if not line[43:47].strip().isdigit():
            return rows
        rows[int(line[43:47])] = line[48:]


def test_top_and_record_show_where_the_congestion_is(guest):
    guest.run(INCAST)
    start_top(guest)
    dropping = r"\ 6\ eth0(\ +[^\ ]+){2}\ +[1-9]"
    lines = screen(guest, f"Congested.*{dropping}.*paused")
    assert lines[0] == "lbc0: 16 ports at 1mbit, 256-byte cells, mode ordered"
    assert lines[2].startswith("Congested: port 6,")
    assert lines[4].split()[:2] == ["6", "eth0"]
    voqs = heat(lines, "VOQs")
    assert {row for row in voqs if voqs[row].strip(".")} == {0, 2}
    assert all(re.fullmatch(r"\.{12}[0-9#]{2}\.{18}", row)
               for row in [voqs[2], *heat(lines, "CBs").values()])

    rows = list(csv.DictReader(
        guest.run("lbcctl record lbc0 interval 20ms count 3").splitlines()))
    assert [row["port"] for row in rows] == 3 * ["all", *map(str, range(16))]
    whole, hot, idle = rows[0], rows[7], rows[9]
    assert int(hot["voq_cells"]) > 0 and int(hot["cb_cells"]) > 0
    assert hot["cb_cells"] == whole["cb_cells"]
    assert idle["voq_cells"] == idle["cb_cells"] == "0"
    assert int(rows[2]["drops_voq_full"]) + int(rows[3]["drops_voq_full"]) > 0
    for row in rows[::17]:
        assert int(row["frames_in"]) == sum(
            int(row[key]) for key in ("frames_out", "frames_queued", "drops"))
    times = [float(row["time"]) for row in rows[::17]]
    assert times[0] == 0 and times[1] >= 0.02 and times[2] >= 0.04

    guest.run("tmux send-keys s")
    assert screen(guest, r"by\ congestion")[4].split()[0] == "0"
    guest.run("tmux send-keys q")
    assert top_status(guest) == 0


@pytest.mark.parametrize("mode", ["oq", "ethernet"])
def test_top_and_record_show_paused_output_queues(guest, mode):
    guest.run(f"""
        load rate=2mbit mode={mode}
        lbcctl set lbc0 output_size 60 overflow pause
        lbcctl set lbc0 port 6 rate 1mbit
        lbcctl set lbc0 port 9 carrier off
        hosts 1 2 6
        announce 6
        on 2 tc qdisc add dev eth0 root pfifo limit 0
        on 2 ping -c1 -W0.01 10.0.0.7 >&2 || true
        on 1 frames-send -d "$(mac_of 6)" -l 1442 -n 1000000 eth0 &
        await port 1 paused_ns 1""")
    start_top(guest, columns=100)
    held, full = r"\ 1\ eth0[^%]*[1-9][0-9]*%", r"all\ \.{12}[89#]{2}\.{18}"
    text = "\n".join(screen(guest, rf"max\ [0-9].*{held}.*{full}.*paused"))
    assert re.search(
        r"Paused: port 1\s+No carrier: port 9\s+qdisc drops: [1-9]", text)
    assert re.search(r"^ +9 lbc0p9 +no carrier", text, re.M)
    assert "FIFOs" in text and "VOMQs" not in text and "CBs" not in text
    guest.run("tmux send-keys l")
    screen(guest, r"p50\ \<.*latency\ so\ far")

    whole, hot = csv.DictReader(
        guest.run("lbcctl record lbc0 port 6 count 1").splitlines())
    assert 0 < int(hot["voq_cells"]) <= 60 and hot["cb_cells"] == "0"
    assert int(whole["paused_ns"]) > 0 and int(whole["qdisc_drops"]) > 0
    stats = guest.json("lbcctl -j stats lbc0")
    assert set(whole) >= {f"drops_{reason}" for reason in stats["drops"]} | {
        key for key, value in stats.items() if isinstance(value, int)
        and not re.fullmatch(r"latency_(p\d+|max)_ns", key)}


@pytest.mark.parametrize("ports", [
    2, pytest.param(1024, marks=pytest.mark.soak)])
def test_top_fits_at_any_port_count(guest, ports):
    guest.run(f"modprobe lbc ports={ports}")
    start_top(guest)
    screen(guest, "paused")
    guest.run("tmux send-keys End")
    lines = screen(guest, rf"{ports - 1}\ lbc0p1")
    assert len(lines) == 24 and lines[23].startswith("q quit")
    assert all(heat(lines, title) for title in ("VOQs", "VOMQs", "CBs"))

    guest.run("tmux resize-window -x 50 -y 10")
    assert "80x12" in screen(guest, r"Enlarge.*q\.")[0]
    guest.run("lbcctl del lbc0")
    assert top_status(guest) == 1
    assert "no switch 'lbc0'" in guest.run("cat top.err")


def test_top_warns_when_the_clock_slips(guest):
    guest.run("""
        modprobe lbc rate=400gbit cell=64
        hosts 0 1
        on 0 ping -q -s60000 -i0.1 -w60 10.0.0.2 &""")
    start_top(guest)
    assert "Clock slipping" in screen(guest, r"slots\ missed")[2]
    assert "needs a terminal" in guest.refused("lbcctl top lbc0")


def test_record_ends_on_a_whole_sample(switch):
    rows = list(csv.reader(switch.run("""
        lbcctl record lbc0 port 3 interval 1ms >record.csv &
        until_ok grep -q ,3,lbc0p3, record.csv
        kill -INT $!
        wait $!
        cat record.csv""").splitlines()))
    assert {len(row) for row in rows} == {len(rows[0])}
    assert [row[1] for row in rows[1:]] == len(rows) // 2 * ["all", "3"]
    assert "0 to 15" in switch.refused("lbcctl record lbc0 port 16")


def test_metrics_agree_with_the_counters(guest):
    port = guest.json("""
        modprobe lbc ports=4
        lbcctl add lbc1 mode balanced rate 80mbit
        lbcctl set lbc1 port 2 rate 8mbit delay 25us carrier off
        hosts 0 1
        on 0 ping -c5 -i0.05 -w20 10.0.0.2 >&2
        on 1 ip link set eth0 down
        lbcctl -j stats lbc0 port 1""")
    series = metrics(guest)
    labels = 'switch="lbc0",port="1"'
    latency = "lbc_port_latency_seconds"
    assert port["frames_out"] >= 5
    assert series[f"lbc_port_bytes_out_total{{{labels}}}"] == port["bytes_out"]
    assert series[f"{latency}_count{{{labels}}}"] == port["frames_out"]
    assert series[f"{latency}_sum{{{labels}}}"] == port["latency_sum_ns"] / 1e9
    for n in range(10, 33):
        assert series[f'{latency}_bucket{{{labels},le="{2**n / 1e9:.10g}"}}'] \
            == sum(bucket["frames"] for bucket in port["latency"]
                   if bucket["le_ns"] <= 2**n)
    assert series['lbc_switch_rate_bytes_per_second{switch="lbc1"}'] == 1e7
    for name in ("p50", "p99", "p999", "max"):
        family = f"latency_{name}_seconds"
        assert series[f"lbc_port_{family}{{{labels}}}"] == (
            port[f"latency_{name}_ns"] / 1e9)
        assert series[f'lbc_switch_{family}{{switch="lbc0"}}'] > 0
        assert f'lbc_switch_{family}{{switch="lbc1"}}' not in series
    assert [series[f'lbc_port_{name}{{switch="lbc1",port="2"}}'] for name in (
        "carrier", "rate_bytes_per_second", "delay_seconds",
        "paused_seconds_total", "qdisc_drops_total")] == [0, 1e6, 25e-6, 0, 0]
    assert 'switch="lbc0"' not in guest.run("lbcctl metrics lbc1")


def test_names_stay_text(guest):
    switch = r"""$'s"\e\xff'"""
    guest.run(f"modprobe lbc ports=0; lbcctl add {switch} ports {len(NAMES)}\n"
              "ip netns add red\n" + "\n".join(
                  f"lbcctl attach {switch} netns red name {name[0]}"
                  for name in NAMES))
    _, in_json, in_csv, in_metrics, in_tables = map(list, zip(*NAMES))

    shown, = guest.json("lbcctl -j show")
    assert shown["name"] == 's"\x1b%FF'
    assert [device["ifname"] for device in shown["devices"]] == in_json

    rows = csv.DictReader(
        guest.run(f"lbcctl record {switch} count 1").splitlines())
    assert [row["ifname"] for row in rows] == ["s%22%1B%FF", *in_csv]

    assert re.findall(r'lbc_port_info{switch="s\\"%1B%FF".*ifname="(.*)",',
                      "\n".join(metrics(guest))) == in_metrics

    for command in ("show", "stats"):
        rows = guest.run(f"lbcctl {command} {switch}").splitlines()
        assert [row.split()[1] for row in rows[-len(NAMES):]] == in_tables
    assert guest.run(f"LC_ALL=C lbcctl show {switch}").isascii()
    assert "'%1B[2J'" in guest.refused(r"lbcctl stats $'\e[2J'")

    start_top(guest, switch, columns=100)
    screen(guest, "paused")
    guest.run("tmux send-keys s")
    lines = screen(guest, r"by\ congestion")
    assert lines[0].startswith('s"%1B%FF: 6 ports')
    assert [line.split()[1] for line in lines[4:10]] == in_tables
