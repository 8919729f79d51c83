# SPDX-License-Identifier: GPL-2.0
"""A Mininet switch that forwards through an lbc fabric.

    mn --custom lbc_mininet.py --switch lbc,mode=balanced --controller none

Mininet makes its links, as veth pairs, before it starts its switches. They
stay as they are, so that every link class and topology works, and tc splices
the switch's end of each to a port: s1-eth1 to port 0 of s1, and so on.

Between two lbc switches, those ports become a trunk instead. The veth pair
then carries nothing, and is only Mininet's handle on the trunk.

mn copies this file's names among its own, so each has a prefix.
"""

import fcntl
import json
import socket
import struct
import subprocess
import sys
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from mininet.clean import addCleanupCallback  # type: ignore[import]
from mininet.link import Intf, Link, TCIntf  # type: ignore[import]
from mininet.node import Switch  # type: ignore[import]
from mininet.topo import Topo  # type: ignore[import]

# The alias that marks a switch as one that "mn -c" may delete.
LBC_MARK = "mininet"
# The links decide how large a frame may be.
LBC_PORT_MTU = 9216
# The parameters of a switch that are not lbc's settings.
LBC_NODE_PARAMETERS = {
    "batch", "cls", "dpid", "failMode", "inNamespace", "isSwitch",
    "listenPort", "opts", "privateDirs", "protocols",
}
# What only tc can do to a link.
LBC_TC_EFFECTS = {"enable_ecn", "enable_red", "latency_ms", "speedup"}
LBC_TC_PARAMETERS = LBC_TC_EFFECTS | {"max_queue_size", "use_hfsc", "use_tbf"}
LBC_FULL_FRAME = 1514
LBC_SIOCGIFFLAGS = 0x8913
LBC_IFF_UP = 1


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


def lbc_is_up(name: str) -> bool:
    with socket.socket() as any_socket:
        reply = fcntl.ioctl(any_socket, LBC_SIOCGIFFLAGS,
                            struct.pack("40s", name.encode()))
    return bool(struct.unpack_from("16xH", reply)[0] & LBC_IFF_UP)


def lbc_cable(bw: Any = None, delay: object = None, jitter: object = None,
              loss: Any = None, **_others: Any) -> dict[str, str]:
    """A port's settings, from the parameters of a TCLink."""
    settings = {
        "rate": None if bw is None else f"{round(float(bw) * 1e6)}bit",
        "delay": delay, "jitter": jitter,
        "loss": None if loss is None else f"{float(loss):.7f}%"}
    return {name: str(value) for name, value in settings.items()
            if value is not None}


def lbc_far_end(intf: Any) -> Any:
    """The interface at the other end of a link, if there is a link."""
    link = intf.link
    return link and (link.intf2 if intf is link.intf1 else link.intf1)


def lbc_is_in_loop(link: Any) -> bool:
    """Whether other links join its ends too, through switches."""
    reached = [link.intf1.node]
    for node in reached:
        for intf in node.intfList():
            far = lbc_far_end(intf)
            if (far and intf.link is not link and far.node not in reached
                    and isinstance(far.node, Switch)):
                reached.append(far.node)
    return link.intf2.node in reached


class LbcTrunk:
    """The two ports that carry a link between running lbc switches."""

    def __init__(self, link: Any) -> None:
        self.ends = near, far = link.intf1, link.intf2
        self.up = all(lbc_is_up(end.name) for end in self.ends)
        self.settings = getattr(link, "port_settings", {})
        self.shaped = [end for end in self.ends if isinstance(end, TCIntf)]
        if self.shaped:
            self.settings, back = (
                self._from_tc(end.params if end in self.shaped else {})
                for end in self.ends)
            if self.settings != back:
                raise LbcError("its two directions differ")
        near.node.set_port(near, {
            "peer": f"{far.node}:{far.node.port_of(far)}",
            "carrier": "on" if self.up else "off", **self.settings})
        if "output_size" in self.settings:
            far.node.set_port(far, self.settings)
        for end in self.shaped:
            end.config = partial(self._configure, end)

    def follow(self) -> None:
        """Pull the cable, or plug it in, as the veth pair goes down or up."""
        with suppress(OSError):  # The link is being deleted.
            up = all(lbc_is_up(end.name) for end in self.ends)
            if up != self.up:
                near = self.ends[0]
                near.node.set_port(near, {"carrier": "on" if up else "off"})
                self.up = up

    def part(self) -> None:
        """Leave both ports as they were found."""
        for end in self.shaped:
            del end.config
        for end in self.ends:
            end.node.set_port(end, {"peer": "none", "carrier": "on",
                                    **dict.fromkeys(self.settings, "auto")})

    def _from_tc(self, params: dict[str, Any]) -> dict[str, str]:
        if effects := sorted(filter(params.get, LBC_TC_EFFECTS)):
            raise LbcError(f"only tc has {effects[0]}")
        settings = lbc_cable(**params)
        # tc allows more than the switches carry.
        if float(params.get("bw") or 0) * 1e6 > min(
                end.node.rate for end in self.ends):
            del settings["rate"]
        if frames := params.get("max_queue_size"):
            cell = min(end.node.cell for end in self.ends)
            settings["output_size"] = (
                f"{int(frames) * -(-LBC_FULL_FRAME // cell) * cell}b")
        return settings

    def _configure(self, intf: Any, **params: Any) -> Any:
        """In place of TCIntf.config(), which shapes a link anew."""
        settings = self._from_tc(params)
        if settings or "bw" in params:
            for end in self.ends:
                end.node.set_port(end, {
                    **dict.fromkeys(self.settings, "auto"), **settings})
            self.settings = settings
        return Intf.config(intf, **params)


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
        # An interface has None while its far end is not attached.
        self.trunks: dict[Any, LbcTrunk | None] = {}
        super().__init__(name, **{**params, "inNamespace": False})
        self.settings = {key: str(value) for key, value in params.items()
                         if key not in LBC_NODE_PARAMETERS}
        self.port_count = self.rate = self.cell = 0
        self.splices: dict[Any, LbcSplice] = {}

    @classmethod
    def setup(cls) -> None:
        """Load the module. If that fails, lbcctl will say why."""
        subprocess.run(["modprobe", "-q", "lbc", "ports=0"], check=False)

    def start(self, controllers: object) -> None:
        """Create the switch, with a port for each link. It learns alone."""
        links = [intf for intf in self.intfList() if intf.name != "lo"]
        ports = max([2] + [self.port_of(intf) + 1 for intf in links])
        self._lbcctl("add", {"ports": str(ports), **self.settings})
        lbc_run("ip", "link", "set", "dev", self.name, "alias", LBC_MARK)
        for intf in links:
            self._connect(intf)

    def stop(self, deleteIntfs: bool = True) -> None:
        """Delete the switch."""
        for intf in list(self.trunks):
            self.detach(intf)
        for intf in list(self.splices):
            self._unsplice(intf)
        if self.port_count:
            lbc_run("lbcctl", "del", self.name)
        self.port_count = 0
        super().stop(deleteIntfs)

    def attach(self, intf: Any) -> None:
        """Connect a link that was added while the switch runs."""
        intf = self.intf(intf)
        if intf in self.splices or intf in self.trunks:
            return
        if self.port_of(intf) >= self.port_count:
            self._lbcctl("set", {"ports": str(self.port_of(intf) + 1)})
        self._connect(intf)

    def detach(self, intf: Any) -> None:
        """Disconnect a link, and free its port."""
        intf = self.intf(intf)
        if trunk := self.trunks.pop(intf, None):
            far = lbc_far_end(intf)
            far.node.trunks[far] = None
            trunk.part()
        if intf in self.splices:
            splice = self._unsplice(intf)
            self.set_port(intf, dict.fromkeys(splice.settings, "auto"))
            lbc_run("lbcctl", "detach", self.name, "port", str(splice.port))

    def delIntf(self, intf: Any) -> None:
        """Mininet calls this as it deletes a link."""
        self.detach(intf)
        super().delIntf(intf)

    def dpctl(self, command: str = "show", *args: str) -> str:
        """Run an lbcctl command on this switch, as in "dpctl stats"."""
        return str(self.cmd("lbcctl", command, self.name, *args))

    def monitor(self, *args: Any, **kwargs: Any) -> Any:
        """Links go down and up by commands in this switch's shell, whose
        output all passes through here."""
        output = super().monitor(*args, **kwargs)
        if not self.waiting:
            for trunk in filter(None, self.trunks.values()):
                trunk.follow()
        return output

    def port_of(self, intf: Any) -> int:
        """The number of an interface's port."""
        return int(self.ports[intf] - self.portBase)

    def set_port(self, intf: Any, settings: dict[str, str]) -> None:
        """Change the settings of an interface's port."""
        if settings:
            lbc_run("lbcctl", "set", self.name, "port",
                    str(self.port_of(intf)), *lbc_words(settings))

    def _lbcctl(self, command: str, settings: dict[str, str]) -> None:
        shown = json.loads(lbc_run("lbcctl", "-j", command, self.name,
                                   *lbc_words(settings)))
        self.port_count = shown["ports"]
        self.rate, self.cell = shown["rate"], shown["cell"]

    def _connect(self, intf: Any) -> None:
        number, far = self.port_of(intf), lbc_far_end(intf)
        if not 0 <= number < self.port_count:
            raise LbcError(f"{intf} needs port {number}, and {self} has "
                           f"0 to {self.port_count - 1}")
        if (not far or not isinstance(far.node, LbcSwitch) or far.node is self
                or far in far.node.splices):
            self._splice(intf)
        elif far in far.node.trunks:
            self._join(intf, far)
        else:
            self.trunks[intf] = None

    def _join(self, intf: Any, far: Any) -> None:
        """What a trunk cannot do, tc may, on a link that closes no loop."""
        link = intf.link
        try:
            self.trunks[intf] = far.node.trunks[far] = LbcTrunk(link)
        except LbcError as error:
            refusal = f"{link} cannot be a trunk: {error}"
            if not isinstance(intf, TCIntf) or lbc_is_in_loop(link):
                raise LbcError(refusal) from None
            print(f"{refusal}; it stays a veth pair", file=sys.stderr)
            del far.node.trunks[far]
            far.node._splice(far)
            self._splice(intf)

    def _splice(self, intf: Any) -> None:
        number = self.port_of(intf)
        link, = json.loads(lbc_run("ip", "-j", "link", "show", "dev",
                                   intf.name))
        port = json.loads(lbc_run("lbcctl", "-j", "attach", self.name, "netns",
                                  ".", "port", str(number)))["ifname"]
        settings = getattr(intf.link, "port_settings", {})
        self.splices[intf] = LbcSplice(number, settings,
                                       "PROMISC" not in link["flags"])
        try:
            self.set_port(intf, settings)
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
    """A link whose properties are the settings of the port it ends in.

    rate is as for lbcctl. As for TCLink, bw is in Mbit/s, loss in percent,
    and delay and jitter are each way.
    """

    def __init__(self, node1: Any, node2: Any, rate: object = None,
                 delay: object = None, bw: float | None = None,
                 jitter: object = None, loss: float | None = None,
                 **params: Any) -> None:
        if unknown := sorted(LBC_TC_PARAMETERS & set(params)):
            raise LbcError(f"an LbcLink has no {unknown[0]}; use a TCLink")
        if not any(isinstance(node, LbcSwitch) for node in (node1, node2)):
            raise LbcError(f"neither {node1} nor {node2} is an lbc switch")
        if bw is not None and rate is not None:
            raise LbcError("give an LbcLink rate or bw, not both")
        self.port_settings = lbc_cable(bw, delay, jitter, loss)
        if rate is not None:
            self.port_settings["rate"] = str(rate)
        super().__init__(node1, node2, **params)


class LbcFatTree(Topo):  # type: ignore[misc]
    """k pods of k switches, under k * k / 4 cores, with k ** 3 / 4 hosts."""

    def build(self, k: int = 4) -> None:
        """The switches are named as in the lab."""
        if not isinstance(k, int) or k % 2 or not 2 <= k <= 14:
            raise LbcError(f"a fat-tree's k must be even, 2 to 14, not {k}")
        half = k // 2
        edges, aggs, cores = (
            [self.addSwitch(f"{tier}{n}") for n in range(count)]
            for tier, count in [("edge", k * half), ("agg", k * half),
                                ("core", half * half)])
        for n in range(len(edges) * half):
            self.addLink(self.addHost(f"h{n + 1}"), edges[n // half])
        for n, up in product(range(len(edges)), range(half)):
            self.addLink(edges[n], aggs[n - n % half + up])
            self.addLink(aggs[n], cores[n % half * half + up])


addCleanupCallback(lbc_clean_up)
switches = {"lbc": LbcSwitch}
topos = {"fat-tree": LbcFatTree}
