# SPDX-License-Identifier: GPL-2.0
"""Load a module that has the KUnit suites, and read their KTAP."""

import re
from pathlib import Path

import pytest

from image import HERE, TOP, output

SOURCES = {re.search(r'\.name = "(lbc-\w+)"', text)[1]: text
           for text in map(Path.read_text,
                           sorted(Path(__file__).parent.glob("*_test.c")))}
CASES = [(suite, case) for suite, text in SOURCES.items()
         for case in re.findall(r"KUNIT_CASE\w*\((\w+)", text)]


@pytest.fixture(scope="module")
def results(booted, machine):
    module = output(HERE / "module.sh", machine.kernel, "kunit", "LBC_KUNIT=y")
    guest = booted()
    log = guest.run(f"insmod {module} ports=0; rmmod lbc; dmesg --notime",
                    timeout=900)
    parts = re.split(r"^ {4}# Subtest: (lbc-\w+)$", log, flags=re.MULTILINE)
    yield dict(zip(parts[1::2], parts[2::2]))
    assert not [line for line in guest.new_warnings()
                if "should be marked slow" not in line]


@pytest.mark.parametrize("suite, case", CASES)
def test_case(results, suite, case):
    ktap = results[suite]
    assert re.search(rf"^ {{4}}ok \d+ {case}$", ktap, re.MULTILINE), ktap
    assert "# SKIP" not in ktap


def test_every_vector_is_checked(results):
    for file in (TOP / "tests/vectors").glob("*.*.csv"):
        assert re.search(rf"^ +ok \d+ {file.stem}$", results["lbc-vectors"],
                         re.MULTILINE)
