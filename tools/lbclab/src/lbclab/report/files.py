# SPDX-License-Identifier: GPL-2.0
"""Open a text file that may be too large to read at once, or replace one."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from lbclab.readers.text import encoding_of

from .errors import ReportError

MAX_BYTES = 1 << 30

WORKBOOK = "a workbook or an archive; save it as CSV"
COMPRESSED = "compressed; unpack it first"
NOT_TEXT = {b"PK\3\4": WORKBOOK, b"\xd0\xcf\x11\xe0": WORKBOOK,
            b"\x1f\x8b": COMPRESSED, b"\xfd7zXZ": COMPRESSED,
            b"\x28\xb5\x2f\xfd": COMPRESSED}


def encoding(path: Path, head: bytes) -> str:
    for magic, what in NOT_TEXT.items():
        if head.startswith(magic):
            raise ReportError(f"{path}: it is {what}")
    name = encoding_of(head)
    if "\0" in head[:16].decode(name, "ignore"):
        raise ReportError(f"{path}: it is not text")
    return "utf-8-sig" if name == "utf-8" else name


@contextmanager
def opened(path: Path, errors: str) -> Iterator[TextIO]:
    """A code page cannot be told from its bytes, so it counts as bad UTF-8."""
    try:
        with io.BufferedReader(io.FileIO(path), 1 << 16) as file:
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise ReportError(f"{path}: it is larger than 1 GiB, the "
                                  "most that a report reads")
            with io.TextIOWrapper(file, encoding(path, file.peek()),
                                  errors) as text:
                yield text
    except OSError as error:
        raise ReportError(f"{path}: {error.strerror}") from error
    except UnicodeError as error:
        raise ReportError(f"{path}: it is not UTF-8; save it so") from error


def start_of_output(out: Path) -> bytes:
    """Check that it can be written. Return how it begins, if it is there."""
    try:
        if out.is_file():
            with out.open("rb") as file:
                return file.read(64)
        if out.is_dir():
            raise ReportError(f"{out}: it is a folder; name a file in it")
        if not out.parent.is_dir():
            raise ReportError(f"{out}: there is no folder {out.parent}")
    except OSError as error:
        raise ReportError(f"{out}: {error.strerror}") from error
    return b""


def replace(out: Path, content: bytes) -> None:
    """All at once, unless it is a device or a pipe."""
    try:
        if out.exists() and not out.is_file():
            out.write_bytes(content)
            return
        target = out.resolve()
        draft = target.with_name(f".report-{os.getpid()}.part")
        try:
            draft.write_bytes(content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ReportError(f"{out}: {error.strerror}") from error
