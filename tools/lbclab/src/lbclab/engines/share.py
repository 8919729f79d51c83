# SPDX-License-Identifier: GPL-2.0
"""The memory that a guest shares with us, as guest/include/lab_share.h has it.
"""

import mmap
import os
import re
import struct
from collections import namedtuple
from collections.abc import Iterator
from typing import Any

from lbclab.home import GUEST
from lbclab.model.traffic import Traffic

HEADER = (GUEST / "include/lab_share.h").read_text()
CODES = {"__u16": "H", "__u32": "I", "__u64": "Q", "char": "s"}


def constant(name: str) -> int:
    return int(re.findall(rf"#define {name}\s+(\w+)", HEADER)[0], 0)


def layout(name: str) -> tuple[struct.Struct, Any]:
    """How to pack a struct of the header, and a tuple that names its fields.
    """
    body = re.findall(rf"struct {name} {{([^}}]*)}}", HEADER)[0]
    fields = re.findall(r"(\w+) (\w+)(?:\[(\d+)\])?;", body)
    codes = "".join(count + CODES[kind] for kind, _, count in fields)
    make: Any = namedtuple
    return struct.Struct("<" + codes), make(name, [f[1] for f in fields])


# Only what is written of it takes any room.
SIZE = constant("LAB_SHARE_SIZE")
MESSAGE, FLOWS, NEVER = map(constant, ["LAB_MESSAGE", "LAB_FLOWS",
                                       "LAB_NEVER"])
START, Start = layout("lab_share")
FLOW, Flow = layout("lab_flow")
RESULT, Result = layout("lab_result")
PIECE, _ = layout("lab_piece")


class Share:
    def __init__(self, traffic: Traffic) -> None:
        self.descriptor = os.memfd_create("lbclab")
        os.ftruncate(self.descriptor, SIZE)
        self.memory = mmap.mmap(self.descriptor, SIZE)

        numbers = {name: n for n, name in enumerate(traffic.congestions)}
        self.results_at = FLOWS + len(traffic.flows) * FLOW.size
        self.memory[FLOWS:self.results_at] = b"".join(
            FLOW.pack(*Flow(start_ns=start_ns, size=size or NEVER, src=src,
                            dst=dst, congestion=numbers[congestion]))
            for start_ns, src, dst, size, congestion, _ in traffic.flows)
        START.pack_into(self.memory, 0, *self.state()._replace(
            flows=len(traffic.flows), mark_ns=traffic.workloads_stop_ns,
            files=self.results_at + len(traffic.flows) * RESULT.size))

    def close(self) -> None:
        self.memory.close()
        os.close(self.descriptor)

    def state(self) -> Any:
        """The present struct lab_share."""
        return Start._make(START.unpack_from(self.memory))

    def results(self) -> list[Any]:
        """The struct lab_result of each flow that has started."""
        end = self.results_at + self.state().started * RESULT.size
        return list(map(Result._make, RESULT.iter_unpack(
            self.memory[self.results_at:end])))

    def request(self) -> bytes:
        """A message starts with its length."""
        length, = struct.unpack_from("<I", self.memory, MESSAGE)
        return self.memory[MESSAGE:min(MESSAGE + length, FLOWS)]

    def reply(self, message: bytes) -> None:
        self.memory[MESSAGE:MESSAGE + len(message)] = message

    def files(self) -> dict[str, list[slice]]:
        """Where the pieces are of each file that the guest has written."""
        found: dict[str, list[slice]] = {}
        state = self.state()
        at, end = state.files, min(state.files + state.used, SIZE - PIECE.size)
        while at < end:
            name, length = PIECE.unpack_from(self.memory, at)
            at += PIECE.size
            found.setdefault(name.rstrip(b"\0").decode(errors="replace"),
                             []).append(slice(at, at + length))
            at += (length + 7) // 8 * 8
        return found


class Files:
    """Those of a guest that has stopped. One that it did not write is empty.
    """

    def __init__(self, share: Share) -> None:
        self.memory, self.places = share.memory, share.files()

    def pieces(self, name: str) -> Iterator[bytes]:
        return (self.memory[place] for place in self.places.get(name, []))

    def read(self, name: str) -> bytes:
        return b"".join(self.pieces(name))
