# SPDX-License-Identifier: GPL-2.0
"""pcap/NAME.pcap: the frames of each captured cable, in the order of time."""

import struct
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from heapq import heappop, heappush
from pathlib import Path
from typing import BinaryIO

from lbclab.engines.engine import Measured
from lbclab.engines.share import FRAME
from lbclab.model.experiment import Experiment

FOLDER = "pcap"

# As in pcap-savefile(5): times in nanoseconds, version 2.4, and Ethernet.
FILE_HEADER = struct.Struct("<IHHiIII")
FRAME_HEADER = struct.Struct("<IIII")
NANOSECONDS, ETHERNET = 0xA1B23C4D, 1

# Its time, a serial number, its capture's number, its length and its bytes.
Frame = tuple[int, int, int, int, bytes]


def names(experiment: Experiment) -> list[str]:
    """Of the files, in a run's folder."""
    return [f"{FOLDER}/{cable}.pcap" for cable in experiment.captures.cables]


def frames(file: BinaryIO, snaplen: int) -> Iterator[Frame]:
    serial = 0
    while header := file.read(FRAME.size):
        time_ns, length, capture = FRAME.struct.unpack(header)
        serial += 1
        yield time_ns, serial, capture, length, file.read(min(length, snaplen))


def in_order(seen: Iterable[Frame], lag_ns: int) -> Iterator[Frame]:
    """None of them is more than `lag_ns` older than one before it."""
    waiting: list[Frame] = []
    for frame in seen:
        heappush(waiting, frame)
        while waiting and waiting[0][0] <= frame[0] - lag_ns:
            yield heappop(waiting)
    yield from sorted(waiting)


def write(experiment: Experiment, measured: Measured, folder: Path) -> None:
    snaplen = experiment.captures.snaplen
    with ExitStack() as stack:
        files = []
        for name in names(experiment):
            (folder / FOLDER).mkdir(exist_ok=True)
            files.append(stack.enter_context((folder / name).open("wb")))
            files[-1].write(FILE_HEADER.pack(NANOSECONDS, 2, 4, 0, 0, snaplen,
                                             ETHERNET))
        seen = stack.enter_context(measured.files.open("frames"))
        for time_ns, _, capture, length, data in in_order(
                frames(seen, snaplen), measured.share.state().capture_lag_ns):
            files[capture].write(FRAME_HEADER.pack(
                *divmod(time_ns, 10**9), len(data), length) + data)
