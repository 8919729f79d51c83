# SPDX-License-Identifier: GPL-2.0
"""The manual has every key that the readers take, and every result's name."""

import re

import pytest

from image import TOP
from laboratory import EXAMPLES
from lbclab.readers import (commands, events, experiment, record, topology,
                            traffic)
from lbclab.results.summary import LATER_SUMMARY, SUMMARY

MANUAL = TOP / "Documentation"

KEYS = {"Any traffic": traffic.COMMON,
        **{f"`[[{kind}]]`": keys for kind, keys in traffic.KEYS.items()},
        "`[[command]]`": commands.KEYS,
        "`[[event]]`": ["at", "class", *events.TARGETS],
        "`[[link]]`": topology.ENDS,
        "`[topology]`": topology.KEYS,
        "`[record]`": record.KEYS}


def documented(title):
    """The keys of the one table that has this title and gives their types."""
    table, = re.findall(
        rf"^\| {re.escape(title)} \| Type \| Default \| Meaning \|\n"
        r"\|[-|]+\n((?:\|.*\n)+)",
        "".join(page.read_text() for page in MANUAL.glob("*.md")), re.M)
    rows = [row.strip("|").split("|") for row in table.splitlines()]
    assert all(len(row) == 4 and all(map(str.strip, row)) for row in rows)
    return {key for row in rows for key in re.findall(r"`(\w+)`", row[0])}


@pytest.mark.parametrize("title", KEYS)
def test_each_key_has_a_type_a_default_and_a_meaning(title):
    assert documented(title) == set(KEYS[title])


def test_the_top_level_is_its_keys_and_the_index_of_tables():
    tables = re.findall(r"^\| `\[+(\w+)[].]",
                        (MANUAL / "experiment.md").read_text(), re.M)
    assert documented("Top level") | set(tables) == set(experiment.KEYS)


def test_every_column_and_figure_is_explained(lab):
    folder = lab.run("""
        flow = [{ from = 1, to = 0, size = "10kb" }]
        request = [{ from = 1, to = 0 }]
        collective = [{ kind = "all-to-all", hosts = "0-1", size = 100 }]
        """).folder
    page = (MANUAL / "results.md").read_text()
    sections = dict(re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", page, re.M))
    for table in "flows", "requests", "collectives", "tcp", "links":
        text, = (text for title, text in sections.items()
                 if f"{table}.csv" in title)
        header = (folder / f"{table}.csv").read_text().partition("\n")[0]
        assert not [name for name in header.split(",")
                    if f"`{name}`" not in text]
    assert not [name for name in SUMMARY + LATER_SUMMARY
                if f"`{name}`" not in sections["The summary"]]


def test_every_example_is_listed():
    page = (MANUAL / "examples.md").read_text()
    assert not [path.name for path in EXAMPLES.glob("*.toml")
                if f"`{path.name}`" not in page]
