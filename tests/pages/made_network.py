# SPDX-License-Identifier: GPL-2.0
"""Make up the folder of a run with several switches. Nothing was measured."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

import made

Pairs = list[tuple[str, str]]

RATE = 10 ** 10
CLASS_COLUMNS = ["bytes_out", "output_cells", "output_drops", "ecn_marks",
                 "paused_ns"]


def leaf_spine(leaves: int, spines: int, hosts: int) -> Pairs:
    return [(f"h{n}", f"leaf{n // hosts}") for n in range(leaves * hosts)] + [
        (f"leaf{leaf}", f"spine{spine}")
        for leaf in range(leaves) for spine in range(spines)]


def three_tiers(pods: int, width: int, hosts: int) -> Pairs:
    """HPCC's has 5 pods that are 4 wide, with 16 hosts on each edge."""
    edges = range(pods * width)
    return ([(f"h{n}", f"edge{n // hosts}") for n in range(len(edges) * hosts)]
            + [(f"edge{n}", f"agg{n // width * width + i}")
               for n in edges for i in range(width)]
            + [(f"agg{n}", f"core{n % width * width + i}")
               for n in edges for i in range(width)])


def is_host(name: str) -> bool:
    return name[0] == "h" and name[1:].isdigit()


def described(pairs: Pairs) -> dict[str, Any]:
    """run.json's "network"."""
    used: Counter[str] = Counter()
    cables = []
    for number, (near, far) in enumerate(pairs):
        nth = pairs[:number + 1].count((near, far))
        cables.append({
            "name": near if is_host(near) else
            f"{near}-{far}" + f".{nth}" * (nth > 1), "from": near, "to": far,
            "from_port": None if is_host(near) else used[near],
            "to_port": used[far], "rate": RATE, "delay": 1000})
        used.update([near, far])
    tiers = {name: 0 for name in used if is_host(name)}
    while len(tiers) < len(used):
        tiers |= {b: tiers[a] + 1 for pair in pairs
                  for a, b in (pair, pair[::-1])
                  if a in tiers and b not in tiers}
    return {"kind": "links", "cables": cables, "switches": [
        {"name": name, "mode": "ethernet", "ports": ports, "tier": tiers[name],
         "settings": {"input_size": 128}}
        for name, ports in used.items() if not is_host(name)]}


def with_classes(columns: made.Columns, classes: list[int]) -> made.Columns:
    """Class N has N + 1 sixteenths of each counter, if it is one of those."""
    return columns | {
        f"class{n}_{name}": columns[name] * (n + 1) // 16 * (n in classes)
        for n in range(max(classes) + 1) for name in CLASS_COLUMNS}


def recording(path: Path, switches: dict[str, made.Columns]) -> None:
    rows = []
    for name, columns in switches.items():
        header, *lines = made.recording(path, columns).read_text().splitlines()
        rows += [f"{line},{name}\n" for line in lines]
    rows.sort(key=lambda row: row.partition(",")[0])
    path.write_text(f"{header},switch\n" + "".join(rows), "utf-8")


def run(folder: Path, pairs: Pairs, samples: int = 20, seed: int = 1,
        **about: Any) -> dict[str, made.Columns]:
    """Returns each switch's columns."""
    network = described(pairs)
    switches = {switch["name"]: made.columns(samples, switch["ports"],
                                             seed * 1000 + number)
                for number, switch in enumerate(network["switches"])}
    random = np.random.default_rng(seed)
    for columns in switches.values():
        busy = random.random(columns["drops"].shape[1]) ** 2
        for name in "bytes_out", "output_cells":
            columns[name] = (columns[name] * busy).astype(int)

    links = ["from,to,rate,frames,bytes,drops,ecn_marks,peak_cells,link"]
    hosts: list[dict[str, Any]] = []
    for cable in network["cables"]:
        for near, far in ("from", "to"), ("to", "from"):
            end = far if is_host(cable[near]) else near
            last = {name: int(grid[:, cable[f"{end}_port"]].max())
                    for name, grid in switches[cable[end]].items()}
            counts: list[Any] = [last[name] for name in (
                "bytes_out", "output_drops", "ecn_marks", "output_cells")]
            if end == far:
                hosts.append(last | {"port": len(hosts), "drops": {}})
                counts = [last["bytes_in"], last["qdisc_drops"], "", ""]
            links.append(",".join(map(str, [
                cable[near], cable[far], RATE, 0, *counts, cable["name"]])))

    made.run(folder, made.columns(samples, 1), seed=seed, network=network,
             hosts=[{"host": n} for n in range(len(hosts))], **about)
    recording(folder / "record.csv", switches)
    (folder / "links.csv").write_text("\n".join(links) + "\n", "utf-8")
    total = {name: sum(int(columns[name][-1].sum())
                       for columns in switches.values())
             for name in [*made.RISES]}
    (folder / "stats.json").write_text(json.dumps(total | {
        "ports": hosts, "drops": {name.removeprefix("drops_"): total[name]
                                  for name in made.REASONS}}))
    return switches
