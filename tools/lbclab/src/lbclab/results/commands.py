# SPDX-License-Identifier: GPL-2.0
"""What became of the commands, and what they left."""

import json
import os
import signal
from pathlib import Path
from typing import Any

from lbclab.engines.engine import Measured
from lbclab.model.experiment import QUIET_NS, Experiment
from lbclab.units import brief_time

# The folder of a run that has what the commands left in $LBC_OUT.
FOLDER = "files"
MOST_PATH_BYTES = 1000

ILLEGAL = ("The guest's CPU is x86-64-v3: it has AVX2, but not AVX-512. Build "
           "the program with -march=x86-64-v3 or less.")


def stays_inside(name: str) -> bool:
    """The guest's word is not taken for it."""
    return (len(os.fsencode(name)) <= MOST_PATH_BYTES and name.isprintable()
            and all(part not in ("", ".", "..") for part in name.split("/")))


class Commands:
    def __init__(self, experiment: Experiment, measured: Measured,
                 end: dict[str, Any]) -> None:
        self.experiment, self.files = experiment, measured.files
        self.inputs = measured.inputs
        self.ends: list[dict[str, Any]] = end.get("commands", [])
        left = self.names("files")
        self.kept = {name: f"file{number}" for number, name in enumerate(left)
                     if stays_inside(name)}
        self.lost = self.names("no-files") + [name for name in left
                                              if name not in self.kept]

    def names(self, listing: str) -> list[str]:
        return list(map(os.fsdecode,
                        self.files.read(listing).split(b"\0")[:-1]))

    def record(self) -> dict[str, Any]:
        """Their part of run.json."""
        if not self.experiment.traffic.commands:
            return {"commands": []}
        return {"commands": self.started(), "files": sorted(self.kept),
                "date": self.experiment.guest.date,
                "inputs": dict(sorted(self.inputs.items()))}

    def warnings(self) -> list[str]:
        found = []
        if self.lost:
            found.append(
                f"Of what is in $LBC_OUT, {min(self.lost)!r:.80}"
                + f" and {len(self.lost) - 1} more" * (len(self.lost) > 1)
                + " did not come back. Only plain files with printable names "
                "do; pack the others with tar.")
        if frames := sum(json.loads(line)["frames_out"] for line
                         in self.files.read("stats-start").splitlines()):
            found.append(
                f"The setup commands sent {frames:,} frames, which count in "
                "the latency's percentiles and the queues' peaks. Send them "
                "from an ordinary command, or ignore those figures.")
        if any(b"Illegal instruction" in self.last_words(index)
               for index in range(len(self.ends))):
            found.append("A command printed 'Illegal instruction'. " + ILLEGAL)
        return found

    def last_words(self, index: int) -> bytes:
        return self.files.read(f"output{index}")[-1000:]

    def started(self) -> list[dict[str, Any]]:
        return [{"name": command.name, "host": command.host,
                 "background": command.background, "status": end["status"],
                 "setup": command.setup, "start_ns": end["start_ns"],
                 "end_ns": end["end_ns"]}
                for command, end in zip(self.experiment.traffic.commands,
                                        self.ends)]

    def unfinished(self) -> list[str]:
        return [f"command '{command['name']}'" for command in self.started()
                if command["status"] is None and not command["background"]]

    def killed(self) -> list[str]:
        return [f"command '{command['name']}'" for command in self.started()
                if command["status"] == 128 + signal.SIGKILL]

    def failure(self) -> str:
        failed = [pair for pair in enumerate(self.started())
                  if pair[1]["status"]]
        if not failed:
            return (f"the setup {self.unfinished()[0]} had not ended after "
                    f"{brief_time(QUIET_NS)} of virtual time; end its line "
                    "with '&' to leave a server running")
        index, command = failed[0]
        status = command["status"]
        killer = (f" ({signal.strsignal(status - 128)})"
                  if 128 < status < 128 + signal.NSIG else "")
        printed = self.last_words(index)
        lines = printed.decode(errors="replace").splitlines()[-10:]
        if status == 128 + signal.SIGILL or b"Illegal instruction" in printed:
            lines.append(ILLEGAL)
        return "\n    ".join([
            f"command '{command['name']}' on h{command['host']} failed with "
            f"exit status {status}{killer}", *lines])

    def spin(self) -> str:
        who = [f"command '{command['name']}'" for command, end
               in zip(self.started(), self.ends) if end["spins"]]
        return (f"{[*who, 'a command'][0]} spins: it ran "
                f"{self.experiment.guest.spin_limit // 10**6:,} million "
                "instructions without sleeping; have it block, or raise "
                "'spin_limit'")

    def write(self, folder: Path) -> None:
        (folder / "commands").mkdir()
        commands = self.experiment.traffic.commands
        copies = {f"commands/{command.name}.out": f"output{index}"
                  for index, command in enumerate(commands)}
        copies |= {f"{FOLDER}/{name}": piece
                   for name, piece in self.kept.items()}
        for name, piece in copies.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("wb") as copy:
                copy.writelines(self.files.pieces(piece))
