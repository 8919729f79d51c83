# SPDX-License-Identifier: GPL-2.0
"""lbcctl's tables, its notifications and its refusals."""

import csv
import re
import subprocess

import pytest

from image import TOP
from support import manual

QUANTILES = [f"latency_{name}_ns" for name in ("p50", "p99", "p999", "max")]

NOBODY = "setpriv --reuid 65534 --regid 65534 --clear-groups"


def table(text):
    """The rows of a table, as dictionaries."""
    headings, *rows = (line.split() for line in text.strip().splitlines())
    return [dict(zip(headings, row)) for row in rows]


def nanoseconds(text):
    number, prefix = re.fullmatch(r"([\d.]+)([num]?)s", text).groups()
    return float(number) * {"n": 1, "u": 1e3, "m": 1e6, "": 1e9}[prefix]


def test_tables_agree_with_json(guest):
    guest.run("""
        modprobe lbc rate=100mbit
        hosts 0 5
        on 0 ping -c3 -i0.05 -s1000 -w20 10.0.0.6""")
    listed, = table(guest.run("lbcctl show"))
    assert (listed["NAME"], listed["RATE"]) == ("lbc0", "100mbit")

    settings, ports = map(table, guest.run("lbcctl show lbc0").split("\n\n"))
    assert {"SETTING": "ecn", "VALUE": "off"} in settings
    assert [(port["PORT"], port["IFNAME"]) for port in ports
            if port["STATE"] == "up"] == [("0", "eth0"), ("5", "eth0")]

    guest.run("for n in 0 5; do on $n ip link set eth0 down; done; settle")
    stats = guest.json("lbcctl -j stats lbc0")
    totals, ports = map(table, guest.run("lbcctl stats lbc0").split("\n\n"))
    assert {"COUNTER": "bytes_out", "VALUE": str(stats["bytes_out"])} in totals
    assert [int(port["FRAMES_IN"]) for port in ports] == [
        stats["ports"][0]["frames_in"], stats["ports"][5]["frames_in"]]
    assert stats["frames_out"] >= 6
    assert stats["frames_out"] == sum(b["frames"] for b in stats["latency"])
    assert guest.json("lbcctl -j stats lbc0 port 5") == stats["ports"][5]

    assert [stats["ports"][1][key] for key in QUANTILES] == 4 * [None]
    for part in (stats, stats["ports"][5]):
        figures = [part[key] for key in QUANTILES]
        top = part["latency"][-1]["le_ns"]
        assert figures == sorted(figures) and top / 2 < figures[-1] <= top
    assert nanoseconds(ports[1]["P99"]) == pytest.approx(
        stats["ports"][5]["latency_p99_ns"], rel=0.005)

    queues = guest.json("lbcctl -j queues lbc0")
    tables = list(map(table, guest.run("lbcctl queues lbc0").split("\n\n")))
    assert [(voq["input"], voq["output"]) for voq in queues["voqs"]] == [
        (0, 5), (5, 0)]
    assert [[int(row["PEAK"]) for row in rows] for rows in tables] == [
        [queue["peak"] for queue in queues[kind]]
        for kind in ("voqs", "vomqs", "cbs")]
    assert not any(guest.json("lbcctl -j queues lbc0 busy").values())


def test_times_ratios_and_words_read_back(guest):
    words = {"delay": "25us", "buffer_size": "900", "buffer_alpha": "1/128",
             "overflow": "pause", "output_size": "off"}
    added, *changed = guest.jsons(f"""
        load ports=0
        lbcctl -j add lbc0 {" ".join(map(" ".join, words.items()))}
        lbcctl show lbc0 >shown
        for alpha in 0.5 128 off; do
            lbcctl -j set lbc0 buffer_alpha $alpha
        done""")
    assert [added[key] for key in words] == [
        25000, 900, 1 / 128, "pause", "off"]
    assert [switch["buffer_alpha"] for switch in changed] == [0.5, 128, "off"]
    rows = table(guest.run("cat shown").split("\n\n")[0])
    assert words.items() <= {tuple(row.values()) for row in rows}


def test_a_port_has_settings_of_its_own(guest):
    def cables(switch):
        return [(port["rate"], port["delay"], port["carrier"])
                for port in switch["devices"]]

    before = guest.json("""
        load ports=2
        lbcctl set lbc0 port 1 rate 10mbit delay 0 carrier off
        lbcctl -j set lbc0 delay 2ms""")
    assert cables(before) == [(10**9, 2 * 10**6, "on"), (10**7, 0, "off")]
    row = table(guest.run("lbcctl show lbc0").split("\n\n")[1])[1]
    assert (row["RATE"], row["DELAY"], row["CARRIER"]) == (
        "10mbit", "0", "off")
    assert (row["LOSS"], row["OUTPUT_SIZE"]) == ("0", "off")

    for words, cause in {
        "port 0 delay 1us rate 2gbit": "above the switch's, which is 1gbit",
        "port 2 carrier off": "port must be 0 to 1 on lbc0",
        "rate 5mbit": "port 1 is at 10mbit",
        "ecn 50 ecn_max 40": "ecn_max must be at least 50, or off",
        "cpu 8000": "lbc0: cpu must be the number of an online CPU",
    }.items():
        assert cause in guest.refused(f"lbcctl set lbc0 {words}")
    assert guest.json("lbcctl -j show lbc0") == before

    after = guest.json("lbcctl -j set lbc0 port 1 rate auto delay auto")
    assert cables(after)[1] == (10**9, 2 * 10**6, "off")
    assert guest.run("""
        . "$LBC_TOP/tools/lbcctl/lbcctl.bash"
        COMP_WORDS=(lbcctl set lbc0 port "") COMP_CWORD=4
        _lbcctl lbcctl
        echo "${COMPREPLY[*]}"
        """) == "0 1"


def test_the_tutorials_settings_are_taken(guest):
    guest.run('load rate=10mbit; sudo() { "$@"; }\n'
              + manual("tutorial.md", "Things to try"))
    switch = guest.json("lbcctl -j show lbc0")
    assert switch["overflow"] == "pause"
    assert switch["devices"][0]["rate"] < switch["rate"]


def test_an_older_module_is_served_as_far_as_it_goes(guest):
    library = TOP / "build/older.so"
    subprocess.run(["make", "-s", "-C", TOP / "tests/lbcctl", library],
                   check=True)
    lbcctl = f"LD_PRELOAD='{library}' lbcctl"
    switch, stats = guest.jsons(f"""
        load ports=2
        hosts 0 1
        announce 0
        {lbcctl} -j set lbc0 ecn 9
        {lbcctl} -j stats lbc0""")
    assert switch["ecn"] == 9 and "delay" not in switch
    assert "carrier" not in switch["devices"][0]
    assert stats["frames_out"] == 1 and "qdisc_drops" not in stats
    assert stats["latency_p99_ns"] is None
    ports = table(guest.run(f"{lbcctl} stats lbc0").split("\n\n")[1])
    assert ports[1]["P99"].startswith("<") and ports[1]["QDISC_DROPS"] == "-"
    row = next(csv.DictReader(
        guest.run(f"{lbcctl} record lbc0 count 1").splitlines()))
    assert (row["frames_out"], row["paused_ns"]) == ("1", "")
    text = guest.run(f"{lbcctl} metrics")
    assert "_up{" in text and "_carrier{" not in text
    assert "_qdisc_drops_total{" not in text

    for words, lack in {"set lbc0 delay 1us ecn 3": "setting delay",
                        "add lbc1 overflow pause": "setting overflow",
                        "set lbc0 port 0 delay 1us": "settings of a port",
                        }.items():
        assert f"older than this program, and has no {lack};" in (
            guest.refused(f"{lbcctl} {words}"))


def test_a_refused_setting_names_the_least_value(guest):
    guest.run("modprobe lbc ports=64")
    before = guest.json("lbcctl -j show")
    for words, least in {
        "set lbc0 cb_size 200": "cb_size must be at least 1160",
        "add lbc1 cb_size 200": "cb_size must be at least 1160",
        "set lbc0 vomq_pause 200 cb_size 200": "cb_size must be at least 1736",
        "set lbc0 vomq_pause 50": "vomq_pause must be at least 96",
    }.items():
        assert least in guest.refused(f"lbcctl {words}")
    assert guest.json("lbcctl -j show") == before
    assert guest.json("lbcctl -j set lbc0 cb_size 1160")["cb_size"] == 1160


def test_monitor_reports_changes_until_the_module_goes(guest):
    events = guest.jsons("""
        modprobe lbc ports=2
        lbcctl -j monitor >all.json 2>all.err &
        lbcctl monitor lbc1 >lbc1.txt 2>/dev/null &
        heard() {
            lbcctl add lbc1 && lbcctl del lbc1 &&
                [[ -s all.json && -s lbc1.txt ]]
        }
        until_ok heard
        lbcctl add lbc2 mode paper
        lbcctl set lbc2 rate 5mbit
        ip link set lbc2p1 name moved
        lbcctl set lbc2 port 0 delay 3us carrier off
        lbcctl del lbc2
        rmmod lbc
        wait
        cat all.json""")
    events = [event for event in events if event["name"] == "lbc2"]
    assert any(event["event"] == "switch_new" and event["mode"] == "paper"
               for event in events)
    assert any(event["event"] == "switch_change" and event["rate"] == 5000000
               for event in events)
    assert any(event["event"] == "port_change" and event["ifname"] == "moved"
               for event in events)
    assert any(event["event"] == "port_change" and event["port"] == 0
               and (event["delay"], event["carrier"]) == (3000, "off")
               for event in events)
    assert events[-1]["event"] == "switch_del"
    assert "unloaded" in guest.run("cat all.err")

    lines = guest.run("cat lbc1.txt").splitlines()
    assert all(" name lbc1 " in line for line in lines)
    assert lines[-1].startswith("event switch_del ")


def test_missing_rights_are_explained(switch):
    switch.run('cp "$(type -P lbcctl)" /run/lbcctl')
    assert switch.json(f"{NOBODY} /run/lbcctl -j stats lbc0")["frames_in"] == 0
    for words in ["add lbc1", "set lbc0 rate 1mbit", "del lbc0",
                  "attach lbc0 netns red", "detach lbc0 port 0",
                  "set lbc0 port 0 carrier off"]:
        assert "with sudo" in switch.refused(f"{NOBODY} /run/lbcctl {words}")
    for words in ["stats lbc0", "del lbc0"]:
        error = switch.refused(f"unshare -Ur /run/lbcctl {words}")
        assert "user namespace" in error and "on the host" in error


def test_a_failed_write_is_an_error(switch):
    for words in ["show", "metrics", "record lbc0"]:
        assert "No space" in switch.refused(f"lbcctl {words} >/dev/full")
