"""Runs of one design say nothing of a resonance at another, however well they are fitted."""

import math
import shutil

import pytest
from pytest import approx

from harness import run_study, table

RESONATOR = """
    parameters: {w: 1}
    inputs: {P: {distribution: lognormal, mu_log: 0, sigma_log: 0.2}}
    model: {formula: P * (1 / w + 0.6 * exp(-8 * (w - 1.7)^2))}
    thresholds: [{above: 1.4, target_beta: 3.5}]
    """


def exact_beta(w):
    return math.log(1.4 / (1 / w + 0.6 * math.exp(-8 * (w - 1.7)**2))) / 0.2


@pytest.fixture(scope="module")
def first_study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    run_study(folder, RESONATOR + "adaptive: 25", status=5)
    return folder / "out"


@pytest.fixture
def folder(first_study, tmp_path):
    shutil.copytree(first_study, tmp_path / "out")
    return tmp_path


def test_a_point_of_a_sweep_is_not_ok_after_a_run_or_two_near_it(folder):
    sweep = "sweep: {w: {from: 1, to: 2.5, steps: 7}}\n    adaptive: 6"
    assert "too seldom near this design" in run_study(folder, RESONATOR + sweep, status=4).stdout
    rows = table(folder / "out", "sweep", status="ok")
    assert [row["w"] for row in rows] == ["1"]
    assert float(rows[0]["beta"]) == approx(exact_beta(1), abs=0.03)


def test_stored_runs_of_one_design_do_not_show_that_none_will_do(folder):
    run_study(folder, RESONATOR + "optimize: {minimize: w, over: {w: [1, 3]}}\n    adaptive: 0",
              status=4)
    assert table(folder / "out", "optimum")[0]["verdict"] == "undecided"


def test_the_search_goes_where_no_run_has_been_and_checks_before_it_stops(folder):
    run_study(folder, RESONATOR + "optimize: {minimize: w, over: {w: [1, 3]}}\n"
              "    adaptive: {budget: 60, precision: 0.02}")
    assert 3.49 < exact_beta(float(table(folder / "out", "optimum")[0]["value"])) < 3.65


def test_runs_that_contradict_the_surrogate_do_so_at_every_point(tmp_path, plots):
    """The surrogate misses a narrow band that holds 0.6% of the probability."""
    run_study(tmp_path, """
        parameters: {limit: 4}
        inputs: {x: {distribution: normal, mean: 0, std: 1, count: 2}}
        model: {formula: "abs(x2 - 0.7) < 0.01 ? 9 : x1"}
        thresholds: [{above: limit, target_beta: 3}]
        sweep: {limit: [3.5, 4]}
        adaptive: 18
        reliability: {on_model: {method: mc, samples: 3e4}}
        """, status=4)
    rows = table(tmp_path / "out", "sweep", status="ok")
    assert [(row["evidence"], row["verdict"]) for row in rows] == [
        ("contradicted", "undecided")] * 2
    assert ">?<" in (plots / "y-sweep.svg").read_text()
