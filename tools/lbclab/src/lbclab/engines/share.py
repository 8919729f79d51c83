# SPDX-License-Identifier: GPL-2.0
"""The memory that a guest shares with us. guest/share.h has its layout."""

import mmap
import os
import struct
from collections.abc import Iterator
from typing import NamedTuple

# Only what the guest writes of it takes any room.
SIZE = 1 << 30

HEADER = struct.Struct("<QQQQ")
MESSAGE = 4096
PIECES = 1 << 20
PIECE = struct.Struct("<24sQ")


class Progress(NamedTuple):
    running: int
    now_ns: int
    delivered: int


class Share:
    def __init__(self) -> None:
        self.descriptor = os.memfd_create("lbclab")
        os.ftruncate(self.descriptor, SIZE)
        self.memory = mmap.mmap(self.descriptor, SIZE)

    def close(self) -> None:
        self.memory.close()
        os.close(self.descriptor)

    def progress(self) -> Progress:
        return Progress(*HEADER.unpack_from(self.memory)[:3])

    def request(self) -> bytes:
        """A message starts with its length."""
        length, = struct.unpack_from("<I", self.memory, MESSAGE)
        return self.memory[MESSAGE:min(MESSAGE + length, PIECES)]

    def reply(self, message: bytes) -> None:
        self.memory[MESSAGE:MESSAGE + len(message)] = message

    def pieces(self, name: str) -> Iterator[bytes]:
        """Of a file that the guest has written."""
        at = PIECES
        end = min(at + HEADER.unpack_from(self.memory)[3], SIZE - PIECE.size)
        wanted = name.encode().ljust(24, b"\0")
        while at < end:
            found, length = PIECE.unpack_from(self.memory, at)
            at += PIECE.size
            if found == wanted:
                yield self.memory[at:at + length]
            at += (length + 7) // 8 * 8

    def read(self, name: str) -> bytes:
        return b"".join(self.pieces(name))
