"""Importance factors, design values, partial factors and modes, by every method."""

import math
from statistics import NormalDist

import pytest
from pytest import approx

from harness import run_study, table, write

TAIL = NormalDist().cdf

# R is outside the model, and the idle input has no effect. Alpha is 0.6 for R and -0.8 for S.
MARGIN = """
    inputs:
      S: {distribution: normal, mean: 20, std: 4, fractile: 0.95}
      idle: {distribution: normal, mean: 10, std: 1, fractile: 0.05}
      R: {distribution: normal, mean: 32.5, std: 3, fractile: 0.05, in_model: false}
    model: {formula: S + 0 * idle}
    thresholds: [{limit_state: R - y}]
    """

SYSTEM = """
    inputs:
      a: {distribution: normal, mean: 0, std: 1}
      b: {distribution: normal, mean: 0, std: 1}
    model: {formula: a}
    thresholds: [{limit_state: "min(2.3 - y, 2.6 + y, max(3 - b, -9), 20 - b)"}]
    """

# With no surrogates, the answer can only be from the method on the model.
ON_MODEL = "surrogates: {}\n    reliability: "
METHODS = {
    "adaptive": "adaptive: {budget: 25}",
    "polynomials": "design: {sizes: [20]}",
    "form": ON_MODEL + "{on_model: form}",
    "is": ON_MODEL + "{on_model: is}",
    "mc": ON_MODEL + "{on_model: {method: mc, samples: 3e5}}",
    "subset": ON_MODEL + "{on_model: {method: subset, samples: 10000}}",
}


def by_input(folder, name="importance", **wanted):
    return {row["input"]: row for row in table(folder / "out", name, **wanted)}


def figures(rows, column):
    return {name: float(row[column]) for name, row in rows.items()}


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_design_values_and_partial_factors(tmp_path, plots, method):
    done = run_study(tmp_path, MARGIN + METHODS[method])
    rows = by_input(tmp_path)
    assert list(rows["S"])[:7] == ["event", "threshold", "input", "alpha", "design_value",
                                   "characteristic", "partial_factor"]
    assert figures(rows, "alpha") == approx({"S": -0.8, "idle": 0, "R": 0.6}, abs=0.05)
    assert figures(rows, "design_value") == approx({"S": 28, "idle": 10, "R": 28}, rel=0.02)
    assert figures(rows, "partial_factor") == approx(
        {"S": 28 / 26.579, "idle": 8.355 / 10, "R": 27.565 / 28}, rel=0.02)
    assert "Inputs by importance" in done.stdout
    assert (plots / "g-importance.svg").exists()


def test_partial_factors_are_the_published_ones(tmp_path):
    """Sørensen's notes on structural reliability, as Pystra gives them."""
    run_study(tmp_path, """
        inputs:
          R: {distribution: lognormal, mean: 1, std: 0.15, fractile: 0.05}
          G: {distribution: normal, mean: 2, std: 0.2, fractile: 0.5}
          Q: {distribution: gumbel, mean: 3, std: 0.6, fractile: 0.98}
        model: {formula: 11.256 * R - G - Q}
        thresholds: [{below: 0}]
        adaptive: {budget: 25}
        """)
    assert figures(by_input(tmp_path), "partial_factor") == approx(
        {"R": 1.103, "G": 1.039, "Q": 1.278}, rel=0.02)


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_the_order_of_correlated_inputs_does_not_matter(tmp_path, order):
    run_study(tmp_path, f"""
        inputs:
          {order[0]}: {{distribution: normal, mean: 0, std: 1}}
          {order[1]}: {{distribution: normal, mean: 0, std: 1}}
        correlations: {{pairs: [[a, b, 0.7]]}}
        model: {{formula: 3 * a + 4 * b}}
        thresholds: [{{above: 18}}]
        surrogates: {{}}
        reliability: {{on_model: form}}
        """)
    assert figures(by_input(tmp_path), "alpha") == approx({"a": -0.6, "b": -0.8}, abs=0.005)


@pytest.mark.parametrize("method", ["adaptive", "mc"])
def test_a_series_system_has_regions_and_modes(tmp_path, method):
    done = run_study(tmp_path, SYSTEM + METHODS[method])
    assert "3 separate failure regions" in done.stdout
    assert float(by_input(tmp_path)["a"]["design_value"]) == approx(2.3, abs=0.1)
    points = [figures(by_input(tmp_path, "regions", region=n), "design_value") for n in (2, 3)]
    assert points == [approx({"a": -2.6, "b": 0}, abs=0.25), approx({"a": 0, "b": 3}, abs=0.25)]

    modes = table(tmp_path / "out", "modes")
    exact = [TAIL(-2.3), TAIL(-2.6), TAIL(-3), 0]
    assert [row["mode"] for row in modes] == ["1", "2", "3", "4"]
    assert [float(row["pf"]) for row in modes] == approx(exact, rel=0.2)
    shares = [pf / sum(exact) for pf in exact]
    assert [float(row["share"]) for row in modes] == approx(shares, abs=0.04)
    assert modes[3]["status"] == "no_failures"


@pytest.mark.parametrize("formula, modes", [
    ("(min(1 - y, 1 + y))", 2), ("min(1 - y, 1 + y) + 1", 0), ("min(1 - y, 2) - min(0, y)", 0)])
def test_only_an_outer_min_has_modes(tmp_path, formula, modes):
    run_study(tmp_path, f"""
        inputs: {{a: {{distribution: normal, mean: 0, std: 1}}}}
        model: {{formula: a}}
        thresholds: [{{limit_state: "{formula}"}}]
        surrogates: {{}}
        reliability: {{on_model: {{method: mc, samples: 2000}}}}
        """)
    assert len(table(tmp_path / "out", "modes")) == modes


def test_a_field_is_one_input_and_a_discrete_input_keeps_its_values(tmp_path):
    write(tmp_path / "cells.csv", "x\n0\n1\n2\n3\n")
    run_study(tmp_path, """
        inputs:
          k: {distribution: normal, mean: 10, std: 1,
              field: {points: cells.csv, correlation: exponential, length: 2}}
          n: {distribution: discrete, values: [1, 2, 3], probabilities: [0.6, 0.3, 0.1]}
        model:
          formula: k[1] + k[2] + k[3] + k[4] - 3 * n
        thresholds: [{below: 26}]
        surrogates: {}
        reliability: {on_model: {method: mc, samples: 1e5}}
        """)
    rows = by_input(tmp_path)
    alphas = figures(rows, "alpha")
    assert list(rows) == ["k", "n"] and alphas["k"] > 0.5 and alphas["n"] < -0.3
    assert math.hypot(*alphas.values()) == approx(1)
    assert rows["n"]["design_value"] == "3"
    assert float(rows["k"]["design_value"]) == approx(35 / 4, rel=0.05)


def test_an_event_that_never_failed_has_no_design_values(tmp_path):
    run_study(tmp_path, MARGIN.replace("R - y", "R + 100 - y") + METHODS["mc"])
    assert table(tmp_path / "out", "importance") == []
