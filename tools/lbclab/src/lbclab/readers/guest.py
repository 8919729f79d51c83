# SPDX-License-Identifier: GPL-2.0
"""The keys that choose and shape the machine on which the hosts run."""

import tarfile
from pathlib import Path

from lbclab.readers import modules
from lbclab.readers.declared import Guest
from lbclab.readers.table import Table

KEYS = ["engine", "kernel", "hz", "modules", "dilation", "memory",
        "spin_limit", "files"]

MOST_DILATION = 100_000_000
DEBIAN_HZ = 250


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
                 top.whole("spin_limit", 1, 10**9, 3000) * 10**6, files)
