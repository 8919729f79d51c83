# SPDX-License-Identifier: GPL-2.0

import pytest

from guest import Machine


@pytest.fixture(scope="session")
def machine():
    return Machine("debug")
