# SPDX-License-Identifier: GPL-2.0
"""Run a page's functions in a headless Chromium, by its DevTools protocol.

The protocol goes through two pipes, and the page goes through the protocol. So
this needs no driver, port or file, and the browser has no use for a network.
"""

import json
import os
import select
import shutil
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from lbclab.home import scratch_folder

from .errors import ReportError

PROGRAMS = ["chromium", "chromium-browser", "google-chrome"]
OFFLINE = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
           "--disable-background-networking", "--disable-component-update",
           "--disable-sync", "--disable-dev-shm-usage", "--hide-scrollbars",
           "--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"]
# The window's width decides how many points a line has.
WINDOW = "--window-size=1100,900"
PATIENCE_SECONDS = 300
CLOSING_SECONDS = 5


def program() -> str:
    named = os.environ.get("LBC_CHROMIUM")
    for name in [named] if named else PROGRAMS:
        if path := shutil.which(name):
            return path
    raise ReportError(
        f"LBC_CHROMIUM names {named}, which is not a program" if named else
        "a plot is drawn by Chromium: install chromium, or name it or Chrome "
        "in LBC_CHROMIUM. Any browser can save a plot from report.html")


def flags() -> list[str]:
    """Chromium has no sandbox for root, and says so by not starting."""
    return OFFLINE + ["--no-sandbox"] * (os.geteuid() == 0)


class Tab:
    def __init__(self, process: "subprocess.Popen[bytes]", log: Path) -> None:
        assert process.stdin and process.stdout
        self.requests: IO[bytes] = process.stdin
        self.replies = process.stdout.fileno()
        self.log, self.unread = log, bytearray()
        self.session: dict[str, str] = {}

    def failure(self) -> ReportError:
        said = self.log.read_text(errors="replace").strip().splitlines()
        fatal = [line for line in said if "FATAL" in line] or said
        return ReportError("Chromium ended before it had drawn the plot"
                           + (f": {fatal[-1]}" if fatal else ""))

    def receive(self) -> Any:
        while (end := self.unread.find(0)) < 0:
            if not select.select([self.replies], [], [], PATIENCE_SECONDS)[0]:
                raise ReportError("Chromium has not answered for "
                                  f"{PATIENCE_SECONDS} seconds")
            if not (more := os.read(self.replies, 1 << 20)):
                raise self.failure()
            self.unread += more
        message = json.loads(self.unread[:end])
        del self.unread[:end + 1]
        return message

    def ask(self, method: str, **params: Any) -> Any:
        try:
            self.requests.write(json.dumps({
                "id": 1, "method": method, "params": params, **self.session
            }).encode() + b"\0")
            self.requests.flush()
        except BrokenPipeError:
            raise self.failure() from None
        while "id" not in (reply := self.receive()):
            if reply["method"] == "Inspector.targetCrashed":
                raise self.failure()
        if "error" in reply:
            raise ReportError(f"Chromium refused {method}: "
                              + reply["error"]["message"])
        return reply["result"]

    def load(self, page: str) -> None:
        """In a new tab, which takes the place of any before."""
        self.session = {}
        target = self.ask("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.ask("Target.attachToTarget", targetId=target,
                                flatten=True)
        self.ask("Page.setDocumentContent", frameId=target, html=page)
        self.evaluate("new Promise(done => document.readyState === 'loading' "
                      "? addEventListener('load', () => done()) : done())")

    def evaluate(self, expression: str) -> Any:
        result = self.ask("Runtime.evaluate", expression=expression,
                          awaitPromise=True, returnByValue=True)
        if "exceptionDetails" in result:
            raise ReportError("the page failed in Chromium: "
                              + result["result"].get("description", ""))
        return result["result"].get("value")

    def call(self, function: str, *arguments: Any) -> Any:
        return self.evaluate(f"{function}(...{json.dumps(arguments)})")


@contextmanager
def opened(path: str, page: str) -> Iterator[Tab]:
    """It reads descriptor 3 and writes 4, and ends if they are closed.

    It makes a socket in $TMPDIR, whose path must be under 108 bytes. So it
    knows its folder by a short name, however long the real one is.
    """
    script = ('export TMPDIR=/proc/$$/cwd; '
              'exec "$@" 3<&0 4>&1 </dev/null >&2')
    with scratch_folder() as scratch, (scratch / "log").open("wb") as log:
        process = subprocess.Popen(
            ["/bin/sh", "-c", script, "sh", os.path.abspath(path), *flags(),
             WINDOW, "--remote-debugging-pipe",
             f"--user-data-dir={scratch / 'profile'}"], cwd=scratch,
            env=os.environ | {f"XDG_{kind}_HOME": str(scratch)
                              for kind in ("CONFIG", "CACHE")},
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log,
            start_new_session=True)
        tab = Tab(process, scratch / "log")
        try:
            tab.load(page)
            yield tab
        finally:
            try:
                process.communicate(timeout=CLOSING_SECONDS)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
