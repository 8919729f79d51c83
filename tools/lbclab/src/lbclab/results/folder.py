# SPDX-License-Identifier: GPL-2.0
"""Putting results in the user's folders, wholly or not at all."""

import json
import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lbclab.errors import BadInput
from lbclab.home import scratch_folder

RECORD = "run.json"
CONSOLE = "console.log"
FILES = ["flows.csv", "record.csv", "stats.json", "report.html"]
ENDINGS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Signals wait until afterwards. Only the main thread ever gets one."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    handlers = {ending: signal.signal(ending, lambda n, _: caught.append(n))
                for ending in ENDINGS}
    try:
        yield
    finally:
        for ending, handler in handlers.items():
            signal.signal(ending, handler)
        for number in caught:
            signal.raise_signal(number)


def check_writable(folder: Path) -> None:
    there = next(path for path in (folder, *folder.absolute().parents)
                 if os.path.lexists(path))
    if not there.is_dir():
        raise BadInput(f"cannot write {folder}: {there} is not a folder")
    if not os.access(there, os.W_OK | os.X_OK):
        raise BadInput(f"cannot write {folder}: no permission for {there}")


def read_run(folder: Path) -> dict[str, Any]:
    """Its run.json, or nothing if it holds no whole run of ours."""
    try:
        run = json.loads((folder / RECORD).read_text())
    except (OSError, ValueError):
        return {}
    return run if isinstance(run, dict) and "fingerprint" in run else {}


def is_whole(folder: Path) -> bool:
    return all((folder / name).is_file() for name in FILES)


def failed_folder(folder: Path) -> Path:
    return Path(os.path.abspath(folder) + ".failed")


def remove_run(folder: Path) -> None:
    """Only the files that a run wrote. Any others are the user's."""
    run = read_run(folder)
    if not run:
        return
    for name in (RECORD, CONSOLE, *FILES):
        (folder / name).unlink(missing_ok=True)
    names = {f"{name}.out" for name in run.get("outputs", [])}
    for path in (folder / "commands").glob("*.out"):
        if path.name in names:
            path.unlink()
    for path in (folder / "commands", folder):
        if path.is_dir() and not any(path.iterdir()) and not (
                path.is_symlink() or path.samefile(".")):
            path.rmdir()


def write_text(path: Path, text: str) -> None:
    with scratch_folder(path.parent) as to:
        Path(to, "new").write_text(text, errors="backslashreplace")
        Path(to, "new").replace(path)


def publish(made: Path, folder: Path) -> None:
    """An earlier run stays until this one is on its disk. run.json is last."""
    folder.mkdir(parents=True, exist_ok=True)
    with uninterrupted(), scratch_folder(folder) as near:
        staged = Path(shutil.move(made, near))
        remove_run(folder)
        (folder / "commands").mkdir(exist_ok=True)
        paths = [path for path in staged.rglob("*") if path.is_file()]
        for path in sorted(paths, key=lambda path: path == staged / RECORD):
            path.replace(folder / path.relative_to(staged))
