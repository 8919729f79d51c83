# SPDX-License-Identifier: GPL-2.0
"""Messages on stderr, and a progress bar there if that is a terminal."""

import sys
from contextlib import suppress
from typing import Any

KNOWN = "{desc} {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"
UNKNOWN = "{desc} ({elapsed} gone)"


def printable(text: str) -> str:
    """With nothing in it that a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1]
                   for c in text)


def say(text: str) -> None:
    """Above any bar."""
    write = sys.modules["tqdm"].tqdm.write if "tqdm" in sys.modules else print
    write(printable(text), file=sys.stderr)


class Bar:
    """It appears with its first move."""

    def __init__(self, shown: bool = True) -> None:
        self.wanted = shown and sys.stderr.isatty()
        self.bar: Any = None

    def move(self, label: str, done: float | None) -> None:
        if self.wanted:
            self.wanted = False
            with suppress(ImportError):
                from tqdm import tqdm
                self.bar = tqdm(total=1.0, leave=False, smoothing=0,
                                miniters=0, bar_format=UNKNOWN,
                                dynamic_ncols=True)
        if self.bar is not None:
            self.bar.bar_format = UNKNOWN if done is None else KNOWN
            self.bar.set_description_str(label, refresh=False)
            self.bar.update(min(done or 0, 1) - self.bar.n)

    def restart(self) -> None:
        if self.bar is not None:
            self.bar.reset()

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
