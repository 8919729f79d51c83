# SPDX-License-Identifier: GPL-2.0
"""What an experiment asks of the hosts' Linux: sysctls, and names it knows."""

import re

from lbclab.readers.spelling import choose
from lbclab.readers.table import Table

CONGESTION_SYSCTL = "net.ipv4.tcp_congestion_control"
QDISC_SYSCTL = "net.core.default_qdisc"
BUFFER_SYSCTLS = ["net.ipv4.tcp_rmem", "net.ipv4.tcp_wmem"]

# Those of Debian's kernel. Its teql cannot be a default.
CONGESTIONS = ("bbr bic cdg cubic dctcp highspeed htcp hybla illinois lp nv "
               "reno scalable vegas veno westwood yeah").split()
QDISCS = ("bfifo cake cbs choke codel drr etf ets fq fq_codel fq_pie gred "
          "hfsc hhf htb ingress mqprio multiq netem noqueue pfifo pfifo_fast "
          "pie plug prio qfq red sfb sfq skbprio taprio tbf").split()

MOST_CONGESTIONS = 64


class Linux:
    def __init__(self, top: Table) -> None:
        """Only the guest knows the names in the user's own code."""
        self.is_own = bool("kernel" in top or top.data.get("modules"))
        self.congestions: set[str] = set()

    def name(self, table: Table, key: str, choices: list[str]) -> str:
        word = table.text(key, "a name", "")
        if self.is_own and re.fullmatch(r"[\w-]{1,15}", word, re.A):
            return word
        if key in table and word not in choices:
            table.refuse(key, f"Linux has no '{word}'; "
                         + choose(word, choices))
        return word

    def congestion(self, table: Table) -> str:
        name = self.name(table, "congestion", CONGESTIONS)
        self.congestions.add(name)
        if len(self.congestions) > MOST_CONGESTIONS:
            table.refuse("congestion", f"the limit is {MOST_CONGESTIONS} "
                         "congestion controls")
        return name

    def sysctls(self, table: Table) -> dict[str, str]:
        sysctls = {}
        for key, value in table.data.items():
            if not re.fullmatch(r"(net|vm|fs|kernel)(\.[\w-]+)+", key, re.A):
                table.refuse(key, "must be the name of a sysctl, such as "
                             + CONGESTION_SYSCTL)
            sysctls[key] = (
                str(int(value)) if isinstance(value, bool) else
                " ".join(map(str, value)) if isinstance(value, list) else
                table.text(key, "a number or a string"))
            if key in BUFFER_SYSCTLS and len(sysctls[key].split()) < 3:
                table.note(f"{key} takes the least, the first and the "
                           "greatest size, so the greatest stays Linux's.")
        self.name(table, CONGESTION_SYSCTL, CONGESTIONS)
        self.name(table, QDISC_SYSCTL, QDISCS)
        return sysctls
