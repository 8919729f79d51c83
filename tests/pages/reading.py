# SPDX-License-Identifier: GPL-2.0
"""Read the files that a report is compared with, and those that it saves."""

import csv
import io

import pytest

SVG = "{http://www.w3.org/2000/svg}"
# Between the samples that made.py makes.
STEP = 1e-4


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def column(path, name, port="all", switch=None):
    """Pairs of a time and a value, straight from a recording."""
    return [[float(row["time"]), int(row[name])] for row in rows(path)
            if row["port"] == str(port) and row.get("switch") == switch]


def rises(pairs, factor):
    return pytest.approx([(after - before) * factor for (_, before), (_, after)
                          in zip(pairs, pairs[1:])], rel=1e-4)


def values(points):
    return [y for _, y in points]


def table_of(content):
    return list(csv.DictReader(io.StringIO(content.decode())))
