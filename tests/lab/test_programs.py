# SPDX-License-Identifier: GPL-2.0
"""A program finds in the lab what it would on a host of its own."""

import datetime
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from image import TOP, output
from laboratory import Result, contents, measured, read_csv, tshark
from lbclab.errors import BadInput
from lbclab.results.commands import stays_inside

PROGRAMS = Path(__file__).parent / "programs"

EXPERIMENT = r'''
date = "today"
private = ["/var/run", "/var/tmp/not/yet"]
files = ["key", "cert.pem", "wide"]

[[command]]
name = "late"
host = 1
start = "5ms"
run = "cat /run/who /var/tmp/not/yet/who /tmp/who who; sleep 0.002"

[[command]]
name = "first"
host = "1,0"
setup = true
run = """
sleep 0.3
echo $HOSTNAME | tee -a /run/who /var/tmp/not/yet/who /tmp/who who
"""

[[command]]
name = "errors"
host = 0
run = """
seq 1000; echo warning >/dev/stderr
setpriv --reuid 65534 sh -c 'echo nobody >/dev/stdout; : >/run/lock/mine'
"""

[[command]]
name = "owners"
host = 0
run = "stat -c '%a %u %g' key /etc/shadow; cat /proc/self/timerslack_ns"

[[command]]
name = "date"
host = 0
run = "date +%F; openssl verify -CAfile cert.pem cert.pem"

[[command]]
name = "cpu"
host = 0
run = "./wide"

[[command]]
name = "ssh"
host = 0
run = """
echo input | ssh -x -o BatchMode=yes root@h1 -q 'cat - /run/who; hostname'
ssh h3 ip -br address show eth0
ssh nobody@10.0.0.2 'id -u; exit 7'; echo $?
ssh elsewhere true; echo $?
"""

[[command]]
name = "switch"
host = 0
run = "ping -qc1 h2 >/dev/null && lbcctl -j stats lbc0"

[[command]]
name = "listener"
host = 5
background = true
dscp = 10
run = "setsid socat tcp6-listen:9,fork exec:cat"

[[command]]
name = "marked"
host = 4
start = "1ms"
dscp = 46
congestion = "westwood"
run = """
ping -qc1 h5 >/dev/null; echo >/dev/udp/h5/9
sleep 0.003 | setpriv --reuid 65534 busybox nc h5 9 &
sleep 0.001; ss -Hti | grep -o westwood; wait
"""

[[command]]
host = 4
start = "1ms"
run = "echo >/dev/udp/h5/7"

[record]
pcap = ["h4"]

[[command]]
name = "out"
host = 1
run = """
cd $LBC_OUT; mkdir -p a/b; seq 3 >a/b/c.txt; : >run.json
ln -s /etc/passwd link; mkfifo pipe
"""

[[command]]
name = "server"
host = 1
background = true
run = "trap 'echo bye >$LBC_OUT/last; exit' TERM; sleep 100 & wait"
'''


def today():
    return datetime.datetime.now(datetime.timezone.utc).date().isoformat()


def command(run, top="", more=""):
    return (f"{top}\n[[command]]\nname = 'it'\nhost = 0\n{more}\n"
            f"run = '''{run}'''\n")


@pytest.fixture(scope="module")
def result(shared_lab):
    folder = shared_lab.folder
    output("cc", "-o", folder / "wide", PROGRAMS / "wide.c")
    output("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-days",
           "365", "-subj", "/CN=h0", "-keyout", folder / "key", "-out",
           folder / "cert.pem")
    (folder / "key").chmod(0o600)
    if os.geteuid() == 0:
        os.chown(folder / "key", 12, 34)
    days = {today()}
    result = shared_lab.run(EXPERIMENT)
    result.days = days | {today()}
    return result


def test_hosts_share_all_but_their_private_folders(result):
    assert result.output("late").split() == ["h1", "h1"] + 2 * ["h1", "h0"]


def test_each_command_has_its_start_and_its_end(result):
    times = {each["name"]: (each["start_ns"], each["end_ns"])
             for each in result.run["commands"]}
    one, other = times["first.h1"], times["first.h0"]
    assert one[1] <= other[0] and other[1] < 0
    assert one[1] - one[0] == pytest.approx(300e6, abs=1e6)
    assert times["late"] == pytest.approx((5e6, 7e6), abs=1e5)
    assert times["server"][1] is None


def test_a_commands_sockets_have_its_dscp_and_congestion_control(result):
    """Also those of a static program, of another user, and of a daemon."""
    assert result.output("marked") == "westwood\n"
    assert set(map(tuple, tshark(
        result.folder / "pcap/h4.pcap", "ip.src", "ip.proto", "udp.dstport",
        "ip.dsfield.dscp", where="!icmp || icmp.type == 8"))) == {
            ("10.0.0.5", "1", "", "46"), ("10.0.0.5", "17", "9", "46"),
            ("10.0.0.5", "6", "", "46"), ("10.0.0.6", "6", "", "10"),
            ("10.0.0.5", "17", "7", "0")}


def test_opening_the_output_again_erases_nothing(result):
    assert result.output("errors").split() == [
        *map(str, range(1, 1001)), "warning", "nobody"]


def test_owners_modes_and_timer_slack_are_as_on_a_host(result):
    assert result.output("owners").splitlines() == [
        "600 12 34" if os.geteuid() == 0 else "600 0 0",
        output("stat", "-c", "%a %u %g", "/etc/shadow"), "50000"]


def test_a_certificate_of_today_is_valid(result):
    day, verdict = result.output("date").splitlines()
    assert day == result.run["date"][:10] and day in result.days
    assert verdict == "cert.pem: OK"


def test_the_cpu_is_x86_64_v3(result):
    assert result.output("cpu") == "1\n"


def test_avx_512_gets_a_message(shared_lab, result):
    assert "not AVX-512" in shared_lab.fail(command("./wide 512"))


def test_ssh_runs_a_command_on_another_host(result):
    *first, nic, user, status, refusal, refused = result.output(
        "ssh").splitlines()
    assert first == ["input", "h1", "h1"] and "10.0.0.4/16" in nic
    assert (user, status, refused) == ("65534", "7", "255")
    assert "no host elsewhere" in refusal


def test_lbcctl_reaches_the_switch_and_a_named_host_exists(result):
    assert json.loads(result.output("switch"))["frames_out"] == 2
    assert [host["host"] for host in result.run["hosts"]] == [*range(6)]


def test_plain_files_come_back(result):
    assert contents(result.folder / "files") == {
        "a/b/c.txt": b"1\n2\n3\n", "run.json": b"", "last": b"bye\n"}
    warning, = result.run["warnings"]
    assert "'link' and 1 more did not come back" in warning


@pytest.mark.parametrize("name", ["../up", "/etc/x", "a/../../up", "a//b", "",
                                  ".", "a\nb", "\udcff", "a/" * 600 + "b"])
def test_a_name_from_the_guest_stays_in_its_folder(name):
    assert not stays_inside(name) and stays_inside("a b/..c")


def test_a_run_replaces_only_the_last_ones_files(lab, result):
    shutil.copytree(result.folder, lab.folder / "out")
    (lab.folder / "out/files/mine").write_text("mine")
    lab.run("flow = [{ from = 1, to = 0, size = 1 }]")
    assert [path.name for path in (lab.folder / "out/files").iterdir()] == [
        "mine"]


@pytest.mark.parametrize("run, cause", [
    ("echo why; exit 4", "exit status 4\n    why"),
    pytest.param("sleep infinity", "setup command 'it' had not ended",
                 marks=pytest.mark.soak)])
def test_a_setup_command_fails(lab, run, cause):
    assert cause in lab.fail(command(run, more="setup = true") + "[[flow]]\n"
                             "from = 1\nto = 0\nsize = 1")


@pytest.mark.parametrize("run, hosts", [
    ("ping h2", [2]), ("echo http://h3:80/ 10.0.0.5:1 me@h5", [3, 4, 5]),
    ("echo h1,h7:2 h{9..11}", [1, 7, 9, 10, 11]),
    ("echo -h2 sh3 h4x a/h5 $h6 x.h7 h16 110.0.0.9", []), ("./script", [8])])
def test_a_host_exists_if_a_command_names_it(read, tmp_path, run, hosts):
    (tmp_path / "script").write_text("ping h8")
    assert list(read(command(run)).network.hosts) == [0, *hosts]


@pytest.mark.parametrize("text, date", [
    ("", "2030-01-01T00:00:00"), ("date = 2031-05-17", "2031-05-17T23:59:00"),
    ('date = "2031-05-17T08:00:00+02:00"', "2031-05-17T06:00:00")])
def test_dates(read, text, date):
    assert read(command("true", text)).guest.date == date


@pytest.mark.parametrize("top, more, cause", [
    ('date = "17/5/2031"', "", 'must be "today", or a date'),
    ('date = "2100-01-01"', "", "from 1970 to 2069"),
    ('private = ["run"]', "", "must be an absolute path"),
    ('private = ["/"]', "", "cannot have their own /;"),
    ('private = ["/proc/sys"]', "", "cannot have their own /proc/sys"),
    ('private = ["/etc/passwd"]', "", "is not a folder"),
    ("", "setup = true\nbackground = true", "cannot go with 'setup'"),
    ("", 'setup = true\nstart = "1ms"', "cannot go with 'setup'")])
def test_bad_input(read, top, more, cause):
    with pytest.raises(BadInput, match=cause):
        read(command("true", top, more))


def test_a_sweep_notices_an_edited_script(lab):
    """The experiment names only the script that reads the edited one."""
    lab.write(f". {lab.folder}/inner\n", "outer")
    lab.write("echo old\n", "inner")
    words = ["sweep", lab.write(command(f"sh {lab.folder}/outer")),
             "--out=grid", "--seed=1"]
    lab.call(*words)
    assert "done already" in lab.call(*words).stderr
    lab.write("echo new\n", "inner")
    lab.call(*words)
    row, = read_csv(lab.folder / "grid/summary.csv")
    assert Result(lab.folder / "grid" / row["folder"]).output("it") == "new\n"


# It drops, so that the least change grows, and its commands tell the least.
# The flows are under way at the sample of 2100 ms.
CHAOTIC = '''
switch = { rate = "10gbit", output_size = 100 }
flow = [{ from = "1-4", to = 0, size = "100kb", start = "2099.9ms" }]

[[command]]
host = "0-1"
start = "2100ms"
run = """
ip link add type dummy
ping -c 3 -i 0.002 h2
echo $SRANDOM $EPOCHREALTIME; cat /proc/self/schedstat
"""
'''


@pytest.fixture(scope="module")
def usual(shared_lab):
    result = shared_lab.run(CHAOTIC, out="usual")
    assert result.summary["retransmits"] > 10
    return result


def test_the_paths_of_the_cache_the_home_and_the_lab_change_nothing(
        lab, usual):
    for part in ("lbclab", "lbcctl"):
        output("make", "-s", "-C", TOP / "tools" / part, "install",
               f"DESTDIR={lab.folder}", "PREFIX=/opt")
    kernel = Path(output(TOP / "tools/vm/kernel.sh", "6.12"))
    (lab.folder / "another-cache").symlink_to(kernel.parent)
    subprocess.run(
        ["opt/bin/lbclab", "run", lab.write(CHAOTIC), "--out=out"],
        cwd=lab.folder, check=True,
        env={"LBC_CACHE": lab.folder / "another-cache", "HOME": "/absent",
             "PATH": os.environ["PATH"]})
    assert measured(Result(lab.folder / "out")) == measured(usual)


@pytest.mark.parametrize("interval", [
    "1s", pytest.param("37us", marks=pytest.mark.soak)])
def test_looking_changes_nothing(lab, usual, interval):
    found = measured(lab.run(CHAOTIC, f"--set=record.interval={interval}"))
    expected = measured(usual)
    for samples in ("record.csv", "tcp.csv"):
        assert found.pop(samples) != expected.pop(samples)
    for files in (found, expected):
        # Without peak_cells, which in this mode is the most in any sample.
        files["links.csv"] = [line.split(b",")[:7]
                              for line in files["links.csv"].splitlines()]
    assert found == expected
