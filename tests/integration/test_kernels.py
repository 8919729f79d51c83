# SPDX-License-Identifier: GPL-2.0
"""Which kernel is fetched, from a folder that stands for Debian's mirror."""

import hashlib
import os
import platform
import re
import subprocess
from pathlib import Path

import pytest

from image import TOP


def publish(mirror, name, depends="", files=(), content=b""):
    root = mirror.parent / name
    (root / "DEBIAN").mkdir(parents=True)
    (root / "DEBIAN/control").write_text(
        f"Package: {name}\nVersion: 1\nArchitecture: all\nMaintainer: lbc\n"
        f"Description: a stand-in\n{depends and 'Depends: ' + depends}\n")
    for file in files:
        (root / file).parent.mkdir(parents=True, exist_ok=True)
        (root / file).write_bytes(content or name.encode())
    subprocess.run(["dpkg-deb", "-Znone", "-b", root, mirror], check=True)


def publish_headers(mirror, version, flavour="amd64", modpost=b""):
    name = f"linux-headers-{version}-{flavour}"
    parts = [f"linux-headers-{version}-common", f"linux-kbuild-{version}"]
    publish(mirror, name, ", ".join(parts), [f"usr/src/{name}/Makefile"])
    publish(mirror, parts[0])
    publish(mirror, parts[1], content=modpost,
            files=[f"usr/lib/{parts[1]}/scripts/mod/modpost"])


def publish_image(mirror, version, flavour="amd64", suffix=""):
    release = f"{version}-{flavour}"
    publish(mirror, f"linux-image-{release}{suffix}", files=[
        f"boot/vmlinuz-{release}", f"lib/modules/{release}/modules.order"])


def index(mirror, suite, label="Debian"):
    """Make the packages in the folder a suite, and return apt's line."""
    packages = subprocess.check_output(["dpkg-scanpackages", "."], cwd=mirror)
    folder = mirror / "dists" / suite
    (folder / "main/binary-amd64").mkdir(parents=True)
    (folder / "main/binary-amd64/Packages").write_bytes(packages)
    (folder / "Release").write_text(
        f"Label: {label}\nCodename: {suite}\nComponents: main\n"
        "Architectures: amd64\nDate: Thu, 01 Jan 2026 00:00:00 UTC\nSHA256:\n"
        f" {hashlib.sha256(packages).hexdigest()} {len(packages)} "
        "main/binary-amd64/Packages\n")
    return f"deb [trusted=yes] copy:{mirror} {suite} main\n"


@pytest.fixture
def mirror(tmp_path):
    (tmp_path / "mirror").mkdir()
    return tmp_path / "mirror"


@pytest.fixture
def fetch(tmp_path):
    """Runs the script on a machine that has these apt sources."""
    def run(sources, script="stock-kernel.sh"):
        (tmp_path / "list").write_text(sources)
        (tmp_path / "apt.conf").write_text(f"""
            Dir::Etc::SourceList "{tmp_path}/list";
            Dir::Etc::SourceParts "-";
            Dir::State::status "/dev/null";
            Acquire::AllowInsecureRepositories "true";
            APT::Get::AllowUnauthenticated "true";""")
        return subprocess.run(
            [TOP / "tools/lbclab/vm" / script, "6.12"], text=True,
            capture_output=True, env=dict(
                os.environ, LBC_CACHE=tmp_path / "lbc",
                APT_CONFIG=tmp_path / "apt.conf"))

    return run


@pytest.mark.parametrize("newest, fetched", [
    ("", "6.12.10+deb12-amd64"),
    ("-unsigned", "6.12.10+deb12-amd64-unsigned"),
    (None, "6.12.9+deb12-amd64")])
def test_the_newest_release_that_is_whole(tmp_path, mirror, fetch, newest,
                                          fetched):
    for version, flavour in [("6.12.9+deb12", "amd64"), ("6.13.1", "amd64"),
                             ("6.12.12+deb12", "rt-amd64")]:
        publish_headers(mirror, version, flavour)
        publish_image(mirror, version, flavour)
    publish_image(mirror, "6.12.11+deb12")
    publish_headers(mirror, "6.12.10+deb12")
    if newest is not None:
        publish_image(mirror, "6.12.10+deb12", suffix=newest)
    done = fetch(index(mirror, "stable"))
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    assert (tmp_path / "lbc/6.12/vmlinuz").read_text() == (
        f"linux-image-{fetched}")


@pytest.mark.parametrize("dead", ["cdrom:[Debian]/", "copy:/absent"])
def test_a_dead_source_is_a_warning(tmp_path, mirror, fetch, dead):
    publish_headers(mirror, "6.12.9")
    publish_image(mirror, "6.12.9")
    done = fetch(f"deb {dead} stable main\n" + index(mirror, "stable"))
    assert done.returncode == 0, done.stderr
    assert "warning: an apt source failed" in done.stderr
    assert (tmp_path / "lbc/6.12/vmlinuz").exists()


def test_build_tools_that_cannot_run_are_not_kept(tmp_path, mirror, fetch):
    """The machine's own suite has no Linux, and trixie's is too new."""
    too_new = re.sub(rb"GLIBC_2\.(\d\d)", rb"GLIBC_9.\1",
                     Path("/bin/true").read_bytes())
    publish(mirror, "other")
    own = index(mirror, "own")
    publish_headers(mirror, "6.12.9+deb13", modpost=too_new)
    publish_image(mirror, "6.12.9+deb13")
    index(mirror, "trixie")
    release = platform.freedesktop_os_release()["VERSION_CODENAME"]
    kept = tmp_path / "lbc/6.12"
    # The second time, such tools are in the cache already.
    for _ in range(2):
        done = fetch(own)
        assert (done.returncode, done.stdout) == (1, "")
        assert f"add Debian's suite {release}-security" in done.stderr
        assert not list(kept.iterdir())
        subprocess.run(["dpkg", "-x", *mirror.glob("*kbuild*"), kept],
                       check=True)
        (kept / ".done").touch()

    security = tmp_path / "security"
    security.mkdir()
    publish_headers(security, "6.12.8+deb12")
    publish_image(security, "6.12.8+deb12")
    done = fetch(own + index(security, "security", "Debian-Security"))
    assert done.returncode == 0, done.stderr
    assert (kept / "vmlinuz").read_text().endswith("6.12.8+deb12-amd64")


def test_another_system_gives_the_source_that_it_has(tmp_path, mirror, fetch):
    name = "linux-source-6.8.0"
    publish(mirror, "linux-source", name)
    publish(mirror, name, files=[f"usr/src/{name}/{name}.tar.bz2"])
    done = fetch(index(mirror, "noble", "Ubuntu"), "source.sh")
    assert done.returncode == 0, done.stderr
    folder = Path(done.stdout.strip())
    assert (folder / "package").read_text() == f"{name} 1\n"
    assert (folder / f"{name}.tar.bz2").exists()
