# SPDX-License-Identifier: GPL-2.0
"""What every engine does, and what it hands back."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from lbclab.engines.share import Progress, Share
from lbclab.model.experiment import Experiment

# It is called often while a guest runs, and may raise.
Watch = Callable[[Progress], None]


class FlowResult(NamedTuple):
    start_ns: int
    end_ns: int | None
    bytes: int
    retransmits: int


@dataclass(frozen=True)
class Cost:
    """Of a boot: time on the wall and of the guest's CPU, and memory."""

    seconds: dict[str, float]
    peak_bytes: int


@dataclass(frozen=True)
class Measured:
    """What one boot gave. `share` has the files that the guest wrote."""

    end: dict[str, Any]
    flows: list[FlowResult]
    share: Share
    cost: Cost


class Engine(Protocol):
    """It is made for one experiment, and has then built all that it needs."""

    experiment: Experiment

    @property
    def versions(self) -> dict[str, str]:
        """For run.json."""

    @property
    def digest(self) -> str:
        """Of whatever in the engine decides a result."""

    def dilations(self) -> list[int]:
        """To be tried in turn, until one gives a result without distortion."""

    def run(self, dilation: int,
            watch: Watch) -> AbstractContextManager[Measured]:
        """Boot a guest, and run the experiment in it."""
