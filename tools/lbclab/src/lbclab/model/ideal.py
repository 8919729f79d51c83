# SPDX-License-Identifier: GPL-2.0
"""The time that a flow would take if it never had to wait."""

from lbclab.model.network import Network, Port
from lbclab.model.traffic import Flow

# A segment's TCP and IP headers, with timestamps, and its Ethernet header.
TCP_IP_BYTES = 52
ETHERNET_BYTES = 14


def wire_ns(payload: int, port: Port) -> float:
    """The time for which a segment holds the port's cable."""
    cell = port.switch.cell
    cells = -(-(payload + TCP_IP_BYTES + ETHERNET_BYTES) // cell)
    return cells * cell * 8e9 / port.rate


def ideal_ns(network: Network, flow: Flow) -> int | None:
    """A handshake, and then all its frames back to back."""
    if flow.size is None:
        return None
    path = network.path(flow.src, flow.dst)
    slowest = min(path, key=lambda port: port.rate)
    segment = network.mtu - TCP_IP_BYTES
    full, rest = divmod(flow.size, segment)
    return round(3 * sum(port.delay_ns for port in path)
                 + 2 * wire_ns(0, slowest) + full * wire_ns(segment, slowest)
                 + bool(rest) * wire_ns(rest, slowest))
