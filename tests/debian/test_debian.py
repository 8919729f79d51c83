# SPDX-License-Identifier: GPL-2.0
"""The packages, built and used on new systems as the README says."""

import json
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest

from system import System, as_root

TOP = Path(__file__).resolve().parents[2]

pytestmark = pytest.mark.soak


def readme(word: str) -> list[str]:
    """The lines of its block of commands that has this word."""
    block, = (block for block in re.findall(
        r"```sh\n(.*?)```", (TOP / "README.md").read_text(), re.S)
        if word in block)
    return str(block).splitlines()


@pytest.fixture(scope="module", params=["bookworm", "trixie"])
def system(request: pytest.FixtureRequest,
           tmp_path_factory: pytest.TempPathFactory) -> Iterator[System]:
    """It has the packages, and none of what was installed to build them."""
    folder = tmp_path_factory.mktemp(request.param)
    try:
        system = System.bootstrap(folder / "root", request.param)
        builder = system.copy(folder / "builder")
        subprocess.run(["git", "archive", "--prefix=root/lbc/", "-o",
                        folder / "lbc.tar", "HEAD"], cwd=TOP, check=True)
        as_root("tar", "-xf", folder / "lbc.tar", "-C", builder.root)
        builder.run("apt-get -qq install make; make -C lbc deb")
        as_root("cp", "-R", builder.root / "root/lbc/build",
                system.root / "root")
        system.run("""
            apt-get -qq install --no-install-recommends systemd-sysv udev \\
                linux-image-amd64 iputils-ping socat
            apt-get -qq install ./build/lbc-*.deb linux-headers-amd64
            useradd --create-home user""")
        yield system
    finally:
        as_root("rm", "-rf", "--one-file-system", folder)


def test_the_module_and_the_drivers_socket(system: System) -> None:
    _, *commands, top = readme("modprobe lbc")
    assert top == "lbcctl top lbc0"
    said = system.boot("\n".join(['sudo() { "$@"; }', *commands, r"""
        lbcctl stats lbc0
        greet() {
            printf 'POST /Plugin.Activate HTTP/1.0\r\n\r\n' |
                socat -,ignoreeof UNIX:/run/docker/plugins/lbc.sock
        }
        systemctl is-enabled lbc-docker.socket
        greet
        dpkg --install /root/build/lbc-tools*.deb
        greet
        dpkg --purge lbc-tools
        if systemctl is-active lbc-docker.{socket,service}; then false; fi
        test ! -L /etc/systemd/system/sockets.target.wants/lbc-docker.socket
        """]))
    assert "3 received" in said and "\nenabled\n" in said
    assert said.count('"NetworkDriver"') == 2


def test_the_simulator(system: System) -> None:
    _, *commands = readme("./lbcsim")
    said = system.run("\n".join([
        "ln -s /usr/share/lbc examples",
        *(command.removeprefix("./") for command in commands),
        "grep -c 'lbcsim replay' replay.html"]), "user")
    assert said.count("gated") == 2


@pytest.mark.parametrize("engine", ["native", "emulated"])
def test_the_lab(system: System, engine: str) -> None:
    """By a user without root, whose cache is empty."""
    system.run("lbclab run /usr/share/lbc/lab/incast.toml --out lab "
               f"--set engine={engine}; test -s lab/report.html", "user")
    run = json.loads(system.run("cat lab/run.json", "user"))
    assert run["trusted"] and run["summary"]["finished"] == 32
    assert run["engine"] == engine
