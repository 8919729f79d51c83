# SPDX-License-Identifier: GPL-2.0
"""A folder to run lbclab in, and the reading of its results."""

import csv
import json
import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from image import TOP

LBCLAB = TOP / "tools/lbclab/lbclab"
EXAMPLES = TOP / "tools/lbclab/examples"
# The others need programs, which test_real_programs.py gives them.
NATIVE_EXAMPLES = sorted(path for path in EXAMPLES.glob("*.toml")
                         if "[[command]]" not in path.read_text())


def number(text):
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text or None


def read_csv(path):
    with path.open(newline="") as file:
        return [{key: number(text) for key, text in row.items()}
                for row in csv.DictReader(file)]


def tshark(path, *fields, where=""):
    done = subprocess.run(
        ["tshark", "-nr", path, "-Y", where, "-Tfields",
         *(f"-e{field}" for field in fields),
         *(f"-o{name}.check_checksum:TRUE" for name in ("ip", "tcp", "udp")),
         "-otcp.relative_sequence_numbers:FALSE"],
        text=True, capture_output=True, check=True)
    assert all("Running as user" in line for line in done.stderr.splitlines())
    return [line.split("\t") for line in done.stdout.splitlines()]


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


def measured(result):
    """The files that must be the same each time."""
    return {name: data for name, data in contents(result.folder).items()
            if name not in ("run.json", "report.html", "console.log")}


class Result:
    def __init__(self, folder, done=None):
        self.folder, self.done = folder, done
        self.run = json.loads((folder / "run.json").read_text())
        self.summary = self.run["summary"]
        self.stats = json.loads((folder / "stats.json").read_text())
        self.flows = read_csv(folder / "flows.csv")

    def record(self, port):
        return [row for row in read_csv(self.folder / "record.csv")
                if row["port"] == port]

    def output(self, name):
        return (self.folder / "commands" / f"{name}.out").read_text()


class Lab:
    def __init__(self, folder):
        self.folder = folder
        self.scratch = folder / "tmp"
        self.scratch.mkdir()

    def write(self, text, name="test.toml"):
        (self.folder / name).write_text(text)
        return name

    def start(self, *words, **options):
        return subprocess.Popen(
            [LBCLAB, *map(str, words)], cwd=self.folder, text=True,
            env=dict(os.environ, TMPDIR=str(self.scratch)),
            **dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE) | options)

    def call(self, *words, status=0):
        process = self.start(*words)
        out, err = process.communicate()
        assert process.returncode == status and "Traceback" not in err, err
        return subprocess.CompletedProcess(words, status, out, err)

    def run(self, text, *words, out="out", falls_back=False):
        file = text if isinstance(text, Path) else self.write(text)
        done = self.call("run", file, "--out", out, *words)
        assert ("engine ran this" in done.stderr) == falls_back, done.stderr
        return Result(self.folder / out, done)

    def fail(self, text, *words):
        return self.call("run", self.write(text), "--out", "out", *words,
                         status=1).stderr

    def sweep(self, file, *sets, out="sweep"):
        """The rows of summary.csv, all of which can be trusted."""
        self.call("sweep", file, "--out", out, "--jobs", 1,
                  *(f"--set={words}" for words in sets))
        rows = read_csv(self.folder / out / "summary.csv")
        assert {row["status"] for row in rows} == {"ok"}
        return rows

    def processes(self, folder):
        """Those that work in the folder."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if os.readlink(process / "cwd").startswith(str(folder)):
                    found.append(int(process.name))
        return found

    def guests(self):
        return self.processes(self.scratch)

    def signal_guests(self, number):
        """Only their kernels, which lead their sessions."""
        for pid in self.guests():
            with suppress(ProcessLookupError):
                if os.getsid(pid) == pid:
                    os.kill(pid, number)

    def until(self, holds):
        """The bound is only there so that a fault does not hang the tests."""
        deadline = time.monotonic() + 600
        while not holds():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    def assert_nothing_is_left(self):
        self.until(lambda: not self.guests())
        assert not list(self.scratch.iterdir())
        assert not list(self.folder.rglob(".lbclab-*"))
