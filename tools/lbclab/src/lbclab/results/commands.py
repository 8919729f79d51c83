# SPDX-License-Identifier: GPL-2.0
"""What became of the commands, and what they left."""

import signal
from pathlib import Path
from typing import Any

from lbclab.engines.share import Files
from lbclab.model.experiment import Experiment


class Commands:
    def __init__(self, experiment: Experiment, files: Files,
                 end: dict[str, Any]) -> None:
        self.experiment, self.files = experiment, files
        self.ends: list[dict[str, Any]] = end.get("commands", [])

    def started(self) -> list[dict[str, Any]]:
        """For run.json."""
        return [{"name": command.name, "host": command.host,
                 "background": command.background, "status": end["status"]}
                for command, end in zip(self.experiment.traffic.commands,
                                        self.ends)]

    def unfinished(self) -> list[str]:
        return [f"command '{command['name']}'" for command in self.started()
                if command["status"] is None and not command["background"]]

    def killed(self) -> list[str]:
        return [f"command '{command['name']}'" for command in self.started()
                if command["status"] == 128 + signal.SIGKILL]

    def failure(self) -> str:
        index, command = next(pair for pair in enumerate(self.started())
                              if pair[1]["status"])
        status = command["status"]
        killer = (f" ({signal.strsignal(status - 128)})"
                  if 128 < status < 128 + signal.NSIG else "")
        printed = self.files.read(f"output{index}")[-1000:]
        lines = printed.decode(errors="replace").splitlines()[-10:]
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
        for index, command in enumerate(self.experiment.traffic.commands):
            with (folder / "commands" / f"{command.name}.out").open(
                    "wb") as copy:
                copy.writelines(self.files.pieces(f"output{index}"))
