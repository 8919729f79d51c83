# SPDX-License-Identifier: GPL-2.0
"""What is built when first needed, and then kept."""

import hashlib
import shutil
from collections.abc import Callable
from pathlib import Path

from lbclab.home import locked


def digest(paths: list[Path]) -> str:
    total = hashlib.sha256()
    for path in paths:
        total.update(hashlib.sha256(path.read_bytes()).digest())
    return total.hexdigest()[:16]


def kept(path: Path, make: Callable[[Path, Path], None]) -> Path:
    """A file of the cache; make(file, scratch folder) writes a missing one."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with locked(path.parent):
            if not path.exists():
                scratch = path.parent / "scratch"
                shutil.rmtree(scratch, ignore_errors=True)
                scratch.mkdir()
                make(scratch / "made", scratch)
                (scratch / "made").rename(path)
                shutil.rmtree(scratch)
    return path
