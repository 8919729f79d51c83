# SPDX-License-Identifier: GPL-2.0
"""The tools against the module and the real programs around it."""

import pytest

from guest import Machine


class OneCpu(Machine):
    """Emulated CPUs take turns, and the slot clock slips while it waits."""

    def cpu_options(self):
        return [*super().cpu_options(), "-smp", "1"]


@pytest.fixture(scope="session")
def machine():
    return OneCpu("6.12", packages=True)


@pytest.fixture
def switch(guest):
    """The guest, with lbc0 and the empty namespaces red and blue."""
    guest.run("modprobe lbc; ip -batch - <<<$'netns add red\\nnetns add blue'")
    return guest
