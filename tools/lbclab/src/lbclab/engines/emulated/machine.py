# SPDX-License-Identifier: GPL-2.0
"""One boot of the guest, in an emulator that does the same each time."""

import socket
import struct
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from lbclab.engines import plan, vm
from lbclab.engines.boot import Guest
from lbclab.engines.emulated import parts
from lbclab.engines.emulated.hostfiles import HostFiles
from lbclab.engines.share import SIZE, constant
from lbclab.errors import LabError
from lbclab.model.experiment import Experiment

BELL_PORT, BELL_BYTES, SHARE_SLOT = map(constant, [
    "LAB_BELL_PORT", "LAB_BELL_BYTES", "LAB_SHARE_SLOT"])

# Of the emulator's CPU time without a sign of life. Booting takes 4 s of it.
PATIENCE_SECONDS = 60

# x86-64-v3, and what cryptography uses. The emulator's "max" would add ways to
# copy memory and to guard it that are slow to emulate.
CPU = ",+".join([
    "qemu64", "ssse3", "sse4.1", "sse4.2", "popcnt", "avx", "avx2", "bmi1",
    "bmi2", "f16c", "fma", "abm", "movbe", "xsave", "xsaveopt", "aes",
    "pclmulqdq", "adx", "rdtscp"])

COMMAND_LINE = " ".join([
    # Only a crash is logged, and it ends the guest.
    "console=ttyS0 loglevel=3 panic=-1 oops=panic reboot=triple",
    # Nothing is calibrated, and the APIC's timer is left to lbc_dilate.
    "tsc=reliable tsc_early_khz=1000000 no_timer_check nolapic_timer",
    # Watchdogs would compare instructions with virtual time.
    "nowatchdog rcupdate.rcu_cpu_stall_suppress=1",
    # Opening a packet socket, say, would wait for ticks of virtual time.
    "rcupdate.rcu_expedited=1",
    # The emulator need not translate a program anew each time it starts.
    "nokaslr norandmaps",
    # Defences and accounts that only slow the emulator down.
    "mitigations=off init_on_alloc=0 hardened_usercopy=off lsm= audit=0",
    "randomize_kstack_offset=off cgroup_disable=memory psi=0",
    "cryptomgr.notests=1 rodata=off initcall_blacklist=jent_mod_init,"
    "load_system_certificate_list,init_acpi_pm_clocksource,i8042_init",
    *plan.COMMAND_LINE,
])


def command(guest: Guest, experiment: Experiment,
            bell: socket.socket) -> list[str]:
    share, memory = guest.share, experiment.guest.memory
    line = COMMAND_LINE + " loglevel=7" * guest.debugging.console
    return [
        *vm.qemu(parts.parts().vmlinux, Path("initramfs"), line),
        *vm.COUNTED, "-machine", "pc,hpet=off", "-m", f"{memory >> 20}M",
        "-cpu", CPU if experiment.traffic.commands else "qemu64",
        "-rtc", f"base={experiment.guest.date},clock=vm", "-seed", "1",
        "-smbios", "type=1,product=lbclab", "-serial", "chardev:console",
        "-chardev", "file,id=console,path=console,append=on",
        "-object", "memory-backend-file,id=share,share=on,"
        f"size={SIZE},mem-path=/proc/self/fd/{share.descriptor}",
        "-device", f"ivshmem-plain,memdev=share,addr={SHARE_SLOT}",
        "-chardev", f"socket,id=bell,fd={bell.fileno()}",
        "-device", f"isa-debugcon,chardev=bell,iobase={BELL_PORT}",
    ]


def make_bell() -> tuple[socket.socket, socket.socket]:
    """Our end and the guest's, which must not take a whole ring at once."""
    ours, theirs = socket.socketpair()
    theirs.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1)
    try:
        for _ in range(BELL_BYTES):
            theirs.send(b"\0", socket.MSG_DONTWAIT)
    except BlockingIOError:
        ours.recv(BELL_BYTES)
        return ours, theirs
    raise LabError("this machine's sockets hold too much to stop the guest")


def debugged(guest: Guest) -> AbstractContextManager[None]:
    return guest.gdb(str(parts.parts().vmlinux), [
        "shell until test -S gdb; do sleep 0.1; done", "target remote gdb"])


def run(guest: Guest, experiment: Experiment, files: HostFiles) -> None:
    """Boot the initramfs in the guest's folder."""
    ours, theirs = make_bell()

    def answer() -> None:
        guest.share.reply(files.answer(guest.share.request()))
        ours.recv(BELL_BYTES, socket.MSG_WAITALL)

    with ours, theirs:
        # An emulator that dies in the middle of a ring must not hold us up.
        ours.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO,
                        struct.pack("ll", PATIENCE_SECONDS, 0))
        words = command(guest, experiment, theirs)
        if guest.debugging.gdb:
            words += ["-S", "-gdb", "unix:gdb,server=on,wait=off"]
        with debugged(guest) if guest.debugging.gdb else nullcontext():
            guest.run(words, PATIENCE_SECONDS, descriptors=[theirs.fileno()],
                      serve={ours.fileno(): answer})
