# SPDX-License-Identifier: GPL-2.0
"""The native engine."""

import shlex
from collections.abc import Iterator
from contextlib import closing, contextmanager

from lbclab import progress
from lbclab.engines import boot, cache, handover, modules, plan
from lbclab.engines.engine import Debugging, Measured, Watch
from lbclab.engines.native.kernel import kernel
from lbclab.engines.share import Share
from lbclab.home import scratch_folder
from lbclab.model.experiment import Experiment

COMMAND_LINE = [
    "initrd=initramfs", "time-travel=inf-cpu", "uml_dir=.", "umid=guest",
    # 2030-01-01, as in the emulator.
    f"time-travel-start={1893456000 * 10**9}",
    "stderr=1", "console=stderr", "initcall_blacklist=unregister_stderr",
    "con=null", "oops=panic",
    "lbc.ports=0", "LBCLAB_NATIVE=1", *plan.COMMAND_LINE,
]

# Of the guest's CPU time without a sign of life. Its clock would be still.
PATIENCE_SECONDS = 10

# UML handles its own page faults.
GDB = ["handle SIGSEGV pass nostop noprint", "break panic"]


class Native:
    name = "native"

    def __init__(self, experiment: Experiment) -> None:
        self.experiment, guest = experiment, experiment.guest
        self.kernel = kernel(guest.kernel, guest.hz)
        self.modules = [
            built for module in guest.modules for built in modules.build(
                module, self.kernel.folder / "modules",
                self.kernel.build_modules)]

    @property
    def versions(self) -> dict[str, str]:
        return {"kernel": self.kernel.release,
                "kernel_source": self.kernel.source.name,
                "kernel_digest": self.kernel.source_digest, "qemu": "none"}

    @property
    def digest(self) -> str:
        return cache.digest([self.kernel.digest, self.kernel.flags,
                             plan.programs_digest()])

    def dilations(self) -> list[int]:
        return [0]

    @contextmanager
    def run(self, dilation: int, watch: Watch,
            debugging: Debugging) -> Iterator[Measured]:
        with (scratch_folder() as scratch,
              closing(Share(self.experiment)) as share):
            archive = plan.Plan(self.experiment, scratch / "root")
            for module in self.modules:
                archive.add_module(modules.name_of(module),
                                   module.read_bytes())
            archive.write(scratch / "initramfs")

            command = [str(self.kernel.program), *COMMAND_LINE,
                       f"lbclab_share={share.descriptor}",
                       f"lbclab_memory={self.experiment.guest.memory}"]
            guest = boot.Guest(scratch, share, watch, debugging)
            if debugging.gdb:
                arguments = shlex.join(command[1:])
                with guest.gdb(command[0], [
                        *GDB,
                        f"set args {arguments} </dev/null >console 2>&1"]):
                    progress.say("Set your breakpoints, and type 'run'.")
            else:
                guest.run(command, PATIENCE_SECONDS, native=True)
            yield handover.read(guest)
