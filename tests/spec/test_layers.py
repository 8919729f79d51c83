# SPDX-License-Identifier: GPL-2.0
"""The module keeps to its layers, and the check notices when it does not."""

import fcntl
import shutil
import subprocess
from pathlib import Path

import pytest

from image import HERE, TOP, output


@pytest.fixture
def built(tmp_path):
    """A copy of the module's sources and objects."""
    folder = Path(output(HERE / "module.sh", "6.12")).parent.parent
    with open(folder / ".lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        shutil.copytree(folder, tmp_path / "module", symlinks=True)
    names = tmp_path / "module/lbc.mod"
    names.write_text(names.read_text().replace(f"{folder}/", ""))
    return tmp_path / "module"


def check(folder):
    done = subprocess.run([TOP / "scripts/layers.py", folder], text=True,
                          stdout=subprocess.PIPE)
    assert bool(done.returncode) == bool(done.stdout)
    return done.stdout


def plant_call(folder, name, function):
    subprocess.run(["cc", "-xc", "-c", "-", "-o", folder / "call.o"],
                   input=f"void {function}(void);"
                   f"void planted(void) {{ {function}(); }}",
                   text=True, check=True)
    (folder / name).rename(folder / "old.o")
    subprocess.run(["ld", "-r", "-o", name, "old.o", "call.o"], cwd=folder,
                   check=True)


def test_the_module_has_no_circle_and_no_call_upwards(built):
    assert check(built) == ""


def test_a_call_upwards_is_caught(built):
    plant_call(built, "fabric/memory.o", "lbc_frame_mark_ce")
    assert check(built) == (
        "upwards: fabric/memory.o uses datapath/frame.o (lbc_frame_mark_ce)\n")


def test_a_circle_within_a_layer_is_caught(built):
    plant_call(built, "datapath/advance.o", "lbc_clock_skip_idle")
    kind, *files = check(built).replace("->", "").split()
    assert (kind, set(files)) == (
        "circle:", {"datapath/advance.o", "datapath/clock.o"})


def test_an_inline_function_from_above_is_caught(built):
    with open(built / "fabric/bits.h", "a") as header:
        header.write('#include "core/timebase.h"\n')
    assert "upwards: fabric/bits.h uses core/timebase.h" in check(built)
