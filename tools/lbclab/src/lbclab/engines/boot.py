# SPDX-License-Identifier: GPL-2.0
"""A guest as a process of this machine, from its start to its end."""

import os
import resource
import select
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from lbclab import progress
from lbclab.engines.engine import Cost, Debugging, Progress, Watch
from lbclab.engines.share import Share
from lbclab.engines.spool import Files
from lbclab.home import require
from lbclab.model.experiment import LONGEST_NS

HANGS = "the guest's kernel hangs"
MOST_CONSOLE_BYTES = 16 << 20


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


class Guest:
    """It works in the scratch folder, and its console is a file there."""

    def __init__(self, scratch: Path, share: Share, watch: Watch,
                 debugging: Debugging) -> None:
        self.scratch, self.share = scratch, share
        self.watch, self.debugging = watch, debugging
        self.files = Files(share, scratch / "spool")
        self.console = scratch / "console"
        self.console.touch()
        self.shown = 0
        # Why we ended it, and else how it ended.
        self.reason: str | None = None
        self.status = 0
        self.cost = Cost({}, 0)

    def progress(self) -> Progress:
        state = self.share.state()
        return Progress(max(0, state.clock_ns - state.origin_ns)
                        if state.origin_ns else None, state.delivered)

    def show_console(self) -> None:
        if self.debugging.console:
            with self.console.open("rb") as file:
                file.seek(self.shown)
                lines = file.read().rpartition(b"\n")[0]
            if lines:
                self.shown += len(lines) + 1
                progress.say(lines.replace(b"\r", b"").decode(
                    errors="replace"))

    def trouble(self, still_seconds: float, patience: float) -> str | None:
        if still_seconds > patience:
            return f"{HANGS}: it has worked for {patience} s, and got nowhere"
        if self.share.state().clock_ns > 2 * LONGEST_NS:
            return f"{HANGS}: it waits for something that never comes"
        if self.console.stat().st_size > MOST_CONSOLE_BYTES:
            return ("the guest's kernel has printed more than the limit of "
                    f"{MOST_CONSOLE_BYTES >> 20} MB")
        return self.watch(self.progress())

    def attend(self, pid: int, patience: float,
               serve: dict[int, Callable[[], None]]) -> list[float]:
        """Until it ends, or must. Returns the times that it took to start."""
        began, startup = time.monotonic(), list[float]()
        sign, moved = None, 0.0
        handle = os.pidfd_open(pid)
        try:
            while not self.reason:
                ready = select.select([handle, *serve], [], [],
                                      0.05 if startup else 0.01)[0]
                if handle in ready:
                    break
                for descriptor in ready:
                    serve[descriptor]()
                state, cpu = self.share.state(), cpu_seconds(pid)
                if state.origin_ns and not startup:
                    startup = [time.monotonic() - began, cpu]
                if state != sign:
                    sign, moved = state, cpu
                self.files.drain(running=True)
                self.show_console()
                self.reason = self.trouble(cpu - moved, patience)
        finally:
            os.close(handle)
        return startup

    def run(self, command: list[str], patience: float, native: bool = False,
            descriptors: Sequence[int] = (),
            serve: dict[int, Callable[[], None]] | None = None) -> None:
        """serve[descriptor]() is called whenever that can be read."""
        began = time.monotonic()
        with self.console.open("a") as log:
            process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "KILL", *command] if native
                else command, cwd=self.scratch, start_new_session=True,
                pass_fds=[self.share.descriptor, *descriptors],
                stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            resource.prlimit(process.pid, resource.RLIMIT_CORE, (0, 0))
            startup = self.attend(process.pid, patience, serve or {})
            if native and self.reason and self.reason.startswith(HANGS):
                # It takes this for a crash, and prints where it was.
                for _ in range(5):
                    os.kill(process.pid, signal.SIGSEGV)
                    time.sleep(0.1)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        self.status = process.returncode
        self.show_console()

        total = [time.monotonic() - began, usage.ru_utime + usage.ru_stime]
        wall, cpu = startup or total
        seconds = {"startup": wall, "traffic": total[0] - wall,
                   "startup_cpu": cpu, "traffic_cpu": max(0, total[1] - cpu)}
        self.cost = Cost({name: round(value, 2) for name, value
                          in seconds.items()}, usage.ru_maxrss << 10)

    @contextmanager
    def gdb(self, program: str, commands: list[str]) -> Iterator[None]:
        """It has the terminal, and Ctrl-C, until the user leaves it."""
        require({"gdb": "gdb"})
        progress.say(f"The guest's console is {self.console}")
        handler = signal.signal(signal.SIGINT, lambda *_: None)
        try:
            with subprocess.Popen(
                    ["setpriv", "--pdeathsig", "TERM", "gdb", "-q", program,
                     *(f"--eval-command={command}" for command in commands)],
                    cwd=self.scratch, pass_fds=[self.share.descriptor]):
                yield
        finally:
            signal.signal(signal.SIGINT, handler)
        self.show_console()
