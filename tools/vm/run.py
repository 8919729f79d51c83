#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Boot a guest and run a bash script in it, on this terminal."""

import argparse
import os
import shlex
import shutil
import sys

from guest import KERNELS, Guest, GuestError, Machine


def on_terminal(script: str) -> str:
    columns, rows = shutil.get_terminal_size()
    term = shlex.quote(os.environ.get("TERM", "vt100"))
    newlines = "onlcr" if sys.stdout.isatty() else "-onlcr"
    return (f"exec <>/dev/ttyS1 >&0 2>&0\n"
            f"stty cols {columns} rows {rows} {newlines}\n"
            f"status=0\n"
            f"TERM={term} setsid --ctty --wait bash -c {shlex.quote(script)}"
            f" || status=$?\n"
            f"stty -F /dev/ttyS1 drain cols {columns}\n"
            f"exit $status")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", default="6.12",
                        help=f"{KERNELS} (default 6.12)")
    parser.add_argument("--counted", action="store_true",
                        help="one CPU, on which an instruction takes 1 ns")
    parser.add_argument("--packages", action="store_true",
                        help="add Podman, Mininet and the like")
    parser.add_argument("script")
    args = parser.parse_args()

    machine = Machine(args.kernel, args.counted, args.packages,
                      terminal=True, one_cpu=True)
    script = f'. "$LBC_TOP/tools/vm/lib.sh"\n{args.script}'
    try:
        with Guest(machine) as guest:
            status = guest.attempt(on_terminal(script), timeout=None).status
            warnings = guest.new_warnings()
    except GuestError as error:
        print(error, file=sys.stderr)
        return 1
    for line in warnings:
        print("guest kernel:", line, file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
