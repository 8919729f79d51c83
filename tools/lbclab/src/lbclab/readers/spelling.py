# SPDX-License-Identifier: GPL-2.0
"""Help with a word that is none of those that it could be."""

import difflib
from collections.abc import Iterable

MOST_CHOICES = 64


def choose(word: str, choices: Iterable[str]) -> str:
    """The end of a message that refuses a word."""
    choices = list(choices)
    near = difflib.get_close_matches(word.lower(), choices, 1)
    return ((f"did you mean '{near[0]}'? " if near else "")
            + "the choices are " + ", ".join(choices[:MOST_CHOICES])
            + ", and so on" * bool(choices[MOST_CHOICES:]))
