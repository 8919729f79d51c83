# SPDX-License-Identifier: GPL-2.0
"""The guest's initramfs: its programs and modules, and what it is to do."""

import json
import os
import re
import shutil
import struct
from functools import cache as once
from pathlib import Path
from typing import Any

from lbclab import home
from lbclab.engines import cache, vm
from lbclab.model.experiment import QUIET_NS, Experiment
from lbclab.model.traffic import stream
from lbclab.readers.declared import Port

# Linux sizes these by its memory, of which a result must not know. These are
# its figures for a machine of 2 GB or more.
COMMAND_LINE = ["thash_entries=65536"]
SYSCTLS = {
    "net.ipv4.tcp_rmem": "4096 131072 6291456",
    "net.ipv4.tcp_wmem": "4096 16384 4194304",
    # Each host stands for a machine, and must not feel the others' sockets.
    "net.ipv4.tcp_mem": " ".join([str(1 << 30)] * 3),
}

# With ssh, any host may talk to any other. Among more than these, those that
# have no command of their own use ARP for it.
MOST_ACQUAINTED = 128

PROGRAMS = {"init": home.INIT, "lbcctl": home.LBCCTL}


@once
def libraries() -> list[Path]:
    home.build_programs()
    listing = home.check("list the guest's libraries", "ldd",
                         *PROGRAMS.values())
    return sorted(set(map(Path, re.findall(r"(/.*) \(0x", listing))))


@once
def programs_digest() -> str:
    home.build_programs()
    return cache.digest(path.read_bytes() for path in PROGRAMS.values())


def network_orders(experiment: Experiment) -> dict[str, Any]:
    def end(port: Port) -> dict[str, Any]:
        return {"switch": network.numbers[port.switch.name],
                "port": port.number, "settings": port.settings.words}

    network = experiment.network
    busy = {command.host for command in experiment.traffic.commands}
    if busy and len(network.hosts) <= MOST_ACQUAINTED:
        busy = set(network.hosts)
    return {
        "switches": [{"name": switch.name, "settings": switch.settings.words,
                      "classes": [each.words
                                  for each in switch.classes.settings]}
                     for switch in network.switches],
        "hosts": [{"host": host, **end(port), "has_commands": host in busy}
                  for host, port in network.hosts.items()],
        "trunks": [{"name": trunk.name, "ends": list(map(end, trunk.ends))}
                   for trunk in network.trunks],
        "mtu": network.mtu,
        "sysctls": [{"name": name, "value": value,
                     "path": "/proc/sys/" + name.replace(".", "/"),
                     "of_host": ".eth0." in name}
                    for name, value in {**SYSCTLS, **network.sysctls}.items()],
    }


def time_orders(experiment: Experiment) -> dict[str, Any]:
    traffic, jiffy_ns = experiment.traffic, 10**9 // experiment.guest.hz
    return {
        "phase_ns": int(stream(experiment.seed, "phase").random() * jiffy_ns),
        "timed": bool(experiment.duration_ns),
        "last_start_ns": max([
            0, *(alarm.at_ns for alarm in experiment.messages.graph.alarms),
            *(event.at_ns for event in experiment.events),
            *(command.start_ns for command in traffic.commands)]),
        "events": [
            {"at_ns": event.at_ns, "settings": step.words,
             "switch": experiment.network.numbers[step.switch],
             **({} if step.port is None else {"port": step.port}),
             **({} if step.traffic_class is None else
                {"class": step.traffic_class})}
            for event in experiment.events for step in event.steps],
        "quiet_ns": QUIET_NS,
    }


def sampling(experiment: Experiment) -> bytes:
    """The struct sampling of guest/init/plan.h."""
    return struct.pack("<3Q", experiment.first_interval_ns,
                       0 if experiment.interval_ns else experiment.samples,
                       experiment.end_ns)


class Plan:
    """An engine adds to its files and to its orders, which are /plan.json."""

    def __init__(self, experiment: Experiment, root: Path) -> None:
        self.experiment, self.root = experiment, root
        self.orders: dict[str, Any] = {
            "seed": experiment.seed, "own_modules": [], "modules": [],
            "congestions": experiment.traffic.congestions, "commands": [],
            **network_orders(experiment), **time_orders(experiment)}
        for library in libraries():
            self.copy(library, f"lib/{library.name}")
        (root / "lib64").symlink_to("lib")
        # Their debugging information has the checkout's path.
        for name, program in PROGRAMS.items():
            home.check("strip a program", "strip", "-R", ".note.gnu.build-id",
                       "-o", root / name, program)

    def copy(self, source: Path, place: str | Path) -> None:
        target = self.root / place
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            target.mkdir(exist_ok=True)
        else:
            shutil.copyfile(source, target)
            target.chmod(source.stat().st_mode & 0o100 | 0o644)

    def add_module(self, name: str, content: bytes, parameters: str = "",
                   own: bool = False) -> Path:
        """The lab's own are loaded first."""
        kind = "own_modules" if own else "modules"
        path = self.root / f"{kind}{len(self.orders[kind])}.ko"
        path.write_bytes(content)
        self.orders[kind].append({"name": name, "path": f"/{path.name}",
                                  "parameters": parameters})
        return path

    def write(self, archive: Path) -> None:
        (self.root / "plan.json").write_bytes(
            os.fsencode(json.dumps(self.orders, ensure_ascii=False)))
        (self.root / "sampling").write_bytes(sampling(self.experiment))
        home.require({"cpio": "cpio"})
        vm.pack_initramfs(self.root, archive)
