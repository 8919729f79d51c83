# SPDX-License-Identifier: GPL-2.0
"""A new Debian in a folder: work in it by chroot, or boot it under QEMU.

Making one takes root, and packages from this machine's mirror.
"""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Self

AS_ROOT = ["sudo"] * bool(os.geteuid())
PATH = "PATH=/usr/sbin:/usr/bin:/sbin:/bin"
USER_PATH = "PATH=/usr/local/bin:/usr/bin:/bin"
# The mounts end with the command. /sys stays out: it is this machine's kernel.
ENTER = """
    mount --bind "$0" "$0"
    mount -t proc proc "$0/proc"
    mount -t tmpfs shm "$0/dev/shm"
    exec chroot "$0" env -i "$@"
"""
UNIT = """
[Unit]
After=multi-user.target
SuccessAction=poweroff-force
FailureAction=poweroff-force
[Service]
Type=oneshot
ExecStart=bash -ec 'exec >/dev/ttyS1 2>&1; . /trial.sh; echo done; stty drain \
    -F /dev/ttyS1 -echo'
"""


def as_root(*command: str | Path, script: str = "") -> str:
    done = subprocess.run([*AS_ROOT, "env", PATH, *command], text=True,
                          input=script, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, timeout=7200)
    assert done.returncode == 0, done.stdout[-6000:]
    return done.stdout


def mirror(label: str) -> str:
    found = subprocess.check_output(
        ["apt-get", "indextargets", "--format", "$(REPO_URI)",
         f"Label: {label}"], text=True).split()
    assert found, f"no apt source is labelled {label}; run apt-get update"
    return found[0]


@dataclass
class System:
    root: Path

    @classmethod
    def bootstrap(cls, root: Path, suite: str) -> Self:
        """The least that Debian can be, with this machine's way to apt, and
        a `user` who may use sudo and says yes to whatever apt asks."""
        main, security = mirror("Debian"), mirror("Debian-Security")
        as_root("unshare", "--mount", "debootstrap", "--variant=minbase",
                suite, root, main)
        system = cls(root)
        system.write("etc/apt/sources.list", f"deb {main} {suite} main\n"
                     f"deb {security} {suite}-security main\n")
        system.write("etc/apt/apt.conf.d/machine", as_root(
            "apt-config", "dump", "Acquire::http", "Acquire::Check-Date",
            "Acquire::Check-Valid-Until"))
        system.write("etc/hosts", Path("/etc/hosts").read_text())
        system.write("etc/dpkg/dpkg.cfg.d/quick", "force-unsafe-io\n")
        system.write("etc/apt/apt.conf.d/yes", "APT::Get::Assume-Yes true;\n")
        system.run("""
            apt-get -qq update
            apt-get -qq install sudo
            rm -r /var/lib/apt/lists/*
            useradd --create-home user
            echo 'user ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/user""")
        return system

    def copy(self, name: str) -> "System":
        """Another such system, beside this one."""
        as_root("cp", "-a", self.root, self.root.with_name(name))
        return System(self.root.with_name(name))

    def write(self, name: str, text: str) -> None:
        as_root("tee", self.root / name, script=text)

    def run(self, script: str, user: str = "root") -> str:
        """In the user's home. It stops at the first command that fails."""
        return as_root(
            "unshare", "--mount", "--pid", "--uts", "--kill-child", "sh",
            "-ec", ENTER, self.root, PATH, "DEBIAN_FRONTEND=noninteractive",
            "LANG=C.UTF-8", "runuser", "-u", user, "--",
            "env", PATH if user == "root" else USER_PATH,
            "bash", "-e", "-o", "pipefail", "-c", f"cd\n{script}")

    def boot(self, script: str) -> str:
        """Run a script under its own kernel and systemd, with no NIC."""
        self.write("trial.sh", script)
        self.write("etc/systemd/system/trial.service", UNIT)
        disk, log, out = (self.root.with_name(name)
                          for name in ("disk", "console", "output"))
        as_root("mkfs.ext4", "-qF", "-d", self.root, disk, "8G")
        as_root("timeout", "1800", "qemu-system-x86_64", "-nodefaults",
                "-display", "none", "-nic", "none", "-no-reboot", "-m", "1024",
                "-kernel", self.root / "vmlinuz",
                "-initrd", self.root / "initrd.img",
                "-append", "root=/dev/vda rw console=ttyS0 panic=-1 "
                "systemd.wants=trial.service",
                "-drive", f"file={disk},format=raw,if=virtio,cache=unsafe",
                "-serial", f"file:{log}", "-serial", f"file:{out}")
        as_root("rm", disk)
        said = out.read_text(errors="replace")
        assert said.endswith("done\n"), (
            log.read_text(errors="replace")[-3000:] + said)
        return said
