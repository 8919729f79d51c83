# SPDX-License-Identifier: GPL-2.0
"""Whether the files of this machine that a guest read are as they were."""

import os
import stat

from lbclab.engines import cache


def mark(path: str) -> str:
    """A path that ends with a slash stands for the names in that folder."""
    try:
        status = os.lstat(path)
        facts: list[object] = [status.st_mode, status.st_uid, status.st_gid]
        if path.endswith("/"):
            facts = [*sorted(os.listdir(path))]
        elif not stat.S_ISDIR(status.st_mode):
            facts += [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
    except OSError:
        return ""
    return cache.digest([ascii(facts)])


def unchanged(marks: dict[str, str]) -> bool:
    return all(mark(path) == was for path, was in marks.items())
