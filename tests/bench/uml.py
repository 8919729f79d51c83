# SPDX-License-Identifier: GPL-2.0
"""The lab's native kernel with a bridge and a load, as a guest in real time.
"""

import os
import resource
import select
import signal
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from lbclab.engines.native.kernel import Kernel, own_code

OWN = Path(__file__).resolve().parent / "native"
HZ = 250
PATIENCE_SECONDS = 120

COMMAND_LINE = [
    "mem=1G", "uml_dir=.", "umid=guest", "rootfstype=hostfs", "ro",
    "con=null", "con0=fd:0,fd:1", "stderr=1", "console=stderr", "quiet",
    # Without the lab's clock, User-Mode Linux keeps the machine's time.
    "initcall_blacklist=unregister_stderr,native_clock_init",
    "oops=panic", "panic_on_warn=1", "lbc.ports=0",
    "init=/bin/bash", "--", f'"{OWN}/init.sh"',
]


@cache
def kernel() -> Kernel:
    code = dict(own_code())
    code["config"] += (OWN / "bench.config").read_bytes()
    code["Kbuild"] += b"obj-y += bench/\n"
    return Kernel(None, HZ, code | {f"bench/{path.name}": path.read_bytes()
                                    for path in OWN.iterdir()})


class NativeGuest:
    """It has no NIC, and the functions of work.sh."""

    def __init__(self) -> None:
        program = kernel().program
        self._scratch = tempfile.TemporaryDirectory()
        self._log = Path(self._scratch.name, "log")
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "KILL", program, *COMMAND_LINE],
                cwd=self._scratch.name, start_new_session=True, bufsize=0,
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log)
        self.pid = self._process.pid
        resource.prlimit(self.pid, resource.RLIMIT_CORE, (0, 0))
        self._answer()

    def _answer(self) -> str:
        console, text = self._process.stdout, b""
        assert console
        while not text.endswith(b"@\r\n"):
            ready = select.select([console], [], [], PATIENCE_SECONDS)[0]
            if not ready or not (more := console.read(4096)):
                raise RuntimeError("the guest has failed:\n"
                                   + self._log.read_text() + text.decode())
            text += more
        return text.decode().rpartition("@")[0]

    def run(self, line: str) -> str:
        assert self._process.stdin
        self._process.stdin.write(f"{line}\n".encode())
        return self._answer()

    def close(self) -> None:
        os.killpg(self.pid, signal.SIGKILL)
        self._process.communicate()
        self._scratch.cleanup()
