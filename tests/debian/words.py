# SPDX-License-Identifier: GPL-2.0
"""What the README and the first tutorial say to type, and say will appear."""

import re
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
README = (TOP / "README.md").read_text()
TUTORIAL = (TOP / "Documentation/tutorial-first.md").read_text()


def blocks(page: str, language: str) -> list[str]:
    return [text for kind, text in re.findall(
        r"^```(\w*)\n(.*?)^```", page, re.M | re.S) if kind == language]


def readme(words: str) -> list[str]:
    """The lines of the one block of commands that has these words."""
    block, = (block for block in blocks(README, "sh") if words in block)
    return block.splitlines()


def inline(page: str, start: str) -> str:
    """The command within a sentence that starts so."""
    command, = set(re.findall(f"`({re.escape(start)}[^`]*)`", page))
    return str(command)


def strictly(*lines: str) -> str:
    """A script that stops where a reader would: `set -e` lets the command
    before an && fail."""
    return "\n".join(lines).replace(" && ", "; ")


def outline(text: str) -> str:
    """Without the figures and their units, which depend on Linux's version."""
    return re.sub(r"\d([\d.,]*\d)?( [mu]s\b)?", "N", text)
