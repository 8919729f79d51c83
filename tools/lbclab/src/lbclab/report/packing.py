# SPDX-License-Identifier: GPL-2.0
"""Pack data for the page; page/data.js unpacks it.

All that comes from users' files travels deflated and in base64, so no text of
theirs can be taken for markup.
"""

import base64
import json
import zlib
from typing import Any

import numpy as np

from .sheet import Floats

# Enough for four decimal digits.
MANTISSA_BITS = 16


def shortened(values: Floats) -> Floats:
    """Round quotients, whose endless digits would not deflate."""
    mantissa, exponent = np.frexp(values)
    result: Floats = np.ldexp(np.rint(mantissa * 2 ** MANTISSA_BITS),
                              exponent - MANTISSA_BITS)
    return result


def pack(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 4)).decode()


def pack_json(value: Any) -> str:
    return pack(json.dumps(value, separators=(",", ":"),
                           allow_nan=False).encode())


class Numbers:
    """Arrays of doubles, end to end."""

    def __init__(self) -> None:
        self.arrays: list[Floats] = [np.zeros(0)]
        self.size = 0

    def add(self, array: Floats) -> int:
        """Return where it starts."""
        self.arrays.append(array)
        self.size += len(array)
        return self.size - len(array)

    def packed(self) -> str:
        """Every first byte, then every second: like bytes deflate well."""
        doubles = np.concatenate(self.arrays).astype("<f8")
        return pack(doubles.view(np.uint8).reshape(-1, 8).T.tobytes())
