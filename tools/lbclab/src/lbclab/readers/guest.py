# SPDX-License-Identifier: GPL-2.0
"""The keys that choose and shape the machine on which the hosts run."""

import datetime
import os
import tarfile
from pathlib import Path

from lbclab.readers import modules
from lbclab.readers.declared import Guest
from lbclab.readers.table import Table

KEYS = ["engine", "kernel", "hz", "modules", "dilation", "memory",
        "spin_limit", "files", "private", "date"]

MOST_DILATION = 100_000_000
DEBIAN_HZ = 250

USUAL_DATE = "2030-01-01T00:00:00"
# Late in the day, so that whatever was made on it is in the past.
USUAL_TIME = datetime.time(23, 59)
# The emulator's clock has two digits for the year, and Linux adds these.
YEARS = range(1970, 2070)

MOST_PRIVATE = 32
NEVER_PRIVATE = ["/proc", "/sys", "/dev", "/run/lbc"]


def read_memory(top: Table) -> int:
    return top.size("memory", "256mb", "64gb", "2gb")


def read_kernel(top: Table) -> Path | None:
    if "kernel" not in top:
        return None
    path = top.path(top.text("kernel", "a source tree or a tarball"))
    try:
        if not ((path / "arch/um/Kconfig").is_file() if path.is_dir()
                else tarfile.is_tarfile(path)):
            top.refuse("kernel", f"{path} is neither a tree of Linux's source "
                       "nor a tarball of one, as .tar, .gz, .bz2 or .xz")
    except OSError as error:
        top.refuse("kernel", f"cannot read {path}: {error.strerror}")
    return path.resolve()


def read_date(top: Table) -> str:
    if isinstance(top.data.get("date"), datetime.date):
        top.data["date"] = top.data["date"].isoformat()
    be = (f'"today", or a date from {YEARS[0]} to {YEARS[-1]} such as '
          '"2031-05-17" or "2031-05-17T08:00:00"')
    text, utc = top.text("date", be, USUAL_DATE), datetime.timezone.utc
    if text == "today":
        text = datetime.datetime.now(utc).date().isoformat()
    try:
        when = datetime.datetime.fromisoformat(text)
        if len(text) <= len("2030-01-01"):
            when = datetime.datetime.combine(when, USUAL_TIME)
        when = when.astimezone(utc) if when.tzinfo else when
    except (ValueError, OverflowError):
        top.must("date", be)
    if when.year not in YEARS:
        top.must("date", be)
    return f"{when:%Y-%m-%dT%H:%M:%S}"


def read_private(top: Table) -> list[Path]:
    """Where their links lead, as /var/run does to /run."""
    folders = set()
    for name in top.names("private", '["/run"]'):
        if not name.startswith("/"):
            top.refuse("private", f"'{name}' must be an absolute path; the "
                       "commands' current folder is /run/lab")
        path = Path(os.path.realpath(name))
        if path == path.parent or not path.is_relative_to("/dev/shm") and any(
                map(path.is_relative_to, NEVER_PRIVATE)):
            top.refuse("private", f"hosts cannot have their own {path}; name "
                       "the folders that your programs write to")
        if os.path.exists(path) and not os.path.isdir(path):
            top.refuse("private", f"{path} is not a folder")
        folders.add(path)
    if len(folders) > MOST_PRIVATE:
        top.refuse("private", f"the limit is {MOST_PRIVATE} folders")
    return sorted(folders)


def read_engines(top: Table, hz: int) -> tuple[str, ...]:
    """Those that can run it, the better one first."""
    asked = top.choice("engine", ["auto", "native", "emulated"])
    needs = {"emulated": "[[command]]" if top.data.get("command") else
             "'dilation'" * ("dilation" in top),
             "native": "'kernel'" if "kernel" in top else
             "'hz'" * (hz != DEBIAN_HZ)}
    if all(needs.values()):
        top.refuse(needs["native"].strip("'"), "needs the native engine, but "
                   f"{needs['emulated']} needs the emulated one")
    for engine, key in needs.items():
        if key and asked not in ("auto", engine):
            top.refuse("engine", f"{key} needs the {engine} engine")
        if key:
            return (engine,)
    return ("native", "emulated") if asked == "auto" else (asked,)


def read(top: Table, files: dict[Path, Path]) -> Guest:
    hz = top.data.get("hz", DEBIAN_HZ)
    if type(hz) is not int or hz not in (DEBIAN_HZ, 1000):
        top.must("hz", "250 or 1000")
    dilation = (top.whole("dilation", 1, MOST_DILATION)
                if "dilation" in top else None)
    return Guest(read_engines(top, hz), read_kernel(top), hz,
                 modules.read(top), dilation, read_memory(top),
                 top.whole("spin_limit", 1, 10**9, 3000) * 10**6, files,
                 read_private(top), read_date(top))
