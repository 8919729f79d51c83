# SPDX-License-Identifier: GPL-2.0
"""A Mininet switch that forwards through an lbc fabric.

    mn --custom lbc_mininet.py --switch lbc,mode=balanced --controller none

Mininet makes its links, as veth pairs, before it starts its switches. They
stay as they are, so that every link class and topology works, and tc splices
the switch's end of each to a port: s1-eth1 to port 0 of s1, and so on.
"""

import json
import subprocess
from typing import Any

from mininet.clean import addCleanupCallback  # type: ignore[import]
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
    return done.stdout


def lbc_clean_up() -> None:
    """Delete the switches that a run which died has left behind."""
    for link in json.loads(lbc_run("ip", "-j", "link", "show", "type", "lbc")):
        if link.get("ifalias") == LBC_MARK:
            lbc_run("ip", "link", "del", "dev", link["ifname"])


class LbcSwitch(Switch):  # type: ignore[misc]
    """An lbc switch. Its keyword arguments are the settings of lbcctl."""

    def __init__(self, name: str, **params: Any) -> None:
        if params.get("inNamespace"):
            raise LbcError("an lbc switch cannot run with --innamespace")
        super().__init__(name, **{**params, "inNamespace": False})
        self.settings = {key: str(value) for key, value in params.items()
                         if key not in LBC_NODE_PARAMETERS}
        self.devices: list[str] = []
        self.spliced: set[Any] = set()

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
        self._splice(links)

    def stop(self, deleteIntfs: bool = True) -> None:
        """Delete the switch."""
        if self.devices:
            self._unsplice(self.spliced & set(self.intfList()))
            lbc_run("lbcctl", "del", self.name)
        self.devices = []
        self.spliced.clear()
        super().stop(deleteIntfs)

    def attach(self, intf: Any) -> None:
        """Connect a link that was added while the switch runs."""
        intf = self.intf(intf)
        if self._port(intf) >= len(self.devices):
            self._lbcctl("set", {"ports": str(self._port(intf) + 1)})
        self._splice([intf])

    def detach(self, intf: Any) -> None:
        """Disconnect a link."""
        intf = self.intf(intf)
        self._unsplice({intf})
        lbc_run("lbcctl", "detach", self.name, "port", str(self._port(intf)))

    def dpctl(self, command: str = "show", *args: str) -> str:
        """Run an lbcctl command on this switch, as in "dpctl stats"."""
        return str(self.cmd("lbcctl", command, self.name, *args))

    def _port(self, intf: Any) -> int:
        return int(self.ports[intf] - self.portBase)

    def _lbcctl(self, command: str, settings: dict[str, str]) -> None:
        words = [word for setting in settings.items() for word in setting]
        shown = json.loads(lbc_run("lbcctl", "-j", command, self.name, *words))
        self.devices = [device["ifname"] for device in shown["devices"]]

    def _splice(self, links: list[Any]) -> None:
        ip, tc = "", ""
        for intf in links:
            if not 0 <= self._port(intf) < len(self.devices):
                raise LbcError(f"{intf} needs port {self._port(intf)}, and "
                               f"{self} has 0 to {len(self.devices) - 1}")
            port = self.devices[self._port(intf)]
            ip += (f"link set dev {port} mtu {LBC_PORT_MTU} addrgenmode none\n"
                   f"link set dev {port} up\n"
                   f"link set dev {intf} up\n")
            for source, sink in (intf, port), (port, intf):
                tc += (f"qdisc add dev {source} ingress\n"
                       f"filter add dev {source} ingress matchall "
                       f"action mirred egress redirect dev {sink}\n")
        lbc_run("ip", "-batch", "-", script=ip)
        lbc_run("tc", "-batch", "-", script=tc)
        self.spliced.update(links)

    def _unsplice(self, links: set[Any]) -> None:
        for intf in links:
            lbc_run("tc", "qdisc", "del", "dev", intf.name, "ingress")
        self.spliced -= links


addCleanupCallback(lbc_clean_up)
switches = {"lbc": LbcSwitch}
