# SPDX-License-Identifier: GPL-2.0
"""The lab's own files and programs, in a checkout or installed."""

import fcntl
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from lbclab.errors import LabError

HOME = Path(__file__).resolve().parents[2]
INSTALLED = (HOME / "module").is_dir()
TOP = HOME / "module" if INSTALLED else HOME.parent.parent
LBCCTL = (HOME.parents[2] / "bin/lbcctl" if INSTALLED
          else TOP / "tools/lbcctl/lbcctl")
INIT = HOME / "guest/init"
SETTINGS = HOME / "lbclab-settings"


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait until no other lbclab is working on what the path stands for."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def system_path() -> str:
    """The user's PATH, with root's programs."""
    return os.environ.get("PATH", os.defpath) + ":/usr/bin:/usr/sbin:/sbin"


def output(*command: object) -> str:
    """Run a command, which may be in sbin, and return what it printed."""
    return subprocess.run(
        [str(word) for word in command], text=True, check=True,
        env=dict(os.environ, PATH=system_path()),
        stdout=subprocess.PIPE).stdout.strip()


def check(doing: str, *command: object) -> str:
    try:
        return output(*command)
    except subprocess.CalledProcessError:
        raise LabError(f"cannot {doing}; the cause is above") from None


@cache
def build_programs() -> None:
    """In a checkout, bring the programs up to date."""
    if INSTALLED:
        return
    with locked(HOME):
        for folder in (HOME, LBCCTL.parent):
            check(f"build {folder} ('make lab' installs what that needs)",
                  "env", "-u", "MAKEFLAGS", "make", "-s", "-C", folder)


def module_files() -> list[str]:
    """The sources of lbc.ko, relative to TOP."""
    if INSTALLED:
        return sorted(str(path.relative_to(TOP)) for path in TOP.rglob("*")
                      if path.is_file())
    listing = check("list the module's files", TOP / "scripts/module-files.sh")
    return ["VERSION", *listing.splitlines()]
