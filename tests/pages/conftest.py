# SPDX-License-Identifier: GPL-2.0
"""Fixtures that open the tools' HTML pages in a real Chromium."""

import sys
from pathlib import Path

import pytest

from browser import Browser
from report_page import ReportPage

sys.path.insert(0, str(Path(__file__).parents[2] / "tools/lbclab/src"))

from lbclab.report import write  # noqa: E402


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


@pytest.fixture
def report(open_page, tmp_path):
    """report(*runs, width=1280) writes their report, and opens it."""
    def opened(*runs, width=1280):
        write(list(runs), tmp_path / "report.html")
        return ReportPage(open_page(tmp_path / "report.html", width))
    return opened
