# SPDX-License-Identifier: GPL-2.0
"""Putting results in the user's folders, wholly or not at all."""

import errno
import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from lbclab.errors import BadInput, LabError
from lbclab.home import scratch_folder

RECORD = "run.json"
CONSOLE = "console.log"
# Not every run has these. Their run.json lists them.
TABLES = ["requests.csv", "collectives.csv", "tcp.csv", "links.csv"]
FILES = ["flows.csv", "record.csv", "stats.json", "report.html"]
ENDINGS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class NoRoom(LabError):
    """The disk of the results is full."""


def is_for_want_of_room(error: Exception) -> bool:
    return isinstance(error, NoRoom) or isinstance(error, OSError) and (
        error.errno in (errno.ENOSPC, errno.EDQUOT))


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


def read_json(path: Path) -> dict[str, Any]:
    """Nothing, unless it holds an object."""
    try:
        found = json.loads(path.read_text())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) else {}


def read_run(folder: Path) -> dict[str, Any]:
    """Its run.json, or nothing if it holds no whole run of ours."""
    run = read_json(folder / RECORD)
    return run if "fingerprint" in run else {}


def check_own(folder: Path, names: list[str]) -> None:
    for name in names:
        if os.path.lexists(folder / name):
            raise BadInput(f"{folder / name} is not from lbclab, and would be "
                           "overwritten; move it, or choose another --out")


def check_for_run(folder: Path, names: list[str]) -> None:
    """With the names of the files that not every run writes."""
    check_writable(folder)
    for each in (folder, failed_folder(folder)):
        check_own(each, sorted({RECORD, CONSOLE, *FILES, *names}
                               - own_files(each)))


def is_whole(folder: Path) -> bool:
    return all((folder / name).is_file() for name in FILES)


def failed_folder(folder: Path) -> Path:
    return Path(os.path.abspath(folder) + ".failed")


def own_files(folder: Path) -> set[str]:
    """Those that the folder's run wrote. Any others are the user's."""
    run = read_run(folder)
    names = {RECORD, CONSOLE, *FILES, *run.get("tables", []),
             *run.get("captures", []),
             *(f"commands/{name}.out" for name in run.get("outputs", [])),
             *(f"files/{name}" for name in run.get("files", []))}
    there = (*folder.glob("*"), *folder.glob("commands/*"),
             *folder.glob("pcap/*"), *folder.glob("files/**/*")) if run else ()
    return names & {str(path.relative_to(folder)) for path in there}


def remove_run(folder: Path) -> None:
    """With each folder that this leaves empty."""
    names = own_files(folder)
    for name in sorted(names, key=lambda name: name != RECORD):
        with suppress(OSError):
            (folder / name).unlink()
            for parent in Path(name).parents[:-1]:
                (folder / parent).rmdir()
    for path in (folder / "commands", folder) if names else ():
        if path.is_dir() and not any(path.iterdir()) and not (
                path.is_symlink() or path.samefile(".")):
            path.rmdir()


def write_text(path: Path, text: str) -> None:
    with scratch_folder(path.parent) as to:
        Path(to, "new").write_text(text, errors="backslashreplace")
        Path(to, "new").replace(path)


def replace_run(made: Path, folder: Path) -> None:
    """An earlier run stays until this one is on its disk. run.json is last."""
    names = sorted((path.relative_to(made) for path in made.rglob("*")
                    if path.is_file()), key=lambda name: str(name) == RECORD)
    folder.mkdir(parents=True, exist_ok=True)
    with uninterrupted(), scratch_folder(folder) as near:
        for number, name in enumerate(names):
            try:
                os.link(made / name, near / str(number))
            except OSError:
                shutil.copy(made / name, near / str(number))
        check_own(folder, sorted(set(map(str, names)) - own_files(folder)))
        remove_run(folder)
        (folder / "commands").mkdir(exist_ok=True)
        for number, name in enumerate(names):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (near / str(number)).replace(folder / name)


def publish(made: Path, folder: Path) -> None:
    """If the folder cannot take the results, they are kept elsewhere."""
    try:
        replace_run(made, folder)
    except (OSError, BadInput) as error:
        kept = tempfile.mkdtemp(prefix="lbclab-results-")
        made.replace(kept)
        raise (NoRoom if is_for_want_of_room(error) else LabError)(
            f"cannot write {folder}: "
            f"{getattr(error, 'strerror', None) or error}; the results are "
            f"in {kept}") from None
