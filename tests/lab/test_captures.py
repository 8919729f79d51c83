# SPDX-License-Identifier: GPL-2.0
"""Captures show the wire, as tshark confirms, and change no result."""

import struct
from collections import namedtuple
from itertools import pairwise

import pytest

import lbclab
from laboratory import Result, measured, read_csv, tshark
from lbclab.engines import share
from lbclab.errors import BadInput
from lbclab.model import experiment as model

Frame = namedtuple("Frame", "time_ns length data")

# It marks, drops and reorders, so that the least change grows.
NETWORK = '''
topology = { kind = "leaf-spine", leaves = 2, spines = 2, hosts = 2 }
flow = [{ from = "1-3", to = 0, size = "300kb", congestion = "dctcp" },
        { from = 0, to = 3, size = 9999, protocol = "udp", rate = "1gbit", length = 333 }]
[switch]
rate = "10gbit"
delay = "2us"
jitter = "100ns"
balance = "spray"
ecn = 60
output_size = 150
'''  # noqa: E501
CABLES = ["h0", "leaf0-spine1"]
CAPTURED = NETWORK + '[record]\npcap = ["h0", "spine1-leaf0"]\n'

# What tshark says of TCP's losses and reordering is no fault of the file.
COMPLAINTS = ('_ws.malformed || _ws.expert.severity == "Error" || '
              '(_ws.expert.severity == "Warning" && !tcp.analysis.flags && '
              "!tcp.options.sack.dsack && tcp.flags.reset == 0)")


def frames(path):
    data, at, found = path.read_bytes(), 24, []
    while at < len(data):
        seconds, ns, kept, length = struct.unpack_from("<4I", data, at)
        found.append(Frame(seconds * 10**9 + ns, length,
                           data[at + 16:at + 16 + kept]))
        at += 16 + kept
    return found


def assert_tshark_is_content(path):
    """Return how many frames it found good checksums in."""
    assert not tshark(path, "frame.number", "_ws.expert", where=COMPLAINTS)
    rows = tshark(path, "frame.time_epoch", "ip.checksum.status",
                  "tcp.checksum.status", "udp.checksum.status")
    times = [int(row[0].replace(".", "")) for row in rows]
    assert times == sorted(times) == [each.time_ns for each in frames(path)]
    assert {status for row in rows for status in row[1:]} <= {"1", ""}
    return sum("1" in row[2:] for row in rows)


def without_captures(result):
    return {name: data for name, data in measured(result).items()
            if not name.startswith("pcap/")}


@pytest.fixture(scope="module")
def result(shared_lab):
    return shared_lab.run(CAPTURED)


def test_a_capture_has_every_frame_of_its_cable(result):
    links = read_csv(result.folder / "links.csv")
    assert result.run["captures"] == [f"pcap/{name}.pcap" for name in CABLES]
    for name in CABLES:
        both = [row for row in links if row["link"] == name]
        seen = frames(result.folder / f"pcap/{name}.pcap")
        # As the last flow ends, a few are on the cable and not yet counted.
        counted = sum(row["frames"] for row in both)
        assert 300 < counted <= len(seen) <= counted + 5
        assert all(len(each.data) == each.length <= 1514 for each in seen)


def test_tshark_finds_no_fault(result):
    assert result.stats["ecn_marks"] and result.summary["retransmits"]
    for name in CABLES:
        path = result.folder / f"pcap/{name}.pcap"
        assert assert_tshark_is_content(path) == len(frames(path))


def test_a_capture_changes_no_result_and_goes_with_its_run(lab, result):
    short = lab.run(CAPTURED, "--set=record.snaplen=51",
                    "--set=record.pcap=0-3")
    assert without_captures(short) == without_captures(result)
    # That cuts TCP's checksum in two.
    assert frames(short.folder / "pcap/h0.pcap") == [
        each._replace(data=each.data[:51])
        for each in frames(result.folder / "pcap/h0.pcap")]
    plain = lab.run(NETWORK)
    assert measured(plain) == without_captures(result)
    assert not (plain.folder / "pcap").exists()


def test_the_times_are_those_on_the_cable(lab):
    """The SYN's 74 bytes take 784 ns, and a full frame 12,304."""
    lab.write("src,dst,size,start_ns\n1,0,14480,0\n", "list.csv")
    result = lab.run('''
        switch = { mode = "ethernet", rate = "1gbit", delay = "5us" }
        trace = [{ file = "list.csv", start = "1ms" }]
        record.pcap = [0, "h1"]''')
    near, far = (frames(result.folder / f"pcap/h{n}.pcap") for n in (1, 0))
    assert [each.time_ns - 10**6 for each in (near[0], *far[:2], near[1])] == [
        784, 5000 + 2 * 784, 10000 + 3 * 784, 15000 + 4 * 784]
    full = [each.time_ns for each in far if each.length == 1514]
    assert [b - a for a, b in pairwise(full)] == 9 * [12304]
    assert full[-1] + 5000 == result.flows[0]["end_ns"]


def test_captures_and_tcp_csv_stop_at_their_limits_and_say_so(
        tmp_path, monkeypatch, result):
    monkeypatch.setattr(share, "MOST_TCP_ROWS", 10)
    monkeypatch.setattr(model, "MOST_CAPTURE_BYTES", 100 << 10)
    (tmp_path / "test.toml").write_text(CAPTURED)
    cut = Result(lbclab.run(tmp_path / "test.toml", tmp_path / "out").folder)
    whole = without_captures(result)
    assert without_captures(cut) == whole | {
        "tcp.csv": b"".join(whole["tcp.csv"].splitlines(True)[:11])}
    *_, tcp, captures = cut.run["warnings"]
    assert tcp.startswith("tcp.csv stops at its limit")
    assert "captures stop at" in captures and "limit of 100 KiB" in captures
    sizes = [path.stat().st_size - 24 for path in cut.folder.glob("pcap/*")]
    assert 98 << 10 < sum(sizes) <= 100 << 10


def test_a_capture_of_the_users_is_not_overwritten(lab):
    (lab.folder / "out/pcap").mkdir(parents=True)
    lab.write("mine", "out/pcap/h0.pcap")
    assert "h0.pcap is not from lbclab" in lab.call(
        "run", lab.write(CAPTURED), "--out=out", status=2).stderr


@pytest.mark.parametrize("record, message", [
    ('pcap = ["h1"]', "there is no h1, as nothing else"),
    ('pcap = ["h99"]', "there is no host 99"),
    ('pcap = ["eth0"]', "there is no cable 'eth0'"),
    ('pcap = ["../h0"]', "there is no cable '../h0'"),
    ("pcap = true", "must be a list of cables"),
    ("snaplen = -1", "must be a size"),
    ("snaplen = 262145", "must be a size")])
def test_what_cannot_be_captured_is_refused(read, record, message):
    with pytest.raises(BadInput, match=f":3: record.*{message}"):
        read("flow = [{ from = 2, to = 0, size = 1 }]\n[record]\n" + record)


@pytest.mark.soak
def test_a_large_capture_is_not_held_in_memory(lab):
    text = ('switch = { mode = "ethernet", rate = "10gbit" }\n'
            'flow = [{ from = 1, to = 0, size = "600mb" }]\n')
    plain = lab.run(text, out="plain")
    result = lab.run(text + 'record.pcap = ["h0"]')
    assert result.flows == plain.flows
    assert "limit of 512 MiB" in result.run["warnings"][0]
    assert (result.folder / "pcap/h0.pcap").stat().st_size > 511 << 20
    assert (result.run["host_peak_bytes"]
            < plain.run["host_peak_bytes"] + (256 << 20))


TSO = '''
switch = { mode = "oq", rate = "10gbit", delay = "5us", voq_size = 9000, input_size = 9000 }
[[command]]
host = "0-1"
setup = true
run = """
ethtool -K eth0 tso on
sysctl -q net.ipv6.conf.eth0.disable_ipv6=0
ip address add fd00::1${HOSTNAME#h}/64 dev eth0 nodad
ip link set eth0 gso_max_size 200000
"""
[[command]]
name = "sink"
host = 0
background = true
run = "socat -u tcp6-listen:9,fork,reuseaddr - | wc -c"
[[command]]
name = "big"
host = 0
background = true
run = "tcpdump -Z root --immediate-mode -qnc1 -i eth0 greater 70000"
[[command]]
host = 1
run = """
seq 500000 >data
for to in tcp4:h0 'tcp6:[fd00::10]'; do socat -u -b 1000000 - $to:9 <data; done
sleep 0.005
"""
'''  # noqa: E501


@pytest.mark.soak
def test_tso_frames_are_shown_as_their_segments(lab):
    """In the emulator, whose time must not feel the work. IPv6's frames
    are those of BIG TCP."""
    plain = lab.run(TSO, out="plain")
    result = lab.run(TSO + '[record]\npcap = ["h0", "h1"]')
    assert without_captures(result) == measured(plain)
    data = "".join(f"{n + 1}\n" for n in range(500000)).encode()
    crossed = result.stats["ports"][1]
    assert crossed["bytes_in"] > 20_000 * crossed["frames_in"]
    assert " IP6 " in result.output("big")

    for host in (0, 1):
        path = result.folder / f"pcap/h{host}.pcap"
        assert assert_tshark_is_content(path) > 2 * len(data) / 1448
        assert max(each.length for each in frames(path)) == 1514
        for version in ("ip", "ipv6"):
            rows = tshark(path, "tcp.seq", "tcp.payload", "frame.time_epoch",
                          "frame.len", where=f"{version} && tcp.len > 0")
            sent = {(int(row[0]) - int(rows[0][0])) % 2**32:
                    bytes.fromhex(row[1]) for row in rows}
            assert b"".join(map(sent.get, sorted(sent))) == data
            # Six cells of 256 bytes take 1,228.8 ns, and a slot is 204.8.
            gaps = sorted(round((float(b[2]) - float(a[2])) * 1e9)
                          for a, b in pairwise(rows) if b[3] == "1514")
            assert gaps[0] > 1228 - 205
            assert gaps[len(gaps) // 2] in (1228, 1229)
