"""Sweeps, against closed forms."""

import math
from statistics import NormalDist

import pytest
from pytest import approx

from harness import parse_csv, run_study, table, tailrank, write

# One parameter moves a distribution, one a constant of the model, and one the threshold.
BEAM = """
    parameters: {load: 1, depth: 1, limit: 2}
    inputs:
      P: {distribution: lognormal, mu_log: log(load), sigma_log: 0.2}
      E: {distribution: lognormal, mu_log: 0, sigma_log: 0.15}
      h: depth
    model: {formula: P / (E * h^2)}
    thresholds: [{above: limit, target_beta: 2.5}]
    """
FORM = "    surrogates: {}\n    reliability: {on_model: form}"


def exact_beta(row):
    load, depth, limit = (float(row.get(name, stated))
                          for name, stated in (("load", 1), ("depth", 1), ("limit", 2)))
    return math.log(limit * depth**2 / load) / 0.25


def stored_runs(folder):
    return parse_csv(tailrank(folder, "runs", "out").stdout)


@pytest.mark.parametrize("sweep, points", [("{limit: {from: 1.5, to: 2.5, steps: 3}}", 3),
                                           ("{load: [0.8, 3], depth: [0.9, 1.1]}", 4)])
def test_all_points_share_one_budget(tmp_path, plots, sweep, points):
    run_study(tmp_path, BEAM + f"sweep: {sweep}\n    adaptive: {{budget: 30}}")
    rows = table(tmp_path / "out", "sweep")
    assert len(rows) == points and len(stored_runs(tmp_path)) <= 30
    for row in rows:
        beta = exact_beta(row)
        assert float(row["beta"]) == approx(beta, abs=0.03)
        assert (row["status"], row["verdict"]) == ("ok", "met" if beta > 2.5 else "missed")
        assert float(row["threshold"]) == float(row.get("limit", 2))
    assert float(table(tmp_path / "out", "answer")[0]["beta"]) == approx(exact_beta({}), abs=0.03)
    assert (plots / "y-sweep.svg").exists()


def test_a_solver_sees_only_the_values_swept_and_a_second_run_is_free(tmp_path, plots):
    write(tmp_path / "deck.tpl", "{{P}} {{bolts}}\n")
    study = """
        parameters: {bolts: 4}
        inputs: {P: {distribution: normal, mean: 100, std: 10}}
        model:
          command: awk '$2 == int($2) { print $1 / $2 }' deck
          templates: {deck: deck.tpl}
        thresholds: [{above: 33}]
        sweep: {bolts: [3, 4]}
        adaptive: {budget: 24}
        """
    run_study(tmp_path, study)
    rows = table(tmp_path / "out", "sweep")
    assert list(rows[0])[:8] == ["bolts", "event", "threshold", "pf", "beta", "pf_low", "pf_high",
                                 "status"]
    assert [float(row["beta"]) for row in rows] == approx([-0.1, 3.2], abs=0.03)
    assert {float(run["bolts"]) for run in stored_runs(tmp_path)} == {3, 4}
    assert (plots / "y-fragility.svg").exists()
    assert "0 new" in run_study(tmp_path, study).stderr
    assert table(tmp_path / "out", "sweep") == rows


def test_a_parameter_may_move_correlated_inputs_and_their_correlation(tmp_path):
    run_study(tmp_path, """
        parameters: {rho: 0, shift: 0}
        inputs:
          a: {distribution: normal, mean: shift, std: 1}
          b: {distribution: normal, mean: 0, std: 1}
        correlations: {pairs: [[a, b, rho]]}
        model: {formula: a + b}
        thresholds: [{above: 4}]
        sweep: {rho: [-0.3, 0.8], shift: [1]}
        adaptive: {budget: 25}
        """)
    assert [float(row["beta"]) for row in table(tmp_path / "out", "sweep")] == approx(
        [3 / math.sqrt(1.4), 3 / math.sqrt(3.6)], abs=0.03)


def test_without_adaptive_each_point_is_estimated_on_the_model(tmp_path):
    run_study(tmp_path, BEAM + "sweep: {depth: [0.9, 1.1]}\n" + FORM)
    rows = table(tmp_path / "out", "sweep")
    assert [float(row["pf"]) for row in rows] == approx(
        [NormalDist().cdf(-exact_beta({"depth": depth})) for depth in (0.9, 1.1)], rel=0.01)
    assert {(row["evidence"], row["verdict"]) for row in rows} == {("unbounded", "undecided")}


def test_set_takes_a_parameter_out_of_the_sweep(tmp_path):
    run_study(tmp_path, BEAM + "sweep: {depth: [0.9, 1.1], load: [1, 2]}\n" + FORM,
              "--set", "depth=1.2")
    rows = table(tmp_path / "out", "sweep")
    assert [float(row["beta"]) for row in rows] == approx(
        [exact_beta({"depth": 1.2, "load": load}) for load in (1, 2)], abs=0.01)


def test_stored_runs_save_no_budget_while_a_point_straddles_its_target(tmp_path):
    study = """
        parameters: {limit: 3.5}
        inputs: {x: {distribution: normal, mean: 0, std: 1}}
        model: {formula: x}
        thresholds: [{above: limit, target_beta: 3}]
        adaptive: 15
        """
    run_study(tmp_path, study)
    assert "15 new" in run_study(tmp_path, study + "sweep: {limit: [3, 3.5]}").stderr
    assert [row["verdict"] for row in table(tmp_path / "out", "sweep")] == ["undecided", "met"]
