# SPDX-License-Identifier: GPL-2.0
"""The lab's own files and programs, in a checkout or installed."""

import fcntl
import os
import shutil
import subprocess
import tempfile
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
GUEST = HOME / "guest"
INIT = GUEST / "init/init"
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


@contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Path]:
    """A shell removes it if we cannot, as after SIGKILL."""
    folder = tempfile.mkdtemp(dir=parent,
                              prefix=".lbclab-" if parent else "lbclab-")
    with subprocess.Popen(
            ["/bin/sh", "-c", 'read -r _ || { sleep 0.2; rm -rf -- "$0"; }',
             os.path.abspath(folder)], cwd="/", start_new_session=True,
            env={"PATH": os.defpath}, stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as janitor:
        try:
            yield Path(folder)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            janitor.communicate(b"\n")


def system_path() -> str:
    """The user's PATH, with root's programs."""
    return os.environ.get("PATH", os.defpath) + ":/usr/bin:/usr/sbin:/sbin"


def require(programs: dict[str, str]) -> None:
    """Each program is given with the Debian package that has it."""
    missing = {package: None for program, package in programs.items()
               if not shutil.which(program, path=system_path())}
    if missing:
        raise LabError("install these packages first: " + " ".join(missing))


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


@cache
def commit() -> str:
    if INSTALLED:
        return (HOME / "commit").read_text().strip()
    return check("name the commit", TOP / "scripts/commit.sh")


def module_files() -> list[str]:
    """The sources of lbc.ko, relative to TOP."""
    if INSTALLED:
        return sorted(str(path.relative_to(TOP)) for path in TOP.rglob("*")
                      if path.is_file() and TOP / "tools" not in path.parents)
    listing = check("list the module's files", TOP / "scripts/module-files.sh")
    return ["VERSION", *listing.splitlines()]
