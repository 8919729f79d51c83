# SPDX-License-Identifier: GPL-2.0
"""What a guest boots: a kernel, its modules with lbc, and an initramfs."""

import fcntl
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
sys.path.insert(0, str(TOP / "tools/lbclab/src"))

from lbclab.engines import vm  # noqa: E402
from lbclab.home import output  # noqa: E402

__all__ = ["HERE", "TOP", "Image", "cached", "output", "vm"]

BOOT_MODULES = ["virtio_pci", "virtio_console", "9pnet_virtio", "9p",
                "overlay"]


def cached(name: str) -> Path:
    """The folder of a kernel, or of anything else that kernel.sh keeps."""
    return Path(output(HERE / "kernel.sh", name))


@dataclass
class Image:
    folder: Path
    release: str
    modules: Path

    @classmethod
    def build(cls, kernel: str) -> "Image":
        """Build lbc.ko, and a module tree in which modprobe finds it."""
        folder = cached(kernel)
        stock = next((folder / "lib/modules").iterdir())
        module = output(HERE / "module.sh", kernel)
        root = TOP / "build/guest" / folder.name / stock.name
        tree = root / "lib/modules" / stock.name
        (tree / "updates").mkdir(parents=True, exist_ok=True)

        with open(root / ".lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (tree / "modules.dep").exists():
                links = [Path(module), stock / "modules.order",
                         *stock.glob("kernel"), *stock.glob("build"),
                         stock / "modules.builtin",
                         stock / "modules.builtin.modinfo"]
                for target in links:
                    place = "updates" if target.suffix == ".ko" else ""
                    (tree / place / target.name).unlink(missing_ok=True)
                    (tree / place / target.name).symlink_to(target)
                output("depmod", "-b", root, stock.name)
        return cls(folder, stock.name, tree)

    def initramfs(self, scratch: Path) -> Path:
        root = scratch / "initramfs"
        (root / "bin").mkdir(parents=True)
        (root / "modules").mkdir()
        shutil.copy("/bin/busybox", root / "bin")
        shutil.copy(HERE / "init", root)
        for i, data in enumerate(vm.stock_modules(self.folder, BOOT_MODULES)):
            (root / f"modules/{i:02}.ko").write_bytes(data)

        config = {"LBC_TOP": TOP, "LBC_RELEASE": self.release,
                  "LBC_MODULES": self.modules}
        (root / "config").write_text("".join(
            f"{name}={shlex.quote(str(value))}\n"
            for name, value in config.items()))

        archive = scratch / "initramfs.cpio"
        vm.pack_initramfs(root, archive)
        return archive
