# SPDX-License-Identifier: GPL-2.0
"""The switches that each flow's data crossed, from the guest's trie of them.
"""

from typing import Any

from lbclab.engines.share import NONE, Share
from lbclab.model.network import Network
from lbclab.model.traffic import Flow


class Paths:
    def __init__(self, network: Network, share: Share) -> None:
        self.network, self.share = network, share
        self.known = {0: ""}

    def leading_to(self, node: int) -> str:
        """As "leaf0>spine2>"."""
        if node not in self.known:
            parent, switch = self.share.path_node(node)
            self.known[node] = (self.leading_to(parent)
                                + self.network.switches[switch].name + ">")
        return self.known[node]

    def of(self, flow: Flow, got: Any) -> str:
        """Empty if it varied or is not known. `got` is its struct lab_result.
        """
        first, last = (self.network.hosts[host].switch.name
                       for host in (flow.src, flow.dst))
        if got.path_varied or got.path == NONE or (not got.path
                                                   and first != last):
            return ""
        return self.leading_to(got.path) + last
