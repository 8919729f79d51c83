# SPDX-License-Identifier: GPL-2.0
"""The benchmark and the mutants fail when they should."""

import os
import runpy
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from image import TOP


def test_a_missed_target_fails_the_benchmark(
        monkeypatch: pytest.MonkeyPatch) -> None:
    def bench(seconds: float) -> None:
        """In a guest that says that a switch took so long to create."""
        guest = SimpleNamespace(run=lambda *_, **__: f"2048 {seconds} 1024")
        monkeypatch.setattr("guest.Guest", lambda _: nullcontext(guest))
        runpy.run_path(str(TOP / "tests/bench/bench.py"), run_name="__main__")

    monkeypatch.syspath_prepend(TOP / "tests/bench")
    monkeypatch.setitem(sys.modules, "counting",
                        SimpleNamespace(CountingGuest=None))
    monkeypatch.setattr(sys, "argv", ["bench.py", "size"])
    bench(1)
    with pytest.raises(SystemExit, match="missed: seconds to create"):
        bench(3)


@pytest.mark.soak
@pytest.mark.parametrize("names, cause", [
    ([], "the guest does not boot"),
    (["teardown"], "the tests of teardown fail without it too"),
    (["tear-down"], "there is no mutant 'tear-down'")])
def test_a_guest_that_cannot_boot_catches_no_mutant(
        tmp_path: Path, names: list[str], cause: str) -> None:
    """In a clone, as the real mutants may be at work in this tree."""
    subprocess.run(["git", "clone", "-q", TOP, tmp_path / "clone"], check=True)
    (tmp_path / "qemu-system-x86_64").symlink_to("/bin/false")
    done = subprocess.run(
        [tmp_path / "clone/tests/mutate.sh", *names], text=True,
        capture_output=True, env=os.environ | {
            "PATH": f"{tmp_path}:{os.environ['PATH']}", "LBC_SOAK": "0"})
    assert done.returncode == 2 and cause in done.stderr, done.stderr
    assert "caught" not in done.stdout
