# SPDX-License-Identifier: GPL-2.0
"""Choosing the factor by which the emulated guest's time is dilated."""

from lbclab.model.experiment import Experiment
from lbclab.readers.guest import MOST_DILATION

# A frame's instructions, with both ends and its share of an acknowledgement,
# those of each trunk that it crosses, of each of its cells in a switch, and of
# opening and closing a flow.
FRAME_INSTRUCTIONS = 12_000
TRUNK_INSTRUCTIONS = 1000
CELL_INSTRUCTIONS = 500
FLOW_INSTRUCTIONS = 150_000

# A larger factor costs nothing, so leave the CPU this much to spare, and let a
# command load its libraries within about a microsecond.
BUSY_SHARE = 0.005
LEAST = 1000
LEAST_WITH_COMMANDS = 20_000

GROWTH = 8
MOST_ATTEMPTS = 4


def first_factor(experiment: Experiment) -> int:
    """Enough for every host that may send to fill its link."""
    network, traffic = experiment.network, experiment.traffic
    senders = {src for src, _, _ in traffic.transfers()}
    senders.update(command.host for command in traffic.commands)
    trunks = network.most_trunks
    per_ns = sum(port.rate / 8e9 * (
        (FRAME_INSTRUCTIONS + trunks * TRUNK_INSTRUCTIONS) / network.mtu
        + (1 + trunks) * CELL_INSTRUCTIONS / port.switch.cell)
        for port in map(network.hosts.__getitem__, sorted(senders)))
    per_ns += FLOW_INSTRUCTIONS * sum(sum(workload.rates.values())
                                      for workload in traffic.workloads)
    needed = per_ns / BUSY_SHARE
    least = LEAST_WITH_COMMANDS if traffic.commands else LEAST
    return min(max(int(float(f"{needed:.2g}")), least), MOST_DILATION)


def factors(experiment: Experiment) -> list[int]:
    """To be tried in turn, until one gives a result that is not distorted."""
    if experiment.guest.dilation:
        return [experiment.guest.dilation]
    first = first_factor(experiment)
    return sorted({min(first * GROWTH**attempt, MOST_DILATION)
                   for attempt in range(MOST_ATTEMPTS)})
