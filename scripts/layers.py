#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Check that each of the module's layers uses only those below it.

The objects' symbols show the calls between C files. Inline functions leave no
symbol, so the sources' includes are held to the same rules.

Usage: layers.py FOLDER, where FOLDER is one in which Kbuild has made lbc.ko.
"""

import graphlib
import re
import subprocess
import sys
from pathlib import Path

# From the top down, by what a file's path starts with.
LAYERS = ["lbc_main.", "lbc_netlink.", "netlink/", "device/", "datapath/",
          "core/", "lbc_fabric.", "fabric/", "include/", "lbc_compat."]

# For each file, the files that it uses, and one thing that it uses of each.
Uses = dict[str, dict[str, str]]


def layer(name: str) -> int:
    for depth, start in enumerate(LAYERS):
        if name.startswith(start):
            return depth
    sys.exit(f"{name} is in no layer")


def objects(folder: Path) -> list[str]:
    return [str((folder / line).relative_to(folder))
            for line in (folder / "lbc.mod").read_text().splitlines()]


def symbols(file: Path, which: str) -> list[str]:
    return subprocess.check_output(
        ["nm", "--extern-only", "--just-symbols", which, file],
        text=True).split()


def calls(folder: Path) -> Uses:
    homes = {symbol: name for name in objects(folder)
             for symbol in symbols(folder / name, "--defined-only")}
    return {name: {homes[symbol]: symbol
                   for symbol in symbols(folder / name, "--undefined-only")
                   if symbol in homes}
            for name in objects(folder)}


def includes(folder: Path) -> Uses:
    uses: Uses = {}
    waiting = [name.removesuffix(".o") + ".c" for name in objects(folder)]
    while waiting:
        name = waiting.pop()
        if name not in uses:
            uses[name] = {
                header if (folder / header).exists()
                else f"include/{header}": "#include"
                for header in re.findall(r'^#include "(.*)"',
                                         (folder / name).read_text(), re.M)}
            waiting += uses[name]
    return uses


def faults(uses: Uses) -> list[str]:
    found = [f"upwards: {user} uses {used} ({what})"
             for user in uses for used, what in uses[user].items()
             if layer(used) < layer(user)]
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as circle:
        found.append("circle: " + " -> ".join(reversed(circle.args[1])))
    return found


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1]).resolve()
    found = faults(calls(folder)) + faults(includes(folder))
    for fault in found:
        print(fault)
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
