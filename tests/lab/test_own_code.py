# SPDX-License-Identifier: GPL-2.0
"""A user's own congestion control, and a user's own kernel."""

import os
import shutil
import statistics
import uuid

import pytest

from image import cached
from laboratory import EXAMPLES, Result, measured

FIXED = (EXAMPLES / "tcp_fixed.c").read_text()
LOSSY = '''
[switch]
rate = "1gbit"
delay = "100us"
output_size = 100
[[flow]]
from = "1-2"
to = 0
size = "4mb"
'''


def window(result):
    """The most segments in a round trip of fixed.toml, once it has started.
    Other rounds have fewer, as Linux holds a burst's last segments back."""
    sent = [row["frames_in"] for row in result.record(1)][3:]
    return max(after - before for before, after in zip(sent, sent[1:]))


@pytest.mark.parametrize("engine", ["native", "emulated"])
def test_a_module_is_built_and_used(lab, engine):
    result = lab.run(EXAMPLES / "fixed.toml", f"--set=engine={engine}")
    assert result.run["engine"] == engine and result.run["trusted"]
    assert window(result) == 37


def test_a_folder_is_a_module_and_an_edit_counts(lab):
    (lab.folder / "my tcp").mkdir()
    lab.write(FIXED.replace("#define FIXED_SEGMENTS\t37", '#include "size.h"'),
              "my tcp/main.c")
    lab.write("obj-m := mine.o\nmine-y := main.o\n", "my tcp/Kbuild")
    lab.write((EXAMPLES / "fixed.toml").read_text().replace(
        '"tcp_fixed.c"', '"my tcp"'))
    for segments in (20, 30):
        lab.write(f"#define FIXED_SEGMENTS {segments}\n", "my tcp/size.h")
        lab.sweep("test.toml", "seed=1")
        assert window(Result(lab.folder / "sweep/seed=1")) == segments
    assert len(os.listdir(lab.folder / "my tcp")) == 3


@pytest.mark.parametrize("engine", ["native", "emulated"])
def test_a_compilers_error_reaches_the_user(lab, engine):
    lab.write(FIXED.replace("return FIXED_SEGMENTS", "return segmnts"),
              "tcp_fixed.c")
    shutil.copy(EXAMPLES / "fixed.toml", lab.folder)
    error = lab.call("run", "fixed.toml", f"--set=engine={engine}",
                     status=2).stderr
    assert "fixed.toml:7: modules: tcp_fixed does not build" in error
    assert "\n./tcp_fixed.c:21:16: error: 'segmnts' undeclared" in error
    assert not (lab.folder / "fixed-results").exists()


def test_a_name_that_no_module_has_is_refused_with_the_choices(lab):
    error = lab.call("run", EXAMPLES / "fixed.toml",
                     "--set=flow.congestion=fxed", status=1).stderr
    assert "no congestion control 'fxed'" in error and " fixed\n" in error


def states(tree):
    return {(folder, name, os.lstat(f"{folder}/{name}").st_mtime_ns)
            for folder, inner, names in os.walk(tree)
            for name in inner + names}


@pytest.fixture(scope="module")
def tree():
    """A user's tree, at a path that lasts so that its build does."""
    return cached("own-source")


@pytest.mark.soak
def test_an_edit_of_the_users_tree_is_in_the_next_run(lab, tree):
    name = "net/ipv4/tcp_cubic.c"
    original = (cached("source") / name).read_text()

    def run(text):
        # The file is a hard link until it is first replaced.
        (tree / name).unlink()
        (tree / name).write_text(text)
        before = states(tree)
        result = lab.run(f'kernel = "{tree}"\nhz = 1000\n' + LOSSY)
        assert states(tree) == before
        assert result.run["versions"]["kernel_source"] == str(tree)
        return result.run["versions"]["kernel_digest"], measured(result)

    first = run(original)
    edited = run(original.replace("beta __read_mostly = 717",
                                  "beta __read_mostly = 300")
                 + f"/* {uuid.uuid4()} */\n")
    assert edited[0] != first[0]
    assert edited[1]["flows.csv"] != first[1]["flows.csv"]
    assert run(original) == first


@pytest.mark.soak
def test_finer_ticks_make_a_short_timeout_shorter(lab, tree):
    def goodput(*sets):
        return statistics.mean(row["goodput_bps"] for row in lab.sweep(
            EXAMPLES / "incast.toml", "sysctl.net.ipv4.tcp_rto_min_us=1000",
            "seed=1:3", *sets))

    assert goodput(f"kernel={tree}", "hz=1000") > 1.3 * goodput()


@pytest.mark.soak
@pytest.mark.parametrize("version", ["6.1", "newest"])
def test_other_kernels_from_their_tarballs(lab, version):
    tarball, = cached(f"tarball-{version}").glob("*.tar.*")
    kernel = f"--set=kernel={tarball}"
    result = lab.run(EXAMPLES / "fixed.toml", kernel)
    assert window(result) == 37
    release = result.run["versions"]["kernel"]
    assert release.startswith("6.1.") == (version == "6.1")
    assert not release.startswith("6.12.")

    first, again = (lab.run(EXAMPLES / "workload.toml", kernel, out=out)
                    for out in ("first", "again"))
    assert first.run["trusted"] and measured(first) == measured(again)
    assert first.summary["finished"] == first.summary["flows"]
