# SPDX-License-Identifier: GPL-2.0
"""In the guest: drive every command of the spec through the kernel's ynl
client, and print the replies and notifications as JSON.
"""

import json
import subprocess
import sys

from lib import YnlFamily

family, monitor = (YnlFamily(sys.argv[1], schema="") for _ in range(2))
monitor.ntf_subscribe("monitor")
replies = []


def ask(how, op, **attrs):
    reply = getattr(family, how)(op, attrs)
    replies.append({"op": op, "how": how, "reply": reply})
    return reply


ask("do", "switch-new", ifname="lbc0", settings={"ports": 4, "rate": 10**10})
switch = ask("do", "switch-get", ifname="lbc0")
ask("do", "switch-set", ifindex=switch["ifindex"],
    settings=switch["settings"] | {"mode": "balanced"})
ask("do", "port-set", ifname="lbc0", port=1,
    **{"port-settings": {"delay": 5000}})
ask("dump", "switch-get")
subprocess.run(["bash", "-ec", """. "$LBC_TOP/tools/vm/lib.sh"
    hosts 0 1
    on 0 ping -c 1 -W 30 10.0.0.2 >/dev/null"""], check=True)
ask("do", "stats-get", ifname="lbc0")
ask("do", "port-get", ifname="lbc0", port=1)
ask("dump", "queue-get", ifname="lbc0")
ask("dump", "fdb-get", ifname="lbc0")
ask("do", "port-reset", ifname="lbc0", port=1)
ask("do", "switch-new", ifname="lbc1",
    settings={"ports": 2, "mode": "ethernet", "classes": 2})
ask("do", "class-set", ifname="lbc1",
    **{"class": 1, "class-settings": {"dscp": 1 << 63, "pfc": "on"}})
ask("do", "class-get", ifname="lbc1", **{"class": 1})
ask("dump", "class-get", ifname="lbc1")
ask("do", "port-set", ifname="lbc1", port=0,
    peer={"ifname": "lbc0", "port": 3})
ask("dump", "port-get", ifname="lbc0")
ask("do", "switch-del", ifname="lbc0")

monitor.check_ntf()
print(json.dumps({"replies": replies,
                  "events": [ntf["name"] for ntf in monitor.async_msg_queue]}))
