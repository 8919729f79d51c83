# SPDX-License-Identifier: GPL-2.0
"""Say why frames were dropped, at which limit, and at which ports."""

from itertools import groupby

from .document import Document

# Each reason's cause, and the setting that is its limit.
CAUSES = {
    "voq_full": ("the queue from the input to the output was full",
                 "voq_size"),
    "input_full": ("the input's queues were full", "input_size"),
    "output_full": ("the output's queue was full", "output_size"),
    "buffer_full": ("the shared buffer was full, or the output had its share "
                    "of it", "buffer_size"),
    "memory_limit": ("the input had used its share of the switch's memory",
                     "memory_limit"),
    "cable_full": ("the cable had used its share of the cables' memory",
                   "cable_memory"),
    "no_memory": ("the kernel had no memory", ""),
    "runt": ("the frame was shorter than an Ethernet header", ""),
    "bad_source": ("the source address was zero, or a group's", ""),
    "same_port": ("the destination was on the port that it came from", ""),
    "no_port": ("no other port was up and wanted a flooded frame", ""),
    "port_down": ("the input or the output went down", ""),
    "too_big": ("the frame was larger than the output's MTU", ""),
    "no_carrier": ("the cable of the input or the output was pulled", ""),
    "ring_full": ("the sender's transmit ring was full, and it had no qdisc",
                  ""),
    "loss": ("a cable lost the frame by chance, as it was set to", ""),
    "no_route": ("no trunks led to the destination, or the paths changed on "
                 "the way", ""),
    "headroom_full": ("a lossless class filled its headroom before the pause "
                      "reached the sender", "the class's headroom"),
}
MOST_RANGES = 4


def cause(reason: str, count: float, switch: Document | None) -> str:
    """A recording does not have the settings, and so only names the limit."""
    lost = "1 frame was" if count == 1 else f"{count:,.0f} frames were"
    if reason not in CAUSES:
        return f"{lost} dropped as {reason}."
    why, limit = CAUSES[reason]
    value = switch and switch.values.get(limit)
    if isinstance(value, int):
        unit = "cell" if limit.endswith("_size") else "byte"
        limit += f" = {value:,} {unit}{'s' * (value != 1)}"
    return (f"{lost} dropped as {reason}: {why}."
            + f" The limit is {limit}." * bool(limit))


def ports(drops: dict[int, float], total: float, verb: str,
          word: str) -> str:
    """Not every drop has an output, and so these may add up to less."""
    counts = {port: count for port, count in sorted(drops.items()) if count}
    if not counts:
        return ""
    ranges = [[port for _, port in run] for _, run in groupby(
        enumerate(counts), lambda pair: pair[1] - pair[0])]
    named = ", ".join(f"{run[0]}" + f"–{run[-1]}" * (len(run) > 1)
                      for run in ranges)
    worst = max(counts, key=counts.__getitem__)
    where = (f"port {worst}" if len(counts) == 1 else
             (f"ports {named}" if len(ranges) <= MOST_RANGES
              else f"{len(counts)} ports")
             + f", and the most, {counts[worst]:,.0f}, {word} port {worst}")
    some = sum(counts.values())
    which = ("It" if total == 1 else "All" if some == total
             else f"{some:,.0f} of them")
    return f"{which} {verb} {word} {where}."


def outputs(drops: dict[str, float], total: float) -> list[str]:
    """Where in a network they were lost. Not every drop has an output."""
    worst = sorted(filter(drops.get, drops), key=lambda name: -drops[name])
    named = [f"{drops[name]:,.0f} at {name}" for name in worst[:MOST_RANGES]]
    if rest := worst[MOST_RANGES:]:
        named.append(f"{sum(drops[name] for name in rest):,.0f} at "
                     f"{len(rest):,} other{'s' * (len(rest) > 1)}")
    if named and (elsewhere := total - sum(drops.values())) > 0:
        named.append(f"and {elsewhere:,.0f} before reaching one")
    return [f"By output: {', '.join(named)}."] if named else []


def causes(reasons: dict[str, float], switch: Document | None) -> list[str]:
    return [cause(reason, count, switch) for reason, count
            in sorted(reasons.items(), key=lambda pair: -pair[1])]


def explained(reasons: dict[str, float], switch: Document | None,
              by_input: dict[int, float],
              by_output: dict[int, float]) -> list[str]:
    """A sentence or two for each reason, and then for a switch's ports."""
    total = sum(reasons.values())
    places = [ports(by_output, total, "headed", "for"),
              ports(by_input, total, "came", "from")] if reasons else []
    return causes(reasons, switch) + list(filter(None, places))
