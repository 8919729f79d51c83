# SPDX-License-Identifier: GPL-2.0
"""An experiment's TOML, with --set applied, and the places of its values.
"""

import copy
import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lbclab.errors import BadInput
from lbclab.readers.spelling import choose
from lbclab.readers.text import read_text

ARRAYS = ("flow", "workload", "request", "collective", "trace", "command",
          "event", "link")

# A value for --set, as Python has it.
Setting = str | int | float | list[Any]

# The keys and indices that lead to a value.
Place = tuple[str | int, ...]


def flatten(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """net.ipv4.tcp_ecn means the same with quotes and without."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= (flatten(value, f"{prefix}{key}.") if isinstance(value, dict)
                 else {prefix + key: value})
    return flat


def dotted(place: Place) -> str:
    return ".".join(str(step + 1) if isinstance(step, int) else step
                    for step in place)


def parse(text: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the tables, and apart from them the cases.

    In TOML no key is both a value and a table, but case = "a" goes with
    [case.a]. So a file that has both is parsed with another key for the first.
    """
    try:
        return without_cases(tomllib.loads(text))
    except ValueError:
        choice = re.search(r"(?m)^[ \t]*case(?=[ \t]*=)", text)
        if not choice:
            raise
    data, cases = without_cases(tomllib.loads(
        f"{text[:choice.end() - 4]}CASE{text[choice.end():]}"))
    if "CASE" not in data or "case" in data:
        return without_cases(tomllib.loads(text))
    data["case"] = data.pop("CASE")
    return data, cases


def without_cases(data: dict[str, Any]
                  ) -> tuple[dict[str, Any], dict[str, Any]]:
    return data, data.pop("case") if isinstance(data.get("case"), dict) else {}


def parse_value(text: str) -> Any:
    """The value of a --set: as in TOML, but a string needs no quotes."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text
    plain = isinstance(value, (str, int, float, list)) and "#" not in text
    return value if plain and "\n" not in text else text


@dataclass
class Document:
    path: Path
    text: str
    data: dict[str, Any]
    changes: dict[Place, str] = field(default_factory=dict)
    # How the readers took what could be taken in two ways.
    notes: list[str] = field(default_factory=list)
    # The tables [case.NAME], until changed() applies one.
    cases: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Document":
        text = read_text(path)
        try:
            data, cases = parse(text)
        except (ValueError, RecursionError) as error:
            raise BadInput(f"{path}: {error}{syntax_hint(text, error)}"
                           ) from None
        return cls(path, text, data, cases=cases)

    @classmethod
    def of(cls, tables: Mapping[str, Any]) -> "Document":
        """Its files are named relative to the current folder."""
        def plain(value: Any) -> Any:
            return (list(value) if isinstance(value, range) else
                    value.tolist() if hasattr(value, "tolist") else
                    os.fspath(value))

        try:
            data = json.loads(json.dumps(dict(tables), default=plain))
        except (TypeError, ValueError) as error:
            raise BadInput("an experiment holds only tables, lists, numbers, "
                           f"text and paths: {error}") from None
        data, cases = without_cases(data)
        return cls(Path("experiment"), "", data, cases=cases)

    @staticmethod
    def spelled(value: Setting) -> str:
        """As --set takes it."""
        return (json.dumps(value) if isinstance(value, (bool, list))
                else str(value))

    def __post_init__(self) -> None:
        if isinstance(self.data.get("sysctl"), dict):
            self.data["sysctl"] = flatten(self.data["sysctl"])

    def changed(self, changes: dict[str, str]) -> "Document":
        """With the values of its case, and over those the changes."""
        document = Document(self.path, self.text, copy.deepcopy(self.data))
        choices = {key: text for key, text in changes.items()
                   if key.partition(".")[0] == "case"}
        for place in self.chosen(document, choices):
            for key, value in flatten(self.case(place)).items():
                document.change(key, value, self.describe((*place, key)))
        for key, text in changes.items():
            if key not in choices:
                document.change(key, text, f"--set {key}={text}")
        return document

    def case(self, place: Place) -> dict[str, Any]:
        table: Any = {"case": self.cases}
        for step in place:
            table = table.get(step, {})
            if not isinstance(table, dict):
                raise BadInput(f"{self.describe(place)}: a case is a table "
                               "[case.NAME] of keys as --set takes them")
        if "case" in table:
            raise BadInput(f"{self.describe((*place, 'case'))}: a case cannot "
                           "choose another")
        return dict(table)

    def chosen(self, document: "Document",
               choices: dict[str, str]) -> Iterator[Place]:
        """case=a chooses [case.a], and then case.b=c chooses [case.b.c]."""
        origins = {key: f"--set {key}={name}" for key, name in choices.items()}
        for name in self.cases:
            self.case(("case", name))
        if "case" in choices:
            document.data["case"] = choices["case"]
        elif "case" in self.data and self.cases:
            choices = {"case": str(self.data["case"]), **choices}
            origins["case"] = self.describe(("case",))
        elif "case" in self.data:
            # As in the experiment of a run.json, which has its case's values.
            document.notes.append("There is no table of cases, so case = "
                                  f'"{self.data["case"]}" changes nothing.')
        for key in sorted(choices, key=lambda key: key != "case"):
            group, name = tuple(key.split(".")), choices[key]
            names = [name for name, table in self.case(group).items()
                     if isinstance(table, dict)]
            if name not in names:
                raise BadInput(f"{origins[key]}: there is no [{key}.{name}]"
                               + f"; {choose(name, names)}" * bool(names))
            yield (*group, name)

    def change(self, key: str, value: Any, origin: str) -> None:
        """A list of tables takes the place of all of a kind."""
        if key in ARRAYS and isinstance(value, list):
            self.data[key] = copy.deepcopy(value)
            self.changes[key,] = origin
            return
        for place in self.places_of(key, origin):
            self.put(place, self.spelled(value), origin)

    def places_of(self, key: str, origin: str) -> list[Place]:
        """flow.size is in every flow; flow.2.size is in the second."""
        first, dot, rest = key.partition(".")
        if first == "sysctl" and dot:
            return [(first, rest)]
        if first not in ARRAYS:
            return [tuple(key.split("."))]

        tables = self.data.get(first)
        tables = tables if isinstance(tables, list) else []
        which, _, last = rest.rpartition(".")
        places: list[Place] = [
            (first, i, last) for i, table in enumerate(tables)
            if isinstance(table, dict)
            and which in ("", str(i + 1), table.get("name"))]
        if not places or not last:
            raise BadInput(
                f"{origin}: {self.path} has {len(tables)} of [[{first}]]; "
                f"write {first}.KEY for all, or {first}.N.KEY for the Nth, "
                "counting from 1")
        return places

    def put(self, place: Place, text: str, origin: str) -> None:
        table: Any = self.data
        for i, step in enumerate(place[:-1]):
            if isinstance(step, str) and step not in table:
                table[step] = {}
                self.changes[place[:i + 1]] = origin
            table = table[step]
            if not isinstance(table, list if isinstance(place[i + 1], int)
                              else dict):
                raise BadInput(f"{origin}: {step} is not a table")
        verbatim = place[0] in ARRAYS and place[-1] in ("run", "name")
        table[place[-1]] = text if verbatim else parse_value(text)
        self.changes[place] = origin

    def line_of(self, place: Place) -> int | None:
        """tomllib keeps no places, so look for the usual ways to write one."""
        table: Place = ()
        here: Place
        counts: dict[str, int] = {}
        best, found = 0, None
        for number, line in enumerate(self.text.split("\n"), 1):
            line = re.sub("[\"' \t]", "", line)
            if header := re.match(r"\[\[([\w-]+)\]\]", line):
                counts[header[1]] = counts.get(header[1], -1) + 1
                here = table = (header[1], counts[header[1]])
            elif header := re.match(r"\[([^#=]+)\]($|#)", line):
                here = table = tuple(header[1].split("."))
            elif key := re.match(r"([\w./*-]+)=", line):
                # A sysctl's name, and a key of a case, keep their dots.
                whole = (*table, key[1])
                here = (whole if whole == place[:len(whole)]
                        else (*table, *key[1].split(".")))
            else:
                continue
            shared = min(len(here), len(place))
            if here[:shared] == place[:shared] and shared > best:
                best, found = shared, number
        return found

    def describe(self, place: Place) -> str:
        if place in self.changes:
            return self.changes[place]
        if place[1:] and place[0] in ARRAYS and place[:1] in self.changes:
            return self.changes[place[:1]] + "." + dotted(place[1:])
        line = self.line_of(place)
        return (str(self.path) + f":{line}" * bool(line)
                + f": {dotted(place)}" * bool(place))


def syntax_hint(text: str, error: BaseException) -> str:
    found = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(found[1]) - 1 if found else -1]
    if re.search("[\u2018\u2019\u201c\u201d]", line):
        return '; use plain quotes ("), not curly ones'
    if "\xa0" in line:
        return "; the line has a no-break space, where TOML needs a plain one"
    if bare := re.fullmatch(r"\s*([\w.-]+)\s*=\s*(\w[\w.,-]*)\s*(#.*)?", line):
        if "overwrite" not in str(error):
            return f'; text needs quotes: {bare[1]} = "{bare[2]}"'
    return ""
