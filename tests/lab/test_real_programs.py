# SPDX-License-Identifier: GPL-2.0
"""Programs from Debian, as their packages have them."""

import csv
import re
from pathlib import Path

import pytest

from image import TOP, output
from laboratory import EXAMPLES

# Frames take 4 us on each of a round trip's four cables, and little else.
NETWORK = '''
switch = { rate = "10gbit", delay = "4us", mode = "oq" }
'''

# Installing the packages would start their daemons on this machine. So they
# are laid over its files in the guest, with what their scripts would add.
INSTALL = '''
[[command]]
host = 0
setup = true
run = """
cd 'PACKAGES'; cp -rs --remove-destination "$PWD"/{usr,etc} /
while [ "$PWD" != / ]; do cd ..; chmod a+x .; done
mkdir -p /var/{lib,log}/nginx
id redis || useradd --system redis
"""
'''

SERVERS = '''
private = ["/run", "/var/www"]

[[command]]
host = "0-1"
setup = true
run = """
mkdir -p /var/www/html; hostname >/var/www/html/index.html
nginx -c /run/lab/nginx.conf
"""

[[command]]
name = "web"
host = 2
run = """
get() { busybox wget -qO- http://$1/ 2>/dev/null || echo none; }
get h0; get h1
ssh h0 nginx -c /run/lab/nginx.conf -s stop 2>/dev/null; sleep 0.001
get h0; get h1
"""

[[command]]
host = 3
background = true
run = """
install -d -o redis -m 700 /run/redis
exec setpriv --reuid redis --regid redis --init-groups redis-server \
    --protected-mode no --dir /run/redis
"""

[[command]]
name = "redis"
host = 4
run = """
redis-cli -h h3 set key value; redis-cli -h h3 get key; redis-cli -h h3 save
ssh h3 stat -c %U /run/redis/dump.rdb
"""
'''

NGINX = '''
user www-data;
pid /run/nginx.pid;
events {}
http { server { root /var/www/html; } }
'''


@pytest.fixture(scope="module")
def packages():
    return Path(output(TOP / "tools/vm/kernel.sh", "lab-programs"))


def installed(packages, text):
    top, bracket, tables = text.partition("[[")
    return (NETWORK + top + INSTALL.replace("PACKAGES", str(packages))
            + bracket + tables)


@pytest.fixture(scope="module")
def servers(shared_lab, packages):
    shared_lab.write(NGINX, "nginx.conf")
    return shared_lab.run(installed(packages,
                                    'files = ["nginx.conf"]' + SERVERS))


@pytest.mark.soak
def test_each_host_has_its_own_nginx(servers):
    assert servers.output("web").split() == ["h0", "h1", "none", "h1"]


def test_redis_runs_as_its_own_user(servers):
    assert servers.output("redis").split() == ["OK", "value", "OK", "redis"]


@pytest.mark.soak
def test_a_class_gives_redis_its_idle_latency_back(lab, packages):
    """At each of three hops, a reply may wait for a full frame, and a request
    for an acknowledgement. redis-benchmark counts in steps of 8 us."""
    text = ((EXAMPLES / "redis.toml").read_text()
            + INSTALL.replace("PACKAGES", str(packages)))
    us = {}
    for case in ("idle", "shared", "priority"):
        result = lab.run(text, f"--set=case={case}")
        row, = csv.DictReader(result.output("client").splitlines())
        us[case] = {key: 1000 * float(row[f"{key}_latency_ms"])
                    for key in ("p50", "p99", "max")}
        print(case, us[case], result.summary["goodput_bps"])
        assert result.run["trusted"] and not result.run["warnings"]
        assert case == "idle" or result.summary["goodput_bps"] > 0.9e9
    assert us["shared"]["p50"] > 10 * us["idle"]["p50"]
    assert us["priority"]["max"] <= us["idle"]["max"] + 3 * (12.3 + 0.7) + 8


@pytest.mark.soak
def test_sockperf_times_by_the_tsc(lab, packages):
    result = lab.run(installed(packages, '''
        [[command]]
        host = 1
        background = true
        run = "sockperf server"
        [[command]]
        name = "sockperf"
        host = 0
        run = "sockperf ping-pong -i 10.0.0.2 -t 1 --mps 1000 --full-rtt"
        '''))
    trip, = re.findall(r"Round trip is ([\d.]+) usec",
                       result.output("sockperf"))
    assert 16 <= float(trip) <= 18.5


@pytest.mark.soak
def test_open_mpis_round_trip_is_the_same_however_many_ranks_wait(
        lab, packages):
    library = packages / "usr/lib/x86_64-linux-gnu"
    output("cc", "-o", lab.folder / "ranks", f"-I{library}/openmpi/include",
           Path(__file__).parent / "programs/ranks.c",
           library / "libmpi.so.40", "-Wl,--allow-shlib-undefined")
    result = lab.run(installed(packages, '''
        files = ["ranks"]
        [[command]]
        name = "mpi"
        host = 0
        run = """
        for hosts in h0,h1 $(echo h{0..15} | tr ' ' ,); do
            mpirun.openmpi --allow-run-as-root -H $hosts ./ranks || exit
        done"""
        '''))
    trips = dict(re.findall(r"(\d+) ranks: (\d+) ns", result.output("mpi")))
    assert result.run["trusted"] and 16_000 <= int(trips["2"]) <= 18_500
    assert int(trips["16"]) == pytest.approx(int(trips["2"]), rel=0.02)
