# SPDX-License-Identifier: GPL-2.0
"""What the commands find in the guest, over the files of this machine."""

import os
import stat
from pathlib import Path
from typing import Any

from lbclab import home
from lbclab.engines import cache
from lbclab.engines.emulated.hostfiles import MODULES, owners
from lbclab.engines.emulated.parts import Parts
from lbclab.engines.plan import Plan
from lbclab.readers.commands import OWN_FOLDER, OWN_PROGRAMS, search_path
from lbclab.readers.declared import Guest

FOLDER = Path("/run/lab")
# The lab's own. guest/init and guest/commands know what is in it.
OWN = Path(OWN_FOLDER).parent
OUT = OWN / "out"
MOST_FILES = 10_000

# Any user may write in these.
OPEN = [FOLDER, OUT, Path("/run/lock")]

ETC = {"resolv.conf": "", "nsswitch.conf": "".join(
    f"{name}: files\n" for name in ("passwd", "group", "hosts", "networks",
                                    "protocols", "services"))}


def address(host: int) -> str:
    return f"10.0.{(host + 1) >> 8}.{(host + 1) & 255}"


def environment() -> list[str]:
    return [f"PATH={search_path()}", f"HOME={FOLDER}", f"LBC_OUT={OUT}",
            "USER=root", "LOGNAME=root", "LANG=C.UTF-8", "TZ=UTC",
            "PYTHONUNBUFFERED=1", "PYTHONDONTWRITEBYTECODE=1"]


def own_program(name: str) -> bytes:
    return (home.GUEST / "commands" / f"{name}.sh").read_bytes()


def permissions(guest: Guest) -> list[dict[str, Any]]:
    found = {folder: (0o1777, 0, 0) for folder in OPEN}
    for place, source in sorted(guest.files.items()):
        status = source.stat()
        found.setdefault(FOLDER / place,
                         (stat.S_IMODE(status.st_mode), *owners(status)))
    return [{"path": f"/layer{path}", "mode": mode, "user": user,
             "group": group} for path, (mode, user, group) in found.items()]


def folders(guest: Guest) -> list[dict[str, Any]]:
    """To mount in each host. Within a private folder, the lab's stay shared.
    """
    private = dict.fromkeys(guest.private, True)
    shared = {path: False for path in (FOLDER, OWN)
              if path.parent in private}
    return [{"path": str(path), "private": own}
            for path, own in sorted((shared | private).items())]


def digest(guest: Guest) -> str:
    """Of what the commands find, and the experiment's file does not say."""
    return cache.digest([guest.date, *environment(), repr(permissions(guest)),
                         *map(own_program, OWN_PROGRAMS)])


def make_layer(plan: Plan, parts: Parts) -> None:
    def inside(path: Path | str) -> Path:
        return plan.root / f"layer{path}"

    modules = Path(os.path.realpath("/lib")) / "modules"
    for folder in (Path("/etc"), Path(OWN_FOLDER), modules, *OPEN):
        inside(folder).mkdir(parents=True)

    hosts = "127.0.0.1 localhost\n" + "".join(
        f"{address(host)} h{host}\n" for host in plan.experiment.network.hosts)
    for name, text in (ETC | {"hosts": hosts}).items():
        inside(f"/etc/{name}").write_text(text)
    inside(modules / parts.release).symlink_to(os.fsdecode(MODULES))

    inside(OWN / "environment").write_bytes(
        b"".join(os.fsencode(word) + b"\0" for word in environment()))
    plan.copy(plan.root / "lbcctl", inside(OWN / "lbcctl"))
    for name in OWN_PROGRAMS:
        inside(f"{OWN_FOLDER}/{name}").write_bytes(own_program(name))
        inside(f"{OWN_FOLDER}/{name}").chmod(0o755)
    for place, source in sorted(plan.experiment.guest.files.items()):
        plan.copy(source, inside(FOLDER / place))


def add(plan: Plan, parts: Parts) -> None:
    make_layer(plan, parts)
    commands, guest = plan.experiment.traffic.commands, plan.experiment.guest
    servers = {command.start_ns for command in commands if command.background}
    plan.orders |= {
        "commands": [{"host": command.host, "run": command.run,
                      "start_ns": command.start_ns, "setup": command.setup,
                      "background": command.background,
                      "congestion": command.congestion, "dscp": command.dscp,
                      "after_background": command.start_ns in servers
                      and not (command.background or command.setup)}
                     for command in commands],
        "folder": str(FOLDER),
        "folders": folders(guest),
        "owners": permissions(guest),
        "environment": environment(),
        "most_files": MOST_FILES,
    }
