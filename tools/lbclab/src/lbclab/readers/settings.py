# SPDX-License-Identifier: GPL-2.0
"""The settings of a switch and a port, as the module's own table has them."""

import json
import subprocess
from functools import cache
from typing import Any

from lbclab import home
from lbclab.readers.declared import Settings
from lbclab.readers.table import Table


@cache
def ask(*words: str) -> dict[str, Any]:
    home.build_programs()
    answer: dict[str, Any] = json.loads(subprocess.run(
        [str(home.SETTINGS), *words], stdout=subprocess.PIPE).stdout)
    return answer


def names(kind: str) -> list[str]:
    """Of the settings of a "switch" or a "port", or of the "totals"."""
    return list(ask()[kind])


def version() -> str:
    return str(ask()["version"])


def as_words(settings: dict[str, str]) -> list[str]:
    return [word for pair in settings.items() for word in pair]


def given(table: Table) -> dict[str, str]:
    """As lbcctl takes them."""
    return {key: ("on" if value else "off") if isinstance(value, bool)
            else table.text(key, "a number or a string")
            for key, value in table.data.items()}


def resolve(table: Table, *words: str) -> dict[str, Any]:
    """Every setting that results: a number, or a word."""
    answer = ask(*words)
    if "message" not in answer:
        return answer
    name, least = answer["setting"], answer["least"]
    table.refuse(name, answer["message"] + (
        f"; with these settings {name} must be at least {least}" * bool(least)
        + f" (it is {table.data.get(name)!r:.80})" * (name in table)))


def of_switch(table: Table, defaults: dict[str, str]) -> Settings:
    words = defaults | given(table)
    return Settings(words, resolve(table, *as_words(words)))


def of_port(table: Table, switch: Settings,
            earlier: dict[str, str]) -> Settings:
    words = earlier | given(table)
    return Settings(words, resolve(table, *as_words(switch.words), "port",
                                   *as_words(words)))
