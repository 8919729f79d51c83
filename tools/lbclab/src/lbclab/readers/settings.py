# SPDX-License-Identifier: GPL-2.0
"""The settings of a switch and a port, as the module's own table has them."""

import json
import subprocess
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple, NoReturn

from lbclab import home, units
from lbclab.readers.declared import Settings
from lbclab.readers.table import Table

# Takes a setting's name, or None for the whole table, and what is wrong.
Refusal = Callable[[str | None, str], NoReturn]


class Given(NamedTuple):
    """Some settings, as lbcctl takes them, from one place in the input."""

    words: dict[str, str]
    refuse: Refusal

    @staticmethod
    def at(place: Callable[[str], NoReturn], words: dict[str, str]) -> "Given":
        """Whichever of them is at fault, it is refused at the one place."""
        def refuse(name: str | None, message: str) -> NoReturn:
            place(message)

        return Given(words, refuse)


@cache
def ask(*words: str) -> dict[str, Any]:
    home.build_programs()
    answer: dict[str, Any] = json.loads(subprocess.run(
        [str(home.SETTINGS), *words], stdout=subprocess.PIPE).stdout)
    return answer


def names(kind: str) -> list[str]:
    """Of the settings of a "switch", a "port" or a "class", of those that
    are "draining", or of the counters that are "totals" or "gauges"."""
    return list(ask()[kind])


def version() -> str:
    return str(ask()["version"])


def as_words(settings: dict[str, str]) -> list[str]:
    return [word for pair in settings.items() for word in pair]


def units_of(key: str) -> units.Units | None:
    return {"rate": units.RATE, "bytes": units.SIZE,
            "time": units.BARE_TIME}.get(ask()["kinds"].get(key))


def word(table: Table, key: str, setting: str) -> str:
    """As lbcctl takes it. What we cannot read, the module's table refuses."""
    value = table.data[key]
    if isinstance(value, bool):
        return "on" if value else "off"
    text, kind = table.text(key, "a number or a string"), units_of(setting)
    _, unit = units.split(text) or (0, "?")
    number = table.parsed(key, text, kind or (units.SIZE if unit
                                              else {"": 1}))
    if number is None:
        return text
    if kind is units.BARE_TIME:
        if number and not unit:
            table.note(f"{key} = {text} has no unit, and is read as "
                       "microseconds, as tc reads it, and not as seconds.")
        return f"{number}ns"
    return f"{number}b" if unit and not kind else str(number)


def refusal(table: Table) -> Refusal:
    def refuse(name: str | None, message: str) -> NoReturn:
        if name and name in table:
            text, kind = str(table.data[name]), units_of(name)
            message += f" (it is {table.data[name]!r:.80})"
            if kind and units.parse(text, kind) is None:
                message += ": " + units.fault(
                    text, units.TIME if kind is units.BARE_TIME else kind)
        table.refuse(name, message)

    return refuse


def given(table: Table) -> Given:
    return Given({key: word(table, key, key) for key in table.data},
                 refusal(table))


def merged(layers: Iterable[Given]) -> dict[str, str]:
    return {key: word for layer in layers for key, word in layer.words.items()}


def resolve(layers: Sequence[Given], *words: str,
            where: str = "") -> dict[str, Any]:
    """Every setting that results: a number, or a word.

    The last layer that has a faulty setting is blamed, or else the last.
    """
    answer = ask(*words)
    if "message" not in answer:
        return answer
    name, least, message = (answer[key]
                            for key in ("setting", "least", "message"))
    if least:
        message += f"; with these settings {name} must be at least {least}"
    next((layer for layer in reversed(layers) if name in layer.words),
         layers[-1]).refuse(name, where + message)


def of_switch(words: dict[str, str], layers: Sequence[Given]) -> Settings:
    return Settings(words, resolve(layers, *as_words(words)))


def of_port(switch: Settings, words: dict[str, str], layers: Sequence[Given],
            where: str) -> dict[str, Any]:
    return resolve(layers, *as_words(switch.words), "port", *as_words(words),
                   where=where)
