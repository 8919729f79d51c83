# SPDX-License-Identifier: GPL-2.0
"""What a guest has handed over by the time that it stops, and why it did."""

import re
import signal

from lbclab.engines.boot import HANGS, MOST_CONSOLE_BYTES, Guest
from lbclab.engines.engine import Measured
from lbclab.engines.spool import Files

OUT_OF_MEMORY = "the guest ran out of memory; raise 'memory'"
LAST_LINES = 40


def last_words(console: str) -> str:
    """From the first sign of a crash, or else the end."""
    lines = console.splitlines()
    start = next((number for number, line in enumerate(lines) if re.search(
        r"Kernel panic|BUG[: ]|Oops|RIP:", line)), len(lines) - LAST_LINES)
    return "\n".join(lines[max(0, start):][:LAST_LINES])


def cause(guest: Guest, files: Files, console: str) -> str | None:
    if error := files.read("error"):
        return error.decode(errors="replace").strip()
    if files.read("done"):
        return None
    if guest.reason and not guest.reason.startswith(HANGS):
        return guest.reason
    if re.search("[Oo]ut of memory|deadlocked on memory", console):
        return OUT_OF_MEMORY
    if guest.reason:
        return guest.reason + f". Its last words:\n{last_words(console)}"
    if guest.status in (-signal.SIGKILL, -signal.SIGBUS):
        return (f"the guest was killed by {signal.Signals(-guest.status).name}"
                "; this machine may have run out of memory")
    if not files.read("booted"):
        said = [line for line in console.splitlines()
                if re.search("ptrace.*[^K]$|lbclab: |qemu|Kernel panic", line)]
        return "the guest does not start" + "".join(
            f": {line.strip()}" for line in said[:1]
            ) + f"\n{last_words(console)}"
    return ("the guest's kernel crashed before the experiment's end. Its last "
            f"words:\n{last_words(console)}")


def read(guest: Guest) -> Measured:
    files = guest.files
    files.drain(running=False)
    with guest.console.open(errors="replace") as file:
        console = file.read(MOST_CONSOLE_BYTES)
    error = cause(guest, files, console)
    unfit = bool(files.read("lacks")) or not (
        files.read("booted") or guest.debugging.gdb
        or guest.reason and not guest.reason.startswith(HANGS))
    return Measured(error, unfit, guest.progress().now_ns or 0,
                    guest.share, files, console, guest.cost)
