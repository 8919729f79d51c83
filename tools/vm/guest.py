# SPDX-License-Identifier: GPL-2.0
"""A QEMU guest that runs bash scripts for the host.

The guest has no NIC, and sees the host's files without being able to change
them. Its scripts start in /run/work, with `set -e -o pipefail`, the tools of
this checkout on their PATH, and the functions of lib.sh.
"""

import json
import os
import re
import select
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from image import Image, cached, vm

KERNELS = "6.1, 6.12, 6.12-rt, debug or debug-newest"

# A warning stops the guest at once. Only warnings and worse reach the log.
# With norandmaps, QEMU need not translate a program anew each time it starts.
# Hashed pointers are all alike early on, and so name debugfs files twice.
COMMAND_LINE = ("console=ttyS0 loglevel=5 panic=-1 oops=panic panic_on_warn=1 "
                "softlockup_panic=1 kasan.fault=panic tsc=reliable "
                "no_timer_check norandmaps no_hash_pointers kunit.enable=1 "
                "kunit.autorun=1 dummy.numdummies=0")

MARK = "lbc-guest: mark"

# What any out-of-tree driver, or any emulated machine, causes.
HARMLESS = re.compile("|".join([
    MARK,
    "loading out-of-tree module taints kernel",
    "hrtimer: interrupt took",
    "sched: DL replenish lagged",
    "sched: RT throttling activated",
    "perf: interrupt took too long",
    # A packet socket was in the midst of sending as its device went away.
    "selects TX queue 0, but real number of TX queues is 0",
]))


class GuestError(Exception):
    """The guest died, hung, or failed a script."""


def has_kvm() -> bool:
    """Some clouds have a /dev/kvm that needs a paravirtual guest kernel."""
    flags = Path("/proc/cpuinfo").read_text().split()
    return (os.access("/dev/kvm", os.R_OK | os.W_OK)
            and ("vmx" in flags or "svm" in flags))


@dataclass
class Result:
    status: int
    out: str
    err: str


@dataclass(frozen=True)
class Machine:
    """kernel:   a name that kernel.sh knows
    counted:  one CPU, on which an instruction always takes 1 ns
    packages: lay the guest-only packages of kernel.sh over the host's files
    one_cpu:  without KVM, have one CPU. Two would take turns, and a switch's
              clock would slip while its CPU waits.
    terminal: connect the guest's /dev/ttyS1 to this process's terminal
    """

    kernel: str
    counted: bool = False
    packages: bool = False
    terminal: bool = False
    one_cpu: bool = False

    @property
    def debug(self) -> bool:
        return self.kernel.startswith("debug")

    def cpu_options(self) -> list[str]:
        if self.counted:
            return vm.COUNTED
        if has_kvm():
            return ["-accel", "kvm", "-cpu", "host", "-smp", "2"]
        # Stock kernels patch their text, which QEMU's threads cannot follow.
        threads = "multi" if self.debug else "single"
        return ["-accel", f"tcg,thread={threads}",
                "-smp", "1" if self.one_cpu else "2"]


def share(tag: str, path: Path) -> list[str]:
    return ["-virtfs", f"local,path={path},mount_tag={tag},readonly=on,"
            "security_model=none,multidevs=remap"]


class Guest:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.image = Image.build(machine.kernel)
        self._scratch = tempfile.TemporaryDirectory(prefix="lbc-guest-")
        self._log = Path(self._scratch.name) / "kernel.log"
        self._log_seen = 0
        self._marks = 0
        self._socket, theirs = socket.socketpair()
        with theirs:
            self._qemu = subprocess.Popen(
                self._qemu_command(theirs.fileno()),
                pass_fds=[theirs.fileno()],
                stdin=None if machine.terminal else subprocess.DEVNULL)
        try:
            self.run("true")
        except BaseException:
            self.close()
            raise
        self.new_warnings()

    def _qemu_command(self, agent_fd: int) -> list[str]:
        scratch = Path(self._scratch.name)
        layer = scratch / "empty"
        layer.mkdir()
        if self.machine.packages:
            layer = cached("guest-packages")
        terminal = ["-chardev", "stdio,id=tty,signal=off",
                    "-serial", "chardev:tty"]
        return [
            *vm.qemu(self.image.folder / "vmlinuz",
                     self.image.initramfs(scratch), COMMAND_LINE),
            "-machine", "q35", "-m", "2048", *self.machine.cpu_options(),
            "-serial", f"file:{self._log}",
            *(terminal if self.machine.terminal else []),
            *share("host", Path("/")), *share("layer", layer),
            "-device", "virtio-serial-pci",
            "-chardev", f"socket,id=agent,fd={agent_fd}",
            "-device", "virtserialport,chardev=agent",
        ]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        # QEMU restores the terminal only if it ends in good order.
        with suppress(OSError, subprocess.TimeoutExpired):
            self._socket.sendall(b"busybox reboot -f\0")
            self._qemu.wait(timeout=5)
        self._qemu.terminate()
        self._qemu.wait()
        self._socket.close()
        self._scratch.cleanup()

    @property
    def alive(self) -> bool:
        return self._qemu.poll() is None

    def send_signal(self, number: int) -> None:
        self._qemu.send_signal(number)

    def _await_log(self) -> None:
        """Wait until the log has all that the kernel has said so far.

        On PREEMPT_RT a thread writes it, which may be late.
        """
        self._marks += 1
        mark = f"{MARK} {self._marks}."
        self.run(f"echo '<3>{mark}' >/dev/kmsg")
        deadline = time.monotonic() + 300
        while self.alive and mark.encode() not in self._log.read_bytes():
            if time.monotonic() > deadline:
                raise GuestError("the guest's console has stopped")
            time.sleep(0.01)

    def new_warnings(self) -> list[str]:
        """What the kernel has warned of since the last call."""
        if self.alive:
            self._await_log()
        lines = self._log.read_text(errors="replace").splitlines()
        new, self._log_seen = lines[self._log_seen:], len(lines)
        return [line for line in new if line and not HARMLESS.search(line)]

    def _clock(self) -> float:
        """Seconds, but for those in which a busy host kept QEMU waiting."""
        waits = [0]
        with suppress(OSError):
            for task in Path(f"/proc/{self._qemu.pid}/task").iterdir():
                waits.append(int((task / "schedstat").read_text().split()[1]))
        return time.monotonic() - max(waits) / 1e9

    def _receive(self, timeout: float | None) -> bytes:
        start = self._clock()
        while not select.select([self._socket], [], [], 1)[0]:
            if timeout and self._clock() - start > timeout:
                raise TimeoutError("timed out")
        return self._socket.recv(1 << 20)

    def attempt(self, script: str, timeout: float | None = 300) -> Result:
        """Run a script that may fail. A guest that hangs is stopped."""
        reply = b""
        try:
            self._socket.settimeout(timeout)
            self._socket.sendall(script.encode() + b"\0")
            while reply.count(0) < 3:
                data = self._receive(timeout)
                if not data:
                    raise ConnectionError("the guest has stopped")
                reply += data
        except OSError as error:
            self._qemu.kill()
            self._qemu.wait()
            log = "\n".join(self.new_warnings()[-200:])
            raise GuestError(f"{error}, in:\n{script}\n{log}") from None
        status, out, err, _ = reply.decode(errors="replace").split("\0")
        return Result(int(status), out, err)

    def run(self, script: str, timeout: float | None = 300) -> str:
        """Run a script that must succeed, and return its output."""
        result = self.attempt(script, timeout)
        if result.status:
            raise GuestError(f"exit status {result.status} of:\n{script}\n"
                             f"{result.out}\n{result.err}")
        return result.out

    def refused(self, script: str) -> str:
        """Run a script that must fail, and return its errors."""
        result = self.attempt(script)
        if not result.status:
            raise GuestError(f"no failure of:\n{script}\n{result.out}")
        return result.err

    def json(self, script: str, timeout: float | None = 300) -> Any:
        return json.loads(self.run(script, timeout))

    def jsons(self, script: str, timeout: float | None = 300) -> list[Any]:
        """Run a script that prints one JSON value after another."""
        text, values = self.run(script, timeout), []
        while text := text.lstrip():
            value, end = json.JSONDecoder().raw_decode(text)
            values.append(value)
            text = text[end:]
        return values
