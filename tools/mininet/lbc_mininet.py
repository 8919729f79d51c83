# SPDX-License-Identifier: GPL-2.0
"""A Mininet switch that forwards through an lbc fabric.

    mn --custom lbc_mininet.py --switch lbc,mode=balanced --controller none

Mininet makes its links, as veth pairs, before it starts its switches. They
stay as they are, so that every link class and topology works, and tc splices
the switch's end of each to a port: s1-eth1 to port 0 of s1, and so on.
"""

import json
import subprocess
import sys
from contextlib import suppress
from typing import Any, NamedTuple

from mininet.clean import addCleanupCallback  # type: ignore[import]
from mininet.link import Link  # type: ignore[import]
from mininet.node import Switch  # type: ignore[import]

# The alias that marks a switch as one that "mn -c" may delete.
LBC_MARK = "mininet"
# The links decide how large a frame may be.
LBC_PORT_MTU = 9216
# The parameters of a switch that are not lbc's settings.
LBC_NODE_PARAMETERS = {
    "batch", "cls", "dpid", "failMode", "inNamespace", "isSwitch",
    "listenPort", "opts", "privateDirs", "protocols",
}
# What only a TCLink can do to a link.
LBC_TC_PARAMETERS = {
    "enable_ecn", "enable_red", "jitter", "latency_ms", "loss",
    "max_queue_size", "speedup", "use_hfsc", "use_tbf",
}


class LbcError(Exception):
    """A command failed; the message is its own."""


def lbc_run(*argv: str, script: str = "") -> str:
    """Run a command with a script as its input, and return its output."""
    try:
        done = subprocess.run(argv, input=script, capture_output=True,
                              text=True, check=False)
    except OSError as error:
        raise LbcError(f"cannot run {argv[0]}: {error.strerror}") from error
    if done.returncode:
        raise LbcError(done.stderr.strip())
    if argv[0] == "lbcctl":
        sys.stderr.write(done.stderr)
    return done.stdout


def lbc_words(settings: dict[str, str]) -> list[str]:
    return [word for setting in settings.items() for word in setting]


def lbc_clear_ingress(name: str) -> None:
    """Remove an interface's ingress qdisc, if both still exist."""
    with suppress(LbcError):
        lbc_run("tc", "qdisc", "del", "dev", name, "ingress")


def lbc_clean_up() -> None:
    """Delete the switches that a run which died has left behind."""
    for link in json.loads(lbc_run("ip", "-j", "link", "show", "type", "lbc")):
        if link.get("ifalias") == LBC_MARK:
            lbc_run("ip", "link", "del", "dev", link["ifname"])


class LbcSplice(NamedTuple):
    """What was done to connect an interface, and so must be undone."""

    port: int
    settings: dict[str, str]
    made_promiscuous: bool


class LbcSwitch(Switch):  # type: ignore[misc]
    """An lbc switch. Its keyword arguments are the settings of lbcctl."""

    def __init__(self, name: str, **params: Any) -> None:
        if params.get("inNamespace"):
            raise LbcError("an lbc switch cannot run with --innamespace")
        super().__init__(name, **{**params, "inNamespace": False})
        self.settings = {key: str(value) for key, value in params.items()
                         if key not in LBC_NODE_PARAMETERS}
        self.port_count = 0
        self.splices: dict[Any, LbcSplice] = {}

    @classmethod
    def setup(cls) -> None:
        """Load the module. If that fails, lbcctl will say why."""
        subprocess.run(["modprobe", "-q", "lbc", "ports=0"], check=False)

    def start(self, controllers: object) -> None:
        """Create the switch, with a port for each link. It learns alone."""
        links = [intf for intf in self.intfList() if intf.name != "lo"]
        ports = max([2] + [self._port(intf) + 1 for intf in links])
        self._lbcctl("add", {"ports": str(ports), **self.settings})
        lbc_run("ip", "link", "set", "dev", self.name, "alias", LBC_MARK)
        for intf in links:
            self._splice(intf)

    def stop(self, deleteIntfs: bool = True) -> None:
        """Delete the switch."""
        for intf in list(self.splices):
            self._unsplice(intf)
        if self.port_count:
            lbc_run("lbcctl", "del", self.name)
        self.port_count = 0
        super().stop(deleteIntfs)

    def attach(self, intf: Any) -> None:
        """Connect a link that was added while the switch runs."""
        intf = self.intf(intf)
        if intf in self.splices:
            return
        if self._port(intf) >= self.port_count:
            self._lbcctl("set", {"ports": str(self._port(intf) + 1)})
        self._splice(intf)

    def detach(self, intf: Any) -> None:
        """Disconnect a link, and free its port."""
        intf = self.intf(intf)
        if intf in self.splices:
            splice = self._unsplice(intf)
            self._set_port(splice.port, dict.fromkeys(splice.settings, "auto"))
            lbc_run("lbcctl", "detach", self.name, "port", str(splice.port))

    def delIntf(self, intf: Any) -> None:
        """Mininet calls this as it deletes a link."""
        self.detach(intf)
        super().delIntf(intf)

    def dpctl(self, command: str = "show", *args: str) -> str:
        """Run an lbcctl command on this switch, as in "dpctl stats"."""
        return str(self.cmd("lbcctl", command, self.name, *args))

    def _port(self, intf: Any) -> int:
        return int(self.ports[intf] - self.portBase)

    def _lbcctl(self, command: str, settings: dict[str, str]) -> None:
        shown = lbc_run("lbcctl", "-j", command, self.name,
                        *lbc_words(settings))
        self.port_count = json.loads(shown)["ports"]

    def _set_port(self, port: int, settings: dict[str, str]) -> None:
        if settings:
            lbc_run("lbcctl", "set", self.name, "port", str(port),
                    *lbc_words(settings))

    def _splice(self, intf: Any) -> None:
        number = self._port(intf)
        if not 0 <= number < self.port_count:
            raise LbcError(f"{intf} needs port {number}, and {self} has "
                           f"0 to {self.port_count - 1}")
        link, = json.loads(lbc_run("ip", "-j", "link", "show", "dev",
                                   intf.name))
        port = json.loads(lbc_run("lbcctl", "-j", "attach", self.name, "netns",
                                  ".", "port", str(number)))["ifname"]
        settings = getattr(intf.link, "port_settings", {}).get(intf, {})
        self.splices[intf] = LbcSplice(number, settings,
                                       "PROMISC" not in link["flags"])
        try:
            self._set_port(number, settings)
            # A real NIC filters addresses, and may bear a dead run's splice.
            lbc_run("ip", "-batch", "-", script=(
                f"link set dev {port} mtu {LBC_PORT_MTU}\n"
                f"link set dev {intf} promisc on up\n"))
            if intf.link is None:
                lbc_clear_ingress(intf.name)
            lbc_run("tc", "-batch", "-", script="".join(
                f"qdisc add dev {source} ingress\n"
                f"filter add dev {source} ingress matchall "
                f"action mirred egress redirect dev {sink}\n"
                for source, sink in [(intf, port), (port, intf)]))
        except LbcError:
            self.detach(intf)
            raise

    def _unsplice(self, intf: Any) -> LbcSplice:
        """Leave the interface as it was found, unless it has gone."""
        splice = self.splices.pop(intf)
        lbc_clear_ingress(intf.name)
        if splice.made_promiscuous:
            with suppress(LbcError):
                lbc_run("ip", "link", "set", "dev", intf.name, "promisc",
                        "off")
        return splice


class LbcLink(Link):  # type: ignore[misc]
    """A link whose rate and one-way delay are those of the port it ends in.

    rate is as for lbcctl, or else bw is in Mbit/s, as for TCLink.
    """

    def __init__(self, node1: Any, node2: Any, rate: object = None,
                 delay: object = None, bw: float | None = None,
                 **params: Any) -> None:
        if unknown := sorted(LBC_TC_PARAMETERS & set(params)):
            raise LbcError(f"an LbcLink has no {unknown[0]}; use a TCLink")
        if not any(isinstance(node, LbcSwitch) for node in (node1, node2)):
            raise LbcError(f"neither {node1} nor {node2} is an lbc switch")
        if bw is not None:
            if rate is not None:
                raise LbcError("give an LbcLink rate or bw, not both")
            rate = f"{round(float(bw) * 1e6)}bit"
        super().__init__(node1, node2, **params)

        self.port_settings: dict[Any, dict[str, str]] = {}
        for intf in self.intf1, self.intf2:
            if isinstance(intf.node, LbcSwitch):
                self.port_settings[intf] = {
                    name: str(value) for name, value in
                    [("rate", rate), ("delay", delay)] if value is not None}
                # Between two switches, the delay must count only once.
                delay = None if delay is None else 0


addCleanupCallback(lbc_clean_up)
switches = {"lbc": LbcSwitch}
