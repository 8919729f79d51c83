# SPDX-License-Identifier: GPL-2.0
"""The tools and the module build for arm64. Nothing is run."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[1]
PREFIX = "aarch64-linux-gnu-"
EM_AARCH64 = 183


@pytest.fixture(scope="module")
def arm64() -> str:
    return subprocess.check_output([HERE / "arm64.sh"], text=True).strip()


@pytest.fixture
def tree(tmp_path: Path) -> Path:
    """A copy of the sources, since objects are written beside them."""
    names = subprocess.check_output(
        ["git", "ls-files", "-z", "--cached", "--others",
         "--exclude-standard"], cwd=TOP, text=True)
    for name in names.split("\0"):
        if (TOP / name).is_file():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(TOP / name, tmp_path / name)
    return tmp_path


def make(tree: Path, *words: str) -> None:
    env = {name: value for name, value in os.environ.items()
           if not name.startswith("MAKE")}
    subprocess.run(["make", "-s", "-C", tree, *words], check=True, env=env)


def machines(folder: Path) -> dict[str, int]:
    """What each ELF file in a folder is for."""
    heads = {str(path.relative_to(folder)): path.read_bytes()[:20]
             for path in folder.rglob("*") if path.is_file()}
    return {name: int.from_bytes(head[18:], "little")
            for name, head in heads.items() if head.startswith(b"\x7fELF")}


def test_all_tools_but_the_lab(tree: Path, arm64: str) -> None:
    make(tree, "tools", "install-tools", f"DESTDIR={tree}/root", "PREFIX=",
         f"CC={PREFIX}gcc", "CFLAGS=-O0", "LTO=", "WERROR=-Werror",
         f"LDFLAGS=-L{arm64}/libs -Wl,--allow-shlib-undefined")
    assert machines(tree / "root") == dict.fromkeys(
        ["bin/lbcctl", "bin/lbcsim", "sbin/lbc-docker", "lib/cni/lbc",
         "lib/netavark/lbc"], EM_AARCH64)
    assert not list((tree / "root").rglob("lbclab*"))


@pytest.mark.soak
def test_the_module(tree: Path, arm64: str) -> None:
    make(tree, "modules", f"KDIR={arm64}/build", f"CROSS_COMPILE={PREFIX}",
         "CONFIG_DEBUG_INFO_BTF_MODULES=", "KCFLAGS=-Werror -g0")
    assert machines(tree)["lbc.ko"] == EM_AARCH64
