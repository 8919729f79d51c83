# SPDX-License-Identifier: GPL-2.0
"""Installing from a clone and from the packages, and then the tutorial.

Compiling under emulation takes many minutes. So DKMS compiles the package's
source on the host, and the guest loads the result. With LBC_SOAK=1, DKMS
builds, signs and installs it in the guest, and the tools are optimized.
"""

import json
import os
import re
import shlex
import shutil
import subprocess

import pytest

from image import TOP, cached
from lbclab.engines.emulated.parts import parts
from support import manual

VERSION = (TOP / "VERSION").read_text().strip()
DPKG = "dpkg --admindir=/run/dpkg --log=/dev/null --force-depends"
ENABLED = "/etc/systemd/system/sockets.target.wants/lbc-docker.socket"


def host(*command, **options):
    env = {name: value for name, value in os.environ.items()
           if not name.startswith(("MAKE", "GIT_"))}
    env["PATH"] += ":/usr/sbin:/sbin"
    done = subprocess.run(list(map(str, command)), text=True, env=env,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          **options)
    assert done.returncode == 0, done.stdout[-4000:]
    return done.stdout


def files(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*")
            if not path.is_dir()}


@pytest.fixture(scope="module")
def built(tmp_path_factory, soak):
    """A folder with what a clone of this tree made. The clone is gone."""
    folder = tmp_path_factory.mktemp("install")
    origin, clone = folder / "origin.git", folder / "clone"
    host("git", "init", "--bare", origin)
    git = ["git", f"--git-dir={origin}", f"--work-tree={TOP}",
           "-c", "user.name=test", "-c", "user.email=test@localhost"]
    host(*git, "add", "--all")
    host(*git, "commit", "--no-gpg-sign", "--message=Test")
    host("git", "clone", f"file://{origin}", clone)

    make = ["make", "-C", clone, f"-j{os.cpu_count()}",
            f"KDIR={cached('6.12')}/build"]
    host("env", *["DEB_BUILD_OPTIONS=noopt"] * (not soak), *make, "deb")
    (clone / "build").rename(folder / "debs")
    if soak:
        host(*make, "install", f"DESTDIR={folder}/installed")
        shutil.copytree(folder / "installed", folder / "uninstalled")
        host(*make, "uninstall", f"DESTDIR={folder}/uninstalled")
    shutil.rmtree(clone)
    return folder


@pytest.fixture
def bare(built, guest):
    """The guest without the checkout, and with headers but no modules."""
    guest.run("""
        cd /usr/lib/modules
        mv "$LBC_RELEASE" /run/modules
        mkdir "$LBC_RELEASE"
        cp /run/modules/modules.{order,builtin,builtin.modinfo} "$LBC_RELEASE"
        ln -s "$(realpath /run/modules/build)" "$LBC_RELEASE/build"
        depmod
        mount -t tmpfs hidden "$LBC_TOP"
        ! type lbcctl && ! modprobe lbc""")
    yield guest
    guest.run("""
        cd /usr/lib/modules
        umount "$LBC_TOP"
        rm -r "$LBC_RELEASE"
        mv /run/modules "$LBC_RELEASE"
        """)


def assert_works(guest, prefix):
    stats, simulated, plugin = guest.jsons(f"""
        modprobe lbc
        for n in 0 1; do
            ip netns add h$n
            lbcctl attach lbc0 netns h$n address 10.0.0.$((n + 1))/24 >&2
        done
        ip netns exec h0 ping -c1 -w20 10.0.0.2 >&2
        lbcctl -j stats lbc0
        lbcsim run --traffic uniform --load 0.5 --slots 2000 --json
        CNI_COMMAND=VERSION {prefix}/lib/cni/lbc""")
    assert stats["frames_out"] >= 2
    assert simulated["carried"] > 0.9
    assert "1.0.0" in plugin["supportedVersions"]
    assert guest.run(f"""
        . {prefix}/share/bash-completion/completions/lbcctl
        COMP_WORDS=(lbcctl stats l) COMP_CWORD=2
        set +e
        _lbcctl lbcctl
        echo "${{COMPREPLY[*]}}"
        reset_guest""") == "lbc0"


@pytest.mark.soak
def test_make_install(bare, built):
    installed = files(built / "installed")
    assert {f"usr/local/share/{path}" for path in [
        "man/man1/lbcsim.1", "man/man4/lbc.4", "man/man8/lbcctl.8",
        "man/man8/lbc-cni.8", "lbc/lbc_mininet.py", "man/man1/lbclab.1",
        "bash-completion/completions/lbclab"]} <= installed
    assert not [path for path in installed if path.endswith(".ko")
                and not path.endswith("/lbc.ko")]
    assert not files(built / "uninstalled")

    bare.run(f"cd {built}/installed; cp -R usr /; cp -R lib/modules /lib/")
    assert "not installed for Linux" in bare.refused("lbcctl show")
    bare.run("depmod")
    assert "run 'sudo modprobe lbc'" in bare.refused("lbcctl show")
    assert_works(bare, "/usr/local")
    bare.run("cd /; rm " + shlex.join(installed))


def test_lbclab_runs_from_its_package(built, tmp_path):
    deb, = (built / "debs").glob("lbc-tools*")
    host("dpkg", "-x", deb, tmp_path)
    unpacked = files(tmp_path / "usr")
    host(tmp_path / "usr/bin/lbclab", "run", "usr/share/lbc/lab/incast.toml",
         "--set", "flow.from=1-2", cwd=tmp_path)
    run = json.loads((tmp_path / "incast-results/run.json").read_text())
    assert run["trusted"] and run["summary"]["bytes"] == 1 << 20
    assert run["versions"]["lbc"] == VERSION and run["engine"] == "native"
    assert re.fullmatch("[0-9a-f]{40}", run["versions"]["commit"])
    assert (tmp_path / "incast-results/report.html").exists()
    assert files(tmp_path / "usr") == unpacked


@pytest.mark.soak
def test_the_labs_modules_load_in_no_other_guest(guest):
    own = parts().own
    assert "No such device" in guest.refused(
        f"busybox insmod {own}/lbc_dilate.ko")
    assert any("not a guest of lbclab" in line
               for line in guest.new_warnings())
    assert "unknown symbol" in guest.refused(
        f"modprobe lbc; busybox insmod {own}/lbc_traffic.ko")
    assert "Unknown symbol lab_clock_share" in guest.run("dmesg")
    guest.new_warnings()


def test_lintian_finds_no_fault(built):
    debs = sorted((built / "debs").glob("*.deb"))
    assert [deb.name.split("_")[:2] for deb in debs] == [
        ["lbc-dkms", VERSION], ["lbc-tools", VERSION]]
    assert not re.findall("^[EW]: .*", host("lintian", *debs), re.M)


def compile_with_dkms(built, release):
    """Build the package's source on the host, in trees of our own."""
    deb, = (built / "debs").glob("lbc-dkms*")
    host("dpkg", "-x", deb, built / "source")
    (built / "dkms").mkdir()
    host("env", "sign_file=/nonexistent",
         cached("guest-packages") / "usr/sbin/dkms", "build", f"lbc/{VERSION}",
         "-k", release, "--kernelsourcedir", cached("6.12") / "build",
         "--sourcetree", built / "source/usr/src",
         "--dkmstree", built / "dkms")
    module, = (built / "dkms").rglob("lbc.ko")
    return module


def follow_tutorial(guest, folder):
    """The plot is drawn on the host, where it takes a tenth of the time."""
    def step(heading):
        return guest.run('sudo() { "$@"; }\n' + manual("tutorial.md", heading))

    assert "1 received" in step("2. Plug in five hosts")
    step("3. Record the incast")
    for name in ("ordered.csv", "balanced.csv"):
        (folder / name).write_text(guest.run(f"cat {name}"))
    deb, = (folder / "debs").glob("lbc-tools*")
    host("dpkg", "-x", deb, folder / "tools")
    plot = manual("tutorial.md", "4. Plot it")
    summary = host("bash", "-ec", f"tools{plot}", cwd=folder)
    step("5. Clean up")

    assert (folder / "incast.png").read_bytes().startswith(b"\x89PNG")
    for mode in ("ordered", "balanced"):
        cells = re.search(rf"^{mode}: 4 senders into port 0, at most (\d+)",
                          summary, re.M)
        assert cells and int(cells[1]) > 128, summary
    assert guest.run("ip netns; find /sys/module -maxdepth 1 -name lbc") == ""


def test_packages_and_tutorial(bare, built, soak):
    install = f"mkdir -p /run/dpkg; {DPKG} --install {built}/debs/*.deb"
    if soak:
        bare.run(install, timeout=7200)
        assert bare.run("dkms status").endswith(": installed")
        assert "DKMS" in bare.run("modinfo -F signer lbc")
    else:
        module = compile_with_dkms(built, bare.image.release)
        bare.run(f"""
            touch /etc/dkms/no-autoinstall
            {install}
            cp {module} "/lib/modules/$LBC_RELEASE"
            depmod""")
    assert "ListenStream=" in bare.run(f"cat {ENABLED}")
    assert_works(bare, "/usr")
    follow_tutorial(bare, built)

    bare.run(f"{DPKG} --purge lbc-dkms lbc-tools")
    bare.run(f"test ! -L {ENABLED}")
    assert not bare.run("compgen -G '/usr/*/lbc*' || true")
    assert not bare.run("find /lib/modules/$LBC_RELEASE -path '*dkms/lbc*'")
