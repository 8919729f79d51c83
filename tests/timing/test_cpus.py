# SPDX-License-Identifier: GPL-2.0
"""CPUs that the user has set aside. This needs a stock kernel's cpusets and
RPS, and two CPUs.
"""

import pytest

from guest import Machine

# `where` sends 20 frames, and prints each CPU's network softirqs meanwhile.
WHERE = """
    softirqs() {
        awk '$1 == "NET_RX:" { print $2, $3 }' /proc/softirqs
    }
    where() {
        local before after
        before=($(softirqs))
        on 0 frames-send -n 20 eth0 >/dev/null
        settle
        after=($(softirqs))
        echo "[$((after[0] - before[0])), $((after[1] - before[1]))]"
    }
"""


@pytest.fixture(scope="module")
def machine(request):
    return Machine(request.config.getoption("--kernel"))


@pytest.fixture(scope="module", autouse=True)
def warmed():
    """This guest's time is not counted."""


@pytest.mark.soak
def test_an_isolated_cpu_is_left_alone(guest):
    """lbc0 chooses before CPU 1 is isolated, and the others after."""
    before, after, shown = guest.jsons(WHERE + """
        load ports=2
        hosts 0 1
        lbcctl set lbc0 receivers switch
        where
        lbcctl set lbc0 receivers spread

        mount -t cgroup2 none /sys/fs/cgroup
        cd /sys/fs/cgroup
        echo +cpuset >cgroup.subtree_control
        mkdir apart
        trap 'echo member >apart/cpuset.cpus.partition; rmdir apart
            cd /; umount /sys/fs/cgroup' EXIT
        echo 1 >apart/cpuset.cpus
        echo isolated >apart/cpuset.cpus.partition

        where
        lbcctl add auto ports 2
        lbcctl add chosen ports 2 cpu 1
        lbcctl -j show""")
    assert before[0] == 0 < before[1]
    assert after[1] == 0 < after[0]
    assert [switch["cpu"] for switch in shown] == [0, 0, 1]


def test_a_users_rps_wins(guest):
    """Without RPS, the receiver would run on CPU 0."""
    assert guest.json("""
        load ports=2
        lbcctl set lbc0 cpu 1
        hosts 0 1
        on 0 ping -c 1 -W 30 10.0.0.2 >/dev/null
        ip netns exec h1 sh -c \\
            'echo 2 >/sys/class/net/eth0/queues/rx-0/rps_cpus'
        on 1 nft -f - <<<'table ip where {
            chain in {
                type filter hook input priority 0
                meta cpu 1 counter
            }
        }'
        on 0 ping -c 5 -i 0.01 -w 30 10.0.0.2 >/dev/null
        on 1 nft list ruleset | awk '/packets/ { print $6 }'""") >= 5
