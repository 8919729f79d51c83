# SPDX-License-Identifier: GPL-2.0
"""The traffic and the statistics of lbcsim run."""

from statistics import mean

import pytest
from pytest import approx

from simulator import PATTERNS, SWITCHES, to_csv, trace_of

DELAYS = ("delay_mean", "delay_ci95", "delay_median", "delay_p99", "delay_max",
          "delay_voq", "delay_central", "delay_output")


def assert_statistics_match_replay(sim, arrivals, options):
    rows = sim.replay(arrivals, options)
    result = sim.run("--trace -", options, stdin=trace_of(arrivals))
    delays = sorted(row["left_switch"] - row["arrived"] for row in rows)

    for key, start, end in [("delay_mean", "arrived", "left_switch"),
                            ("delay_voq", "arrived", "left_voq"),
                            ("delay_central", "left_voq", "left_vomq"),
                            ("delay_output", "left_vomq", "left_switch")]:
        assert result[key] == approx(
            mean(row[end] - row[start] for row in rows), rel=1e-5)
    for key, percent in ("delay_median", 50), ("delay_p99", 99):
        exact = delays[-(-len(delays) * percent // 100) - 1]
        assert 0 <= exact - result[key] <= exact / 8192
    assert result["delay_max"] == delays[-1]

    highest, late = {}, 0
    for row in rows:
        flow = row["src"], row["dst"]
        highest[flow] = max(highest.get(flow, 0), row["seq"])
        late += row["seq"] < highest[flow]
    assert result["reordered_cells"] == late
    assert (result["delivered_cells"], result["carried"]) == (len(rows), 1)


@pytest.mark.parametrize("switch", SWITCHES)
def test_statistics_match_the_cells(sim, crowded, switch):
    assert_statistics_match_replay(sim, crowded, f"--ports 9 {switch}")


def test_statistics_of_very_long_delays(sim):
    arrivals = [(2**32 - 100, cell % 3, 0) for cell in range(40001)]
    assert_statistics_match_replay(sim, arrivals, "--ports 4")


def test_peaks_and_marks(sim):
    """Ten cells come to one input at once, seven of them for output 1."""
    trace = trace_of([(0, 0, 1)] * 7 + [(0, 0, 2)] * 3)
    result = sim.run("--trace - --ecn 4", stdin=trace)
    assert (result["peak_voq"], result["peak_input"]) == (7, 10)
    assert result["peak_central"] >= 1 and result["peak_output"] >= 1
    assert result["marked"] == 0.2
    assert sim.run("--trace - --switch oq", stdin=trace)["peak_output"] == 7


def test_flow_control_bounds_the_peaks(sim):
    result = sim.run("--mode balanced --traffic hotspot --load 4 --slots 2000",
                     "--vomq-pause 5 --vomq-resume 3 --cb-pause 9",
                     "--cb-resume 4")
    assert result["peak_central"] == 6
    assert 9 < result["peak_output"] <= result["cb_size"]
    assert result["peak_resequencer"] > 0


def test_rate_and_cell_give_the_length_of_a_slot(sim):
    result = sim.run("--load 0.1 --slots 100 --rate 10gbit --cell 64")
    assert result["slot_ns"] == 51.2


@pytest.mark.parametrize("switch", SWITCHES)
def test_a_seed_fixes_the_output_on_any_build(sim, checked, switch):
    options = (f"{switch} --ports 7 --load 0.9 --slots 1000 --traffic "
               + ",".join(PATTERNS))
    rows = sim.sweep(options, "--seed 5")
    assert rows == checked.sweep(options, "--seed 5")
    assert ([row["offered_cells"] for row in rows] !=
            [row["offered_cells"] for row in sim.sweep(options)])


@pytest.mark.parametrize("traffic", PATTERNS)
def test_the_offered_load_is_that_of_the_analysis(sim, traffic):
    options = f"--ports 10 --traffic {traffic} --load 0.6"
    rate = sum(sim.analyze(options)["stages"]["input"]["loads"])
    result = sim.run(options, "--switch oq --warmup 0")
    assert result["offered_cells"] == approx(rate * 100000, rel=0.015)


@pytest.mark.parametrize("load", [1, 0.5])
def test_a_matrix_sets_each_flow(sim, load):
    """An OQ's delay follows from the rates of the flows at each output."""
    matrix = [[0.5, 0, 0.25, 0.25, 0], [0.2, 0.2, 0.2, 0, 0.1], [0] * 5,
              [0, 0.6, 0.3, 0, 0.05], [0.1, 0.1, 0.1, 0.1, 0.6]]
    cells = slots_inside = 0
    for column in zip(*matrix):
        total = sum(column) * load
        pairs = total**2 - sum((rate * load)**2 for rate in column)
        cells += total
        slots_inside += total + pairs / (2 * (1 - total))

    result = sim.run(f"--switch oq --matrix - --load {load} --slots 1000000",
                     stdin=to_csv(matrix))
    assert result["ports"] == 5
    assert result["throughput"] == approx(cells / 5, rel=0.005)
    assert result["delay_mean"] == approx(slots_inside / cells, rel=0.02)


def test_the_confidence_interval_covers_the_true_mean(sim):
    exact = 1 + 3 / 4 * 0.8 / (2 * 0.2)
    rows = sim.sweep("--switch oq --ports 4 --load 0.8 --slots 40000",
                     "--seed 1:200")
    covered = sum(abs(float(row["delay_mean"]) - exact) <=
                  float(row["delay_ci95"]) for row in rows)
    assert 180 <= covered <= 198


@pytest.mark.parametrize("options", [
    "--traffic collide --load 0.27",
    "--traffic two --ports 64 --load 0.9",
    "--switch oq --load 1",
    "--switch oq --traffic hotspot --load 1",
    "--switch mmm --traffic bursty --burst 30 --load 0.95",
    "--traffic collide --load 1 --max-cells 100",
])
def test_a_saturated_point_has_no_delay(sim, options):
    result = sim.run(options, "--slots 40000")
    assert result["saturated"]
    assert [result[key] for key in DELAYS] == [None] * len(DELAYS)
    assert 0 < result["carried"] < 1.01


def test_a_switch_that_keeps_up_is_not_called_saturated(sim):
    rows = sim.sweep("--switch oq,lbc --mode balanced --slots 10000",
                     "--traffic uniform,hotspot,two --load 0.1,0.9 --seed 1:8")
    assert {row["saturated"] for row in rows} == {"false"}
    full = sim.run("--switch oq --traffic permutation --load 1 --slots 1000")
    assert (full["saturated"], full["delay_max"]) == (False, 1)


def test_finite_voqs_turn_an_overload_into_drops(sim):
    result = sim.run("--traffic hotspot --load 2 --voq-size 8 --slots 40000")
    assert not result["saturated"]
    assert result["carried"] == approx(0.5, abs=0.01)
    assert result["dropped"] == approx(0.5, abs=0.01)
    assert result["peak_voq"] == 8


@pytest.mark.parametrize("switch", ["lbc", "oq", "mmem"])
def test_an_endless_overload_ends_in_bounded_memory(sim, switch):
    options = f"--switch {switch} --traffic hotspot --load 16 --slots {10**9}"
    assert sim.peak_kilobytes("run", options) < 100 * 1024
    result = sim.run(options, "--max-cells 100000")
    assert result["saturated"]
    assert result["carried"] == approx(1 / 16, rel=0.01)


@pytest.mark.parametrize("switch", ["--mode balanced", "--switch mmm"])
def test_the_largest_switch(sim, switch):
    result = sim.run(switch, "--ports 4096 --traffic module --load 0.1",
                     "--slots 400")
    assert result["carried"] == approx(1, abs=0.02)


def test_text_has_the_figures_of_json(sim):
    options = "--load 0.5 --slots 1000"
    lines = dict(map(str.split, sim.output("run", options).splitlines()))
    result = sim.run(options)
    assert list(lines) == [key for key in result if result[key] is not None]
    assert float(lines["delay_mean"]) == result["delay_mean"]
