# SPDX-License-Identifier: GPL-2.0
"""A table of an experiment's file, and its values by their kinds."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

from lbclab import units
from lbclab.errors import BadInput
from lbclab.readers.document import Document, Place
from lbclab.readers.spelling import choose
from lbclab.readers.text import UNDECODED

MOST_NOTES = 10


class Table:
    """A table of the document, whose readers refuse what does not fit."""

    def __init__(self, document: Document, place: Place, data: Any,
                 keys: Iterable[str] | None) -> None:
        self.document, self.place = document, place
        if not isinstance(data, dict):
            self.refuse(None, f"must be a table, under [{place[0]}]")
        self.data: dict[str, Any] = data
        for key in data if keys is not None else []:
            if key not in (keys or []):
                self.refuse(key, "unknown key; " + choose(key, keys or []))

    def refuse(self, key: str | None, message: str) -> NoReturn:
        place = self.place if key is None else (*self.place, key)
        raise BadInput(f"{self.document.describe(place)}: {message}")

    def note(self, sentence: str) -> None:
        notes = self.document.notes
        if sentence not in notes and len(notes) < MOST_NOTES:
            notes.append(sentence)

    def must(self, key: str, be: str, cause: str = "") -> NoReturn:
        if key not in self.data:
            self.refuse(None, f"needs '{key}', {be}")
        self.refuse(key, f"must be {be}, not {self.data[key]!r:.80}"
                    + f": {cause}" * bool(cause))

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def table(self, key: str, keys: Iterable[str] | None) -> "Table":
        return Table(self.document, (*self.place, key),
                     self.data.get(key, {}), keys)

    def without(self, *others: str,
                keys: Iterable[str] | None = None) -> "Table":
        """The rest of it, which may have only those keys."""
        return Table(self.document, self.place, {
            key: value for key, value in self.data.items()
            if key not in others}, keys)

    def tables(self, key: str, keys: Iterable[str] | None) -> list["Table"]:
        tables = self.data.get(key, [])
        if not isinstance(tables, list):
            self.refuse(key, f"needs double brackets: [[{key}]]")
        return [Table(self.document, (key, i), table, keys)
                for i, table in enumerate(tables)]

    def text(self, key: str, be: str, default: str | None = None) -> str:
        """A string, or a number as it is written."""
        value = self.data.get(key, default)
        if type(value) not in (str, int, float) or "\0" in str(value):
            self.must(key, be)
        if UNDECODED in str(value):
            self.refuse(key, "is not UTF-8; save the file in that encoding")
        return str(value)

    def names(self, key: str, example: str) -> list[str]:
        names = self.data.get(key, [])
        if not isinstance(names, list) or not all(
                isinstance(name, str) and name and "\0" not in name
                for name in names):
            self.must(key, f"a list of names, such as {example}")
        return names

    def apart(self, *keys: str) -> None:
        """At most one of these may be given."""
        given = [key for key in keys if key in self]
        if given[1:]:
            self.refuse(given[1], f"cannot go with '{given[0]}'")

    def path(self, name: str) -> Path:
        """Names are relative to the experiment's file."""
        home = Path.home() if name.startswith("~/") else None
        return home / name[2:] if home else self.document.path.parent / name

    def choice(self, key: str, choices: list[str]) -> str:
        """The first is the default."""
        word = self.text(key, " or ".join(choices), choices[0])
        if word not in choices:
            self.refuse(key, f"there is no '{word}'; " + choose(word, choices))
        return word

    def flag(self, key: str) -> bool:
        value = self.data.get(key, False)
        if not isinstance(value, bool):
            self.must(key, "true or false")
        return value

    def whole(self, key: str, least: int, most: int,
              default: int | None = None) -> int:
        value = self.data.get(key, default)
        if type(value) in (str, float):
            value = units.parse(str(value), {"": 1})
        if type(value) is not int or not least <= value <= most:
            self.must(key, f"a whole number from {least} to {most}")
        return value

    def fraction(self, key: str, most: int) -> float:
        be = f'a number above 0 and up to {most}, or a percentage as in "60%"'
        number, unit = units.split(self.text(key, be)) or (0, "")
        value = float(number / 100 if unit == "%" else number)
        if unit not in ("", "%") or not 0 < value <= most:
            self.must(key, be)
        return value

    def parsed(self, key: str, text: str, kind: units.Units) -> int | None:
        if doubt := units.doubt(text, kind):
            self.note(f'{key} = "{text}" {doubt}.')
        return units.parse(text, kind)

    def quantity(self, key: str, kind: units.Units, least: str, most: str,
                 be: str, default: str | None) -> int:
        be = be.format(f"from {least} to {most}")
        text = self.text(key, be, default)
        value = self.parsed(key, text, kind)
        if value is None:
            self.must(key, be, units.fault(text, kind))
        low, high = (units.parse(word, kind) or 0 for word in (least, most))
        if not low <= value <= high:
            self.must(key, be)
        return value

    def time(self, key: str, least: str, most: str,
             default: str | None = None) -> int:
        return self.quantity(key, units.TIME, least, most,
                             "a time {}, in ns, us, ms or s", default)

    def size(self, key: str, least: str, most: str,
             default: str | None = None) -> int:
        return self.quantity(key, units.SIZE, least, most,
                             "a size {}, in b, kb, mb or gb", default)
