# SPDX-License-Identifier: GPL-2.0
"""Debian's kernel and the lab's modules for it, fetched and built once."""

import os
import struct
from dataclasses import dataclass
from functools import cache as once
from pathlib import Path

from lbclab import progress
from lbclab.engines import cache, kbuild, sources, vm
from lbclab.errors import LabError
from lbclab.home import check, require

KERNEL = "6.12"

NEEDS = {"qemu-system-x86_64": "qemu-system-x86", "gcc": "gcc", "make": "make",
         "strip": "binutils", "zstd": "zstd", "modprobe": "kmod",
         "setpriv": "util-linux"}


def strip_module(module: Path, stripped: Path) -> None:
    """The guest would take seconds to check its signature and its types."""
    check("strip a module", "strip", "--strip-debug", "-R", ".BTF",
          "-R", ".note.gnu.build-id", "-o", stripped, module)


def build_modules(kernel: Path, folder: Path) -> str:
    return kbuild.run([vm.SCRIPTS / "kbuild.sh", kernel, folder,
                       f"KCFLAGS=-g0 -ffile-prefix-map={folder}=. "
                       f"-ffile-prefix-map={kernel}=."], folder)


def build_own(kernel: Path, store: Path) -> Path:
    code = sources.kernel_code("dilate", "m")

    def make(made: Path, scratch: Path) -> None:
        progress.say("Building the modules for the emulated guest, once")
        cache.lay_out(code, scratch)
        try:
            build_modules(kernel, scratch)
        except kbuild.Failed as error:
            raise LabError(f"the lab's modules do not build:\n{error}"
                           ) from None
        built = list(scratch.glob("*/*.ko"))
        made.mkdir()
        for module in built:
            strip_module(module, made / module.name)

    return cache.kept(store / f"own-{cache.digest_files(code)}", make)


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

    return cache.kept(store / "vmlinux", make)


@dataclass(frozen=True)
class Parts:
    kernel: Path
    release: str
    store: Path
    vmlinux: Path
    # The folder of lbc.ko, lbc_dilate.ko and lbc_traffic.ko.
    own: Path
    qemu_version: str

    def stock(self, names: list[str]) -> list[str]:
        """Those of these modules that the kernel has, and not built in."""
        listing = (self.kernel / "lib/modules" / self.release
                   / "modules.dep").read_text()
        return [name for name in names if f"/{name}.ko" in listing]

    def build_modules(self, folder: Path) -> str:
        return build_modules(self.kernel, folder)


@once
def parts() -> Parts:
    require(NEEDS)
    kernel = cache.root() / KERNEL
    if os.access(kernel, os.W_OK) or not (kernel / ".done").exists():
        cache.prepare(cache.root())
        check(f"fetch Linux {KERNEL}", vm.SCRIPTS / "stock-kernel.sh", KERNEL)
    release = vm.release_of(kernel)
    store = kernel.parent / "lab" / release
    return Parts(
        kernel, release, store, unpack_kernel(kernel, store),
        build_own(kernel, store),
        check("run QEMU", "qemu-system-x86_64", "--version").split()[3])
