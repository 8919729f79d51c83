# SPDX-License-Identifier: GPL-2.0
"""Which engine runs an experiment."""

import platform
from collections.abc import Callable

from lbclab import progress
from lbclab.engines.emulated.engine import Emulated
from lbclab.engines.engine import Engine
from lbclab.engines.native.engine import Native
from lbclab.errors import BadInput, LabError
from lbclab.model.experiment import Experiment

ENGINES: dict[str, Callable[[Experiment], Engine]] = {"native": Native,
                                                      "emulated": Emulated}

# Why an engine could not be built. A sweep does not try again at each point.
unbuilt: dict[str, str] = {}


class Choice:
    """The best engine that can be had, and why any better one cannot."""

    def __init__(self, experiment: Experiment) -> None:
        if platform.machine() != "x86_64":
            raise LabError("an experiment needs an x86-64 machine")
        self.experiment, self.warnings = experiment, list[str]()
        name, *self.others = experiment.guest.engines
        try:
            if self.others and name in unbuilt:
                raise LabError(unbuilt[name])
            self.engine = ENGINES[name](experiment)
        except BadInput:
            raise
        except LabError as error:
            if not self.others:
                raise
            if name not in unbuilt:
                progress.say(f"lbclab: {error}")
            unbuilt[name] = str(error)
            self.fall_back(name, str(error))

    def fall_back(self, unfit: str, reason: str) -> None:
        name = self.others.pop(0)
        try:
            self.engine = ENGINES[name](self.experiment)
        except LabError as error:
            raise LabError(f"{reason}\nNor can the {name} engine run it: "
                           f"{error}") from None
        self.warnings.append(
            f"The slower {name} engine ran this, as the {unfit} one cannot: "
            + reason.partition("\n")[0].rstrip(":.")
            + f". Set engine = \"{unfit}\" to see more, or \"{name}\" to "
            "choose it.")
