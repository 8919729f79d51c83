# SPDX-License-Identifier: GPL-2.0
"""What both engines do alike, and the choice between them."""

import re
import statistics
import subprocess

import pytest

from image import TOP
from laboratory import EXAMPLES, NATIVE_EXAMPLES
from lbclab.engines.emulated.parts import parts
from lbclab.engines.native.kernel import kernel
from lbclab.readers import linux

ONE = '[[flow]]\nfrom = 1\nto = 0\nsize = "100kb"\n'
ENGINES = ["native", "emulated"]


@pytest.mark.soak
def test_the_names_are_those_of_debians_kernel():
    tree = parts().kernel / "lib/modules" / parts().release / "kernel/net"

    def names(pattern):
        return {path.name[4:].split(".")[0] for path in tree.glob(pattern)}

    assert set(linux.CONGESTIONS) == names("ipv4/tcp_*") - {"diag"} | {
        "cubic", "reno"}
    assert set(linux.QDISCS) >= names("sched/sch_*") - {"mqprio_lib", "teql"}


def test_the_native_kernel_has_every_congestion_control(lab):
    result = lab.run('engine = "native"\n' + "".join(
        ONE + f'congestion = "{name}"\n' for name in linux.CONGESTIONS))
    assert result.summary["finished"] == len(linux.CONGESTIONS) == 17


def test_the_native_kernel_has_every_qdisc(lab):
    """Many pass nothing until tc has set them up, so only the name counts."""
    rows = lab.sweep(lab.write('engine = "native"\nduration = "2ms"\n' + ONE),
                     f"sysctl.{linux.QDISC_SYSCTL}=" + ",".join(linux.QDISCS))
    passing = {row[f"sysctl.{linux.QDISC_SYSCTL}"]
               for row in rows if row["finished"]}
    assert {"fq", "fq_codel", "pfifo_fast", "sfq", "cake"} <= passing


def test_the_native_kernels_own_code_has_no_warning(tmp_path):
    built = kernel(None, 250)
    guest = TOP / "tools/lbclab/guest"
    subprocess.run(["cp", "-r", guest / "native", guest / "include", tmp_path],
                   check=True)
    with built.built():
        done = subprocess.run(
            list(map(str, built.make("-s", f"M={tmp_path}/native", "W=1",
                                     "clock.o", "host.o"))),
            cwd=built.tree, text=True, capture_output=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "native/host.o").exists()


@pytest.mark.parametrize("engine", ENGINES)
def test_a_receiver_acknowledges_as_one_that_reads(lab, engine):
    """A receiver that let bytes gather would hold its window shut, or delay
    the acknowledgement for which a short last segment waits, for 40 ms."""
    lab.write("1000 0\n400000 1\n", "sizes.txt")
    result = lab.run(f'''
        engine = "{engine}"
        switch = {{ rate = "10gbit", delay = "5us", mode = "oq" }}
        [[workload]]
        hosts = "0-1"
        load = 0.02
        sizes = "sizes.txt"
        stop = "300ms"''')
    assert len(result.flows) > 50
    assert result.summary["fct_max_ns"] < 2e6


@pytest.mark.parametrize("mode", ["paper", "gated", "oq"])
def test_a_samples_depths_add_up(lab, mode):
    """Also those of frames that cross an idle fabric by arithmetic."""
    result = lab.run(f'''
        mtu = 9000
        switch = {{ rate = "1gbit", mode = "{mode}", ports = 9 }}
        flow = [{{ from = 1, to = 0, size = "300kb" }},
                {{ from = "2-8", to = 0, size = "50kb", start = "3ms" }}]
        record.interval = "7us"''')
    rows = result.record("all")
    for row in rows:
        assert row["output_cells"] == sum(
            row[f"{queue}_cells"] for queue in ("voq", "vomq", "cb",
                                                "resequencer")) or mode == "oq"
        assert row["frames_in"] == (row["frames_out"] + row["frames_queued"]
                                    + row["drops"])
    assert sum(row["output_cells"] > 0 for row in rows) > 100
    sent = [row["cells_out"] for row in rows]
    assert sent == sorted(sent) and sent[-1] == result.stats["cells_out"]


def test_a_frame_takes_the_same_memory_in_both(lab):
    """TCP sets its windows by that, so an incast's losses would differ."""
    native, emulated = (
        lab.run(EXAMPLES / "incast.toml", "--set=duration=20us",
                "--set=switch.delay=1us", "--set=record.interval=1us",
                f"--set=engine={engine}", out=engine).record("all")[2]
        for engine in ENGINES)
    assert native["frames_queued"] == emulated["frames_queued"] > 0
    for key in ("memory_bytes", "cable_bytes"):
        assert native[key] == emulated[key]


def test_1024_hosts_are_each_their_own(lab):
    result = lab.run("switch.ports = 1024\n"
                     'flow = [{ from = "0-1023", shift = 500, size = 3000 }]')
    assert result.summary["finished"] == 1024 and not result.stats["floods"]
    assert min(port["bytes_out"] for port in result.stats["ports"]) > 3000


def test_a_sysctl_that_only_debians_kernel_has_takes_the_emulator(lab):
    text = ONE + "[sysctl]\nnet.mptcp.enabled = 0"
    result = lab.run(text, falls_back=True)
    assert result.run["engine"] == "emulated" and result.run["trusted"]
    warning, = result.run["warnings"]
    assert "has no net.mptcp.enabled" in warning
    assert warning in result.done.stderr
    assert "has no net.mptcp.enabled" in lab.fail(text, "--set=engine=native")


def test_a_native_kernel_that_cannot_be_built_gives_way(lab, monkeypatch):
    cache = parts().kernel.parent
    monkeypatch.setenv("LBC_CACHE", str(lab.folder / "cache"))
    # The emulator's parts are there, and the source is damaged.
    (lab.folder / "cache/tarball-6.12").mkdir(parents=True)
    for name in ("package", ".done", "linux.tar.xz"):
        lab.write("linux-source", f"cache/tarball-6.12/{name}")
    for name in ("6.12", "lab"):
        (lab.folder / "cache" / name).symlink_to(cache / name)
    result = lab.run(ONE, falls_back=True)
    assert result.run["engine"] == "emulated"
    assert "linux.tar.xz is damaged" in result.run["warnings"][0]
    assert "is damaged" in lab.fail(ONE, "--set=engine=native")


def test_so_does_one_that_cannot_start(lab):
    """A process that is traced cannot trace, as in some containers."""
    done = subprocess.run(
        ["strace", "-f", "--seccomp-bpf", "-o", "/dev/null", "-e",
         "trace=none", TOP / "tools/lbclab/lbclab", "run", lab.write(ONE)],
        cwd=lab.folder, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert re.search("emulated engine ran this.*does not start: .*ptrace",
                     done.stderr)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_console_can_be_watched(lab, engine):
    result = lab.run(ONE, "--console", f"--set=engine={engine}")
    line = "Run /init as init process"
    assert line in result.done.stderr
    assert line in (result.folder / "console.log").read_text()


@pytest.mark.parametrize("engine, commands, shown", [
    ("native", "break tcp_connect\nrun\nbt\ndelete\ncontinue\n",
     r"(?s)in lab_connect .* at \S*connection\.c"),
    ("emulated", "info registers rip\ncontinue\n", r"rip +0xfff0")])
def test_gdb_has_the_guests_kernel(lab, engine, commands, shown):
    process = lab.start("run", lab.write(ONE), f"--set=engine={engine}",
                        "--gdb", "--out=out", stdin=subprocess.PIPE)
    out, err = process.communicate(commands)
    assert process.returncode == 0, err
    assert re.search(shown, out) and "1 of 1 finished" in out


@pytest.mark.soak
@pytest.mark.parametrize("name", [path.stem for path in NATIVE_EXAMPLES])
def test_the_engines_agree(lab, name):
    """Over ten seeds, the engines' means differ by at most 1.5 standard
    deviations between seeds, or by 0.1 % where seeds hardly differ."""
    rows = [lab.sweep(EXAMPLES / f"{name}.toml", "seed=1:10",
                      f"engine={engine}", out=engine) for engine in ENGINES]
    apart = []
    for key in ("goodput_bps", "fct_mean_ns", "request_mean_ns",
                "latency_mean_ns"):
        native, emulated = ([row[key] for row in each] for each in rows)
        if None in native + emulated:
            assert set(native + emulated) == {None}
            continue
        mean = statistics.mean(emulated)
        gap = statistics.mean(native) - mean
        spread = statistics.mean(map(statistics.variance,
                                     (native, emulated))) ** 0.5
        print(f"{name} {key}: {mean:.5g} {gap / mean:+.3%}, "
              f"spread {spread / mean:.3%}")
        if abs(gap) > max(1.5 * spread, 0.001 * mean):
            apart.append(key)
    assert not apart
