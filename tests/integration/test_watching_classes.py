# SPDX-License-Identifier: GPL-2.0
"""Traffic classes in each of lbcctl's outputs."""

import csv
import json

import pytest

from screens import metrics, screen, start_top

# Host 0 has sent host 1 three frames in class 2, which is lossless.
CLASSED = """
    modprobe lbc ports=2 mode=ethernet
    lbcctl set lbc0 classes 3
    lbcctl set lbc0 class 2 dscp 46,60-63 weight 50 pfc on xoff 64kb
    hosts 0 1
    announce 1
    on 0 frames-send -d "$(mac_of 1)" -c 46 -n 3 -l 100 eth0 >/dev/null
    settle
"""

# Each of five switches in a ring sends to the next but one, over slow trunks.
DEADLOCK = """
    modprobe lbc ports=0
    for n in 0 1 2 3 4; do
        lbcctl add s$n ports 7 mode ethernet rate 100mbit classes 2
        lbcctl set s$n class 1 pfc on xoff 60 xon 30
        lbcctl set s$n port $n delay 5ms
        SWITCH=s$n hosts $n
    done
    for n in 0 1 2 3 4; do
        lbcctl set s$n port 5 peer s$(((n + 1) % 5)):6 rate 1mbit
    done
    for n in 0 1 2 3 4; do SWITCH=s$n announce $n; done
    for n in 0 1 2 3 4; do
        on $n frames-send -d "$(mac_of $(((n + 2) % 5)))" -c 8 -l 1500 \\
            -n 100000 eth0 >/dev/null &
    done
    is_stuck() { lbcctl metrics s0 | grep 'deadlocked{.*} 1$'; }
    until_ok is_stuck
"""


def test_a_class_is_set_shown_and_announced(guest):
    shown, event = guest.jsons(CLASSED + """
        lbcctl -j set lbc0 class 1 dscp 63,60 2>refusal || true
        lbcctl -j show lbc0
        lbcctl -j monitor >events &
        is_heard() {
            lbcctl set lbc0 class 1 weight $((++n)) && [[ -s events ]]
        }
        until_ok is_heard
        head -n 1 events""")
    assert "another class's dscp" in guest.run("cat refusal")
    assert [(each["class"], each["dscp"], each["weight"], each["pfc"],
             each["xoff"]) for each in shown["class_settings"]] == [
        (0, "0-7,16-45,47-59", 0, "off", "auto"),
        (1, "8-15", 0, "off", "auto"), (2, "46,60-63", 50, "on", 256)]
    assert event.items() >= {
        "event": "class_change", "name": "lbc0", "class": 1}.items()
    assert guest.run("lbcctl show lbc0").splitlines()[-1].split()[:3] == [
        "2", "46,60-63", "50"]
    assert "first 'lbcctl set lbc0 classes 4'" in guest.refused(
        "lbcctl set lbc0 class 3 weight 1")
    assert "first 'lbcctl set lbc1 mode ethernet'" in guest.refused(
        "lbcctl add lbc1 mode oq; lbcctl set lbc1 class 0 weight 1")


def test_every_output_counts_by_class(guest):
    stats = guest.json(CLASSED + "lbcctl -j stats lbc0")
    assert [each["bytes_out"] for each in stats["ports"][1]["classes"]] == [
        0, 0, 300]
    assert stats["classes"][2]["frames_out"] == 3
    table = guest.run("lbcctl stats lbc0 port 1").split("\n\n")[-1]
    assert table.splitlines()[2].split() == ["bytes_out", "0", "0", "300"]
    assert metrics(guest)[
        'lbc_class_bytes_out_total{switch="lbc0",port="1",class="2"}'] == 300

    rows = csv.DictReader(guest.run("lbcctl record lbc0 count 1").splitlines())
    assert [row["class2_bytes_out"] for row in rows] == ["300", "0", "300"]
    assert rows.fieldnames[-19] == "switch"
    assert rows.fieldnames[-1] == "class2_paused_ns"


def test_one_class_adds_no_columns_or_series(guest):
    header, series = guest.run("""
        modprobe lbc ports=2 mode=ethernet
        lbcctl record lbc0 count 1 | sed -n 1p
        lbcctl metrics | grep -c ^lbc_class || true""").split()
    assert header.endswith(",switch") and series == "0"


@pytest.mark.soak
def test_a_circle_of_pauses_is_told_in_words(guest):
    guest.run(DEADLOCK)
    for words in "show", "show s0", "stats s0", "stats s0 port 5":
        assert ("PFC deadlock: a circle of pauses has stopped class 1 on the "
                "trunk from s0:5 to s1:6; 'lbcctl set s1 class 1 pfc off' "
                "ends it") in guest.attempt(f"lbcctl {words}").err
    result = guest.attempt("lbcctl -j stats s0")
    assert json.loads(result.out)["classes"][1]["deadlocked"] == 1
    assert not result.err

    start_top(guest, "s0", columns=100)
    lines = screen(guest, "deadlock")
    print("\n".join(lines))
    assert lines[0].endswith("balance ecmp")
    assert lines[2].startswith("PFC deadlock: class 1, port 5")
    assert "CLASS   OUT DROPS CELLS MARKS" in lines[3]
    assert lines[4].split()[:2] == ["5", "s1:6"]
    guest.run("tmux send-keys c")
    lines = screen(guest, r"CLASS\ 0")
    assert {line[:55].split()[5] for line in lines[4:7]} == {"0"}
    guest.run("tmux send-keys c")
    assert screen(guest, r"CLASS\ 1")[4].split()[5] != "0"

    guest.run("""
        lbcctl set s1 class 1 pfc off
        is_over() { lbcctl stats s0 2>&1 | grep "that is over"; }
        until_ok is_over""")
