# SPDX-License-Identifier: GPL-2.0
"""What an experiment's file declares. Each value has been checked by itself.

The tables keep their places, so that later stages can refuse them there.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from lbclab.readers.demand import Source
from lbclab.readers.document import Document
from lbclab.readers.table import Table


@dataclass(frozen=True)
class Settings:
    """Those given, as lbcctl takes them, and all that are then in effect."""

    words: dict[str, str]
    values: dict[str, Any]


class Classes(NamedTuple):
    """A switch's traffic classes. One that makes no use of them has none."""

    settings: tuple[Settings, ...] = ()
    # The number of the class that carries each code point.
    of_dscp: tuple[int, ...] = ()


@dataclass(frozen=True)
class Switch:
    name: str
    settings: Settings
    classes: Classes

    @property
    def ports(self) -> int:
        return int(self.settings.values["ports"])

    @property
    def rate(self) -> int:
        return int(self.settings.values["rate"])

    @property
    def cell(self) -> int:
        return int(self.settings.values["cell"])


@dataclass(frozen=True)
class Port:
    """A switch's end of a cable. Its settings are the cable's."""

    switch: Switch
    number: int
    settings: Settings

    @property
    def rate(self) -> int:
        return int(self.settings.values["rate"])

    @property
    def delay_ns(self) -> int:
        return int(self.settings.values["delay"])


@dataclass(frozen=True)
class Cable:
    """A host's has one end at a switch, and a trunk two."""

    name: str
    host: int | None
    ends: tuple[Port, ...]


@dataclass(frozen=True)
class Module:
    """A kernel module's sources, with a Kbuild, and where the user has them.
    """

    name: str
    place: str
    folder: Path
    files: dict[str, bytes]


@dataclass(frozen=True)
class Guest:
    """The machine on which all the hosts run."""

    # Those that may run it, the better one first.
    engines: tuple[str, ...]
    kernel: Path | None
    hz: int
    modules: list[Module]
    dilation: int | None
    memory: int
    spin_limit: int
    # By their places in the commands' folder.
    files: dict[Path, Path]
    # The folders of which each host has its own.
    private: list[Path]
    # When it boots, in UTC, as 2030-01-01T00:00:00.
    date: str


class Step(NamedTuple):
    """A request to the module, for a port, a class or the whole switch."""

    switch: str
    port: int | None
    words: dict[str, str]
    traffic_class: int | None = None


@dataclass(frozen=True)
class Event:
    at_ns: int
    # The name of what changes, which is one or the other.
    switch: str | None
    cable: str | None
    words: dict[str, str]
    values: dict[str, Any]
    steps: list[Step]
    # If it is one of the switch's classes that changes.
    traffic_class: int | None = None


@dataclass(frozen=True)
class Command:
    name: str
    host: int
    run: str
    start_ns: int
    background: bool
    setup: bool
    # What its sockets start with. An empty name is the host's default.
    congestion: str
    dscp: int


class Captures(NamedTuple):
    cables: tuple[str, ...]
    snaplen: int


@dataclass(frozen=True)
class Record:
    table: Table
    interval_ns: int | None
    # None leaves it to the number of flows.
    tcp: bool | None
    captures: Captures


@dataclass(frozen=True)
class Declared:
    document: Document
    duration_ns: int | None
    warmup_ns: int
    seed: int
    guest: Guest
    mtu: int
    sysctls: dict[str, str]
    # That of [topology]; or "file" or "links".
    kind: str
    switches: list[Switch]
    cables: list[Cable]
    sources: list[Source]
    events: list[Event]
    commands: list[Command]
    record: Record
