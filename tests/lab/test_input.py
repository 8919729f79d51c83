# SPDX-License-Identifier: GPL-2.0
"""What lbclab makes of a file, before anything boots."""

import statistics

import pytest

from laboratory import EXAMPLES
from lbclab.api.run import load
from lbclab.engines.emulated import dilation
from lbclab.errors import BadInput
from lbclab.readers.document import Document
from lbclab.readers.sizes import read_sizes

FLOW = '[[flow]]\nfrom = "1-4"\nto = 0\nsize = "1mb"\n'
COMMAND = '[[command]]\nname = "a"\nhost = 1\nrun = "true"\n'
WORKLOAD = '[[workload]]\nhosts = "0-7"\nload = 0.5\nsizes = "sizes.txt"\n'


@pytest.mark.parametrize("text, message", [
    ("", "has nothing to run"),
    ('durration = "1s"', "test.toml:1: durration: unknown key; did you mean "
     "'duration'? the choices are duration, seed"),
    (FLOW + FLOW + "sise = 1", "test.toml:9: flow.2.sise: unknown key"),
    ("[switch]\nrat = 1", ":2: switch.rat: unknown key; did you mean 'rate'"),
    ('[switch]\nrate = "10gb"', "switch.rate: rate must be 1mbit to 400gbit"),
    ('[switch]\nmode = "fast"', "mode must be paper, ordered"),
    ("[switch]\nvomq_pause = 5", "vomq_pause must be at least 96"),
    ("[switch]\nrate = 10gbit", 'line 2, column 10); text needs quotes: '
     'rate = "10gbit"'),
    ("[switch]\nmode = \u201coq\u201d", "use plain quotes"),
    ("switch = 3", "must be a table"),
    ("[flow]\nto = 0", "needs double brackets"),
    ("[port.16]", "there is no host 16"),
    ("[port.0]\nspeed = 1", "port.0.speed: unknown key; the choices are rate"),
    ('[port.0]\nrate = "10gbit"', "not be above the switch's"),
    ('[port.0]\ncarrier = "up"', ":2: port.0.carrier: carrier must be"),
    ("duration = 5", "must be a time from 1us to 3600s, in ns, us, ms or s"),
    ('duration = "2h"', "must be a time"),
    ('duration = "3601s"', "must be a time"),
    ("dilation = 0", "a whole number from 1 to 100000000"),
    ("seed = true", "a whole number"),
    ("seed = 2020-01-01", "a whole number"),
    (FLOW.replace("1-4", "1-16"), ":2: flow.1.from: there is no host 16: the "
     "switch has 16 ports, so hosts are 0 to 15"),
    (FLOW.replace("1-4", "4-1"), "ranges and lists"),
    (FLOW.replace("1-4", "1-4,2"), "names a host twice"),
    (FLOW.replace("1-4", "0"), "cannot send to itself"),
    (FLOW.replace("1mb", "1mbit"), "must be a size from 1b to 1024gb"),
    (FLOW.replace('"1mb"', "0"), "must be a size"),
    (FLOW.replace('size = "1mb"', ""), "would never end"),
    (FLOW.replace("to = 0", ""), "flow.1: needs 'to'"),
    (FLOW + "shift = 1", "no 'to'"),
    (FLOW + 'order = "random"', "order: needs a 'shift'"),
    ('switch.ports = 64\n'
     'flow = [{ from = "0-63", to = "0-63", connections = 1000, size = 1 }]',
     "this makes 4,032,000 flows"),
    (FLOW + 'start = "-1ms"', "must be a time"),
    ('duration = "1ms"\n' + FLOW + 'start = "1ms"', "before the end"),
    (FLOW + 'congestion = "dtcp"', "did you mean 'dctcp'? the choices are"),
    (FLOW + '[sysctl]\n"net.ipv4.tcp_congestion_control" = "x"',
     "Linux has no 'x'"),
    (FLOW + '[sysctl]\n"net/../../x" = 1', "the name of a sysctl"),
    (WORKLOAD, "would never end"),
    (WORKLOAD.replace("0.5", "60"), "above 0 and up to 2"),
    (WORKLOAD.replace("0.5", "nan"), "above 0 and up to 2"),
    (WORKLOAD.replace("sizes.txt", "none"), "none: No such file"),
    ('duration = "3600s"\n' + WORKLOAD, "the limit is 1,000,000"),
    ('duration = "1s"\n' + FLOW + '[record]\ninterval = "1us"',
     "the limit is 4,000,000"),
    (COMMAND.replace('"a"', '"../a"'), "with no '/'"),
    (COMMAND * 2, "another command is named 'a'"),
    (COMMAND.replace("true", "no-such-program -x"),
     "this machine has no program 'no-such-program'"),
    (COMMAND + "background = true", "needs a 'duration'"),
    (COMMAND + 'background = "yes"', "true or false"),
    ('files = ["www"]\n' + COMMAND, "www: No such file"),
    ('files = ["/dev/zero"]\n' + COMMAND, "is no file or folder"),
    (COMMAND.replace("true", "echo \xe9").encode("cp1252"), "is not UTF-8"),
    (COMMAND.replace("[[", 'engine = "native"\n[[', 1),
     ":1: engine: [[command]] needs the emulated engine"),
    ('engine = "native"\ndilation = 5\n' + FLOW, "'dilation' needs the emu"),
    ('engine = "emulated"\nhz = 1000\n' + FLOW, "'hz' needs the native"),
    ("hz = 1000\n" + COMMAND, "hz: needs the native engine, but [[command]]"),
    ('engine = "uml"\n' + FLOW, "the choices are auto, native, emulated"),
    ("hz = 100\n" + FLOW, "hz: must be 250 or 1000, not 100"),
    ('kernel = "none"\n' + FLOW, "none: No such file"),
    ('kernel = "."\n' + FLOW, "neither a tree of Linux's source nor"),
    ('kernel = "sizes.txt"\n' + FLOW, "neither a tree"),
    ('modules = "a.c"\n' + FLOW, "must be a list of names"),
    ('modules = ["a.c"]\n' + FLOW, "a.c: No such file"),
    ('modules = ["sizes.txt"]\n' + FLOW, "is not a C file or a folder"),
    ('modules = ["."]\n' + FLOW, "has no C file"),
    (b"PK\3\4\24\0\0\0\10", "is not a text file"),
])
def test_bad_input_is_refused_with_its_place(read, text, message):
    with pytest.raises(BadInput) as error:
        read(text)
    assert message in str(error.value)


@pytest.mark.parametrize("words, message", [
    (["--set", "switch.mode=fast"], "--set switch.mode=fast: mode must be"),
    (["--set", "swich.mode=oq"], "did you mean 'switch'"),
    (["--set", "flow.2.size=1"], "has 1 of [[flow]]"),
    (["--set", "size"], "write KEY=VALUE"),
    (["--seed", "x"], "a whole number"),
    (["--out", "test.toml/x"], "is not a folder"),
])
def test_bad_options_change_nothing(lab, words, message):
    done = lab.call("run", lab.write(FLOW), *words, status=2)
    assert message in done.stderr
    assert {path.name for path in lab.folder.iterdir()} == {"tmp", "test.toml"}


def test_a_sweep_with_one_bad_point_runs_none(lab):
    done = lab.call("sweep", lab.write(FLOW), "--out", "out", "--set",
                    "switch.ports=16,4", status=2)
    assert "there is no host 4" in done.stderr
    assert not (lab.folder / "out").exists()


def test_set_reaches_every_kind_of_key(read):
    experiment = read(FLOW * 2 + COMMAND, **{
        "flow.size": "2kb", "flow.2.from": "5,7", "switch.rate": "10gbit",
        "port.0.rate": "1gbit", "command.a.run": "true", "seed": "7",
        "sysctl.net.ipv4.tcp_rmem": "4096 8192 16384"})
    assert [(flow.src, flow.size) for flow in experiment.traffic.listed] == [
        (src, 2048) for src in (1, 2, 3, 4, 5, 7)]
    assert [experiment.network.hosts[host].rate for host in (0, 1)] == [
        10**9, 10**10]
    assert experiment.traffic.commands[0].run == "true"
    assert experiment.seed == 7
    assert experiment.network.sysctls == {
        "net.ipv4.tcp_rmem": "4096 8192 16384"}


def test_total_and_shift(read):
    flows = read('[[flow]]\nfrom = "2-5"\nshift = 1\ntotal = "1mb"'
                 ).traffic.listed
    assert [(flow.src, flow.dst, flow.size) for flow in flows] == [
        (2, 3, 2**18), (3, 4, 2**18), (4, 5, 2**18), (5, 2, 2**18)]


def test_a_random_permutation_follows_the_seed(read):
    def pairs(seed):
        flows = read('flow = [{ from = "0-15", shift = 1, order = "random", '
                     'connections = 2, total = "32mb" }]', seed=seed
                     ).traffic.listed
        assert {flow.size for flow in flows} == {2**20}
        assert flows[::2] == flows[1::2]
        return {flow.src: flow.dst for flow in flows}

    first = pairs("1")
    assert sorted(first) == sorted(first.values()) == list(range(16))
    assert all(src != dst for src, dst in first.items())
    assert first == pairs("1") != pairs("2")


@pytest.mark.parametrize("encoding, ending", [
    ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"),
    ("utf-16-le", "\n"), ("utf-32", "\n"), ("cp1252", "\r\n"),
    ("utf-8", "\r")])
def test_an_experiment_reads_alike_however_saved(read, encoding, ending):
    text = ("# 25 \xb5s\n" + FLOW).replace("\n", ending)
    assert read(text.encode(encoding)).traffic == read(FLOW).traffic


@pytest.mark.parametrize("data", [
    b"1000 0\n10000 50\n1000000 100",
    b"# comment\n\n  1000\t0\n10000\t0.5 # half\n1e6\t1\n\n",
    b"\xef\xbb\xbfa,b\r\n1000,0%\r\n10000,50%\r\n1.00E+06,100%\r\n,\r\n",
    b"sep=;\nGr\xf6\xdfen 2024;\nBytes;Anteil\n1000;0\n10000;0,5\n1.000.000;1",
    b'"1,000","0"\n"10,000","0.5"\n"1,000,000","1"\n',
    b"1,000E+03;0\n1,000E+04;0,5\n1,000E+06;1\n",
    b"1.000e3,0\n1.000e4,0.5\n1.000e6,1\n",
    b"1000 0,0\n10000 0,5\n1000000 1,0\n",
    b"CDF,Flow size\n\n0,1000\n0.5,10000\n1,1000000\n",
    b"kind;bytes;share;note\nrpc;1000;0;a\nweb;10000;0,5;b\nbulk;1e6;1;c\n",
    b"Cumulative share by size\n1000 0\n10000 0.5\n1000000 1\n",
    "size\tshare\r1000\t0 %\r10\xa0000\t50 %\r1000000\t100 %".encode("utf-16"),
])
def test_sizes_read_alike_however_saved(tmp_path, data):
    (tmp_path / "sizes").write_bytes(data)
    sizes = read_sizes(tmp_path / "sizes")
    assert (sizes.sizes, sizes.shares) == ([1000, 10**4, 10**6], [0, 0.5, 1])


@pytest.mark.parametrize("text, message", [
    ("size share\n", "has no row"),
    ("1000 0.2\n2000 0.7\n", "is the file cut off"),
    ("1000 0.5\n500 1\n", ":2: neither the sizes"),
    ("1000 0.5\n2000 0.4\n3000 1\n", ":2: neither the sizes"),
    ("1000 2 0.5\n", ":1: a row must have"),
    ("6 1 0.5\n9 1\n", ":2: a row must have a size, 1 and a share"),
    ("\u22641000,0.8\n2000,1\n", ":1: a size must be"),
    ("size,share\n< 1 KB,80\n2000,100\n", ":2: a size must be"),
    ("1000,\n2000,0.5\n3000,1\n", ":1: a row must have"),
    ("1000\n2000 0.5\n3000 1\n", "a size without its share"),
    ("tiny 0.8\n2000 1\n", ":1: a size must be"),
    ("size_packets cdf\n6 0.5\n9 1\n", "in packets; give the [[workload]]"),
    ("# Size (bits)\n6 0.5\n9 1\n", "in bits; give"),
    ("0.5 0.5\n9 1\n", ":1: a size must be a whole number of bytes"),
    ("1000 x\n2000 1\n", ":1: a share must be"),
    ("1000 0.5\nabc 0.7\n3000 1\n", ":2: a size must be"),
    ("-5 0.5\n3000 1\n", ":1: a size must be"),
    ("1.000;0,5\n2.000;1\n", "a fraction or thousands"),
    ("KB;CDF\n1,125;0\n2,250;0,5\n3,500;1\n", ":2: '1,125' could be a fract"),
    ("1,500 kb;0\n2,000 kb;1\n", ":1: '1,500 kb' could be a fraction"),
])
def test_bad_sizes_are_refused(tmp_path, text, message):
    (tmp_path / "sizes").write_text(text)
    with pytest.raises(BadInput) as error:
        read_sizes(tmp_path / "sizes")
    assert message in str(error.value)


def test_a_workload_has_its_load_its_sizes_and_poisson_arrivals(read):
    text = 'duration = "20s"\n' + WORKLOAD
    flows = read(text).traffic.flows
    offered = sum(flow.size for flow in flows) * 8 / 20 / 8e9
    assert offered == pytest.approx(0.5, rel=0.03)
    assert statistics.mean(flow.size <= 10000 for flow in flows
                           ) == pytest.approx(0.5, abs=0.01)
    assert len({(flow.src, flow.dst) for flow in flows}) == 8 * 7

    starts = [flow.start_ns for flow in flows if flow.src == 3]
    gaps = [later - start for start, later in zip(starts, starts[1:])]
    assert statistics.stdev(gaps) == pytest.approx(statistics.mean(gaps),
                                                   rel=0.06)
    assert flows == read(text).traffic.flows
    assert flows != read(text, seed="2").traffic.flows


def test_the_factor_follows_the_experiment(read):
    def factors(**changes):
        return dilation.factors(read(FLOW, **changes))

    slow, fast = (factors(**{"switch.rate": rate})
                  for rate in ("10gbit", "100gbit"))
    assert fast[0] == 10 * slow[0] and slow[1] > slow[0]
    assert factors(dilation="5") == [5]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")),
                         ids=lambda path: path.stem)
def test_the_examples_are_valid(path):
    assert load(Document.read(path).changed({})).messages.graph.sizes
