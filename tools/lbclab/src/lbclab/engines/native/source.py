# SPDX-License-Identifier: GPL-2.0
"""The kernel's source: a tarball or a tree, of which we build a copy."""

import hashlib
import json
import os
import re
import shutil
import tarfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lbclab.engines import cache, vm
from lbclab.errors import LabError
from lbclab.home import check

SERIES = "6.12"

# Nothing in these is built, and they are four fifths of the source.
UNUSED = re.compile(
    r"(Documentation|sound|samples|tools/(testing|perf)|arch/(?!um/|x86/)[^/]+"
    r"|drivers/(net/[^/]+|accel|acpi|clk|comedi|crypto|dma|gpu|hid|hwmon|iio"
    r"|infiniband|input|md|media|mmc|mtd|phy|pinctrl|platform|s390|scsi|spi"
    r"|staging|usb|video/fbdev))/")
RULES = ("Kconfig", "Kbuild", "Makefile")

# What a build has left in the user's tree.
BUILT = re.compile(r"(include/config|(.*/)?include/generated)/|vmlinux|linux$"
                   r"|System\.map|Module\.symvers|modules\.|.*\.(o|a|ko)$")

# It gets the part that is done.
Advance = Callable[[float], None]


def is_needed(name: str) -> bool:
    return not UNUSED.match(name) or name.rpartition("/")[2].startswith(RULES)


@dataclass(frozen=True)
class Tarball:
    path: Path
    # For run.json.
    name: str

    @cached_property
    def place(self) -> str:
        """Its copies in the cache are named by this."""
        status = self.path.stat()
        return cache.digest([self.name, str(status.st_size),
                             str(int(status.st_mtime))])

    def digest(self, work: Path) -> str | None:
        """Of its contents, if that is known without a new copy."""
        note = work / "digest"
        return note.read_text() if note.exists() else None

    def unpack(self, tree: Path, advance: Advance) -> Iterator[bytes]:
        """Only plain files, and only within the tree."""
        size = self.path.stat().st_size
        with (self.path.open("rb") as file,
              tarfile.open(fileobj=file, mode="r:*") as tar):
            top = None
            for member in tar:
                name = os.path.normpath("/" + member.name)[1:]
                if top is None and name and member.isfile():
                    top = name.partition("/")[0] + "/"
                name = name.removeprefix(top or "")
                if member.isfile() and is_needed(name) and (
                        source := tar.extractfile(member)):
                    content, path = source.read(), tree / name
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(content)
                    if member.mode & 0o100:
                        path.chmod(0o755)
                    advance(file.tell() / size)
                    yield os.fsencode(name) + hashlib.sha256(content).digest()

    def copy(self, work: Path, advance: Advance) -> str:
        """Make work/linux a copy, and return the digest."""
        if digest := self.digest(work):
            return digest
        shutil.rmtree(work / "linux", ignore_errors=True)
        try:
            digest = cache.digest(sorted(self.unpack(work / "linux", advance)))
        except (tarfile.TarError, EOFError) as error:
            raise LabError(f"{self.path} is damaged: {error}") from None
        if not (work / "linux/arch/um/Kconfig").exists():
            raise LabError(f"{self.path} does not hold Linux's source in one "
                           "folder")
        (work / "digest.new").write_text(digest)
        (work / "digest.new").rename(work / "digest")
        return digest


@dataclass(frozen=True)
class Tree:
    """The user's own. It is only ever read."""

    path: Path
    name: str

    @property
    def place(self) -> str:
        return cache.digest([self.name])

    @cached_property
    def stamps(self) -> dict[str, str]:
        """Of each file that is needed. It changes when the file does."""
        found = {}
        for folder, inner, names in os.walk(self.path):
            inner[:] = [name for name in inner if not name.startswith(".")
                        and not os.path.exists(f"{folder}/{name}/source/arch")]
            prefix = f"{folder}/"[len(str(self.path)) + 1:]
            made = {name[1:-4] for name in names if name.endswith(".cmd")}
            for name in names:
                if (is_needed(prefix + name) and name[0] != "."
                        and name not in made and not BUILT.match(prefix + name)
                        and os.path.isfile(f"{folder}/{name}")):
                    status = os.stat(f"{folder}/{name}")
                    found[prefix + name] = (
                        f"{status.st_size} {status.st_ctime_ns}")
        return found

    def copied(self, work: Path) -> dict[str, list[str]]:
        """The stamp and the hash of each file in the copy."""
        try:
            return dict(json.loads((work / "files.json").read_text()))
        except (OSError, ValueError):
            return {}

    def digest(self, work: Path) -> str | None:
        copied = self.copied(work)
        if {name: pair[0] for name, pair in copied.items()} != self.stamps:
            return None
        return cache.digest(sorted(os.fsencode(name) + bytes.fromhex(pair[1])
                                   for name, pair in copied.items()))

    def copy(self, work: Path, advance: Advance) -> str:
        copied, tree = self.copied(work), work / "linux"
        for name in copied.keys() - self.stamps.keys():
            (tree / name).unlink(missing_ok=True)
            del copied[name]
        try:
            for count, (name, stamp) in enumerate(self.stamps.items()):
                old_stamp, old_hash = copied.get(name, ["", ""])
                if stamp == old_stamp:
                    continue
                content = (self.path / name).read_bytes()
                new_hash = hashlib.sha256(content).hexdigest()
                if new_hash != old_hash:
                    copied.pop(name, None)
                    cache.lay_out({name: content}, tree)
                    (tree / name).chmod(
                        (self.path / name).stat().st_mode & 0o111 | 0o644)
                copied[name] = [stamp, new_hash]
                advance(count / len(self.stamps))
        finally:
            (work / "files.json").write_text(json.dumps(copied))
        return self.digest(work) or ""


Source = Tarball | Tree


def of_debian() -> Tarball:
    folder = cache.root() / f"tarball-{SERIES}"
    if not (folder / ".done").exists():
        cache.prepare(cache.root())
        check(f"fetch the source of Linux {SERIES}, for which 'kernel' may "
              "name a tree or a tarball", vm.SCRIPTS / "source.sh", SERIES)
    return Tarball(next(folder.glob("*.tar.*")),
                   (folder / "package").read_text().strip())


def find(path: Path | None) -> Source:
    if not path:
        return of_debian()
    return Tree(path, str(path)) if path.is_dir() else Tarball(path, str(path))
