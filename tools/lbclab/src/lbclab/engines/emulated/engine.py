# SPDX-License-Identifier: GPL-2.0
"""The emulated engine."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from lbclab.engines import boot, cache, handover, modules, vm
from lbclab.engines.emulated import commands, dilation, machine, parts
from lbclab.engines.emulated.hostfiles import HostFiles
from lbclab.engines.engine import Debugging, Measured, Watch
from lbclab.engines.plan import Plan, programs_digest
from lbclab.engines.share import Share
from lbclab.home import output, scratch_folder
from lbclab.model.experiment import Experiment
from lbclab.readers import linux


class Emulated:
    name = "emulated"

    def __init__(self, experiment: Experiment) -> None:
        self.experiment, self.parts = experiment, parts.parts()
        self.modules = [
            built for module in experiment.guest.modules
            for built in modules.build(module, self.parts.store / "modules",
                                       self.parts.build_modules)]

    @property
    def versions(self) -> dict[str, str]:
        return {"kernel": self.parts.release, "qemu": self.parts.qemu_version}

    @property
    def digest(self) -> str:
        return cache.digest([self.parts.release, self.parts.own.name,
                             self.parts.qemu_version, programs_digest(),
                             commands.digest(self.experiment.guest)
                             if self.experiment.traffic.commands else ""])

    def dilations(self) -> list[int]:
        return dilation.factors(self.experiment)

    def stock_modules(self) -> list[str]:
        """Those of Debian's that the experiment needs."""
        traffic, sysctls = self.experiment.traffic, (
            self.experiment.network.sysctls)
        names = {f"sch_{sysctls.get(linux.QDISC_SYSCTL)}",
                 f"tcp_{sysctls.get(linux.CONGESTION_SYSCTL)}",
                 *(f"tcp_{name}" for name in traffic.congestions),
                 *["overlay"] * bool(traffic.commands)}
        for module in self.modules:
            names.update(output("modinfo", "-F", "depends", module).split(","))
        return self.parts.stock(sorted(names - set(map(modules.name_of,
                                                       self.modules))))

    def plan(self, factor: int, root: Path) -> Plan:
        experiment = self.experiment
        plan = Plan(experiment, root)
        spin_limit = experiment.guest.spin_limit * bool(
            experiment.traffic.commands)
        for name, parameters in [
                ("lbc_dilate", f"factor={factor} spin_limit={spin_limit}"),
                ("lbc", "ports=0"), ("lbc_traffic", "")]:
            plan.add_module(name, (self.parts.own / f"{name}.ko").read_bytes(),
                            parameters, own=True)
        for number, module in enumerate(
                vm.stock_modules(self.parts.kernel, self.stock_modules())):
            parts.strip_module(*[plan.add_module(str(number), module)] * 2)
        for path in self.modules:
            parts.strip_module(path, plan.add_module(modules.name_of(path),
                                                     b""))
        if experiment.traffic.commands:
            commands.add(plan, self.parts)
        return plan

    @contextmanager
    def run(self, dilation: int, watch: Watch,
            debugging: Debugging) -> Iterator[Measured]:
        with (scratch_folder() as scratch,
              closing(Share(self.experiment)) as share):
            self.plan(dilation, scratch / "root").write(scratch / "initramfs")
            guest = boot.Guest(scratch, share, watch, debugging)
            files = HostFiles(self.parts.kernel / "lib/modules"
                              / self.parts.release)
            machine.run(guest, self.experiment, files)
            yield replace(handover.read(guest), inputs=files.inputs)
