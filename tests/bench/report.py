# SPDX-License-Identifier: GPL-2.0
"""Measure a report of 64 ports, a million rows and 100,000 flows.

Writing it is set beside Python's csv module merely splitting the same rows,
and opening it beside the report of a tiny run. The report of a network of 320
hosts and 56 switches is opened too. The data is noise.
Exits with 1 if a target is missed.
"""

import csv
import statistics
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(TOP / "tests/pages"), str(TOP / "tools/figures"),
                str(TOP / "tools/lbclab/src")]

from lbclab import report  # noqa: E402
import made  # noqa: E402
import made_network  # noqa: E402
from browser import Browser  # noqa: E402
from report_page import ReportPage  # noqa: E402

PORTS, ROWS, FLOWS = 64, 1000000, 100000
# As many samples as the lab takes of such a network.
NETWORK_SAMPLES = 72
ROUNDS = 5
MOST_MB, MOST_SECONDS = 5, 2


def opening(page: Path) -> tuple[float, float]:
    """Seconds until every plot is drawn, and of the page's own CPU time.

    The browser is new, so that nothing is cached or compiled.
    """
    with closing(Browser()) as browser:
        driver = ReportPage(browser.open(page)).driver
        drawn = driver.execute_script(
            "return performance.getEntriesByName('drawn')[0].startTime")
        driver.execute_cdp_cmd("Performance.enable", {})
        metrics = driver.execute_cdp_cmd("Performance.getMetrics", {})
        if faults := browser.faults():
            sys.exit("\n".join(faults))
    return drawn / 1000, next(metric["value"] for metric in metrics["metrics"]
                              if metric["name"] == "ProcessTime")


def measure(folder: Path) -> bool:
    """Whether the targets are met."""
    samples = -(-ROWS // (PORTS + 1))
    large = made.run(folder / "large", made.columns(samples, PORTS), FLOWS)
    pages = [folder / f"{name}.html" for name in ("large", "tiny", "network")]
    made_network.run(folder / "network", made_network.three_tiers(5, 4, 16),
                     NETWORK_SAMPLES)
    report.write([folder / "network"], pages[2])
    report.write([made.run(folder / "tiny")], pages[1])

    start = time.process_time()
    report.write([large], pages[0])
    writing = time.process_time() - start
    with (large / "record.csv").open() as file:
        rows = sum(1 for _ in csv.reader(file)) - 1
    splitting = time.process_time() - start - writing

    print(f"{PORTS} ports, {rows:,} rows, {FLOWS:,} flows")
    size = pages[0].stat().st_size / 1e6
    print(f"size     {size:5.2f} MB (target {MOST_MB})")
    print(f"writing  {writing:5.2f} s of CPU, {writing / splitting:.1f} times "
          "the csv module's splitting")
    rounds = [[opening(page) for page in pages] for _ in range(ROUNDS)]
    medians = [[statistics.median(times[page][i] for times in rounds)
                for i in range(2)] for page in range(len(pages))]
    for page, what in (0, "opening"), (2, "network"):
        for took, tiny, unit in zip(medians[page], medians[1], [
                f"s (target {MOST_SECONDS})", "s of the page's CPU"]):
            print(f"{what}  {took:5.2f} {unit}, {took / tiny:.1f} times a "
                  "tiny run's")
    print(f"network  {pages[2].stat().st_size / 1e6:5.2f} MB")
    return all(page.stat().st_size < MOST_MB * 1e6 and seconds <= MOST_SECONDS
               for page, (seconds, _) in zip(pages, medians))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if not measure(Path(scratch)):
            sys.exit("report.py: a target was missed")
