# SPDX-License-Identifier: GPL-2.0
"""This machine's files, for the guest's commands to read.

These are answers to FUSE requests, as in <linux/fuse.h>. libfuse cannot give
them, as it wants a device of this machine's kernel to talk to. No request
writes anything. What changes here by itself, such as the time of a folder, is
left out, since the guest must see the same at each run.
"""

import errno
import os
import stat
import struct
from collections.abc import Callable
from pathlib import Path

from lbclab.engines import inputs

IN_HEADER = struct.Struct("<IIQQ16x")
OUT_HEADER = struct.Struct("<IiQ")
INIT_OUT = struct.Struct("<IIIIHHIIH34x")
ATTR = struct.Struct("<QQQQQQ12xIIIIII4x")
READ_IN = struct.Struct("<8xQI")
DIRENT = struct.Struct("<QQII")

(LOOKUP, FORGET, GETATTR, READLINK, READ, STATFS, INIT, READDIR, INTERRUPT,
 BATCH_FORGET) = 1, 2, 3, 5, 15, 17, 26, 28, 36, 42
UNANSWERED = (FORGET, INTERRUPT, BATCH_FORGET)
VERSION = 7, 31
MAX_PAGES, CACHE_SYMLINKS = 1 << 22, 1 << 23
MOST_READ = 512 << 10
FOR_EVER = 1 << 30

# The guest has its own, and sees these empty.
OWN = {b"/proc", b"/sys", b"/dev", b"/run"}

# Where it finds its kernel's modules, wherever the cache is.
MODULES = b"/run/lbc-modules"


def owners(status: os.stat_result) -> tuple[int, int]:
    """Commands run as root, so what is the user's own is root's."""
    return (0 if status.st_uid == os.geteuid() else status.st_uid,
            0 if status.st_gid == os.getegid() else status.st_gid)


def entries(folder: bytes) -> list[os.DirEntry[bytes]]:
    """A folder that is closed to the user is empty, so root can write in it.
    """
    try:
        return sorted(os.scandir(folder), key=lambda entry: entry.name)
    except PermissionError:
        return []


class HostFiles:
    def __init__(self, modules: Path) -> None:
        self.modules = bytes(modules)
        # What the guest has asked for, as it was then.
        self.inputs: dict[str, str] = {}
        self.paths = [b"", b"/"]
        self.nodes = {b"/": 1}
        self.listings: dict[bytes, list[os.DirEntry[bytes]]] = {}
        # Open and close are missing, so the guest's kernel does without them.
        self.answers: dict[int, Callable[[bytes, bytes], bytes]] = {
            INIT: self.init, LOOKUP: self.lookup, GETATTR: self.getattr,
            READ: self.read, READDIR: self.readdir,
            READLINK: lambda path, _: os.readlink(path),
            STATFS: lambda *_: struct.pack("<40xIII28x", 4096, 255, 4096),
        }

    def answer(self, request: bytes) -> bytes:
        """A reply whose length is 0 is none."""
        _, opcode, unique, node = IN_HEADER.unpack_from(request)
        if opcode in UNANSWERED:
            return OUT_HEADER.pack(0, 0, 0)
        body, error = b"", 0
        try:
            body = self.answers[opcode](self.paths[node],
                                        request[IN_HEADER.size:])
        except LookupError:
            error = errno.ENOSYS
        except OSError as failure:
            error = failure.errno or errno.EIO
        return OUT_HEADER.pack(OUT_HEADER.size + len(body), -error,
                               unique) + body

    def node(self, path: bytes) -> int:
        if path not in self.nodes:
            self.nodes[path] = len(self.paths)
            self.paths.append(path)
        return self.nodes[path]

    def note(self, path: bytes) -> None:
        name = os.fsdecode(path)
        if name not in self.inputs and not path.startswith(self.modules):
            self.inputs[name] = inputs.mark(name)

    def init(self, path: bytes, body: bytes) -> bytes:
        return INIT_OUT.pack(*VERSION, MOST_READ, MAX_PAGES | CACHE_SYMLINKS,
                             0, 0, 4096, 0, MOST_READ // 4096)

    def attributes(self, path: bytes) -> bytes:
        self.note(path)
        try:
            status = os.lstat(path)
        except PermissionError:
            raise OSError(errno.ENOENT, "not for the guest") from None
        mode, size, time = status.st_mode, status.st_size, status.st_mtime
        if stat.S_ISDIR(mode):
            size = time = 0
        elif not stat.S_ISREG(mode) and not stat.S_ISLNK(mode):
            raise OSError(errno.ENOENT, "not for the guest")
        seconds = 0 if path.startswith(self.modules) else max(0, int(time))
        return ATTR.pack(self.node(path), size, -(-size // 512), seconds,
                         seconds, seconds, mode, 1, *owners(status), 0, 4096)

    def lookup(self, folder: bytes, body: bytes) -> bytes:
        name = body.partition(b"\0")[0]
        path = os.path.join(folder, name)
        if path == MODULES:
            path = self.modules
        elif folder in OWN or name in (b".", b"..") or b"/" in name:
            raise OSError(errno.ENOENT, "not for the guest")
        attributes = self.attributes(path)
        return struct.pack("<Q8xQQ8x", self.node(path), FOR_EVER,
                           FOR_EVER) + attributes

    def getattr(self, path: bytes, body: bytes) -> bytes:
        return struct.pack("<Q8x", FOR_EVER) + self.attributes(path)

    def read(self, path: bytes, body: bytes) -> bytes:
        offset, size = READ_IN.unpack_from(body)
        descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
        try:
            return os.pread(descriptor, min(size, MOST_READ), offset)
        finally:
            os.close(descriptor)

    def readdir(self, folder: bytes, body: bytes) -> bytes:
        offset, size = READ_IN.unpack_from(body)
        if folder in OWN:
            return b""
        if folder not in self.listings:
            self.note(folder + b"/")
            self.listings[folder] = entries(folder)
        reply = b""
        for after, entry in enumerate(self.listings[folder][offset:],
                                      offset + 1):
            kind = (stat.S_IFLNK if entry.is_symlink() else
                    stat.S_IFDIR if entry.is_dir() else
                    stat.S_IFREG if entry.is_file() else 0)
            if not kind:
                continue
            record = DIRENT.pack(self.node(entry.path), after, len(entry.name),
                                 kind >> 12) + entry.name
            record += bytes(-len(record) % 8)
            if len(reply) + len(record) > min(size, MOST_READ):
                break
            reply += record
        return reply
