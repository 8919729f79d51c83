# SPDX-License-Identifier: GPL-2.0
"""What a guest is made of, built when first needed and then cached."""

import platform
import re
import shutil
import struct
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from lbclab.engines import vm
from lbclab.engines.cache import digest, kept
from lbclab.errors import LabError
from lbclab.home import (HOME, INIT, LBCCTL, TOP, build_programs, check,
                         module_files, system_path)

KERNEL = "6.12"

# Programs, and the Debian packages that have them.
NEEDS = {"qemu-system-x86_64": "qemu-system-x86", "gcc": "gcc", "make": "make",
         "strip": "binutils", "cpio": "cpio", "zstd": "zstd",
         "modprobe": "kmod", "setpriv": "util-linux"}


def strip_module(module: Path, stripped: Path) -> None:
    """The guest would take seconds to check its signature and its types."""
    check("strip a module", "strip", "--strip-debug", "-R", ".BTF",
          "-R", ".note.gnu.build-id", "-o", stripped, module)


def build_module(kernel: Path, store: Path, name: str, top: Path,
                 files: list[str]) -> Path:
    def make(made: Path, scratch: Path) -> None:
        print(f"Building {name}.ko for the guest, once", file=sys.stderr)
        for file in files:
            (scratch / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(top / file, scratch / file)
        check(f"build {name}.ko", vm.SCRIPTS / "kbuild.sh", kernel, scratch,
              f"KCFLAGS=-g0 -ffile-prefix-map={scratch}=. "
              f"-ffile-prefix-map={kernel}=.")
        strip_module(scratch / f"{name}.ko", made)

    key = digest([top / file for file in sorted(files)])
    return kept(store / f"{name}-{key}.ko", make)


def unpack_kernel(kernel: Path, store: Path) -> Path:
    """The emulator would take seconds to decompress it at each boot."""
    def make(made: Path, scratch: Path) -> None:
        image = (kernel / "vmlinuz").read_bytes()
        # The x86 boot protocol: setup_sects, payload_offset, payload_length.
        offset, length = struct.unpack_from("<II", image, 0x248)
        start = (image[0x1f1] + 1) * 512 + offset
        (scratch / "payload").write_bytes(image[start:start + length - 4])
        check("unpack the kernel", "zstd", "-qd", scratch / "payload",
              "-o", made)

    return kept(store / "vmlinux", make)


def libraries(program: Path) -> list[Path]:
    listing = check(f"list the libraries of {program}", "ldd", program)
    return [Path(path) for path in re.findall(r"(/.*) \(0x", listing)]


@dataclass(frozen=True)
class Parts:
    kernel: Path
    release: str
    vmlinux: Path
    lbc: Path
    dilate: Path
    libraries: list[Path]
    qemu_version: str

    def modules(self, names: list[str]) -> list[str]:
        """Those of them that the kernel has, and not built in."""
        listing = (self.kernel / "lib/modules" / self.release
                   / "modules.dep").read_text()
        return [name for name in names if f"/{name}.ko" in listing]

    @property
    def digest(self) -> str:
        return self.release + digest([self.lbc, self.dilate, INIT, LBCCTL])


@cache
def parts() -> Parts:
    if platform.machine() != "x86_64":
        raise LabError("lbclab needs an x86-64 machine")
    missing = [package for program, package in NEEDS.items()
               if not shutil.which(program, path=system_path())]
    if missing:
        raise LabError("install these packages first: " + " ".join(missing))

    build_programs()
    kernel = Path(check(f"fetch Linux {KERNEL}",
                        vm.SCRIPTS / "stock-kernel.sh", KERNEL))
    release = vm.release_of(kernel)
    store = kernel.parent / "lab" / release
    return Parts(
        kernel, release, unpack_kernel(kernel, store),
        build_module(kernel, store, "lbc", TOP, module_files()),
        build_module(kernel, store, "lbc_dilate", HOME / "dilate",
                     ["Kbuild", "lbc_dilate.c", "lbc_dilate.h"]),
        sorted({*libraries(INIT), *libraries(LBCCTL)}),
        check("run QEMU", "qemu-system-x86_64", "--version").split()[3])
