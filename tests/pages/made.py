# SPDX-License-Identifier: GPL-2.0
"""Make up the files of recordings, runs and sweeps, from a seed.

Nothing in them was measured. They are noise, which is the hardest to pack.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np

STAGES = ["voq_cells", "vomq_cells", "cb_cells", "resequencer_cells"]
REASONS = ["drops_voq_full", "drops_input_full", "drops_no_memory"]
SWITCH_ONLY = ["vomq_pause_slots", "memory_stalls", "slots", "slipped_slots"]
# The most by which a total rises in a sample.
RISES = {"bytes_in": 125000, "bytes_out": 125000, "frames_out": 80,
         "output_drops": 3, "hold_slots": 400, "cb_pause_slots": 400,
         "reordered_cells": 0, "ecn_marks": 40, "latency_sum_ns": 900000,
         "drops_voq_full": 2, "drops_input_full": 1, "drops_no_memory": 0,
         "paused_ns": 100000, "qdisc_drops": 1}
SLOTS = 488

Columns = dict[str, Any]


def columns(samples: int, ports: int, seed: int = 1) -> Columns:
    """Each column as a grid of samples by ports."""
    random = np.random.default_rng(seed)
    shape = (samples, ports)
    made: Columns = {name: random.integers(0, 500, shape) for name in STAGES}
    made["output_cells"] = sum(made.values())
    made["input_cells"] = random.integers(0, 500, shape)
    for name, most in RISES.items():
        rises = random.integers(0, most + 1, shape)
        rises[0] = 0
        made[name] = rises.cumsum(axis=0)
    made["drops"] = sum(made[name] for name in REASONS)
    return made


def recording(path: Path, made: Columns, name: str = "lbc0",
              slipped: int = 0) -> Path:
    """Samples are 100 microseconds apart."""
    grid = np.stack(list(made.values()), axis=2)
    counts = ",".join(["%d"] * len(made))
    with path.open("w", encoding="utf-8") as file:
        print("time,port,ifname", *SWITCH_ONLY, *made, sep=",", file=file)
        for number, sample in enumerate(grid):
            time = f"{number / 10000:.6f}"
            print(time, "all", name, number * 100, 0, number * SLOTS,
                  number * slipped, *sample.sum(axis=0), sep=",", file=file)
            file.writelines(f"{time},{port},eth0,,,,,{counts % tuple(row)}\n"
                            for port, row in enumerate(sample.tolist()))
    return path


def flows(path: Path, count: int, seed: int) -> dict[str, Any]:
    """The first flow does not finish. Returns their part of the summary."""
    random = np.random.default_rng(seed)
    size = np.rint(10 ** random.uniform(3, 7, count)).astype(int)
    ideal = 150000 + size * 8 // 10
    took = np.rint(ideal * (1 + random.pareto(2, count))).astype(int)
    with path.open("w") as file:
        print("src,dst,bytes,start_ns,end_ns,retransmits,size,ideal_ns",
              file=file)
        for i in range(count):
            print(1, 0, size[i], i * 1000, i * 1000 + took[i] if i else "", 2,
                  size[i], ideal[i], sep=",", file=file)
    summary = {"flows": count, "finished": max(count - 1, 0),
               "bytes": int(size.sum()), "retransmits": 2 * count}
    if count < 2:
        return summary
    return summary | {
        "goodput_bps": int(random.uniform(1e9, 9e9)),
        "fct_mean_ns": int(took[1:].mean()), "fct_max_ns": int(took[1:].max()),
        "fct_p50_ns": int(np.percentile(took[1:], 50)),
        "fct_p99_ns": int(np.percentile(took[1:], 99)),
        "slowdown_p99": float(np.percentile((took / ideal)[1:], 99))}


def run(folder: Path, made: Columns | None = None, flow_count: int = 30,
        seed: int = 1, **about: Any) -> Path:
    """`about` replaces keys of run.json."""
    made = made or columns(50, 4, seed)
    samples, ports = made["drops"].shape
    folder.mkdir(parents=True)
    recording(folder / "record.csv", made)
    total = {name: int(grid[-1].sum()) for name, grid in made.items()}
    (folder / "stats.json").write_text(json.dumps(total | {
        "latency_p99_ns": 45600,
        "ports": [{"port": port,
                   "output_drops": int(made["output_drops"][-1, port]),
                   "drops": {name.removeprefix("drops_"):
                             int(made[name][-1, port]) for name in REASONS}}
                  for port in range(ports)],
        "drops": {name.removeprefix("drops_"): total[name]
                  for name in REASONS}}))
    summary = flows(folder / "flows.csv", flow_count, seed)
    (folder / "run.json").write_text(json.dumps({
        "name": "noise", "seed": seed, "dilation": 2500,
        "experiment": {"switch": {"rate": "10gbit", "delay": "25us"}},
        "switch": {"ports": ports, "rate": 10 ** 10, "mode": "ordered"},
        "hosts": [{"host": port} for port in range(ports)],
        "duration_ns": (samples - 1) * 100000, "trusted": True,
        "distortions": [], "clock": {"busy_share": 0.012}, "commands": [],
        "error": None, "summary": summary | {"latency_mean_ns": 12300},
        **about}, indent=1))
    return folder


def sweep(folder: Path, points: list[dict[str, str]],
          errors: dict[int, str] | None = None, **about: Any) -> Path:
    """Point N is in the folder N, and fails if `errors` has it."""
    listed = []
    folder.mkdir()
    for number, point in enumerate(points):
        error = (errors or {}).get(number)
        listed.append({"folder": str(number), "set": point, "error": error})
        if not error:
            run(folder / str(number), seed=number, **about)
    (folder / "sweep.json").write_text(json.dumps(
        {"name": "noise", "keys": list(points[0]), "points": listed}))
    return folder
