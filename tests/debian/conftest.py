# SPDX-License-Identifier: GPL-2.0
"""New systems of Debian 12 and 13, as a reader of the README leaves them.

Each of the README's ways starts from a copy of its own, so that none can live
on what another has installed.
"""

from collections.abc import Iterator

import pytest

from system import System, as_root
from words import TOP, readme, strictly

ORIGIN = "srv/lbc.git"


@pytest.fixture(scope="session", params=["bookworm", "trixie"])
def minimal(request: pytest.FixtureRequest,
            tmp_path_factory: pytest.TempPathFactory) -> Iterator[System]:
    folder = tmp_path_factory.mktemp(request.param)
    try:
        yield System.bootstrap(folder / "minimal", request.param)
    finally:
        as_root("rm", "-rf", "--one-file-system", folder)


@pytest.fixture(scope="session")
def cloned(minimal: System) -> System:
    """The user has cloned this checkout's HEAD, as ~/lbc."""
    system = minimal.copy("cloned")
    origin = system.root / ORIGIN
    as_root("git", "init", "--bare", "--initial-branch=main", origin)
    as_root("git", "-C", origin, "fetch", "--depth=1",
            "--upload-pack=git -c safe.directory='*' upload-pack",
            TOP, "HEAD:main")
    system.run(f"chown -R user /{ORIGIN}")
    system.run(strictly(*(
        line.replace("URL", f"file:///{ORIGIN}", 1)
        for line in readme("git clone") if not line.startswith("make "))),
        "user")
    return system


@pytest.fixture(scope="session")
def after_make_lab(cloned: System) -> System:
    """What it printed is in ~/printed."""
    system = cloned.copy("lab")
    command, = (line for line in readme("git clone")
                if line.startswith("make lab"))
    system.run(f"cd lbc\n{{ {command}\n}} 2>&1 | tee ~/printed", "user")
    return system


@pytest.fixture(scope="session")
def installed(minimal: System, cloned: System) -> System:
    """It has the packages, and none of what was installed to build them."""
    build, install = readme("make deb")[0].split(" && ")
    builder, system = cloned.copy("builder"), minimal.copy("installed")
    builder.run(f"cd lbc\n{build}", "user")
    as_root("cp", "-a", builder.root / "home/user/lbc/build",
            system.root / "home/user")
    system.run("""
        apt-get -qq update
        apt-get -qq install --no-install-recommends systemd-sysv udev \\
            linux-image-amd64 iputils-ping socat""")
    # In a chroot, uname would name this machine's kernel.
    system.run(f"uname() {{ ls /lib/modules; }}\n{install}", "user")
    return system
