# SPDX-License-Identifier: GPL-2.0
"""What the commands find in the guest, over the files of this machine."""

import os
from pathlib import Path

from lbclab.engines.emulated.parts import Parts
from lbclab.engines.plan import Plan
from lbclab.readers.commands import search_path

FOLDER = "/run/lab"

ETC = {"resolv.conf": "", "nsswitch.conf": "".join(
    f"{name}: files\n" for name in ("passwd", "group", "hosts", "networks",
                                    "protocols", "services"))}


def address(host: int) -> str:
    return f"10.0.{(host + 1) >> 8}.{(host + 1) & 255}"


def make_layer(plan: Plan, parts: Parts) -> None:
    layer = plan.root / "layer"
    modules = Path(os.path.realpath("/lib")) / "modules"
    for folder in (Path("/etc"), Path(FOLDER), modules):
        (layer / folder.relative_to("/")).mkdir(parents=True)

    hosts = "127.0.0.1 localhost\n" + "".join(
        f"{address(host)} h{host}\n" for host in plan.experiment.network.hosts)
    for name, text in (ETC | {"hosts": hosts}).items():
        (layer / "etc" / name).write_text(text)
    (layer / modules.relative_to("/") / parts.release).symlink_to(
        parts.kernel / "lib/modules" / parts.release)
    for place, source in sorted(plan.experiment.guest.files.items()):
        plan.copy(source, Path(f"layer{FOLDER}") / place)


def add(plan: Plan, parts: Parts) -> None:
    make_layer(plan, parts)
    commands = plan.experiment.traffic.commands
    servers = {command.start_ns for command in commands if command.background}
    plan.orders |= {
        "commands": [{"host": command.host, "run": command.run,
                      "start_ns": command.start_ns,
                      "background": command.background,
                      "after_background": not command.background
                      and command.start_ns in servers}
                     for command in commands],
        "folder": FOLDER,
        "environment": [f"PATH={search_path()}", f"HOME={FOLDER}",
                        "LANG=C.UTF-8", "TZ=UTC", "PYTHONUNBUFFERED=1",
                        "PYTHONDONTWRITEBYTECODE=1"],
    }
