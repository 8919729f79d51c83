# SPDX-License-Identifier: GPL-2.0
"""The emulated engine."""

import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from lbclab.engines import handover
from lbclab.engines.emulated import dilation, machine, parts
from lbclab.engines.engine import Measured, Watch
from lbclab.engines.plan import Plan
from lbclab.engines.share import Share
from lbclab.model.experiment import Experiment


class Emulated:
    def __init__(self, experiment: Experiment) -> None:
        self.experiment, self.parts = experiment, parts.parts()

    @property
    def versions(self) -> dict[str, str]:
        return {"kernel": self.parts.release, "qemu": self.parts.qemu_version}

    @property
    def digest(self) -> str:
        return self.parts.digest

    def dilations(self) -> list[int]:
        return dilation.factors(self.experiment)

    @contextmanager
    def run(self, dilation: int, watch: Watch) -> Iterator[Measured]:
        with (tempfile.TemporaryDirectory(prefix="lbclab-") as name,
              closing(Share()) as share):
            scratch = Path(name)
            Plan(self.experiment, scratch / "root").write(
                dilation, scratch / "initramfs")
            cost = machine.boot(scratch, self.experiment.guest.memory, share,
                                watch)
            yield handover.read(share, scratch / "console", cost)
