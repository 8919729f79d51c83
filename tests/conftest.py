# SPDX-License-Identifier: GPL-2.0
"""The guest fixture. A folder that needs another machine overrides `machine`,
and so each folder runs in a pytest process of its own.
"""

import os

import pytest

from guest import Guest, Machine


def pytest_addoption(parser):
    parser.addoption("--kernel", default="6.12",
                     help="the guest's kernel: 6.1, 6.12, 6.12-rt or debug")


@pytest.fixture(scope="session")
def soak():
    """Whether to run the long form of the random tests."""
    return os.environ.get("LBC_SOAK") == "1"


@pytest.fixture(scope="session")
def machine(request):
    return Machine(request.config.getoption("--kernel"))


def assert_no_leaks(guest):
    """kmemleak reports only what is five seconds old and stays unchanged."""
    leaks = guest.run("""
        kmemleak=/sys/kernel/debug/kmemleak
        sleep 5
        echo scan >$kmemleak
        echo scan >$kmemleak
        cat $kmemleak""")
    assert not leaks


@pytest.fixture(scope="session")
def booted(machine):
    """Returns the guest, booting another if a test has brought it down."""
    guests = []

    def current():
        if not guests or not guests[-1].alive:
            guests.append(Guest(machine))
        return guests[-1]

    yield current
    try:
        if guests and guests[-1].alive and machine.kernel == "debug":
            assert_no_leaks(guests[-1])
    finally:
        for guest in guests:
            guest.close()


@pytest.fixture
def guest(booted):
    """A guest without the module. A kernel warning fails the test."""
    guest = booted()
    yield guest
    if guest.alive:
        guest.run("reset_guest")
    assert not guest.new_warnings()
