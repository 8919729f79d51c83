# SPDX-License-Identifier: GPL-2.0
"""Other tools' lists of flows."""

import pytest

from lbclab.errors import BadInput

LISTED = [(1000, 2, 1, 5000), (1500, 3, 1, 1200)]
HTSIM = "Nodes 16\nConnections {}\nTriggers {}\n"


@pytest.fixture
def listed(read, tmp_path):
    def flows(dialect, text, more=""):
        (tmp_path / "list").write_bytes(
            text if isinstance(text, bytes) else text.encode())
        return [flow[:4] for flow in read(
            f'{more}\n[[trace]]\nfile = "list"\nformat = "{dialect}"\n'
            'start = "1us"' + '\ntime_unit = "ps"' * (b"500000" in (
                tmp_path / "list").read_bytes())).traffic.flows]

    return flows


@pytest.mark.parametrize("dialect, text", [
    ("csv", "src,dst,size,start_ns\n3,1,1200,700\n2,1,5000,200\n"),
    ("csv", "\ufeffMy flows;;;\r\nStart ns;Size;Dst;Src;Note\r\n0;5 000;h1;h2;"
     "\r\n5,00E+02;1200;1;3;x\r\n;;;;\r\n"),
    ("csv", "src\tdst\tsize\tstart_ns\r2\t1\t5000\t0\r3\t1\t1200\t500".encode(
        "utf-16")),
    ("hpcc", "2\r\n2 1 3 100 5000 2\r\n\r\n3 1 3 100 1200 2.0000005\r\n"
     "4 1 3 100 9 2\r\nFirst line: the count\r\n"),
    ("conweave", "2 \n2 1 3 5000 2.000000000\n3 1 3 1200 2.000000500"),
    ("htsim", "Nodes 8\nConnections 2\n# a comment\n2->1 id 1 start 0 size "
     "5000\n3->1 size 1200 start 500000\n")])
def test_each_dialect_reads_alike(listed, dialect, text):
    assert listed(dialect, text) == LISTED


def test_endless_flows_and_sparse_nodes(listed, read):
    duration = 'duration = "1s"'
    assert listed("hpcc", "1\n0 1 3 9 1000000000000 0.13", duration) == [
        (1000, 0, 1, None)]
    assert listed("htsim", "Nodes 8192\nConnections 1\n5734->7 start 0 size 0",
                  duration) == [(1000, 1, 0, None)]
    assert "hosts 0 to 1, in order" in read.notes[0]


@pytest.mark.parametrize("dialect, text, message", [
    ("hpcc", "3\n2 1 3 100 5000 2\n", ":2: the file is cut short: it has 1"),
    ("hpcc", "1\n2 1 3 5000 2\n", ":2: a flow of hpcc has 6 values"),
    ("hpcc", "1\n2 1 3 10000 2.0 9.5\n", ":2: size must be a whole number, "
     "not '2.0'; is the format not hpcc"),
    ("hpcc", "1\n2 1 3 9 1000000000000 0\n", ":2: this flow is endless"),
    ("hpcc", "1\n2 99 3 9 1 0\n", "them number 99, and the switch has 16"),
    ("conweave", "1\n2 1 3 100 5000 2\n", ":2: a flow of conweave has 5"),
    ("conweave", "Nodes 4\n", ":1: the first line, a count"),
    ("csv", "1\n2 1 3 100 5000 2\n", "set 'format' to hpcc"),
    ("csv", "src,dst,size,start_ns\n1,0,5,0\n2,0,5", ":3: the row does not"),
    ("csv", "src,dst,size,start_ns\n1,1,5,0\n", ":2: host 1 cannot send"),
    ("csv", "src;dst;size;start_ns\n1;0;1.500;0\n", "a fraction or thousands"),
    ("csv", "src,dst,size,start_ns\n", "has no flow"),
    ("htsim", "2\n2 1 3 100 5000 2\n", ":1: a file of htsim opens"),
    ("htsim", HTSIM.format(2, 0) + "0->1 start 0 size 1",
     ":4: the file declares 2 connections and has 1"),
    ("htsim", HTSIM.format(1, 0) + "0->1 start 4 size 1", "set time_unit"),
    ("htsim", HTSIM.format(1, 0) + "0->1 start 0 size", ":4: it must go on"),
    ("htsim", HTSIM.format(1, 0) + "0->1 trigger 3 size 1", "no trigger 3"),
    ("htsim", HTSIM.format(2, 1) + "0->1 start 0 size 1\n1->0 trigger 1 size "
     "1 recv_done_trigger 1\ntrigger id 1 oneshot", ":5: this flow would "
     "never start"),
])
def test_a_bad_list_is_refused_with_its_line(listed, dialect, text, message):
    with pytest.raises(BadInput, match=message):
        listed(dialect, text)


def test_htsims_triggers(lab):
    """Each flow has a size of its own, to know it by."""
    lab.write(HTSIM.format(8, 3) + """
        0->1 start 0 size 10001 recv_done_trigger 1 send_done_trigger 3
        2->3 start 0 size 90002 recv_done_trigger 1 send_done_trigger 3
        4->5 trigger 1 size 3
        6->7 trigger 1 size 40004 recv_done_trigger 2
        8->9 trigger 2 size 5
        9->8 trigger 2 size 6
        10->11 trigger 3 size 7
        11->10 start 0 size 8
        trigger id 1 multishot
        trigger id 2 oneshot
        trigger id 3 barrier count 2""", "list.cm")
    result = lab.run('trace = [{ file = "list.cm" }]\nswitch = '
                     '{ mode = "ethernet", rate = "10gbit", delay = "5us" }')
    start, end = ({flow["size"] % 10: flow[key] for flow in result.flows}
                  for key in ("start_ns", "end_ns"))
    assert (start[1], start[3], start[4]) == (0, end[1], end[2])
    assert start[5] == start[6] == end[4]
    assert 10_000 < start[7] - end[2] < 11_000


@pytest.mark.parametrize("name, mean", [("web-search", 1_665_831),
                                        ("data-mining", 7_470_245)])
def test_the_built_in_distributions(read, name, mean):
    workload, = read(f'workload = [{{ hosts = "0-1", load = 0.5, stop = "1ms",'
                     f' sizes = "{name}" }}]').traffic.workloads
    assert workload.sizes.mean == pytest.approx(mean, rel=0.001)
