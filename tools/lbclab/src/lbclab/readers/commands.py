# SPDX-License-Identifier: GPL-2.0
"""[[command]], and the files that are copied for the commands."""

import os
import re
import subprocess
from pathlib import Path

from lbclab.readers.declared import Command
from lbclab.readers.hosts import Hosts
from lbclab.readers.linux import Linux
from lbclab.readers.table import Table

KEYS = ["name", "host", "run", "start", "background", "setup", "congestion",
        "dscp"]

MOST_COMMANDS = 1000
MOST_COMMAND_BYTES = 100_000
MOST_COPIED_BYTES = 256 << 20
MOST_COPIED_FILES = 10_000
# Of a script or a list of hosts, in which to look for their names.
MOST_SCRIPT_BYTES = 64 << 10

# The lab's own programs, which come before this machine's.
OWN_FOLDER = "/run/lbc/bin"
OWN_PROGRAMS = ["lbcctl", "ssh"]


def search_path() -> str:
    """The PATH of commands: the user's, with root's programs."""
    folders = [*os.environ.get("PATH", "").split(":"), "/usr/bin", "/bin",
               "/usr/local/sbin", "/usr/sbin", "/sbin"]
    return ":".join([OWN_FOLDER, *dict.fromkeys(
        folder for folder in folders
        if folder.startswith("/") and os.path.isdir(folder))])


class Commands:
    def __init__(self, top: Table, memory: int, hosts: Hosts,
                 linux: Linux) -> None:
        self.hosts, self.linux = hosts, linux
        # A setup command may make a program that this machine lacks.
        self.has_setup = any(table.flag("setup")
                             for table in top.tables("command", KEYS))
        self.folder = top.document.path.parent
        self.room = min(MOST_COPIED_BYTES, memory // 8)
        self.files: dict[Path, Path] = {}
        self.commands: list[Command] = []
        for name in top.names("files", '["www"]'):
            self.add_file(top, "files", name)

    def notice_hosts(self, content: bytes) -> None:
        if len(content) <= MOST_SCRIPT_BYTES and b"\0" not in content:
            self.hosts.notice(content.decode(errors="replace"))

    def add_file(self, table: Table, key: str, name: str) -> None:
        """One from outside the experiment's folder keeps only its name."""
        place = Path(os.path.normpath(name))
        if place.is_absolute() or ".." in place.parts:
            place = Path(Path(os.path.abspath(self.folder / name)).name)
        waiting = [(place, self.folder / name)]
        while waiting:
            place, source = waiting.pop()
            try:
                if source.is_dir():
                    waiting += [(place / inner.name, inner)
                                for inner in source.iterdir()]
                elif source.is_file() or not source.exists():
                    with source.open("rb") as file:
                        self.notice_hosts(file.read(MOST_SCRIPT_BYTES + 1))
                        self.room -= source.stat().st_size * (
                            place not in self.files)
                else:
                    table.refuse(key, f"{source} is no file or folder")
            except OSError as error:
                table.refuse(key, f"cannot read {source}: {error.strerror}")
            if self.files.setdefault(place, source) != source:
                table.refuse(key, f"two files would both be {place}")
            if len(self.files) > MOST_COPIED_FILES or self.room < 0:
                table.refuse(key, f"the limit is {MOST_COPIED_FILES:,} files "
                             f"and {MOST_COPIED_BYTES >> 20} MB, or an eighth "
                             "of 'memory'; commands can read larger ones by "
                             "their absolute paths")

    def check_program(self, table: Table, run: str) -> None:
        """Its first word, if that is a plain one. bash finds the others."""
        plain = re.match(r"([\w./+-]+)(?:$|\s+(?![\s(]))", run)
        word = plain[1] if plain else ""
        if "/" in word and not word.startswith("/"):
            if not word.startswith("..") and (self.folder / word).is_file():
                self.add_file(table, "run", word)
        elif word in ("", *OWN_PROGRAMS) or self.has_setup:
            return
        elif subprocess.run(
                ["/bin/bash", "-c", 'type -- "$0"', word], capture_output=True,
                env={"PATH": search_path()}).returncode:
            table.refuse("run", f"this machine has no program '{word}'")

    def add(self, table: Table, hosts: list[int], start_ns: int) -> None:
        name = table.text("name", "a name for its output",
                          f"command{len(self.commands) + 1}")
        if (not 0 < len(os.fsencode(name)) <= 200 or "/" in name
                or not name.isprintable()):
            table.must("name", "a file's name of up to 200 bytes, with no '/'")
        run = table.text("run", "a command line for the shell").strip()
        if not 0 < len(os.fsencode(run)) <= MOST_COMMAND_BYTES:
            table.must("run", f"a command line of 1 to {MOST_COMMAND_BYTES:,} "
                       "bytes")
        self.check_program(table, run)
        self.hosts.notice(run)
        setup, background = table.flag("setup"), table.flag("background")
        if setup and (background or start_ns):
            table.refuse("background" if background else "start",
                         "cannot go with 'setup', which ends before time 0")
        congestion = self.linux.congestion(table)
        dscp = table.whole("dscp", 0, 63, 0)

        for host in hosts:
            full = name if len(hosts) == 1 else f"{name}.h{host}"
            if any(full == other.name for other in self.commands):
                table.refuse("name", f"another command is named '{full}'")
            self.commands.append(Command(full, host, run, start_ns,
                                         background, setup, congestion, dscp))
        if len(self.commands) > MOST_COMMANDS:
            table.refuse(None, f"the limit is {MOST_COMMANDS:,} commands")
