# SPDX-License-Identifier: GPL-2.0
"""Time lbclab beside ns-3, and as an experiment grows.

A time is that of the CPU, for lbclab with all its processes and its report,
and the least of five tries. The cost of some work is the time of a run with it
less that of a run without. Exits with 1 if a target is missed.

Usage: lab.py [switch] [networks], for only those parts.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

TOP = Path(__file__).resolve().parents[2]
SIZE = 30 << 20
PERMUTED_SIZE = 2 << 20
TRIES = 5

# Four DCTCP senders into one port, as in lab_ns3.cc.
FOUR = """
switch = {{ rate = "10gbit", delay = "25us", ecn = 390 }}
sysctl."net.ipv4.tcp_congestion_control" = "dctcp"
flow = [{{ from = "1-4", to = 0, size = {size} }}]
"""
# Flows of up to 5,000 bytes; 30,000 of them in 15 ms.
SHORT = """
switch = {{ rate = "10gbit", delay = "5us" }}
workload = [{{ hosts = "0-15", load = 0.25, sizes = "5k", stop = "{us}us" }}]
"""
RECORDED = """
duration = "100ms"
flow = [{{ from = "1-15", to = 0 }}]
record = {{ interval = "{us}us", tcp = false }}
"""
RING = """
switch.ports = {hosts}
flow = [{{ from = "0-{last}", shift = 1, size = 1 }}]
"""
# As in lab_ns3.cc. On the fat-tree, every flow crosses five switches.
PERMUTATION = """
topology = {{ kind = "{kind}", k = 8 }}
switch = {{ rate = "10gbit", delay = "1us", ecn = 390 }}
sysctl."net.ipv4.tcp_congestion_control" = "dctcp"
flow = [{{ from = "0-127", shift = 64, size = {size} }}]
"""

# A figure's name, its value, and the most that it should be.
Figure = tuple[str, float, float]


@dataclass
class Cost:
    cpu: float
    wall: float
    peak_bytes: int
    output: str

    def least(self, other: "Cost") -> "Cost":
        return Cost(min(self.cpu, other.cpu), min(self.wall, other.wall),
                    min(self.peak_bytes, other.peak_bytes), self.output)


def timed(*command: object) -> Cost:
    began = time.monotonic()
    process = subprocess.Popen(list(map(str, command)), text=True,
                               stdout=subprocess.PIPE)
    assert process.stdout
    out = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return Cost(usage.ru_utime + usage.ru_stime, time.monotonic() - began,
                usage.ru_maxrss << 10, out)


def build_ns3() -> Path:
    source, program = TOP / "tests/bench/lab_ns3.cc", TOP / "build/lab_ns3"
    if not program.exists() or (program.stat().st_mtime
                                < source.stat().st_mtime):
        program.parent.mkdir(exist_ok=True)
        timed("g++", "-O2", "-o", program, source, *(
            f"-lns3-{name}" for name in ("applications", "internet", "core",
                                         "point-to-point", "traffic-control",
                                         "network")))
    return program


def run_ns3(experiment: str, senders: int, size: int) -> Cost:
    cost = timed(build_ns3(), experiment, size)
    if int(cost.output.split()[0]) != senders * size:
        sys.exit(f"ns-3 did not deliver all {senders * size} bytes")
    return cost


def cabled(cables: list[tuple[str, str, int]], hosts: int) -> str:
    """Each cable has its ends and its Gbit/s. Each host sends a byte."""
    return (f'flow = [{{ from = "0-{hosts - 1}", shift = 64, size = 1 }}]\n'
            + "".join(f'[[link]]\nfrom = "{near}"\nto = "{far}"\n'
                      f'rate = "{rate}gbit"\ndelay = "1us"\n'
                      for near, far, rate in cables))


def like_hpcc() -> str:
    """Five pods, each of 64 hosts, 4 ToRs and 4 aggs, under 16 cores."""
    cables = [(f"h{host}", f"tor{host // 16}", 100) for host in range(320)]
    for n, up in product(range(20), range(4)):
        cables += [(f"tor{n}", f"agg{n - n % 4 + up}", 400),
                   (f"agg{n}", f"core{n % 4 * 4 + up}", 400)]
    return cabled(cables, 320)


def largest() -> str:
    """248 leaves under 8 spines."""
    return cabled(
        [(f"h{host}", f"leaf{host % 248}", 100) for host in range(1024)]
        + [(f"leaf{n}", f"spine{up}", 100)
           for n, up in product(range(248), range(8))], 1024)


def run_lab(text: str) -> Cost:
    """Its output is the summary, with the rows of record.csv."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "5k").write_text("1 0\n5000 1\n")
        (folder / "bench.toml").write_text(text)
        cost = timed(TOP / "tools/lbclab/lbclab", "run", folder / "bench.toml",
                     "--out", folder / "out", "--set=engine=native")
        run = json.loads((folder / "out/run.json").read_text())
        rows = (folder / "out/record.csv").read_bytes().count(b"\n")
    summary = run["summary"]
    if not run["trusted"] or (summary["finished"] != summary["flows"]
                              and "duration" not in text):
        sys.exit("lbclab's result is not whole")
    cost.output = json.dumps(summary | {"rows": rows})
    return cost


def measure(texts: dict[str, str],
            peers: dict[str, Callable[[], Cost]]) -> dict[str, Cost]:
    """The tries take turns, so that all meet the same machine."""
    runs = peers | {name: partial(run_lab, text)
                    for name, text in texts.items()}
    run_lab(FOUR.format(size=1))
    costs: dict[str, Cost] = {}
    for _ in range(TRIES):
        for name, run in runs.items():
            cost = run()
            costs[name] = cost.least(costs.get(name, cost))
    print(f"{'':24}{'CPU':>10}{'wall':>10}{'memory':>10}")
    for name, cost in costs.items():
        print(f"{name:24}{cost.cpu:8.3f} s{cost.wall:8.2f} s"
              f"{cost.peak_bytes >> 20:7} MB")
    return costs


def of_one_switch() -> list[Figure]:
    texts = {
        "nothing": FOUR.format(size=1),
        "four senders": FOUR.format(size=SIZE),
        "10 times the bytes": FOUR.format(size=10 * SIZE),
        "incast.toml": (TOP / "tools/lbclab/examples/incast.toml").read_text(),
        "few flows": SHORT.format(us=10),
        "short flows": SHORT.format(us=15_000),
        "10 times the flows": SHORT.format(us=150_000),
        "few rows": RECORDED.format(us=50_000),
        "many rows": RECORDED.format(us=5),
        "102 hosts": RING.format(hosts=102, last=101),
        "1024 hosts": RING.format(hosts=1024, last=1023)}
    costs = measure(texts, {"ns-3": partial(run_ns3, "four", 4, SIZE)})

    def count(name: str, key: str) -> Any:
        return json.loads(costs[name].output)[key]

    def each_us(key: str, many: str, few: str) -> float:
        return float((costs[many].cpu - costs[few].cpu) * 1e6
                     / (count(many, key) - count(few, key)))

    found = [
        ("four senders' traffic, over ns-3's",
         (costs["four senders"].cpu - costs["nothing"].cpu)
         / costs["ns-3"].cpu, 0.1),
        ("incast.toml in all, s", costs["incast.toml"].wall, 1.5),
        ("a short flow, us", each_us("flows", "short flows", "few flows"),
         100),
        ("a row of record.csv, us", each_us("rows", "many rows", "few rows"),
         10),
        ("1024 hosts in all, s", costs["1024 hosts"].wall, 5)]
    for what, large, small in [
            ("bytes", "10 times the bytes", "four senders"),
            ("flows", "10 times the flows", "short flows"),
            ("hosts", "1024 hosts", "102 hosts")]:
        found += [(f"10 times the {what}: time",
                   costs[large].cpu / costs[small].cpu, 10),
                  (f"10 times the {what}: memory",
                   costs[large].peak_bytes / costs[small].peak_bytes, 10)]
    return found


def of_networks() -> list[Figure]:
    sizes = {"": PERMUTED_SIZE, ", idle": 1}
    costs = measure(
        {kind + how: PERMUTATION.format(kind=kind, size=size)
         for kind in ("fat-tree", "single") for how, size in sizes.items()}
        | {"320 hosts, 56 switches": like_hpcc(),
           "1024 hosts, 256 switches": largest()},
        {"ns-3" + how: partial(run_ns3, "fat-tree", 128, size)
         for how, size in sizes.items()})
    tree, single, ns3 = (costs[name].cpu - costs[f"{name}, idle"].cpu
                         for name in ("fat-tree", "single", "ns-3"))
    hpcc = costs["320 hosts, 56 switches"]
    return [("a fat-tree's traffic, over one switch's", tree / single, 2.5),
            ("... with start-up and the report",
             costs["fat-tree"].cpu / costs["single"].cpu, 2.5),
            ("a fat-tree's traffic, over ns-3's", tree / ns3, 0.1),
            ("320 hosts, 56 switches: s", hpcc.cpu, 5),
            ("320 hosts, 56 switches: GB", hpcc.peak_bytes / 2**30, 1)]


def main() -> int:
    parts = {"switch": of_one_switch, "networks": of_networks}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    missed = False
    for part in sys.argv[1:] or parts:
        figures = parts[part]()
        print(f"\n{'':40}{'found':>8}{'target':>8}")
        for name, found, most in figures:
            print(f"{name:40}{found:8.3f}{most:8}"
                  + "  MISSED" * (found > most))
            missed |= found > most
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
