# SPDX-License-Identifier: GPL-2.0
"""The lab keeps to its stages, and the check notices when it does not."""

import shutil
import subprocess

import pytest

from image import TOP

PACKAGE = TOP / "tools/lbclab/src/lbclab"


def check(folder):
    done = subprocess.run([TOP / "scripts/stages.py", folder], text=True,
                          stdout=subprocess.PIPE)
    assert bool(done.returncode) == bool(done.stdout)
    return done.stdout


def test_the_lab_has_no_circle_and_no_use_of_a_later_stage():
    assert check(PACKAGE) == ""


@pytest.mark.parametrize("file, line, fault", [
    ("readers/text.py", "from lbclab.engines import vm",
     "backwards: lbclab.readers.text uses lbclab.engines.vm\n"),
    ("model/ideal.py", "import subprocess",
     "impure: lbclab.model.ideal uses subprocess\n"),
    ("readers/text.py", "from . import sizes", "circle: "),
])
def test_a_planted_fault_is_caught(tmp_path, file, line, fault):
    shutil.copytree(PACKAGE, tmp_path / "lbclab")
    with open(tmp_path / "lbclab" / file, "a") as source:
        source.write(line + "\n")
    assert check(tmp_path / "lbclab").startswith(fault)
