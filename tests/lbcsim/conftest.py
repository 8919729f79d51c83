# SPDX-License-Identifier: GPL-2.0
"""These tests run on the host, and need no guest."""

import random

import pytest

pytest.register_assert_rewrite("simulator")

from simulator import SANITIZE, Simulator  # noqa: E402


@pytest.fixture(scope="session")
def sim():
    return Simulator("plain")


@pytest.fixture(scope="session")
def checked():
    """A build under ASan and UBSan, with the arithmetic of a 32-bit host."""
    return Simulator("checked", f"CFLAGS=-O1 {SANITIZE}", "LTO=",
                     "CPPFLAGS=-U__SIZEOF_INT128__")


@pytest.fixture(scope="session")
def crowded():
    """A trace for 9 ports that overloads outputs 0 and 1, with pauses."""
    rng = random.Random(1)
    return [(slot, src, rng.choice([0, 0, 1, rng.randrange(9)]))
            for slot in [*range(60), *range(1000, 1040)]
            for src in range(9) if rng.random() < 0.7]
