# SPDX-License-Identifier: GPL-2.0
"""Run the jobs of make test, make soak or make lint, side by side.

Names after the goal choose some of its jobs, and what those need is built.
A job's output goes to build/logs, and is shown if the job fails. The last line
counts tests; a job that is not pytest counts as one, and a skip as a failure.
"""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

TOP = Path(__file__).resolve().parent.parent
LOGS = TOP / "build/logs"
CORES = len(os.sched_getaffinity(0))

Jobs = dict[str, str]


def pytest(folders: str, kernel: str = "6.12") -> str:
    paths = " ".join(f"tests/{folder}" for folder in folders.split())
    return (f"{sys.executable} -m pytest {paths} --kernel {kernel} "
            '--junitxml "$0" --durations 10 -rP')


MAKE = f"make -j{CORES} WERROR=-Werror"
TOOLS = {"build-tools": f"{MAKE} tools && {MAKE} -C tests/programs"}
DEBUG_KERNEL = {"build-debug-kernel": "tools/vm/kernel.sh debug"}

# The system tests that have most to gain from the debug kernel's checks.
LIFETIMES = " ".join(f"system/test_{name}.py"
                     for name in ("module", "namespaces", "receivers"))

# Each goal is a list of stages. Within a stage, the longest jobs come first,
# and the very first has priority, so that it is not left to finish alone.
GOALS: dict[str, list[Jobs]] = {
    "test": [TOOLS | DEBUG_KERNEL, {
        "debug": pytest(f"kunit {LIFETIMES} stress", "debug"),
        "integration": pytest("integration"),
        "timing": pytest("timing"),
        "lab": pytest("lab"),
        "stock-programs": pytest("stock spec released"),
        "system-6.1": pytest("system", "6.1"),
        "system-6.12": pytest("system", "6.12"),
        "pages": pytest("pages"),
        "lbcsim": pytest("lbcsim"),
        "cross": pytest("cross"),
        "lbcctl": pytest("lbcctl"),
    }],
    "soak": [TOOLS | DEBUG_KERNEL, {
        "soak-fuzz": pytest("stress/test_fuzz.py"),
        # Quick ones, so that a plain fault shows early in so long a run.
        "soak-lbcctl": pytest("lbcctl"),
        "soak-clock": pytest("timing/test_clock.py timing/test_scale.py",
                             "debug"),
        "soak-rt": pytest("system", "6.12-rt"),
        "soak-6.1": "LBC_SOAK=0 " + pytest("timing", "6.1"),
        "soak-stock": pytest("stock"),
        "soak-demo": "make demo",
        # The rest.
        "soak-churn": pytest("stress/test_churn.py"),
        "soak-newest": "LBC_SOAK=0 " + pytest("kunit system stress",
                                              "debug-newest"),
        "soak-integration": pytest("integration"),
        "soak-debian": pytest("debian"),
        "soak-lab": pytest("lab"),
        "soak-faults": pytest("stress/test_memory.py stress/test_bounds.py"),
        "soak-mutants": "LBC_SOAK=0 tests/mutate.sh",
        "soak-cross": pytest("cross"),
        "soak-pages": pytest("pages"),
        "soak-lbcsim": pytest("lbcsim"),
        "soak-debug": "LBC_SOAK=0 " + pytest("system", "debug"),
        "soak-timing": pytest("timing"),
    }],
    "lint": [{check: f"scripts/lint.sh {check}" for check in [
        "clang-tidy", "sparse", "checkpatch", "mypy", "shellcheck", "flake8",
        "eslint", "kernel-doc", "spdx"]}],
}


def count(report: Path, status: int) -> tuple[int, int]:
    """The tests that passed and failed."""
    if not report.exists():
        return (0, 1) if status else (1, 0)
    cases = list(ElementTree.parse(report).iter("testcase"))
    failed = sum(any(part.tag in ("failure", "error", "skipped")
                     for part in case) for case in cases)
    return len(cases) - failed, max(failed, int(status != 0))


def run(name: str, command: str, niceness: int) -> tuple[int, int]:
    log, report = LOGS / f"{name}.log", LOGS / f"{name}.xml"
    report.unlink(missing_ok=True)
    start = time.monotonic()
    with log.open("w") as out:
        job = subprocess.Popen(
            ["nice", f"-n{niceness}", "bash", "-c", command, report], cwd=TOP,
            stdin=subprocess.DEVNULL, stdout=out, stderr=subprocess.STDOUT)
    _, status, usage = os.wait4(job.pid, 0)
    passed, failed = count(report, status)
    text = log.read_text(errors="replace") if failed else ""
    print(f"{text}{'FAIL' if failed else 'ok  '} {name} "
          f"({passed} of {passed + failed}, "
          f"{time.monotonic() - start:.0f} s, "
          f"{usage.ru_utime + usage.ru_stime:.0f} s of CPU)", flush=True)
    return passed, failed


def main() -> int:
    if len(sys.argv) < 2 or sys.argv[1] not in GOALS:
        sys.exit(f"usage: jobs.py {'|'.join(GOALS)} [JOB]...")
    goal, *names = sys.argv[1:]
    *builds, jobs = GOALS[goal]
    for name in (name for name in names if name not in jobs):
        sys.exit(f"jobs.py: there is no job '{name}'; make {goal} has "
                 + ", ".join(jobs))
    LOGS.mkdir(parents=True, exist_ok=True)
    print(f"make {goal}: logs are in {LOGS}", flush=True)

    passed = failed = 0
    # One more than the cores, as guests spend some of their time waiting.
    with ThreadPoolExecutor(CORES + 1) as pool:
        for stage in *builds, {name: jobs[name] for name in names or jobs}:
            niceness = [0] + [3] * (len(stage) - 1)
            for good, bad in pool.map(run, stage, stage.values(), niceness):
                passed += good
                failed += bad
            if failed:
                break
    print(f"{passed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
