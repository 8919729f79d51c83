# SPDX-License-Identifier: GPL-2.0
"""These tests run on instruction-counted time, so the host's load is nothing
to them. They check what the clock does, not how fast the code is.
"""

import pytest

from guest import Machine


@pytest.fixture(scope="session")
def machine(request):
    return Machine(request.config.getoption("--kernel"), counted=True)


@pytest.fixture(scope="module", autouse=True)
def warmed(booted):
    booted().run("warm iperf3 ss sleep lbcctl")
