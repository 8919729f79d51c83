# SPDX-License-Identifier: GPL-2.0
"""A headless Chromium that opens pages from disk, and notes their faults.

Usage: browser.py REPORT.html OUT.png, for the manual's picture of a report.
"""

import json
import shutil
import sys
from contextlib import closing
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

sys.path.append(str(Path(__file__).resolve().parents[1] / "lbclab/src"))

from lbclab.report.chromium import flags  # noqa: E402
from report_page import ReportPage  # noqa: E402

# What a page makes for itself, and the browser's own pages.
NOT_REQUESTS = ("data:", "blob:", "about:", "chrome:")
PICTURE_WIDTH = 1100


def program(name: str) -> str:
    path = shutil.which(name)
    if not path:
        raise RuntimeError(f"no {name}: run scripts/deps.sh pictures")
    return path


class Browser:
    def __init__(self) -> None:
        options: Any = webdriver.ChromeOptions()
        options.binary_location = program("chromium")
        for flag in flags():
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs",
                               {"browser": "ALL", "performance": "ALL"})
        self.driver: Any = webdriver.Chrome(
            service=Service(program("chromedriver")), options=options)
        self.driver.set_script_timeout(120)
        self.opened: set[str] = set()

    def resize(self, width: int, height: int, scale: float = 1) -> None:
        """Size the page itself: a window cannot be as narrow as a phone."""
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale,
            "mobile": False})

    def open(self, path: Path, width: int = 1280, height: int = 900,
             scale: float = 1) -> Any:
        """Load a file, and return Selenium's driver."""
        url = path.resolve().as_uri()
        self.opened.add(url)
        self.resize(width, height, scale)
        self.driver.get(url)
        return self.driver

    def faults(self) -> list[str]:
        """The console's errors and the requests since the last call."""
        found = [entry["message"] for entry in self.driver.get_log("browser")
                 if entry["level"] == "SEVERE"]
        for entry in self.driver.get_log("performance"):
            event = json.loads(entry["message"])["message"]
            if event["method"] == "Network.requestWillBeSent":
                url = event["params"]["request"]["url"]
                if url not in self.opened and not url.startswith(NOT_REQUESTS):
                    found.append(f"a request for {url}")
        return found

    def close(self) -> None:
        self.driver.quit()


def photograph(report: str, out: str) -> None:
    """Down to the map of queues."""
    with closing(Browser()) as browser:
        page = ReportPage(browser.open(Path(report), PICTURE_WIDTH))
        last = page.find("#queue-map").rect
        browser.resize(PICTURE_WIDTH, round(last["y"] + last["height"]) + 16)
        Path(out).write_bytes(page.driver.get_screenshot_as_png())


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    photograph(*sys.argv[1:])
