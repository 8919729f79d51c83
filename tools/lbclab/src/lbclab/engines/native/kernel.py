# SPDX-License-Identifier: GPL-2.0
"""The native kernel, with lbc, the traffic module and the clock built in.

It is built in a copy of the source, which stays in the cache, so that the next
build does only what has changed. The copy gains a folder, and the lines below.
"""

import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache as once
from pathlib import Path

from lbclab import progress
from lbclab.engines import cache, kbuild, sources
from lbclab.engines.native import source
from lbclab.errors import LabError
from lbclab.home import GUEST, locked, require

NEEDS = {"gcc": "gcc", "make": "make", "bc": "bc", "bison": "bison",
         "flex": "flex", "perl": "perl", "strip": "binutils",
         "setpriv": "util-linux"}

FOLDER = "lbclab"
KBUILD_LINE = f"obj-y += {FOLDER}/\n"

# UML's HZ is 100, unless something has defined it first.
KCONFIG = """config HZ
\tint
\tdefault {hz}

config LBC
\tdef_bool y

"""

VARIABLES = [
    "ARCH=um", f"KBUILD_KCONFIG={FOLDER}/Kconfig",
    # All this goes into the kernel's random numbers.
    "KBUILD_BUILD_USER=lbc", "KBUILD_BUILD_HOST=lbc", "KBUILD_BUILD_VERSION=1",
    "KBUILD_BUILD_TIMESTAMP=2030-01-01", "LOCALVERSION=",
    # UML forgoes these for its modules' sake, and calls memcpy() for 6 bytes.
    "CFLAGS_KERNEL=-mcmodel=small -fbuiltin",
]

# Of make's output in a first build, for the progress bar.
STEPS = 900
UNPACKING_SHARE = 0.1

KEEP_SECONDS = 30 * 24 * 3600


def own_code() -> cache.Files:
    """What the source gains: a Kbuild, its folders, and a config."""
    return dict(sources.kernel_code("native", "y")) | {
        "config": (GUEST / "native/native.config").read_bytes()}


class Kernel:
    def __init__(self, path: Path | None, hz: int, code: cache.Files) -> None:
        self.hz, self.flags = hz, os.environ.get("LBC_KCFLAGS", "")
        self.code = dict(code)
        self.source = source.find(path)
        self.work = cache.root() / "native" / cache.digest(
            [self.source.place, str(hz), self.flags, self.code["config"]])
        self.tree = self.work / "linux"

        self.source_digest = self.source.digest(self.work) or ""
        if not self.source_digest or not self.program.exists():
            with self.built():
                self.tidy()
        self.release = (self.folder / "release").read_text().strip()

    @property
    def digest(self) -> str:
        return cache.digest([self.source_digest, str(self.hz), *VARIABLES,
                             cache.digest_files(self.code)])

    @property
    def folder(self) -> Path:
        """Its files never change, so a guest may run while we build again."""
        return self.work / "kernels" / self.digest

    @property
    def program(self) -> Path:
        return self.folder / "linux"

    def make(self, *words: object) -> list[object]:
        return ["make", f"-j{len(os.sched_getaffinity(0))}", *VARIABLES,
                f"KCFLAGS={self.flags}", *words]

    def configure(self) -> None:
        kconfig = re.sub(r"(?m)^(?=source )", KCONFIG.format(hz=self.hz),
                         (self.tree / "Kconfig").read_text(), 1)
        cache.lay_out(self.code | {"Kconfig": kconfig.encode()},
                      self.tree / FOLDER)
        rules = (self.tree / "Kbuild").read_text()
        if "obj-y" not in rules:
            raise LabError(f"{self.source.name} is older than Linux 6.1")
        if KBUILD_LINE not in rules:
            (self.tree / "Kbuild").write_text(f"{rules}\n{KBUILD_LINE}")
        kbuild.run(self.make(f"KCONFIG_ALLCONFIG={FOLDER}/config",
                             "allnoconfig"), self.tree)

    def compile(self, bar: progress.Bar, first: bool) -> None:
        steps = 0

        def step(line: str) -> None:
            nonlocal steps
            steps += 1
            bar.move("Building the kernel", None if not first else min(
                0.99, UNPACKING_SHARE + (1 - UNPACKING_SHARE) * steps / STEPS))

        try:
            self.configure()
            kbuild.run(self.make("vmlinux", "modules"), self.tree, step)
        except kbuild.Failed as error:
            raise LabError(f"{self.source.name} does not build:\n{error}"
                           ) from None

    def keep(self, made: Path, scratch: Path) -> None:
        made.mkdir()
        shutil.copy(self.tree / "vmlinux", made / "linux")
        shutil.copy(self.tree / "include/config/kernel.release",
                    made / "release")

    @contextmanager
    def built(self) -> Iterator[None]:
        """The tree is this kernel's until the end of the block."""
        require(NEEDS)
        cache.prepare(self.work)
        with locked(self.work):
            state, first = self.work / "state", not (self.tree / "vmlinux"
                                                     ).exists()
            if first:
                progress.say(f"Building the native kernel from "
                             f"{self.source.name}, once. It takes a few "
                             "minutes, and goes on from here after Ctrl-C.")
            with closing(progress.Bar()) as bar:
                self.source_digest = self.source.copy(
                    self.work, lambda done: bar.move(
                        "Copying the source", done * UNPACKING_SHARE))
                if not state.exists() or state.read_text() != self.digest:
                    state.unlink(missing_ok=True)
                    if not first:
                        progress.say("Rebuilding the native kernel")
                    self.compile(bar, first)
                    state.write_text(self.digest)
            cache.kept(self.folder, self.keep)
            yield

    def tidy(self) -> None:
        """Forget the builds of long ago."""
        for folder in self.folder.parent.iterdir():
            if (folder != self.folder
                    and folder.stat().st_mtime < time.time() - KEEP_SECONDS):
                shutil.rmtree(folder, ignore_errors=True)

    def build_modules(self, folder: Path) -> str:
        with self.built():
            return kbuild.run(self.make(f"M={folder}", "modules"), self.tree)


@once
def kernel(path: Path | None, hz: int) -> Kernel:
    return Kernel(path, hz, own_code())
