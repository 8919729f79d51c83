# SPDX-License-Identifier: GPL-2.0
"""The sources of the kernel modules that an experiment brings."""

import os
import re
from pathlib import Path

from lbclab.readers.declared import Module
from lbclab.readers.table import Table

MOST_MODULES = 16
MOST_BYTES = 16 << 20
MOST_FILES = 1000

NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]{0,47}")
RULES = ("Kbuild", "Makefile")


def is_source(path: Path) -> bool:
    return (path.name in RULES or path.suffix in (".c", ".h", ".S", ".mk")
            ) and not path.name.endswith(".mod.c") and path.is_file()


def rule(table: Table, name: str, parts: list[str]) -> bytes:
    """A Kbuild for one module of these C files."""
    for word in (name, *parts):
        if not NAME.fullmatch(word):
            table.refuse("modules", f"'{word}' cannot name a module or its "
                         "part; use up to 48 letters, digits, _ and -")
    if parts == [name]:
        return f"obj-m := {name}.o\n".encode()
    name += "_module" * (name in parts)
    objects = " ".join(f"{part}.o" for part in parts)
    return f"obj-m := {name}.o\n{name}-y := {objects}\n".encode()


def read_module(table: Table, path: Path) -> Module:
    """A C file brings the headers beside it; a folder, all its sources."""
    whole = path.is_dir()
    if not whole and path.suffix != ".c" and path.exists():
        table.refuse("modules", f"{path} is not a C file or a folder; give a "
                     "module's source, which is built for the guest's kernel")
    folder = path if whole else path.parent
    files: dict[str, bytes] = {}
    room = MOST_BYTES
    for source in (filter(is_source, path.rglob("*")) if whole
                   else [path, *filter(is_source, folder.glob("*.h"))]):
        room -= source.stat().st_size
        if room < 0 or len(files) == MOST_FILES:
            table.refuse("modules", f"{path} is past the limit of "
                         f"{MOST_FILES:,} files and {MOST_BYTES >> 20} MB")
        files[str(source.relative_to(folder))] = source.read_bytes()

    name = Path(os.path.abspath(path)).name.removesuffix(".c")
    if not files.keys() & RULES:
        parts = sorted(file[:-2] for file in files
                       if file.endswith(".c") and "/" not in file)
        if not parts:
            table.refuse("modules", f"{path} has no C file")
        files["Kbuild"] = rule(table, name, parts)
    return Module(name, table.document.describe(("modules",)), folder, files)


def read(top: Table) -> list[Module]:
    names = top.names("modules", '["tcp_mine.c"]')
    if len(names) > MOST_MODULES:
        top.refuse("modules", f"the limit is {MOST_MODULES} modules")
    try:
        return [read_module(top, top.path(name)) for name in names]
    except OSError as error:
        top.refuse("modules",
                   f"cannot read {error.filename}: {error.strerror}")
