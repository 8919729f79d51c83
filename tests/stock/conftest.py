# SPDX-License-Identifier: GPL-2.0
"""Outside programs at work on lbc, which need a stock kernel."""

import pytest

from guest import Machine


@pytest.fixture(scope="session")
def machine():
    return Machine("6.12", packages=True)
