# SPDX-License-Identifier: GPL-2.0
"""lbcctl's refusals of bad command lines, its help and its completion."""

import re
import shlex
import subprocess

import pytest

from image import TOP

FOLDER = TOP / "tools/lbcctl"
PORT_SETTINGS = "rate delay carrier loss jitter ecn ecn_max output_size peer"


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
    "set absent mode fast": "gated, oq or ethernet, not 'fast'",
    "set absent cell 64 cell 65": "cell is given twice",
    "set absent delay 101ms": "delay must be 0 to 100ms, not '101ms'",
    "set absent buffer_alpha 0.3": "a power of two from 1/128 to 128",
    "set absent carrier off": "lbcctl set absent port P carrier VALUE",
    "set absent port": "port needs a value",
    "set absent port 1": "set needs one of rate, delay, carrier",
    "set absent port 1024 delay 0": "port must be 0 to 1023",
    "set absent port 1 cell 64": "cell is a setting of the whole switch",
    "set absent port 1 up 1": "no 'up'; choose from rate, delay, carrier",
    "set absent port 1 carrier 0": "carrier must be on or off, not '0'",
    "set absent port 1 delay 1 delay 2": "delay is given twice",
    "set absent peer lbc1:3": "lbcctl set absent port P peer VALUE",
    "set absent port 1 peer": "peer needs a value: peer must be SWITCH:PORT",
    "set absent port 1 peer lbc1": "such as lbc1:3, or none, not 'lbc1'",
    "set absent port 1 peer lbc1:": "peer must be SWITCH:PORT",
    "set absent port 1 peer :3": "peer must be SWITCH:PORT",
    "set absent port 1 peer lbc1:3:4": "peer must be SWITCH:PORT",
    "set absent port 1 peer lbc1:1024": "peer must be SWITCH:PORT",
    "set absent port 1 peer sixteen-letters-:3": "peer must be SWITCH:PORT",
    "set absent port 1 peer none peer a:1": "peer is given twice",
    "set absent balance random": "ecmp, flowlet, spray or adaptive, not",
    "set absent port 1 port 2 delay 0": "set takes one port",
    "set absent rate 1gbit port 1": "right after the switch's name",
    "set absent class 8 weight 1": "class must be 0 to 7, not '8'",
    "set absent class 1": "set needs one of dscp, weight",
    "set absent class 1 pfc yes": "pfc must be on or off, not 'yes'",
    "set absent class 1 dscp 64": "dscp must be code points from 0 to 63",
    "set absent class 1 cell 64": "whole switch; a class has dscp, weight",
    "set absent class 1 peer none": "peer is a setting of a port",
    "set absent class 1 port 1 ecn 1": "set takes one port or one class",
    "set absent port 1 class 1 ecn 1": "set takes one port or one class",
    "set absent port 1 pfc on": "lbcctl set absent class C pfc VALUE",
    "set absent weight 1": "lbcctl set absent class C weight VALUE",
    "add absent class 1": "add takes no 'class'; choose from ports, rate",
    "add absent port 4": "add takes no 'port'; choose from ports, rate",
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
    "record absent interval 3601": "interval must be",
    "record absent interval 999999nsec": "interval must be",
    "record absent interval 1e3": "interval must be",
    "record absent interval 1min": "interval must be",
    "record absent count 0": "count must be 1 to",
    "record absent count": "count needs a value",
}.items())
def test_a_bad_command_line_is_refused(words, cause):
    done = lbcctl(words)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.parametrize("words, status, as_bytes, as_bits", [
    ("set absent rate 10Gbps", 1, "80gbit", "10gbit"),
    ("set absent port 1 rate 2.5mbps", 1, "20mbit", "2500kbit"),
    ("add absent rate 100Gbps", 2, "800gbit", "100gbit")])
def test_a_rate_in_bytes_gets_both_readings(words, status, as_bytes, as_bits):
    done = lbcctl(words)
    assert done.returncode == status
    assert done.stderr.splitlines()[0] == (
        f"lbcctl: warning: {words.split()[-1]} is bytes a second, as in tc, "
        f"and so {as_bytes}; for bits a second, write {as_bits}")


@pytest.mark.parametrize("time", [
    ".5", "1.", "3600", "0.3333333333333333s", "10msec", "10MS", "1000000ns"])
def test_an_interval_has_the_units_of_a_delay_or_is_in_seconds(time):
    done = lbcctl(f"record absent interval {time}")
    assert done.returncode == 1 and "interval" not in done.stderr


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


def test_the_manual_page_has_every_setting_of_a_port_or_a_class():
    section = lbcctl("help set").stdout.split("Settings of a port:")[1]
    names = re.findall(r"^  (\w+) \(default", section, re.M)
    page = (FOLDER / "lbcctl.8").read_text()
    assert {"carrier", "peer", "pfc"} <= set(names)
    assert set(names) <= set(re.findall(r"^\.TP\n\.B\w? (\w+)", page, re.M))


@pytest.mark.parametrize("line, offers", {
    "m": "monitor metrics",
    "-j st": "stats",
    "help r": "record",
    "set lbc0 vomq": "vomq_pause vomq_resume vomq_size",
    "set lbc0 cell 64 mode ": "paper ordered balanced gated oq ethernet",
    "set lbc0 po": "port ports",
    "set lbc0 cell 64 po": "ports",
    "add lbc1 po": "ports",
    "set lbc0 ca": "cable_memory",
    "set lbc0 rate ": "",
    "set lbc0 delay ": "",
    "set lbc0 buffer_alpha ": "off",
    "set lbc0 overflow ": "drop pause",
    "set lbc0 port 3 ": PORT_SETTINGS,
    "-j set lbc0 port 3 delay 0 ": PORT_SETTINGS,
    "set lbc0 port 3 rate ": "auto",
    "set lbc0 port 3 peer ": "none",
    "set lbc0 port 3 peer lbc1 : 4 ": PORT_SETTINGS,
    "set lbc0 port 3 peer lbc1 : 4 carrier ": "on off",
    "attach lbc0 address fd00 :: 1/64 na": "name",
    "set lbc0 cl": "class classes",
    "set lbc0 class 3 x": "xoff xon",
    "set lbc0 class 3 pfc ": "on off",
    "set lbc0 class 3 dscp ": "auto",
    "set lbc0 balance ": "ecmp flowlet spray adaptive",
    "set lbc0 port 3 carrier ": "on off",
    "record lbc0 port 3 c": "count",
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
