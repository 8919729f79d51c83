# SPDX-License-Identifier: GPL-2.0
"""The guest's initramfs: its programs and modules, and what it is to do."""

import json
import os
import shutil
import struct
from pathlib import Path
from typing import Any

from lbclab import home
from lbclab.engines import vm
from lbclab.engines.emulated import parts
from lbclab.model.experiment import QUIET_NS, SAMPLES, Experiment
from lbclab.model.traffic import Flow, stream
from lbclab.readers import linux, settings
from lbclab.readers.commands import search_path

FOLDER = "/run/lab"

# struct planned_flow, in guest/flows.c.
PLANNED_FLOW = struct.Struct("<QQHHHH")
ENDLESS = 2**64 - 1

# Just above the ports that Linux gives out.
FIRST_PORT = 61000

JIFFY_NS = 4 * 10**6

# Each host stands for a machine, and must not feel the others' sockets.
SYSCTLS = {"net.ipv4.tcp_mem": " ".join([str(1 << 30)] * 3)}

# These are put over the files of this machine.
ETC = {"resolv.conf": "", "nsswitch.conf": "".join(
    f"{name}: files\n" for name in ("passwd", "group", "hosts", "networks",
                                    "protocols", "services"))}


def address(host: int) -> str:
    return f"10.0.{(host + 1) >> 8}.{(host + 1) & 255}"


def peers(experiment: Experiment, flows: list[Flow]) -> dict[int, set[int]]:
    """Those whose addresses each host must know."""
    known: dict[int, set[int]] = {host: set()
                                  for host in experiment.network.hosts}
    pairs = {(flow.src, flow.dst) for flow in flows}
    pairs.update((command.host, host) for command
                 in experiment.traffic.commands for host in known
                 if host != command.host)
    for one, other in pairs:
        known[one].add(other)
        known[other].add(one)
    return known


class Plan:
    def __init__(self, experiment: Experiment, root: Path) -> None:
        """Fill the folder with all that does not depend on the factor."""
        flows = experiment.traffic.flows
        self.experiment, self.flows, self.root = experiment, flows, root
        self.commands = experiment.traffic.commands
        self.congestions = sorted({flow.congestion for flow in flows})

        self.copy(home.INIT, "init")
        self.copy(home.LBCCTL, "lbcctl")
        for library in parts.parts().libraries:
            self.copy(library, f"lib/{library.name}")
        (root / "lib64").symlink_to("lib")
        self.modules = self.copy_modules()
        (root / "flows").write_bytes(b"".join(map(self.pack, flows)))
        if self.commands:
            self.make_layer()

    def copy(self, source: Path, place: str | Path) -> None:
        target = self.root / place
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            target.mkdir(exist_ok=True)
        else:
            shutil.copyfile(source, target)
            target.chmod(source.stat().st_mode & 0o100 | 0o644)

    def copy_modules(self) -> list[str]:
        sysctls = self.experiment.network.sysctls
        names = parts.parts().modules(sorted({
            f"sch_{sysctls.get(linux.QDISC_SYSCTL)}",
            f"tcp_{sysctls.get(linux.CONGESTION_SYSCTL)}",
            *(f"tcp_{name}" for name in self.experiment.traffic.congestions)}))
        names += ["overlay"] * bool(self.commands)
        self.copy(parts.parts().dilate, "dilate.ko")
        self.copy(parts.parts().lbc, "lbc.ko")
        paths = []
        for i, data in enumerate(
                vm.stock_modules(parts.parts().kernel, names)):
            path = self.root / f"{i}.ko"
            path.write_bytes(data)
            parts.strip_module(path, path)
            paths.append(f"/{path.name}")
        return paths

    def make_layer(self) -> None:
        layer = self.root / "layer"
        modules = Path(os.path.realpath("/lib")) / "modules"
        for folder in (Path("/etc"), Path(FOLDER), modules):
            (layer / folder.relative_to("/")).mkdir(parents=True)

        hosts = "127.0.0.1 localhost\n" + "".join(
            f"{address(host)} h{host}\n"
            for host in sorted(self.experiment.network.hosts))
        for name, text in (ETC | {"hosts": hosts}).items():
            (layer / "etc" / name).write_text(text)
        release = parts.parts().release
        (layer / modules.relative_to("/") / release).symlink_to(
            parts.parts().kernel / "lib/modules" / release)
        for place, source in sorted(self.experiment.guest.files.items()):
            self.copy(source, Path(f"layer{FOLDER}") / place)

    def pack(self, flow: Flow) -> bytes:
        congestion = self.congestions.index(flow.congestion)
        return PLANNED_FLOW.pack(flow.start_ns, flow.size or ENDLESS, flow.src,
                                 flow.dst, FIRST_PORT + congestion, congestion)

    def network(self) -> dict[str, Any]:
        experiment = self.experiment
        switch, = experiment.network.switches
        return {
            "add": ["/lbcctl", "add", switch.name,
                    *settings.as_words(switch.settings.words)],
            "ports": [["/lbcctl", "set", switch.name, "port", str(port.number),
                       *settings.as_words(port.settings.words)]
                      for port in experiment.network.hosts.values()
                      if port.settings.words],
            "stats": ["/lbcctl", "-j", "stats", switch.name],
            "mtu": experiment.network.mtu,
            "hosts": [{"host": host, "peers": sorted(known)} for host, known
                      in sorted(peers(experiment, self.flows).items())],
            "sysctls": [{"name": name, "value": value,
                         "path": "/proc/sys/" + name.replace(".", "/"),
                         "of_host": ".eth0." in name}
                        for name, value
                        in (SYSCTLS | experiment.network.sysctls).items()],
        }

    def traffic(self) -> dict[str, Any]:
        listeners = {(flow.dst, self.congestions.index(flow.congestion))
                     for flow in self.flows}
        servers = {command.start_ns for command in self.commands
                   if command.background}
        return {
            "flows": len(self.flows),
            "congestions": self.congestions,
            "listeners": [{"host": host, "congestion": congestion,
                           "port": FIRST_PORT + congestion}
                          for host, congestion in sorted(listeners)],
            # Bytes left unread would eat into a window that the user limits.
            "most_gathered": (1 if "net.ipv4.tcp_rmem" in
                              self.experiment.network.sysctls
                              else 128 << 10),
            "commands": [{"host": command.host, "run": command.run,
                          "start_ns": command.start_ns,
                          "background": command.background,
                          "after_background": not command.background
                          and command.start_ns in servers}
                         for command in self.commands],
            "folder": FOLDER,
            "environment": [f"PATH={search_path()}", f"HOME={FOLDER}",
                            "LANG=C.UTF-8", "TZ=UTC", "PYTHONUNBUFFERED=1",
                            "PYTHONDONTWRITEBYTECODE=1"
                            ] * bool(self.commands),
        }

    def times(self) -> dict[str, Any]:
        experiment = self.experiment
        return {
            "phase_ns": int(stream(experiment.seed, "phase").random()
                            * JIFFY_NS),
            "timed": bool(experiment.duration_ns),
            "end_ns": experiment.end_ns,
            "last_start_ns": max([0, *(start.start_ns for start in self.flows),
                                  *(last.start_ns for last in self.commands)]),
            "quiet_ns": QUIET_NS,
            "interval_ns": experiment.first_interval_ns,
            "doubling_samples": 0 if experiment.interval_ns else SAMPLES,
        }

    def write(self, factor: int, archive: Path) -> None:
        spin_limit = self.experiment.guest.spin_limit * bool(self.commands)
        modules = {"/dilate.ko": f"factor={factor} spin_limit={spin_limit}",
                   "/lbc.ko": "ports=0", **dict.fromkeys(self.modules, "")}
        plan = {"seed": self.experiment.seed,
                "modules": [{"path": path, "parameters": parameters}
                            for path, parameters in modules.items()],
                **self.network(), **self.traffic(), **self.times()}
        (self.root / "plan.json").write_bytes(
            os.fsencode(json.dumps(plan, ensure_ascii=False)))
        vm.pack_initramfs(self.root, archive)
