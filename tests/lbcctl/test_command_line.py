# SPDX-License-Identifier: GPL-2.0
"""lbcctl's refusals of bad command lines, its help and its completion."""

import re
import shlex
import subprocess

import pytest

from image import TOP

FOLDER = TOP / "tools/lbcctl"


def lbcctl(words):
    return subprocess.run([FOLDER / "lbcctl", *shlex.split(words)], text=True,
                          capture_output=True)


@pytest.mark.parametrize("words, cause", {
    "": "'lbcctl help' lists them",
    "sho": "no command 'sho'; choose from add, set",
    "-x show": "no option '-x'",
    "show -j": "-j goes before the command",
    "stats absent -j": "-j goes before the command",
    "-j top absent": "top has no JSON form",
    "stats": "needs the name of a switch",
    "stats sixteen-letters-": "1 to 15 bytes",
    "stats a%d": "must be an interface name",
    "fdb absent more": "usage: lbcctl fdb NAME",
    "set absent": "needs one of ports, rate",
    "set absent speed 1": "no 'speed'; choose from ports, rate",
    "set absent rate": "rate needs a value: rate must be 1mbit to 400gbit",
    "set absent rate 1": "rate must be 1mbit to 400gbit, not '1'",
    "set absent mode fast": "paper, ordered or balanced, not 'fast'",
    "set absent cell 64 cell 65": "cell is given twice",
    "detach absent": "detach needs a port",
    "detach absent port -1": "port must be 0 to 1023, not '-1'",
    "detach absent port 18446744073709551617": "port must be 0 to 1023",
    "attach absent": "needs one of netns, pid, container",
    "attach absent netns a pid 1": "only one namespace",
    "attach absent netns ''": "netns must be",
    "attach absent pid 0": "pid must be 1 to",
    "attach absent container --all": "container must be a name or an ID",
    "attach absent container a engine lxc": "podman or docker",
    "attach absent netns a engine docker": "only with container",
    "attach absent netns a name a/b": "name must be an interface name",
    "attach absent netns a address 10.0.0.1": "with a prefix length",
    "attach absent netns a address 10.0.0.1/33": "with a prefix length",
    "attach absent netns a" + 17 * " address ::1/1": "at most 16 times",
    "record absent interval 999us": "interval must be 1ms to 3600s",
    "record absent interval nan": "interval must be",
    "record absent interval 1.2.3s": "interval must be",
    "record absent count 0": "count must be 1 to",
    "record absent count": "count needs a value",
}.items())
def test_a_bad_command_line_is_refused(words, cause):
    done = lbcctl(words)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr and done.stderr.count("\n") == 1


def test_the_version_is_the_projects():
    version = (TOP / "VERSION").read_text()
    assert lbcctl("--version").stdout == f"lbcctl {version}"


def test_the_manual_page_has_every_word_of_the_help():
    page = (FOLDER / "lbcctl.8").read_text()
    usages = re.findall(r"^(?:  |\t\t)(.*)",
                        lbcctl("help").stdout.split("Commands:")[1], re.M)
    words = set(re.findall(r"\b[a-z]+\b", " ".join(usages)))
    assert {"attach", "address", "busy"} <= words
    assert words <= set(re.findall(r"[a-z]+", re.sub(r"\\f.", " ", page)))


@pytest.mark.parametrize("line, offers", {
    "m": "monitor metrics",
    "-j st": "stats",
    "help r": "record",
    "set lbc0 vomq": "vomq_pause vomq_resume vomq_size",
    "set lbc0 cell 64 mode ": "paper ordered balanced",
    "add lbc1 ecn ": "off",
    "add lbc1 rate ": "",
    "attach lbc0 ": "netns pid container engine port name address",
    "attach lbc0 container web engine ": "podman docker",
    "record lbc0 count 5 i": "interval",
}.items())
def test_completion(line, offers):
    script = """
        . "$1/lbcctl.bash"
        COMP_WORDS=(lbcctl "${@:2}") COMP_CWORD=$(($# - 1))
        _lbcctl "$1/lbcctl"
        echo "${COMPREPLY[*]}"
    """
    done = subprocess.run(
        ["bash", "-c", script, "-", FOLDER, *line.split(" ")],
        text=True, capture_output=True)
    assert (done.stdout.strip(), done.stderr) == (offers, "")
