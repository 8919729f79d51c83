# SPDX-License-Identifier: GPL-2.0

import pytest


@pytest.fixture(scope="session")
def machine(debug_machine):
    return debug_machine
