# SPDX-License-Identifier: GPL-2.0
"""The network and its events, as run.json describes them."""

from typing import Any

from lbclab.model.experiment import Experiment
from lbclab.model.network import Network
from lbclab.readers.declared import Cable


def of_cable(cable: Cable) -> dict[str, Any]:
    near, far = cable.ends[0], cable.ends[-1]
    is_trunk = cable.host is None
    return {"name": cable.name,
            "from": near.switch.name if is_trunk else cable.name,
            "from_port": near.number if is_trunk else None,
            "to": far.switch.name, "to_port": far.number,
            "rate": far.rate, "delay": far.delay_ns}


def of_network(network: Network) -> dict[str, Any]:
    tiers = network.tiers
    return {
        "kind": network.kind,
        "switches": [{"name": switch.name,
                      "mode": switch.settings.values["mode"],
                      "ports": switch.ports, "tier": tiers[switch.name],
                      "settings": switch.settings.values,
                      "classes": [each.values
                                  for each in switch.classes.settings]}
                     for switch in network.switches],
        "cables": list(map(of_cable, network.cables.values()))}


def of_events(experiment: Experiment) -> list[dict[str, Any]]:
    cables = experiment.network.cables
    return [{"at_ns": event.at_ns,
             "port": cables[event.cable].host if event.cable else None,
             "set": {key: event.values[key] for key in event.words},
             "switch": event.switch, "link": event.cable,
             **({} if event.traffic_class is None else
                {"class": event.traffic_class})}
            for event in experiment.events]
