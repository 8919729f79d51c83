# SPDX-License-Identifier: GPL-2.0
"""Fixtures that open the tools' HTML pages in a real Chromium."""

import sys
from pathlib import Path

import pytest

from browser import Browser

sys.path.insert(0, str(Path(__file__).parents[2] / "tools/lbclab/src"))


@pytest.fixture(scope="session")
def browser():
    browser = Browser()
    yield browser
    browser.close()


@pytest.fixture
def open_page(browser):
    """open_page(path, width=1280, height=900) returns Selenium's driver.

    An error on the console, or a request, fails the test.
    """
    def opened(path, width=1280, height=900):
        driver = browser.open(Path(path), width, height)
        assert not browser.faults()
        return driver

    browser.faults()
    yield opened
    assert not browser.faults()
