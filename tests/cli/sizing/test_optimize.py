"""Optima, against exact ones. make bench-sizing has the slower problems."""

from pytest import approx

from harness import parse_csv, run_study, table, tailrank

# UQLab's manual of reliability-based design optimisation. Beta is 3 at b = 247.79.
COLUMN = """
    parameters: {b: 200}
    inputs:
      k: {distribution: lognormal, mean: 0.6, cov: 0.1}
      E: {distribution: lognormal, mean: 1e4, cov: 0.05}
      L: {distribution: lognormal, mean: 3000, cov: 0.01}
    model: {formula: k * pi^2 * E * b^4 / (12 * L^2)}
    thresholds: [{below: 1.4622e6, target_beta: 3}]
    optimize: {minimize: b, over: {b: [150, 350]}}
    adaptive: {budget: 25}
    """


def optimum(folder):
    return {row["name"]: float(row["value"]) for row in table(folder / "out", "optimum")}


def test_the_optimum_meets_its_target_and_the_other_tables_describe_it(tmp_path, plots):
    study = COLUMN + "reliability: {on_model: form}"
    run_study(tmp_path, study)
    found = optimum(tmp_path)
    assert list(found) == ["b", "objective"] and 247.79 <= found["b"] <= 247.79 * 1.005
    [answer] = table(tmp_path / "out", "answer")
    assert answer["verdict"] == "met" and 3 < float(answer["beta"]) < 3.1
    [form] = table(tmp_path / "out", "reliability", method="form")
    assert float(form["beta"]) == approx(float(answer["beta"]), abs=0.02)
    runs = parse_csv(tailrank(tmp_path, "runs", "out").stdout)
    assert sum(run["purpose"] == "adaptive" for run in runs) == 25
    assert (plots / "optimum.svg").exists()

    assert "0 new" in run_study(tmp_path, study).stderr
    assert optimum(tmp_path) == found


def test_where_no_design_will_do_it_says_so(tmp_path):
    done = run_study(tmp_path, COLUMN.replace("[150, 350]", "[150, 240]"), status=5)
    assert "No design in the range meets every target" in done.stdout
    assert [(row["value"], row["verdict"]) for row in table(tmp_path / "out", "optimum")] == [
        ("240", "missed")] * 2


def test_too_few_runs_decide_nothing(tmp_path):
    run_study(tmp_path, COLUMN.replace("budget: 25", "budget: 8"), status=4)
    assert {row["verdict"] for row in table(tmp_path / "out", "optimum")} == {"undecided"}


def test_two_parameters_outside_the_model_and_a_maximum(tmp_path):
    """Beta is (10 - a - 2 b) / 1, so the largest a b at beta = 2 has a = 4 and b = 2."""
    run_study(tmp_path, """
        parameters: {a: 1, b: 1}
        inputs:
          R: {distribution: normal, mean: 10, std: 0.6}
          S: {distribution: normal, mean: a, std: 0.8, in_model: false}
        model: {formula: R}
        thresholds: [{limit_state: y - S - 2 * b, target_pf: 0.02275}]
        optimize: {maximize: a * b, over: {a: [0, 9], b: [0, 9]}}
        adaptive: {budget: 20}
        """)
    found = optimum(tmp_path)
    assert found == approx({"a": 4, "b": 2, "objective": 8}, rel=0.01) and found["objective"] <= 8
