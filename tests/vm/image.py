# SPDX-License-Identifier: GPL-2.0
"""What a guest boots: a kernel, its modules with lbc, and an initramfs."""

import fcntl
import lzma
import os
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
BOOT_MODULES = ["virtio_pci", "virtio_console", "9pnet_virtio", "9p",
                "overlay"]


def output(*command: object) -> str:
    """Run a command, which may be in sbin, and return what it printed."""
    env = dict(os.environ, PATH=os.environ["PATH"] + ":/usr/sbin:/sbin")
    return subprocess.run([str(word) for word in command], env=env, text=True,
                          check=True, stdout=subprocess.PIPE).stdout.strip()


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

    def boot_modules(self) -> list[Path]:
        """The modules that mount the host's files, in the order to load."""
        lines = output("modprobe", "-d", self.folder, "-S", self.release,
                       "-C", "/dev/null", "--show-depends", "-a",
                       *BOOT_MODULES).splitlines()
        return list(dict.fromkeys(Path(line.split()[1]) for line in lines
                                  if line.startswith("insmod")))

    def initramfs(self, scratch: Path) -> Path:
        root = scratch / "initramfs"
        (root / "bin").mkdir(parents=True)
        (root / "modules").mkdir()
        shutil.copy("/bin/busybox", root / "bin")
        shutil.copy(HERE / "init", root)
        for i, module in enumerate(self.boot_modules()):
            data = module.read_bytes()
            if module.suffix == ".xz":
                data = lzma.decompress(data)
            (root / f"modules/{i:02}.ko").write_bytes(data)

        config = {"LBC_TOP": TOP, "LBC_RELEASE": self.release,
                  "LBC_MODULES": self.modules}
        (root / "config").write_text("".join(
            f"{name}={shlex.quote(str(value))}\n"
            for name, value in config.items()))

        archive = scratch / "initramfs.cpio"
        names = "\n".join(str(path.relative_to(root))
                          for path in sorted(root.rglob("*")))
        subprocess.run(["cpio", "--quiet", "-o", "-H", "newc", "-R", "0:0",
                        "-O", str(archive)], cwd=root, input=names, text=True,
                       check=True)
        return archive
