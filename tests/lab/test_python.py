# SPDX-License-Identifier: GPL-2.0
"""import lbclab."""

import statistics
import subprocess
import sys

import pytest

import lbclab
from image import TOP
from laboratory import EXAMPLES
from lbclab.results.intervals import student

FOUR = {"flow": [{"from": range(1, 5), "to": 0, "size": "1mb", "name": "-1"}]}


def test_a_dictionary_runs_and_its_tables_have_numbers(tmp_path):
    run = lbclab.run(FOUR, tmp_path / "out", set={"switch.mode": "oq"}, seed=2)
    assert run.trusted and run.about["switch"]["mode"] == "oq"
    assert run.summary["bytes"] == sum(flow["bytes"] for flow in run.flows)
    assert {(flow["name"], flow["size"], flow["lost"]) for flow in run.flows
            } == {("-1", 1 << 20, None)}
    assert run.record[-1]["time"] > 0.03 and run.tcp and not run.requests
    assert lbclab.Result(tmp_path / "out").flows == run.flows


def test_errors_have_the_commands_messages(tmp_path):
    with pytest.raises(lbclab.BadInput, match="experiment: flow.1.sise: unkn"):
        lbclab.run({"flow": [{"sise": 1}]}, tmp_path / "out")
    with pytest.raises(lbclab.BadInput, match="holds only tables"):
        lbclab.run({"seed": object()}, tmp_path / "out")
    with pytest.raises(lbclab.LabError, match="TCP gave up"):
        lbclab.run(FOUR, tmp_path / "out", set={"port.0.carrier": False})
    with pytest.raises(lbclab.LabError, match="1 of 2 points .* TCP gave up"):
        lbclab.sweep(FOUR, tmp_path / "grid",
                     set={"port.0.carrier": ["on", "off"]})


def test_a_sweep_over_seeds_has_confidence_intervals(tmp_path):
    sweep = lbclab.sweep(EXAMPLES / "workload.toml", tmp_path, jobs=1, set={
        "switch.mode": ["oq", "gated"], "workload.stop": "1ms"},
        seeds=range(1, 4))
    assert len(sweep.runs) == 6
    for rows in (sweep.summary[:3], sweep.summary[3:]):
        times = [row["fct_mean_ns"] for row in rows]
        for row in rows:
            assert row["fct_mean_ns_seeds"] == pytest.approx(
                statistics.mean(times))
            assert row["fct_mean_ns_ci95"] == pytest.approx(
                4.303 * statistics.stdev(times) / 3 ** 0.5, rel=0.001)


def test_students_t_is_as_in_the_tables():
    assert [round(student(n), 3) for n in (1, 2, 3, 4, 9, 30, 1000)] == [
        12.706, 4.303, 3.182, 2.776, 2.262, 2.042, 1.962]


@pytest.mark.parametrize("installed", [False, True])
def test_it_is_found_in_a_checkout_and_installed(tmp_path, installed):
    path = TOP / "tools/lbclab"
    if installed:
        subprocess.run(["make", "-s", "-C", path, "install", "PREFIX=/usr",
                        f"DESTDIR={tmp_path}"], check=True)
        path = tmp_path / "usr/lib/python3/dist-packages"
    assert subprocess.check_output(
        [sys.executable, "-Bc", "import lbclab; print(lbclab.run.__name__, "
         "lbclab.home.INSTALLED)"], env={"PYTHONPATH": path}, text=True,
        cwd=tmp_path).split() == ["run", str(installed)]
