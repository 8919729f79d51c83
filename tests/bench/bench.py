#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Run lbc and its peers on the same work, and print each ratio.

By default this happens in a guest on instruction-counted time.
Documentation/performance.md explains the rows. Exits with 1 if a target is
missed.
"""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools/vm"))

from counting import CountingGuest  # noqa: E402
from guest import Guest, Machine  # noqa: E402
from image import TOP  # noqa: E402

Run = Callable[[str], str]
FRAME_BITS = 6 * 256 * 8
PRELUDE = '. "$LBC_TOP/tests/bench/work.sh"\n'
TWENTY_HOSTS = "HOSTS=$(echo {0..19}); "
TRIES = 3

missed: list[str] = []


def run_on_host(script: str) -> str:
    """Run in namespaces that end with the script, devices and all."""
    path = [TOP / "tools/lbcctl", TOP / "build/guest/bin", os.environ["PATH"]]
    env = dict(os.environ, LBC_TOP=str(TOP), PATH=":".join(map(str, path)))
    script = ("mount -t tmpfs run /run; mkdir /run/work; cd /run/work\n"
              f". {shlex.quote(str(TOP))}/tools/vm/lib.sh\n{script}")
    return subprocess.run(
        ["unshare", "--net", "--mount", "--pid", "--kill-child",
         "--mount-proc", "bash", "-e", "-o", "pipefail", "-c", script],
        env=env, check=True, text=True, stdout=subprocess.PIPE).stdout


def row(work: str, ours: str, peer: str = "", result: str = "",
        target: str = "", met: bool | None = None) -> None:
    verdict = {True: "met", False: "MISSED", None: ""}[met]
    if met is False:
        missed.append(work.strip())
    print(f"{work:<44}{ours:>10}{peer:>10}{result:>9}  {target:<9}{verdict}"
          .rstrip(), flush=True)


def ratio(work: str, ours: float, peer: float, least: float | None = None,
          most: float | None = None) -> None:
    value = ours / peer
    target, met = "", None
    if least:
        target, met = f">= {least}", value >= least
    if most:
        target, met = f"<= {most}", value <= most
    row(work, f"{ours:,.0f}", f"{peer:,.0f}", f"{value:.2f}", target, met)


class Bench:
    def __init__(self, run: Run, scale: int) -> None:
        self.run = run
        self.frames = 64000 * scale

    def text(self, script: str) -> str:
        return self.run(f"{PRELUDE}trap teardown EXIT\n{script}")

    def numbers(self, script: str) -> list[float]:
        return [float(word) for word in self.text(script).split()]

    def tcp(self) -> None:
        plain, gro, tbf = self.numbers("""
            with_bridge; tcp_mbit
            offload gro on; tcp_mbit
            offload gro off
            tc qdisc add dev leg1 root tbf rate 10gbit burst 1mb latency 10ms
            tcp_mbit""")
        ours, = self.numbers("with_lbc rate 100gbit; tcp_mbit")
        ratio("TCP, Mbit/s: bridge", ours, plain, least=1.25)
        ratio("  bridge with GRO", ours, gro, least=1)
        ratio("  bridge with tbf", ours, tbf)
        large, = self.numbers("with_lbc rate 100gbit ports 1024; tcp_mbit")
        ratio("  1024 ports: 16 ports", large, ours, least=0.9)
        for mode in "ordered", "gated":
            stepped, = self.numbers(f"with_lbc rate 100gbit mode {mode}; "
                                    "step_every_cell; tcp_mbit")
            ratio(f"  every cell stepped, {mode}: bridge", stepped, plain)

    def contended(self) -> None:
        """The bridge's rate varies, so each is the median of some tries."""
        def rates(setup: str, load: str) -> list[float]:
            return [self.numbers(f"{setup}; {load}")[0] for _ in range(TRIES)]

        for work, hosts, stepped, load, least in [
                ("one flow, every cell stepped", "", "; step_every_cell",
                 "tcp-load 200 0:1", 1.2),
                ("sixteen flows", TWENTY_HOSTS, "", "sixteen_flows 300", 1.6),
                ("  every cell stepped", TWENTY_HOSTS, "; step_every_cell",
                 "sixteen_flows 300", None)]:
            peer = rates(f"{hosts}with_bridge", load)
            for mode in "ordered", "gated":
                ours = rates(f"{hosts}with_lbc ports 20 rate 100gbit "
                             f"mode {mode}{stepped}", load)
                ratio(f"{work}, {mode}: bridge", statistics.median(ours),
                      statistics.median(peer), least=least)
                row("    from the worst pair to the best",
                    f"{min(ours) / max(peer):.2f}",
                    f"{max(ours) / min(peer):.2f}")

    def tso(self) -> None:
        work = "offload tso on; tcp_mbit"
        ours, = self.numbers(f"with_lbc rate 100gbit cell 4096; {work}")
        peer, = self.numbers(f"with_bridge; {work}")
        ratio("TCP with TSO, Mbit/s: bridge", ours, peer, least=0.9)

    def small(self) -> None:
        ours, = self.numbers(f"with_lbc; small_frames {self.frames}")
        peer, = self.numbers(f"with_bridge; small_frames {self.frames}")
        ratio("64-byte frames a second: bridge", ours, peer, least=1.25)

    def ports(self) -> None:
        many, two = (1e9 / self.numbers(f"busy_ports {n} {self.frames} 64")[0]
                     for n in (64, 2))
        ratio("ns a frame, 64 ports busy: 2 ports", many, two, most=1.3)

    def cells(self) -> None:
        """From frames of 24 cells and of one, with 64 ports busy."""
        long, short = (1e9 / self.numbers(
            f"step_every_cell; busy_ports 64 {self.frames // 4} 1500 "
            f"rate 100mbit cell {cell}")[0] for cell in (64, 1536))
        cell = (long - short) / 23
        row("ns a stepped cell", f"{cell:,.0f}")
        row("  and a frame, with pktgen and its receiver",
            f"{short - cell:,.0f}")

    def ethernet(self) -> None:
        """With 64 ports busy, whose links are not the limit."""
        for work, length, cables in [("64 bytes", 64, ""),
                                     ("1500 bytes", 1500, ""),
                                     ("64 bytes, delay 5us", 64, "delay 5us")]:
            ours, peer = (1e9 / self.numbers(
                f"busy_ports 64 {self.frames // 4} {length} rate 10gbit "
                f"mode {mode} {cables}")[0] for mode in ("ethernet", "oq"))
            row(f"ethernet, ns for {work}: oq", f"{ours:,.0f}",
                f"{peer:,.0f}", f"{ours - peer:+.0f} ns", "< 0", ours < peer)

    def rates(self) -> None:
        for name, rate in [("10mbit", 1e7), ("100mbit", 1e8), ("1gbit", 1e9)]:
            due = rate / FRAME_BITS
            heard = json.loads(self.text(
                f"with_lbc rate {name}; full_link {due * 0.4:.0f}"))
            for work, part in [(f"frames a second at {name}: slot length", ""),
                               ("  first 100 ms after idling", "early_")]:
                ours = (heard[part + "frames"] - 1) * 1e9
                ours /= heard[part + "span_ns"]
                error = 100 * (ours / due - 1)
                row(work, f"{ours:,.0f}", f"{due:,.0f}", f"{error:+.2f} %",
                    "+- 1 %", abs(error) <= 1)

    def ping(self) -> None:
        ours, latency, frames, fires, later = self.numbers("""
            with_lbc; ping_us; counter latency_sum_ns; counter frames_out
            sleep 10; counter timer_fires; sleep 5; counter timer_fires""")
        peer, = self.numbers("with_bridge; ping_us")
        peer += 2 * latency / frames / 1000
        row("ping, us: bridge plus the fabric's slots", f"{ours:.0f}",
            f"{peer:.0f}", f"{ours - peer:+.0f} us", "<= 30",
            ours - peer <= 30)
        row("timer expiries in 5 s of idling", f"{later - fires:.0f}",
            target="0", met=later == fires)

    def size(self) -> None:
        ours, seconds, peer = self.numbers("empty_switch; dummy_devices")
        extra = (ours - peer) / 1024
        row("MiB at 1024 ports: as many dummy netdevs", f"{ours / 1024:.1f}",
            f"{peer / 1024:.1f}", f"{extra:+.1f}", "<= 64", extra <= 64)
        row("  seconds to create", f"{seconds:.2f}", target="< 2",
            met=seconds < 2)


ROWS = ["tcp", "contended", "tso", "small", "ports", "cells", "ethernet",
        "rates", "ping", "size"]
TWO_CPU_ROWS = ["spread", "contention"]


def measure(run: Run, rows: list[str], scale: int) -> None:
    print("Linux", run("uname -r").strip())
    row("work: peer", "lbc", "peer", "ratio", "target")
    for name in rows:
        getattr(Bench(run, scale), name)()


def spread(kernel: str) -> None:
    """The switch has CPU 1, and every program CPU 0."""
    print(f"\n{'two CPUs: receivers switch':<44}{'spread':>10}{'switch':>10}")
    costs, trips = [], []
    with CountingGuest(kernel, cpus=2) as guest:
        guest.run("taskset -pc 0 1; modprobe lbc ports=0; warm lbcctl")
        for place in "spread", "switch":
            settings = f"cpu 1 receivers {place}"
            guest.run(f"{PRELUDE}{TWENTY_HOSTS}"
                      f"with_lbc ports 20 rate 250mbit {settings}")
            text, spent = guest.profile(f"{PRELUDE}sixteen_flows 500", cpu=1)
            costs.append({name: n / int(text.split()[1])
                          for name, n in spent.most_common()})
            trips.append(int(guest.run(
                f"{PRELUDE}teardown; with_lbc {settings}\n"
                "on 0 round-trip 10.0.0.2 200; teardown")) / 1000)

    ours, peer = (sum(cost.values()) for cost in costs)
    row("instructions a frame, on the switch's CPU", f"{ours:,.0f}",
        f"{peer:,.0f}", f"{ours / peer:.2f}", "<= 3000", ours <= 3000)
    for name, cost in list(costs[0].items())[:5]:
        row(f"  {name}", f"{cost:,.0f}", f"{costs[1].get(name, 0):,.0f}")
    ours, peer = trips
    row("a light flow's round trip, us", f"{ours:.1f}", f"{peer:.1f}",
        f"{ours - peer:+.1f} us", "<= 10", ours - peer <= 10)


def contention() -> None:
    """lockdep's statistics, with a sender on each CPU of the debug kernel."""
    with Guest(Machine("debug")) as guest:
        frames, *locks = guest.run(f"{PRELUDE}lock_statistics").splitlines()
    print(f"\n{'two CPUs sending, for each frame':<44}{'taken':>10}"
          f"{'contended':>10}")
    for name, taken, contended in map(str.split, locks):
        print(f"  {name:<42}{int(taken) / int(frames):>10.4f}"
              f"{int(contended) / int(frames):>10.4f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", default="6.12")
    parser.add_argument("--host", action="store_true",
                        help="run on this machine, as root, with lbc loaded")
    parser.add_argument("rows", nargs="*", default=ROWS + TWO_CPU_ROWS,
                        help=f"some of: {' '.join(ROWS + TWO_CPU_ROWS)}")
    args = parser.parse_args()
    if unknown := set(args.rows) - {*ROWS, *TWO_CPU_ROWS}:
        parser.error(f"no such rows: {' '.join(unknown)}")
    rows = [name for name in args.rows if name in ROWS]
    peers = "modprobe -a bridge veth dummy pktgen sch_tbf"

    if args.host:
        if os.geteuid() or not Path("/sys/module/lbc").exists():
            parser.error("--host needs root, and lbc loaded by you")
        run_on_host(peers)
        measure(run_on_host, rows, scale=20)
        return

    if rows:
        with Guest(Machine(args.kernel, counted=True)) as guest:
            guest.run(f"{peers}; modprobe lbc ports=0\n"
                      "warm iperf3 ping lbcctl")
            measure(lambda script: guest.run(script, timeout=None), rows, 1)
    if "spread" in args.rows:
        spread(args.kernel)
    if "contention" in args.rows:
        contention()


if __name__ == "__main__":
    main()
    if missed:
        sys.exit(f"bench.py: targets missed: {'; '.join(missed)}")
