# SPDX-License-Identifier: GPL-2.0
"""Units, ranges and size files as people type them."""

import pytest

from lbclab.cli.lists import split_values
from lbclab.cli.main import timeout
from lbclab.errors import BadInput

FLOW = "[[flow]]\nfrom = 1\nto = 0\nsize = 1\n"
WORKLOAD = '''
    [[workload]]
    hosts = "0-1"
    load = 0.5
    sizes = "sizes.txt"
    stop = "1ms"
    '''


@pytest.mark.parametrize("table", ["switch", "port.0"])
@pytest.mark.parametrize("typed, rate, note", [
    ('"10G"', 10e9, ""), ('"100 Gbit/s"', 100e9, ""), ("10e9", 10e9, ""),
    ('"2.5 Gb/s"', 2.5e9, ""), ('"1GB/s"', 8e9, ""), ('"1gibit"', 2**30, ""),
    ('"10Gbps"', 10e9, "as 10 Gbit/s, as ns-3 reads it; tc and lbcctl read "
     "bytes, so 80 Gbit/s"),
    ('"100mbps"', 100e6, "so 800 Mbit/s"),
    ('"1GBps"', 8e9, "so 8 Gbit/s, and not 1 Gbit/s")])
def test_rates(read, table, typed, rate, note):
    top = 'switch.rate = "400gbit"\n' * (table != "switch")
    experiment = read(f"{top}{table}.rate = {typed}\n" + FLOW)
    assert experiment.network.hosts[0].rate == rate
    assert len(read.notes) == bool(note) and note in "".join(read.notes)


@pytest.mark.parametrize("typed, ns", [
    ("25\xb5s", 25_000), ("25 \u03bcs", 25_000), ("0.001ms", 1000),
    ("1e-3s", 10**6), (".5 MS", 500_000), ("0.001min", 60 * 10**6)])
def test_times_read_alike_everywhere(read, typed, ns):
    experiment = read(FLOW + f'start = "{typed}"', **{
        key: typed for key in ("switch.delay", "port.1.delay",
                               "record.interval")})
    assert [experiment.network.hosts[0].delay_ns, experiment.interval_ns,
            experiment.network.hosts[1].delay_ns, timeout(typed),
            experiment.traffic.listed[0].start_ns] == [ns] * 5
    assert not read.notes


def test_minutes_and_bare_numbers(read):
    assert timeout("5m") == timeout("5min") == timeout("300") == 300 * 10**9
    experiment = read('duration = "1min"\nswitch.delay = 25\n' + FLOW)
    assert experiment.duration_ns == 60 * 10**9
    assert experiment.network.hosts[0].delay_ns == 25_000
    assert "read as microseconds" in read.notes[0]


@pytest.mark.parametrize("typed, size, note", [
    ('"1MiB"', 2**20, ""), ('"1mb"', 2**20, ""), ("2e6", 2 * 10**6, ""),
    ('"1.5 MiB"', 3 * 2**19, ""), ('"2000000 bytes"', 2 * 10**6, ""),
    ('"1MB"', 2**20, "not as 1,000,000 bytes"),
    ('"8Mb"', 2**23, "not as 8,000,000 bits")])
def test_sizes_read_alike_everywhere(read, typed, size, note):
    experiment = read(FLOW, **{"flow.size": typed,
                               "switch.memory_limit": typed})
    assert experiment.traffic.listed[0].size == size
    assert experiment.network.switches[0].settings.values[
        "memory_limit"] == size
    assert bool(read.notes) == bool(note) and note in "".join(read.notes)


def test_a_load_may_be_a_percentage(read):
    assert (read(WORKLOAD.replace("0.5", '"60 %"')).traffic
            == read(WORKLOAD.replace("0.5", "0.6")).traffic)


@pytest.mark.parametrize("key, typed, cause", [
    ("switch.rate", "10gb", "could be bits or bytes a second; write 10gbit "
     "for bits, or 10GB/s for bytes"),
    ("switch.rate", "10 gigs", "'gigs' is no unit of rate"),
    ("switch.delay", "2,5us", "a decimal one or part thousands"),
    ("switch.delay", "0.5ns", "not a whole number of ns"),
    ("duration", "5", "it needs a unit"),
    ("flow.size", "1mbit", "'mbit' is no unit of size")])
def test_what_cannot_be_read_has_its_cause(read, key, typed, cause):
    with pytest.raises(BadInput, match=cause):
        read(FLOW, **{key: typed})


@pytest.mark.parametrize("text, values", [
    ("0.1:0.9:0.2", "0.1 0.3 0.5 0.7 0.9"), ("8:11", "8 9 10 11"),
    ("10:100:30", "10 40 70 100"), ("5us:16us:5us", "5us 10us 15us"),
    ("10%:30%:10%", "10% 20% 30%"), ("a:b", "a:b")])
def test_ranges(text, values):
    assert split_values("key", text) == values.split()


@pytest.mark.parametrize("text", ["0.1:0.9", "9:1", "1:9:0", "1us:1ms:1us",
                                  "1:1e9"])
def test_bad_ranges(text):
    with pytest.raises(BadInput, match="a range is|the limit is"):
        split_values("key", text)


@pytest.mark.parametrize("text, unit, mean, note", [
    ("size (KB),cdf\n1,0\n3,1\n", "", 2048, "set size_unit = 1000"),
    ("size (KB),cdf\n1,0\n3,1\n", "size_unit = 1000", 2000, ""),
    ("CDF;Flow size [KiB]\r\n0;0,5\r\n1;1,5\r\n", "", 1024, ""),
    ("# size_mb cdf\n1 0\n3 1\n", "", 2 << 20, "read as 1,048,576 bytes"),
    ("KB\tCDF\n1\t0\n3\t1\n", "", 2048, "in KB"),
    ("size_packets cdf\n1 0\n3 1\n", "size_unit = 1460", 2920, ""),
    ("size \uff08KB\uff09,cdf\n1,0\n3,1\n", "", 2048, "in KB"),
    ("# Packets seen in May\n10 0\n30 1\n", "", 20, ""),
    ("# From 4 KB to 4 MB\n10 0\n30 1\n", "", 20, ""),
    ("2 1 0\n2 1 0.5\n6 1 1\n\n", "", 3 * 1460, "as pFabric's, in packets"),
    ("2\t1\t0,5\r\n6\t1\t1\r\n", "size_unit = 1", 3, ""),
    ("325\n100 0.25\n400 1.0\n", "", 325, "states a mean of 325, and has one "
     "of 325"),
    ("3.25\n1 0.25\n4 1.0\n", 'size_unit = "1kb"', 3328, "")])
def test_the_unit_of_a_size_file(read, tmp_path, text, unit, mean, note):
    (tmp_path / "sizes.txt").write_text(text, "utf-8")
    workload, = read(WORKLOAD + unit).traffic.workloads
    assert workload.sizes.mean == mean
    assert len(read.notes) == bool(note) and note in "".join(read.notes)


def test_homas_sizes_are_steps(read, tmp_path):
    (tmp_path / "sizes.txt").write_text("325\n100 0.25\n400 1.0\n")
    assert {flow.size for flow in read(WORKLOAD).traffic.flows} == {100, 400}


def test_a_unit_that_the_file_contradicts_is_refused(read, tmp_path):
    (tmp_path / "sizes.txt").write_text("bytes,share\n1,0\n3,1\n")
    with pytest.raises(BadInput, match="in bytes, but 'size_unit' is 1460"):
        read(WORKLOAD + "size_unit = 1460")
