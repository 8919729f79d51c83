# SPDX-License-Identifier: GPL-2.0
"""The fields, headers and numbers of CSV, however a spreadsheet saved it."""

import csv
import re
from typing import NamedTuple

SEPARATORS = ",;\t|"
# In lines. A title or notes may stand above the header.
HEADER_WITHIN = 20

# By decimal mark. U+FFFD is what has become of a code page's no-break space.
NUMBERS = {
    mark: re.compile(rf"\+?(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}"
                     rf"(?:[{groups}'\u2019\ufffd\s][0-9]{{3}})+(?!.*[eE]))"
                     rf"(?:[{mark}](?P<part>[0-9]*))?"
                     r"(?P<power>[eE][-+]?[0-9]+)?")
    for mark, groups in [(".", ","), (",", ".")]}

FORMULA = re.compile(r"\s*[=+@-]")


class Header(NamedTuple):
    separator: str
    # In lower case, with _ between their words.
    names: list[str]
    # Those that were required, and are not there.
    lacking: list[str]


class Number(NamedTuple):
    value: float
    # It has lost digits to a form such as 1.23457E+11.
    is_rounded: bool


def guarded(text: str) -> str:
    """With an apostrophe, if a spreadsheet would take it for a formula."""
    return f"'{text}" if FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and FORMULA.match(text, 1) else text


def fields(line: str, separator: str) -> list[str]:
    """Less any apostrophe that made one text. It may raise csv.Error."""
    row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [field.strip().lstrip("'") for field in row]


def header(line: str, required: list[str]) -> Header:
    """The line as a header, with the separator that leaves least lacking."""
    found = [Header(SEPARATORS[0], [], required)]
    for separator in SEPARATORS:
        try:
            names = ["_".join(name.lower().split())
                     for name in fields(line.lstrip("\ufeff"), separator)]
        except csv.Error:
            continue
        found.append(Header(separator, names,
                            [name for name in required if name not in names]))
    return min(found, key=lambda each: len(each.lacking))


def number(text: str, decimal_mark: str) -> Number | None:
    """It is not negative. The other mark, or a space, may group its digits."""
    match = NUMBERS[decimal_mark].fullmatch(text)
    if not match or not (match["whole"] or match["part"]):
        return None
    whole, part = re.sub(r"\D", "", match["whole"]), match["part"] or ""
    value = float(f"{whole}.{part or 0}{match['power'] or ''}")
    return Number(value, bool(match["power"])
                  and value >= 10 ** len(whole + part))


def readings(text: str) -> list[float]:
    """Where the decimal mark is not known: as with a point, and then as with
    a comma if that differs."""
    return list(dict.fromkeys(found.value for mark in NUMBERS
                              if (found := number(text, mark))))
