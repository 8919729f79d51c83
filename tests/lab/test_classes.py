# SPDX-License-Identifier: GPL-2.0
"""Traffic classes and priority flow control, in an experiment."""

import pytest

from checks import drops
from laboratory import EXAMPLES, read_csv
from lbclab.errors import BadInput

SWITCH = '''
[switch]
mode = "ethernet"
rate = "10gbit"
delay = "1us"
jitter = "100ns"
classes = 8
'''

# Each flow crosses two trunks, the same way round.
RING = "".join(f'''
    [[link]]
    from = "h{n}"
    to = "s{n}"
    [[link]]
    from = "s{n}"
    to = "s{(n + 1) % 5}"''' for n in range(5)) + '''
    [switch]
    rate = "10gbit"
    delay = "1us"
    [class.0]
    pfc = "on"
    [[flow]]
    from = "0-4"
    shift = 2
    size = "4mb"
    '''
CIRCLE = ("PFC deadlock: a circle of pauses stopped class 0 on s0>s1, s1>s2, "
          "s2>s3, s3>s4, s4>s0")


def test_each_tables_dscp_reaches_its_class_both_ways(lab):
    lab.write("3000 1\n", "one.txt")
    lab.write("src,dst,size,start_ns\n8,9,3000,0\n", "list.csv")
    result = lab.run('''
        flow = [{ from = 0, to = 1, size = 3000, dscp = 46 },
                { from = 10, to = 11, size = 3000, dscp = 56, protocol = "udp", rate = "1gbit" }]
        request = [{ from = 2, to = 3, dscp = 16 }]
        collective = [{ kind = "all-to-all", hosts = "4-5", size = 3000, dscp = 24 }]
        workload = [{ hosts = 6, to = 7, load = 0.1, sizes = "one.txt", stop = "200us", dscp = 32 }]
        trace = [{ file = "list.csv", dscp = 48 }]
        class.1.dscp = [46, 63]''' + SWITCH)  # noqa: E501
    assert [[each["class"] for each in port["classes"] if each["frames_out"]]
            for port in result.stats["ports"][:12]] == [
        [1], [1], [2], [2], [3], [3], [4], [4], [6], [6], [], [7]]
    first, *_, last = result.record("all")
    for n, each in enumerate(result.stats["classes"]):
        assert first[f"class{n}_bytes_out"] == 0
        assert last[f"class{n}_bytes_out"] == each["bytes_out"]
    switch, = result.run["network"]["switches"]
    assert [switch["classes"][n]["dscp"] for n in (0, 1, 5)] == [
        "0-15", "46,63", "40-45,47"]


def test_weights_share_a_port_until_an_event_changes_them(lab):
    result = lab.run('''
        duration = "4ms"
        flow = [{ from = 1, to = 0, protocol = "udp", rate = "9gbit" },
                { from = 2, to = 0, protocol = "udp", rate = "9gbit", dscp = 8, length = 700 }]
        class = { 0.weight = 10, 1.weight = 20, 5.pfc = true }
        event = [{ at = "2ms", class = 0, weight = 60 }]
        record.interval = "1ms"''' + SWITCH,  # noqa: E501
                     "--set=class.1.weight=30")
    rows = result.record(0)

    def on_the_wire(n, ms):
        return sum(weight * (rows[ms + 1][column] - rows[ms][column])
                   for column, weight in [(f"class{n}_bytes_out", 1),
                                          (f"class{n}_frames_out", 24)])

    assert [on_the_wire(0, ms) / on_the_wire(1, ms) for ms in (1, 3)] == (
        pytest.approx([1 / 3, 2], rel=0.01))
    assert result.run["events"][0] == {
        "at_ns": 2 * 10**6, "switch": "lbc0", "class": 0, "link": None,
        "port": None, "set": {"weight": 60}}
    assert any("Class 5 has settings, but no frame" in warning
               and "DSCP 40-47" in warning
               for warning in result.run["warnings"])


@pytest.mark.parametrize("case", [
    "pfc", "apart", *(pytest.param(case, marks=pytest.mark.soak)
                      for case in ("dctcp", "lossy"))])
def test_a_pause_spreads_to_a_victim(lab, soak, case):
    result = lab.run(EXAMPLES / "victim.toml", f"--set=case={case}",
                     *["--set=duration=8ms"] * (not soak))
    rate = {name: sum(flow["bytes"] for flow in result.flows
                      if flow["name"] == name) * 8 / result.run["duration_ns"]
            for name in ("incast", "victim")}
    left = result.stats["switches"]["left"]["ports"]
    trunk, victim = left[4]["classes"][3], left[2]["classes"][3]
    print(case, rate, trunk["output_paused_ns"], victim["paused_ns"],
          drops(result.stats))
    assert rate["incast"] > 9
    assert bool(drops(result.stats)) == (case == "lossy")
    if case == "pfc":
        assert rate["victim"] < 4
        assert min(trunk["output_paused_ns"], victim["paused_ns"]) > (
            result.run["duration_ns"] / 2)
        assert "pauses in class 3" in result.done.stdout
    else:
        assert rate["victim"] > 9


def test_a_deadlocked_run_ends_and_says_why(lab):
    error = lab.fail(RING)
    assert f"{CIRCLE}, and the flow from h" in error
    assert not any(flow["end_ns"] for flow
                   in read_csv(lab.folder / "out.failed/flows.csv"))


def test_with_a_duration_a_deadlock_is_a_result(lab):
    result = lab.run(RING, "--set=duration=5ms")
    assert result.run["warnings"][0].startswith(f"{CIRCLE}, until the end")
    assert CIRCLE in result.done.stderr
    assert result.stats["classes"][0]["deadlocked"] == 5


def test_an_event_breaks_a_deadlock(lab):
    result = lab.run(RING + '[[event]]\nat = "5ms"\nclass = 0\npfc = "off"')
    assert result.summary["finished"] == 5
    assert result.run["warnings"][0] == f"{CIRCLE}, until a change broke it."


FLOW = "flow = [{ from = 1, to = 0, size = 3000, dscp = 8 }]\n"


@pytest.mark.parametrize("dscp", ["[46, 48]", '"46,48"', '"48, 46"',
                                  '["46", "48-48"]'])
def test_code_points_read_alike_however_written(read, dscp):
    switch, = read(FLOW + f"class.3.dscp = {dscp}" + SWITCH).network.switches
    assert switch.classes.settings[3].values["dscp"] == "46,48"
    assert not read.notes


def test_a_switch_may_have_its_own(read):
    left, right = read(FLOW + '''
        topology = { kind = "dumbbell", hosts = 1 }
        class.1 = { weight = 5, ecn = "3kb" }
        [switch]
        classes = 2
        [switch.right.class.1]
        weight = 7''').network.switches
    assert [[switch.classes.settings[1].values[key]
             for key in ("weight", "ecn")] for switch in (left, right)] == [
        [5, 12], [7, 12]]


def test_a_lossless_class_needs_no_room_at_the_output(read):
    text = FLOW + SWITCH + "output_size = 1\n"
    read(text + '[class.1]\npfc = "on"')
    read(text + "[class.1]\noutput_size = 6")
    with pytest.raises(BadInput, match="switch.output_size: .* leaves room"):
        read(text + "[class.2]\noutput_size = 6")


@pytest.mark.parametrize("text, message", [
    ("switch.classes = 2", ":2: switch.classes: .*ethernet"),
    ("[class.0]\nweight = 1", ":2: class.0: only mode ethernet has classes"),
    ('switch.mode = "ethernet"\n[class.3]\npfc = true',
     ":3: class.3: lbc0 has no class 3; set classes = 4"),
    ("[class.8]", "class.8: a class is a table with a number from 0 to 7"),
    ("[class]\nweight = 1", "class.weight: a class is a table"),
    ("[[class]]\nweight = 1", "class: must be a table"),
    ("[class.1]\nwieght = 1", ":3: .*did you mean 'weight'"),
    ("class.1.weight = 1001" + SWITCH, ":2: class.1.weight: .*0 to 1000"),
    ("class.1.dscp = 64" + SWITCH, "class.1.dscp: .*from 0 to 63"),
    ('class.1.dscp = "ef"' + SWITCH, "class.1.dscp: .*from 0 to 63"),
    ("class.1.dscp = []" + SWITCH, "class.1.dscp: .*from 0 to 63"),
    ('class.1.dscp = "8-15"\nclass.2.dscp = 9' + SWITCH,
     ":3: class.2.dscp: another class's dscp"),
    ("class.1 = { xon = 9, xoff = 8 }" + SWITCH, "xoff must be at least 9"),
    ("class.1.output_size = 5" + SWITCH, "to h0 in class 1 needs 6"),
    ("class.1 = { pfc = true, xoff = 2, headroom = 3 }" + SWITCH,
     "'headroom' leaves room for 5 cells"),
    (SWITCH + "[switch.class.1]", r"write \[class.N\] for every switch"),
    ('event = [{ at = "1ms", class = 1 }]' + SWITCH, "changes no setting"),
    ('event = [{ at = "1ms", class = 1, port = 0, pfc = true }]',
     "cannot go with 'class'"),
    ('event = [{ at = "1ms", switch = "lbc0", classes = 2 }]' + SWITCH,
     "cannot change under traffic"),
    ('switch.mode = "ethernet"\n[[event]]\nat = "1ms"\nclass = 1\nweight = 1',
     ":3: event.1: lbc0 has no class 1"),
    ('class.1.ecn_max = 50\nevent = [{ at = "1ms", switch = "lbc0", ecn = 60 }'
     "]" + SWITCH + "ecn = 40", ":3: event.1.*ecn_max must be at least 60"),
])
def test_what_cannot_be_is_refused_with_its_place(read, text, message):
    with pytest.raises(BadInput, match=message):
        read(FLOW + text)
