# SPDX-License-Identifier: GPL-2.0
"""The lab's own kernel code, laid out as Kbuild is to find it."""

from functools import cache

from lbclab.engines.cache import Files
from lbclab.home import GUEST, TOP, module_files

# The traffic module writes record.csv with the tools' own code.
SHARED = ["tools/lib/row.c", "tools/lib/row.h", "include/lbc_counters.c"]


@cache
def kernel_code(clock: str, how: str) -> Files:
    """With the folder of a clock, and built in ("y") or as modules ("m")."""
    files = {f"lbc/{name}": (TOP / name).read_bytes()
             for name in module_files()}
    files |= {f"{folder}/{path.name}": path.read_bytes()
              for folder in ("include", "traffic", clock)
              for path in (GUEST / folder).iterdir()
              if path.suffix in (".c", ".h") or path.name == "Kbuild"}
    files |= {"traffic/" + name.rpartition("/")[2]: (TOP / name).read_bytes()
              for name in SHARED}
    files["Kbuild"] = (f"obj-{how} := {clock}/ lbc/ traffic/\n"
                       + "subdir-ccflags-y := -g\n" * (how == "y")).encode()
    return files
