# SPDX-License-Identifier: GPL-2.0
"""The making of a QEMU guest, for lbclab and for lbc's tests."""

import lzma
import os
import subprocess
from collections.abc import Iterable
from pathlib import Path

from lbclab.home import HOME, output

SCRIPTS = HOME / "vm"

# One CPU, on which an instruction always takes 1 ns and idling takes no time.
COUNTED = ["-accel", "tcg", "-icount", "shift=0,sleep=off"]


def release_of(kernel: Path) -> str:
    """What `uname -r` says of the kernel in a folder of the cache."""
    return next((kernel / "lib/modules").iterdir()).name


def stock_modules(kernel: Path, names: Iterable[str]) -> list[bytes]:
    """These modules of a kernel and those they need, in the order to load."""
    names = list(names)
    if not names:
        return []
    lines = output("modprobe", "-d", kernel, "-S", release_of(kernel),
                   "-C", "/dev/null", "--show-depends", "-a", *names)
    paths = dict.fromkeys(Path(line.removeprefix("insmod ").strip())
                          for line in lines.splitlines()
                          if line.startswith("insmod "))
    return [lzma.decompress(path.read_bytes()) if path.suffix == ".xz"
            else path.read_bytes() for path in paths]


def pack_initramfs(root: Path, archive: Path) -> None:
    """The same files give the same archive, whenever they were written."""
    paths = sorted(root.rglob("*"))
    for path in paths:
        if not path.is_symlink():
            path.chmod(0o755 if path.stat().st_mode & 0o100 else 0o644)
        os.utime(path, (0, 0), follow_symlinks=False)
    names = b"\0".join(bytes(path.relative_to(root)) for path in paths)
    with archive.open("wb") as out:
        subprocess.run(["cpio", "--quiet", "--null", "--reproducible", "-o",
                        "-H", "newc", "-R", "0:0"],
                       cwd=root, input=names, stdout=out, check=True)


def qemu(kernel: Path, initramfs: Path, command_line: str) -> list[str]:
    """A guest with no devices, no NIC above all, which cannot outlive us."""
    return ["setpriv", "--pdeathsig", "KILL", "qemu-system-x86_64",
            "-nodefaults", "-nic", "none", "-display", "none", "-no-reboot",
            "-kernel", str(kernel), "-initrd", str(initramfs),
            "-append", command_line]
