# SPDX-License-Identifier: GPL-2.0
"""The files that a guest writes, moved from its memory to disk as it runs."""

import io
import mmap
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from lbclab.engines.share import PIECE, SIZE, Layout, Share

BLOCK = 1 << 16


class Files:
    """One that the guest has not written is empty."""

    def __init__(self, share: Share, folder: Path) -> None:
        self.share, self.folder = share, folder
        # A guest's name for a file is never a path of ours.
        self.paths: dict[str, Path] = {}
        self.at: int = share.state().files
        self.freed = self.at + -self.at % mmap.PAGESIZE
        folder.mkdir()

    def new_pieces(self, running: bool) -> Iterator[tuple[bytes, slice]]:
        """While the guest runs, its last piece may grow, and one without a
        name is still being filled."""
        state = self.share.state()
        end = min(state.files + state.used, SIZE - PIECE.size)
        while self.at < end:
            name, length = PIECE.struct.unpack_from(self.share.memory, self.at)
            start = self.at + PIECE.size
            after = start + (length + 7) // 8 * 8
            if running and (after >= end or not name[0]):
                return
            self.at = after
            yield name.rstrip(b"\0"), slice(start, start + length)

    def drain(self, running: bool) -> None:
        """Append what is new to the files, and give its memory back."""
        places: dict[bytes, list[slice]] = {}
        for name, place in self.new_pieces(running):
            places.setdefault(name, []).append(place)
        for name, pieces in places.items():
            path = self.paths.setdefault(name.decode(errors="replace"),
                                         self.folder / str(len(self.paths)))
            with path.open("ab") as file:
                file.writelines(self.share.memory[place] for place in pieces)
        done = min(self.at, SIZE) // mmap.PAGESIZE * mmap.PAGESIZE
        if done > self.freed:
            self.share.memory.madvise(mmap.MADV_REMOVE, self.freed,
                                      done - self.freed)
            self.freed = done

    def open(self, name: str) -> BinaryIO:
        path = self.paths.get(name)
        return path.open("rb") if path else io.BytesIO()

    def pieces(self, name: str, size: int = BLOCK) -> Iterator[bytes]:
        with self.open(name) as file:
            yield from iter(partial(file.read, size), b"")

    def read(self, name: str) -> bytes:
        return b"".join(self.pieces(name))

    def records(self, name: str, layout: Layout) -> Iterator[Any]:
        for block in self.pieces(name, BLOCK // layout.size * layout.size):
            yield from layout.unpack(block)
