# SPDX-License-Identifier: GPL-2.0
"""The user's own kernel modules, built for the kernel of either engine."""

from collections.abc import Callable
from pathlib import Path

from lbclab import progress
from lbclab.engines import cache, kbuild
from lbclab.errors import BadInput
from lbclab.readers.declared import Module


def build(module: Module, store: Path,
          make: Callable[[Path], str]) -> list[Path]:
    """make(folder) builds what is there. Returns the .ko files, in order."""
    def as_the_user_sees_it(text: str, scratch: Path) -> str:
        return text.replace(f"{scratch}/", f"{module.folder}/")

    def compile_in(made: Path, scratch: Path) -> None:
        progress.say(f"Building {module.name} for the guest")
        cache.lay_out(module.files, scratch)
        try:
            if warnings := make(scratch):
                progress.say(as_the_user_sees_it(warnings, scratch))
        except kbuild.Failed as error:
            raise BadInput(f"{module.place}: {module.name} does not build:\n"
                           + as_the_user_sees_it(str(error), scratch)
                           ) from None
        order = (scratch / "modules.order").read_text().splitlines()
        if not order:
            raise BadInput(f"{module.place}: {module.name} builds no module; "
                           "its Kbuild needs a line obj-m := NAME.o")
        made.mkdir()
        for number, line in enumerate(order):
            built = (scratch / line).with_suffix(".ko")
            built.rename(made / f"{number:03}-{built.name}")

    return sorted(cache.kept(store / cache.digest_files(module.files),
                             compile_in).iterdir())


def name_of(built: Path) -> str:
    return built.stem.partition("-")[2]
