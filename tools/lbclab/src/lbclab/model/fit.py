# SPDX-License-Identifier: GPL-2.0
"""Whether the switches have room for the traffic's frames at all."""

from collections.abc import Iterator
from fractions import Fraction

from lbclab.model.ideal import ETHERNET_BYTES, SYN_BYTES, TCP_IP_BYTES
from lbclab.model.network import Network
from lbclab.model.traffic import Traffic
from lbclab.readers.declared import Port, Settings
from lbclab.readers.table import Table


def traffic_class(port: Port, dscp: int) -> Settings:
    classes = port.switch.classes
    return (classes.settings[classes.of_dscp[dscp]] if classes.settings
            else Settings({}, {"pfc": "off"}))


def limits(port: Port, own: Settings) -> Iterator[tuple[str, int]]:
    """The most cells that a frame for this port may have, by each setting.

    `own` are those of its class.
    """
    values = port.switch.settings.values | port.settings.values | {
        name: own.values[name] for name, word in own.words.items()
        if word != "auto"}
    if own.values["pfc"] == "on":
        if "auto" not in (own.values["xoff"], own.values["headroom"]):
            yield "headroom", own.values["xoff"] + own.values["headroom"]
        return
    names = ["output_size", "buffer_size"]
    if values["mode"] != "ethernet":
        names += ["voq_size", "input_size"]
    yield from ((name, values[name]) for name in names
                if values[name] != "off")
    if "off" not in (values["buffer_alpha"], values["buffer_size"]):
        yield "buffer_alpha", int(Fraction(values["buffer_alpha"])
                                  * values["buffer_size"])


def check_port(port: Port, dscp: int, payload: int, way: str,
               top: Table) -> None:
    frame = payload + TCP_IP_BYTES + ETHERNET_BYTES
    cells = -(-frame // port.switch.cell)
    if port.switch.settings.values["overflow"] == "pause":
        return
    own = traffic_class(port, dscp)
    for name, most in limits(port, own):
        if most >= cells:
            continue
        if name in own.words:
            table, key = top, "class" if "class" in top else "switch"
            way += f" in class {port.switch.classes.of_dscp[dscp]}"
        elif name in port.settings.words:
            table, key = top, "port" if "port" in top else "link"
        else:
            table, key = top.table("switch", None), name
        table.refuse(
            key, f"'{name}' leaves room for {most} cells of "
            f"{port.switch.cell} bytes, and a frame of {frame} bytes "
            f"{way} needs {cells}, so none would ever arrive")


def check_dscp(network: Network, traffic: Traffic, dscp: int,
               top: Table) -> None:
    segment = network.mtu - TCP_IP_BYTES
    payloads: dict[int, int] = {}
    for _, host, size in traffic.transfers(dscp):
        payloads[host] = max(payloads.get(host, SYN_BYTES),
                             min(size or segment, segment))
    for host, payload in payloads.items():
        check_port(network.hosts[host], dscp, payload, f"to h{host}", top)
    for trunk in network.trunks if payloads else []:
        for port in trunk.ends:
            check_port(port, dscp, max(payloads.values()),
                       f"from {port.switch.name} on {trunk.name}", top)


def check(network: Network, traffic: Traffic, top: Table) -> None:
    """TCP would try for a quarter of an hour, and then give up."""
    for dscp in sorted({source.dscp for source in traffic.sources}):
        check_dscp(network, traffic, dscp, top)
