# SPDX-License-Identifier: GPL-2.0
"""Take a picture of the top of a report, or save one of its plots."""

import argparse
from contextlib import closing
from pathlib import Path

from browser import Browser
from report_page import ReportPage

WIDTH = 1100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path, help="a report.html")
    parser.add_argument("out", type=Path,
                        help="a .png; with --plot, a .svg or .csv too")
    parser.add_argument("--plot", help="the name under which it is saved")
    parser.add_argument("--choose", action="append", default=[],
                        metavar="MENU=VALUE", help="as figure=fct_p99, port=0")
    args = parser.parse_args()

    with closing(Browser()) as browser:
        page = ReportPage(browser.open(args.report, WIDTH))
        for choice in args.choose:
            menu, _, value = choice.partition("=")
            page.choose("#port" if menu == "port"
                        else f"#{args.plot} [aria-label={menu}]", value)
        if args.plot:
            picture = page.saved(args.plot, args.out.suffix[1:])
        else:
            last = page.find("#queue-map").rect
            browser.resize(WIDTH, round(last["y"] + last["height"]) + 16)
            picture = page.driver.get_screenshot_as_png()
        if faults := browser.faults():
            parser.exit(1, "\n".join(faults) + "\n")
    args.out.write_bytes(picture)


if __name__ == "__main__":
    main()
