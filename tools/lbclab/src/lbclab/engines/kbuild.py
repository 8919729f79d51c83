# SPDX-License-Identifier: GPL-2.0
"""Running the kernel's make."""

import os
import re
import signal
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from lbclab.home import system_path

# Of a failed build's output.
MOST_LINES = 60


class Failed(Exception):
    """Its text is what the compiler said."""


def run(command: list[object], folder: Path,
        step: Callable[[str], None] = lambda line: None) -> str:
    """Return any warnings. Nothing of the build outlives us, or Ctrl-C."""
    said = []
    # The user's CFLAGS, ARCH and the like are not meant for this kernel.
    env = {"PATH": system_path(), "LC_ALL": "C"} | {
        name: os.environ[name] for name in ("TMPDIR", "HOME")
        if name in os.environ}
    with subprocess.Popen(
            ["setpriv", "--pdeathsig", "TERM", *map(str, command)], cwd=folder,
            env=env, text=True, errors="replace", start_new_session=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT) as make:
        try:
            for line in make.stdout or []:
                if re.match(r"  [A-Z][\w-]+ +\S", line):
                    step(line)
                elif not re.match(r"make(\[\d+\])?: (\*\*\* (\[|Wait)|"
                                  r"Entering|Leaving)|#", line):
                    said.append(line)
            make.wait()
        finally:
            with suppress(ProcessLookupError):
                if make.returncode is None:
                    os.killpg(make.pid, signal.SIGTERM)
    text = "".join(said[:MOST_LINES]).rstrip()
    if make.returncode:
        raise Failed(text)
    return text
