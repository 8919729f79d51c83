#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Check that each of the lab's stages uses only those before it.

Usage: stages.py FOLDER, where FOLDER is that of the package lbclab.
"""

import ast
import graphlib
import sys
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

STAGES = ["errors", "home", "progress", "units", "readers", "model", "engines",
          "results", "report", "api", "cli"]

# The model touches no file, process or kernel, so this is all that it may use.
MODEL_MAY_USE = ("lbclab.model", "lbclab.units", "lbclab.readers.declared",
                 "lbclab.readers.demand", "lbclab.readers.sizes",
                 "lbclab.readers.table", "array", "collections", "dataclasses",
                 "fractions", "functools", "itertools", "math", "random",
                 "typing")


def imports(path: Path, package: str, modules: set[str]) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""),
                                package)
            for alias in node.names:
                name = f"{base}.{alias.name}"
                yield name if name in modules else base


def stage(module: str) -> int:
    """The package itself comes last, as it may offer what any stage has."""
    name = module.partition(".")[2].partition(".")[0]
    if name and name not in STAGES:
        sys.exit(f"{module} is in no stage")
    return STAGES.index(name) if name else len(STAGES)


def faults(folder: Path) -> Iterator[str]:
    paths = {".".join(("lbclab", *path.relative_to(folder).parts))
             .removesuffix(".py"): path for path in folder.rglob("*.py")}
    modules = {name.removesuffix(".__init__") for name in paths}
    uses: dict[str, set[str]] = {}
    for name, path in sorted(paths.items()):
        user = name.removesuffix(".__init__")
        used = set(imports(path, name.rpartition(".")[0], modules))
        uses[user] = used & modules
        for other in sorted(used):
            if other in modules and stage(other) > stage(user):
                yield f"backwards: {user} uses {other}"
            elif (user.startswith("lbclab.model")
                  and not other.startswith(MODEL_MAY_USE)):
                yield f"impure: {user} uses {other}"
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as circle:
        yield "circle: " + " -> ".join(reversed(circle.args[1]))


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    found = list(faults(Path(sys.argv[1])))
    for fault in found:
        print(fault)
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
