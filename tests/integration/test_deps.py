# SPDX-License-Identifier: GPL-2.0
"""scripts/deps.sh, on a host that has no package manager that it knows."""

import shutil
import subprocess
from pathlib import Path

import pytest

from image import TOP


@pytest.fixture
def deps(tmp_path):
    """Runs a copy, with all of /usr/bin on its PATH but apt and dpkg."""
    shutil.copytree(TOP / "scripts", tmp_path / "scripts")
    (tmp_path / "bin").mkdir()
    for program in Path("/usr/bin").iterdir():
        if not program.name.startswith(("apt", "dpkg")):
            (tmp_path / "bin" / program.name).symlink_to(program)
    return lambda *groups: subprocess.run(
        [tmp_path / "scripts/deps.sh", *groups], capture_output=True,
        text=True, env={"PATH": tmp_path / "bin"})


def test_it_finds_what_the_demo_needs_once_that_is_there(deps, tmp_path):
    (tmp_path / "bin/jq").rename(tmp_path / "jq")
    done = deps("tools", "guest")
    assert done.returncode == 1
    assert done.stderr.splitlines()[1:] == ["  program jq (in Debian's jq)"]

    (tmp_path / "jq").rename(tmp_path / "bin/jq")
    done = deps("tools", "guest")
    assert (done.returncode, done.stderr) == (0, "")


def test_each_kind_of_thing_can_be_missing(deps, tmp_path):
    things = ["file /absent/*", "header absent.h", "library libabsent.so.1",
              "perl Absent", "pkg-config absent", "program absent",
              "python absent", "static bash"]
    (tmp_path / "scripts/deps/odd").write_text("# A comment\n\n" + "\n".join(
        f"package{n} {thing}" for n, thing in enumerate(things)))
    assert deps("odd").stderr.splitlines()[1:] == [
        f"  {thing} (in Debian's package{n})"
        for n, thing in enumerate(things)]
    assert "no group 'even'" in deps("even").stderr


def stand_in_for_debian(folder, apt_get):
    """Its apt-get notes each call, and then runs that script."""
    (folder / "bin/sudo").unlink(missing_ok=True)
    for name, script in {
            "sudo": 'exec "$@"', "dpkg-query": "echo installed apt",
            "apt-get": f'echo "$*" >>{folder}/calls; {apt_get}',
    }.items():
        (folder / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / "bin" / name).chmod(0o755)


def test_a_dead_apt_source_is_a_warning(deps, tmp_path):
    stand_in_for_debian(tmp_path, apt_get='[ "$2" != update ]')
    done = deps("figures")
    assert done.returncode == 0
    assert "warning: an apt source failed" in done.stderr
    assert (tmp_path / "calls").read_text().endswith(" python3-matplotlib\n")


def test_without_debians_kernels_the_demo_stops_before_sudo(deps, tmp_path):
    stand_in_for_debian(tmp_path, apt_get="echo noble")
    done = deps("tools", "guest")
    assert done.returncode == 1 and "try 'make lab'" in done.stderr
    assert " install " not in (tmp_path / "calls").read_text()
    assert deps("tools", "lab").returncode == 0
