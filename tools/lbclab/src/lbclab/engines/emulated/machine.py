# SPDX-License-Identifier: GPL-2.0
"""One boot of the guest, in an emulator that does the same each time."""

import os
import select
import socket
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from lbclab.engines import vm
from lbclab.engines.emulated import parts
from lbclab.engines.emulated.hostfiles import HostFiles
from lbclab.engines.engine import Cost
from lbclab.engines.share import SIZE, Progress, Share
from lbclab.errors import LabError

# As in guest/share.c.
BELL_PORT = 0xe9
BELL_BYTES = 16
SHARE_SLOT = 4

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
])


def command(memory: int, share: Share, bell: socket.socket) -> list[str]:
    return [
        *vm.qemu(parts.parts().vmlinux, Path("initramfs"), COMMAND_LINE),
        *vm.COUNTED, "-machine", "pc,hpet=off", "-m", f"{memory >> 20}M",
        "-rtc", "base=2030-01-01,clock=vm", "-seed", "1",
        "-smbios", "type=1,product=lbclab", "-serial", "file:console",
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


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def serve(bell: socket.socket, share: Share,
          look: Callable[[Progress], None]) -> None:
    """Answer the guest until the emulator has gone."""
    files = HostFiles()
    while True:
        if select.select([bell], [], [], 0.05)[0]:
            if not bell.recv(1, socket.MSG_PEEK):
                return
            share.reply(files.answer(share.request()))
            bell.recv(BELL_BYTES, socket.MSG_WAITALL)
        look(share.progress())


def boot(scratch: Path, memory: int, share: Share,
         watch: Callable[[Progress], None]) -> Cost:
    """Run scratch/initramfs. watch() is called often, and may raise."""
    began = time.monotonic()
    startup: list[float] = []

    def look(progress: Progress) -> None:
        if progress.running and not startup:
            startup.extend([time.monotonic() - began, cpu_seconds(qemu.pid)])
        watch(progress)

    ours, theirs = make_bell()
    with ours, theirs, (scratch / "qemu").open("w") as log:
        qemu = subprocess.Popen(
            command(memory, share, theirs), cwd=scratch,
            pass_fds=[share.descriptor, theirs.fileno()],
            stdin=subprocess.DEVNULL, stdout=log, stderr=log,
            start_new_session=True)
        try:
            theirs.close()
            serve(ours, share, look)
            look(share.progress())
            _, status, usage = os.wait4(qemu.pid, 0)
            qemu.returncode = os.waitstatus_to_exitcode(status)
        finally:
            qemu.kill()
            qemu.wait()

    if qemu.returncode:
        said = (scratch / "qemu").read_text(errors="replace").strip()
        raise LabError(f"QEMU was killed by signal {-qemu.returncode}"
                       if qemu.returncode < 0 else f"QEMU failed: {said}")
    wall, cpu = startup or (0, 0)
    seconds = {"startup": wall, "traffic": time.monotonic() - began - wall,
               "startup_cpu": cpu,
               "traffic_cpu": usage.ru_utime + usage.ru_stime - cpu}
    return Cost({name: round(value, 2) for name, value in seconds.items()},
                usage.ru_maxrss << 10)
