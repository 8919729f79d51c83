# SPDX-License-Identifier: GPL-2.0
"""What several of the tests share."""

import re

from image import TOP


def manual(page, heading, language="sh"):
    """The code under a heading of the manual, so that tests run what it says.
    """
    text = (TOP / "Documentation" / page).read_text()
    section = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    blocks = re.findall(rf"^```{language}\n(.*?)^```", section, re.M | re.S)
    assert blocks
    return "".join(blocks)


def devices(guest, name="lbc0"):
    """A switch's ports, less the ifindex, which changes when one returns."""
    ports = guest.json(f"lbcctl -j show {name}")["devices"]
    return [{key: value for key, value in port.items() if key != "ifindex"}
            for port in ports]


def addresses(guest, netns, ifname):
    """An interface's global addresses."""
    link, = guest.json(f"ip -n {netns} -j address show dev {ifname}")
    return {f"{address['local']}/{address['prefixlen']}"
            for address in link["addr_info"] if address["scope"] == "global"}
