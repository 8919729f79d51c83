# SPDX-License-Identifier: GPL-2.0
"""What is built when first needed, and then kept."""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from lbclab.errors import LabError
from lbclab.home import locked

ELSEWHERE = "set LBC_CACHE to another folder"

# The contents of files, by their names within a folder.
Files = Mapping[str, bytes]


def root() -> Path:
    """As in vm/cache.sh."""
    path = Path(os.environ.get("LBC_CACHE") or Path(
        os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "lbc"))
    return path.absolute()


def prepare(folder: Path) -> None:
    """Something is about to be built there."""
    if any(c.isspace() or c in ":$#;&|()'\"\\%=,"
           for c in str(folder.resolve())):
        raise LabError(f"Linux cannot be built in '{root()}', as its path has "
                       f"a space or a sign that make would obey; {ELSEWHERE}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not os.access(folder, os.W_OK):
            raise PermissionError(0, "it is read-only")
    except OSError as error:
        raise LabError(f"cannot write in the cache {root()}: "
                       f"{error.strerror}; {ELSEWHERE}") from None


def digest(parts: Iterable[bytes | str]) -> str:
    total = hashlib.sha256()
    for part in parts:
        total.update(hashlib.sha256(os.fsencode(part)).digest())
    return total.hexdigest()[:16]


def digest_files(files: Files) -> str:
    return digest(part for name in sorted(files)
                  for part in (os.fsencode(name), files[name]))


def lay_out(files: Files, folder: Path) -> None:
    """A file that is as it should be keeps its time, for make."""
    for name, content in files.items():
        path = folder / name
        if not path.is_file() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def kept(path: Path, make: Callable[[Path, Path], None]) -> Path:
    """make(file or folder, scratch folder) writes one that is missing."""
    if not path.exists():
        prepare(path.parent)
        with locked(path.parent):
            if not path.exists():
                scratch = path.parent / "scratch"
                shutil.rmtree(scratch, ignore_errors=True)
                scratch.mkdir()
                try:
                    make(scratch / "made", scratch)
                    (scratch / "made").rename(path)
                finally:
                    shutil.rmtree(scratch)
    return path
