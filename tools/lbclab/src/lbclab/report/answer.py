# SPDX-License-Identifier: GPL-2.0
"""What a report opens with: a run's figures, and reasons to doubt them.

Times are in seconds, and rates in bits a second.
"""

from typing import Any

from lbclab.results.summary import CLASSES

from . import drops
from .document import Document
from .network import Network
from .recording import REASON, Recording
from .runs import flattened

Answer = dict[str, Any]

# The share of its time that a recorded switch may lose, and still be trusted.
MOST_SLIP = 0.01
# The first release had none of these.
WORKLOAD = ["size_mean", "load_offered", "load_carried"]
SLOWDOWNS = [f"slowdown_{size}_{quantile}" for size in CLASSES
             for quantile in ("p50", "p99")]


def divided(amount: float, by: float) -> float | None:
    return amount / by if by else None


def peak_cells(recording: Recording | None) -> float | None:
    if not recording or not recording.ports:
        return None
    return float(recording.by_port["output_cells"].max())


def rounding(recording: Recording) -> list[str]:
    if not recording.rounded:
        return []
    return [f"A spreadsheet has rounded {', '.join(recording.rounded)} to a "
            "few digits, so what is drawn from there is coarse. Use the "
            "file as it was recorded."]


def recorded_drops(recording: Recording,
                   reasons: dict[str, float]) -> list[str]:
    last = [list(zip(recording.ports, recording.by_port[name][-1].tolist()))
            for name in ("drops", "output_drops")]
    if recording.parts:
        return drops.causes(reasons, None) + drops.outputs(
            {port.label: count for port, count in last[1]},
            sum(reasons.values()))
    return drops.explained(reasons, None, *(
        {int(port.key): count for port, count in pairs} for pairs in last))


def of_recording(recording: Recording) -> Answer:
    total = recording.total
    slipped = total("slipped_slots") / (
        total("slipped_slots") + total("slots") or 1)
    doubts = []
    if slipped > MOST_SLIP:
        doubts.append("The CPU did not keep up, so the switch ran "
                      f"{slipped:.1%} slower than its rate. Lower 'rate', or "
                      "raise 'cell'.")
    if total("memory_stalls") or total("drops_no_memory"):
        doubts.append("The kernel ran short of memory, which held up or lost "
                      "frames.")
    reasons = {name.removeprefix(REASON): total(name)
               for name in recording.switch
               if name.startswith(REASON) and total(name)}
    return {
        "kind": "recording", "doubts": doubts + rounding(recording),
        "notes": [], "warnings": [], "switch": recording.name,
        "reasons": reasons,
        "causes": recorded_drops(recording, reasons),
        "figures": {
            "switches": len(recording.parts) or 1,
            "duration": recording.duration,
            "slipped": slipped,
            "samples": len(recording.time),
            "throughput": divided(total("bytes_out") * 8, recording.duration),
            "latency_mean": divided(total("latency_sum_ns") / 1e9,
                                    total("frames_out")),
            "peak_cells": peak_cells(recording),
            **{name: total(name) for name in [
                "frames_out", "drops", "qdisc_drops", "ecn_marks",
                "reordered_cells"]}}}


def reasons_of(stats: Document) -> dict[str, float]:
    lost = stats.child("drops")
    return {name: count for name in lost.values
            if (count := lost.get(name, float))}


def limits(about: Document, switch: Document) -> Document:
    """The switch's settings, less those that a port, class or event has its
    own value of, as that may be the limit that was reached."""
    own = {key.rpartition(".")[2]
           for key, _ in flattened(about.get("experiment", dict))
           if not key.startswith("switch.") or ".class." in key}
    return Document(switch.path, {key: value for key, value
                                  in switch.values.items() if key not in own})


def of_network(answer: Answer, network: Network, about: Document,
               stats: Document) -> Answer:
    """stats.json's totals count a frame at each switch, but its ports are
    those of the hosts."""
    figures, hosts = answer["figures"], stats.children("ports")
    ways = [way for cable in network.cables for way in cable.ways if way.port]
    delivered = {name: sum(port.get(name, float) for port in hosts)
                 for name in ("bytes_out", "frames_out")}
    rates = [cable.rate for cable in network.cables if cable.host is not None]
    return answer | {
        "topology": network.kind,
        "mode": " and ".join(network.modes),
        "rates": [min(rates, default=0), max(rates, default=0)],
        "causes": drops.causes(answer["reasons"],
                               limits(about, network.shared_settings))
        + drops.outputs({way.label: way.drops for way in ways},
                        figures["drops"]),
        "figures": figures | {
            "switches": len(network.tiers),
            "throughput": divided(delivered["bytes_out"] * 8,
                                  figures["duration"]),
            "frames_out": delivered["frames_out"],
            "peak_cells": max((way.peak_cells or 0 for way in ways),
                              default=None)}}


def of_run(about: Document, stats: Document,
           recording: Recording | None) -> Answer:
    """The figures are those that lbclab printed, and not worked out again."""
    summary, switch = about.child("summary"), about.child("switch")
    reasons = reasons_of(stats)
    ports = {int(port.get("port", float)): port
             for port in stats.children("ports")}
    duration = about.get("duration_ns", float) / 1e9

    doubts = about.array("distortions", str)
    if not doubts and not about.get("trusted", bool):
        doubts = ["Its run.json does not say that it can be."]
    notes = [f"The command '{command.get('name', str)}' ended with status "
             f"{command.get('status', float):.0f}."
             for command in about.children("commands")
             if command.get("status", float)]
    notes += about.array("notes", str)
    notes += [f"{name} is missing, so it is not drawn."
              for name in about.array("tables", str)
              if not (about.path.parent / name).exists()]
    if recording:
        doubts += rounding(recording)
        if recording.time[-1] < duration * 0.99 - 1e-5:
            notes.append(f"record.csv covers only the first "
                         f"{recording.time[-1] / duration:.0%} of the run.")
    return {
        "kind": "run", "doubts": doubts, "notes": notes,
        "mode": switch.get("mode", str),
        "engine": about.get("engine", str) or "emulated",
        "round_trip": [ns / 1e9 for ns in about.array("round_trip_ns", float)],
        "warnings": about.array("warnings", str),
        "reasons": reasons,
        "causes": drops.explained(
            reasons, limits(about, switch),
            {n: sum(reasons_of(port).values()) for n, port in ports.items()},
            {n: port.get("output_drops", float) for n, port in ports.items()}),
        "figures": {
            "duration": duration,
            "warmup": about.number("warmup_ns", 1e9),
            "dilation": about.number("dilation"),
            "busy_share": about.child("clock").number("busy_share"),
            "hosts": len(about.children("hosts")),
            "commands": len(about.children("commands")),
            "ports": switch.number("ports"),
            "rate": switch.number("rate"),
            "goodput": summary.number("goodput_bps"),
            "throughput": divided(stats.get("bytes_out", float) * 8, duration),
            "drops": sum(reasons.values()),
            "peak_cells": peak_cells(recording),
            "pfc_pauses": sum(each.get("pauses", float)
                              for each in stats.children("classes")),
            "latency_p99": stats.number("latency_p99_ns", 1e9),
            **{name: summary.number(f"{name}_ns", 1e9) for name in [
                "fct_mean", "fct_p50", "fct_p99", "fct_max", "latency_mean",
                *(f"{kind}_{name}" for kind in ("request", "collective")
                  for name in ("mean", "p50", "p99")), "udp_delay_mean"]},
            **{name: summary.number(name) for name in [
                "flows", "finished", "bytes", "retransmits", "timeouts",
                "slowdown_mean", "slowdown_p99", "requests", "collectives",
                "jain_index", "udp_loss", *SLOWDOWNS]},
            **{name: summary.number(name) for name in WORKLOAD
               if summary.number("load_offered") is not None},
            **{name: stats.number(name) for name in [
                "frames_out", "qdisc_drops", "ecn_marks",
                "reordered_cells"]}}}
