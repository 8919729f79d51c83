# SPDX-License-Identifier: GPL-2.0
"""The README and the first tutorial, word for word, on new systems: from a
clone, and from the packages."""

import json
import re
import shlex

import pytest

from system import System, as_root
from words import README, TUTORIAL, blocks, inline, outline, readme, strictly

pytestmark = pytest.mark.soak


def follow_tutorial(system: System, user: str, get_the_files: str) -> str:
    said = system.run(strictly(get_the_files, *blocks(TUTORIAL, "sh")[1:], """
        test -s both.html
        ls cubic/{report.html,flows.csv,tcp.csv,record.csv}"""), user)
    print(said)
    cubic, dctcp = blocks(TUTORIAL, "text")
    assert outline(cubic) in outline(said) and outline(dctcp) in outline(said)
    assert said.count("goodput     941 Mbit/s") == 2 and "warning" not in said
    return said


def assert_simulates(system: System, *commands: str) -> None:
    said = system.run(strictly(
        *commands, "grep -q 'lbcsim replay' replay.html"), "user")
    assert len(re.findall("^lbc,.*gated", said, re.M)) == 2, said


def test_make_lab(after_make_lab: System) -> None:
    said = after_make_lab.run("test -s lbc/build/lab/report.html; cat printed",
                              "user")
    print(said[-1000:])
    shown, = (block for block in blocks(README, "")
              if block.startswith("incast:"))
    assert outline(shown) in outline(said) and "32 of 32 finished" in said


def test_the_tutorial_in_a_clone(after_make_lab: System) -> None:
    follow_tutorial(after_make_lab, "user",
                    "cd lbc\n" + blocks(TUTORIAL, "sh")[0])


def test_the_simulator_in_a_clone(after_make_lab: System) -> None:
    assert_simulates(after_make_lab, "cd lbc", *readme("./lbcsim"))


def test_make_demo_and_make_shell(cloned: System) -> None:
    system = cloned.copy("demo")
    command, = (line for line in readme("git clone")
                if line.startswith("make demo"))
    said = system.run(f"cd lbc\n{command}", "user")
    print(said[-5000:])
    assert "3 received" in said and re.search(r"Mbits/sec +receiver", said)
    assert len(re.findall(r"^(incast|collide) .* ms ", said, re.M)) == 10

    # At its prompt, type the first command that it suggests.
    said = system.run(f"""
        mkfifo keys
        (cd lbc; {inline(README, "make shell")}) >screen 2>&1 <keys &
        exec 3>keys
        until grep -q 'lbc-guest:' screen; do
            sleep 1
            kill -0 $! || {{ cat screen; false; }}
        done
        echo "$(grep -om1 'ip netns exec .*[0-9]' screen); exit" >&3
        wait $!
        cat screen""", "user")
    assert "3 received" in said


def test_the_module_and_the_drivers_socket(installed: System) -> None:
    _, *commands, top = readme("modprobe lbc")
    assert top == "lbcctl top lbc0"
    typed = shlex.quote(strictly(*commands, "lbcctl stats lbc0"))
    said = installed.boot(f"runuser -u user -- bash -ec {typed}" + r"""
        greet() {
            printf 'POST /Plugin.Activate HTTP/1.0\r\n\r\n' |
                socat -,ignoreeof UNIX:/run/docker/plugins/lbc.sock
        }
        systemctl is-enabled lbc-docker.socket
        greet
        dpkg --install /home/user/build/lbc-tools*.deb
        greet
        dpkg --purge lbc-tools
        if systemctl is-active lbc-docker.{socket,service}; then false; fi
        test ! -L /etc/systemd/system/sockets.target.wants/lbc-docker.socket
        """)
    assert "3 received" in said and "\nenabled\n" in said
    assert said.count('"NetworkDriver"') == 2


def test_the_simulator_from_the_package(installed: System) -> None:
    _, *commands = readme("./lbcsim")
    assert_simulates(installed, "ln -s /usr/share/lbc examples",
                     *(command.removeprefix("./") for command in commands))


def test_the_tutorial_from_the_package(installed: System,
                                       after_make_lab: System) -> None:
    """By a user without sudo. The kernel that the clone built is moved to that
    user's cache, where it must serve as it is, and must build a module."""
    installed.run("useradd --create-home guest; mkdir -p ~guest/.cache/lbc")
    as_root("cp", "-a", after_make_lab.root / "home/user/.cache/lbc/native",
            installed.root / "home/guest/.cache/lbc")
    installed.run("chown -R guest: ~guest")
    said = follow_tutorial(installed, "guest", inline(TUTORIAL, "cp -r"))
    assert "the native kernel" not in said
    assert "goodput" in installed.run(
        "lbclab run /usr/share/lbc/lab/fixed.toml", "guest")


def test_the_emulated_engine_from_the_package(installed: System) -> None:
    """With an empty cache."""
    installed.run("lbclab run /usr/share/lbc/lab/incast.toml --out lab "
                  "--set engine=emulated; test -s lab/report.html", "user")
    run = json.loads(installed.run("cat lab/run.json", "user"))
    assert run["trusted"] and run["summary"]["finished"] == 32
    assert run["engine"] == "emulated"
