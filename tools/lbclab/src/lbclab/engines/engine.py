# SPDX-License-Identifier: GPL-2.0
"""What every engine does, and what it hands back."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from lbclab.engines.share import Share
from lbclab.engines.spool import Files
from lbclab.model.experiment import Experiment


class Progress(NamedTuple):
    # None until the experiment starts.
    now_ns: int | None
    delivered: int


# It is called often while a guest runs, and may give a reason to end that.
Watch = Callable[[Progress], str | None]


@dataclass(frozen=True)
class Debugging:
    """Show the guest's console as it runs; run it under gdb."""

    console: bool = False
    gdb: bool = False


@dataclass(frozen=True)
class Cost:
    """Of a boot: time on the wall and of the guest's CPU, and memory."""

    seconds: dict[str, float]
    peak_bytes: int


@dataclass(frozen=True)
class Measured:
    """What one boot gave."""

    # Why the guest stopped before it had handed everything over, if it did.
    error: str | None
    # The error is the engine's own, so another engine may do better.
    unfit: bool
    now_ns: int
    share: Share
    files: Files
    console: str
    cost: Cost
    # The files of this machine that it asked for, with inputs.mark() of each.
    inputs: dict[str, str] = field(default_factory=dict)


class Engine(Protocol):
    """It is made for one experiment, and has then built all that it needs."""

    name: str
    experiment: Experiment

    @property
    def versions(self) -> dict[str, str]:
        """For run.json."""

    @property
    def digest(self) -> str:
        """Of whatever in the engine decides a result."""

    def dilations(self) -> list[int]:
        """To be tried in turn, until one gives a result without distortion."""

    def run(self, dilation: int, watch: Watch,
            debugging: Debugging) -> AbstractContextManager[Measured]:
        """Boot a guest, and run the experiment in it."""
