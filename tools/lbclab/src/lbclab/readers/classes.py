# SPDX-License-Identifier: GPL-2.0
"""[class.N]: the settings of a switch's traffic classes."""

from collections.abc import Sequence

from lbclab.readers import settings
from lbclab.readers.declared import Classes, Settings
from lbclab.readers.settings import Given, merged
from lbclab.readers.table import Table

MOST_CLASSES = 8

# Each class's settings, by its number; a later one wins.
Layers = dict[int, list[Given]]


def given(table: Table) -> Given:
    """Code points may be a list, and their commas group no digits."""
    points = table.data.get("dscp")
    if isinstance(points, list):
        points = ",".join(map(str, points))
    found = settings.given(table.without("dscp", keys=None))
    if points is None:
        return found
    text = "".join(str(points).split()).replace("\u2013", "-")
    if not text.isprintable() or not text.isascii():
        table.must("dscp", "code points from 0 to 63, such as [46, 48]")
    return Given(found.words | {"dscp": text}, settings.refusal(table))


def read(parent: Table) -> Layers:
    """The tables `class.N` of the whole file, or of a switch."""
    tables = parent.table("class", None)
    numbers = {str(number): number for number in range(MOST_CLASSES)}
    for key in tables.data:
        if key not in numbers:
            tables.refuse(key, "a class is a table with a number from 0 to "
                          f"{MOST_CLASSES - 1}, as [class.3]")
    return {numbers[key]: [given(tables.table(key, settings.names("class")))]
            for key in tables.data}


def joined(earlier: Layers, later: Layers) -> Layers:
    return {number: [*earlier.get(number, []), *later.get(number, [])]
            for number in sorted({*earlier, *later})}


def resolve(name: str, switch: Settings, layers: Layers,
            culprit: Sequence[Given]) -> Classes:
    """If there is a `culprit`, whatever does not fit is its fault."""
    mode, count = switch.values["mode"], switch.values["classes"]
    if count == 1 and not layers:
        return Classes()
    words = {number: merged(each) for number, each in layers.items()}
    for number, each in layers.items():
        refuse = [*each, *culprit][-1].refuse
        if mode != "ethernet":
            refuse(None, f"only mode ethernet has classes, and {name} is in "
                   f"mode {mode}")
        if number >= count:
            refuse(None, f"{name} has no class {number}; set classes = "
                   f"{number + 1} or more in [switch]")

    question = [*settings.as_words(switch.words), "classes:", *(
        word for number, own in words.items()
        for word in ("class", str(number), *settings.as_words(own)))]
    at_fault = settings.ask(*question).get("class", 0)
    answer = settings.resolve(culprit or layers.get(at_fault, []), *question)
    return Classes(tuple(Settings(words.get(number, {}), values) for
                         number, values in enumerate(answer["classes"])),
                   tuple(answer["of_dscp"]))
