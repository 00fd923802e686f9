"""Regions and values that a method's own points would pass by."""

from pathlib import Path
from statistics import NormalDist

import pytest

from harness import run_study, table

PHI = NormalDist().cdf


def answer_of(folder: Path, formula: str, method: str) -> dict[str, str]:
    run_study(folder, f"""
        inputs: {{x: {{distribution: normal, mean: 0, std: 1, count: 2}}}}
        model: {{formula: "{formula}", on_failure: skip}}
        surrogates: {{}}
        thresholds: [{{below: 0, target_beta: 4.2}}]
        reliability: {{on_model: {method}}}
        """, status=None)
    return table(folder / "out", "answer")[0]


@pytest.mark.parametrize("method", ["is", "{method: subset, samples: 300}"])
def test_a_solver_that_diverges_far_from_the_design_point(tmp_path: Path, method: str) -> None:
    answer = answer_of(tmp_path, "5.5 - x1 + 0 * sqrt(3.9 - x2)", method)
    assert (answer["status"], answer["verdict"]) == ("unconverged", "undecided")
    assert float(answer["pf_high"]) > PHI(-3.9)
    assert "`collapse`" in answer["next_step"]


def test_a_second_mode_of_an_output_that_is_clamped_at_its_threshold(tmp_path: Path) -> None:
    answer = answer_of(tmp_path, "max(0, min(4 - x1, 5 * (3.9 + x2)))", "is")
    assert float(answer["pf"]) == pytest.approx(PHI(-4) + PHI(-3.9), rel=0.15)


@pytest.mark.parametrize("steepness, truth, verdict", [
    (10, PHI(-3.8) + PHI(-2.6), "missed"), (0, PHI(-3.8), "met")])
def test_a_mode_of_inputs_that_have_no_effect_at_the_design_point(
        tmp_path: Path, steepness: int, truth: float, verdict: str) -> None:
    study = f"""
        inputs: {{x: {{distribution: normal, mean: 0, std: 1, count: 9}}}}
        model:
          formula: min(3.8 - x1, 9 + {steepness} * (1.7 - (x2-x3+x4-x5+x6+x7-x8+x9) / sqrt(8)))
        surrogates: {{}}
        thresholds: [{{below: 0, target_beta: 3}}]
        reliability: {{on_model: [{{method: is, batch: 50, cov: 0.2}}]}}
        """
    done = run_study(tmp_path, study)
    answer, = table(tmp_path / "out", "answer")
    assert (answer["evidence"], answer["verdict"]) == ("unbounded", "undecided")
    assert float(answer["pf"]) == pytest.approx(truth, rel=0.4)
    assert "no effect at the design point" in " ".join(done.stdout.split())
    run_study(tmp_path, study.replace("0.2}", "0.2}, subset"), status=None)
    answer, = table(tmp_path / "out", "answer")
    assert (answer["evidence"], answer["verdict"]) == ("bounded", verdict)
    assert float(answer["pf"]) == pytest.approx(truth, rel=0.4)


def test_a_solver_that_gives_up_only_at_the_corners_stops_nothing(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 0, std: 1, count: 4}}
        model: {formula: 3.5 - (x1 + x2 + x3 + x4) / 2 + 0 * sqrt(5.5 - (x1 - x2 + x3 - x4) / 2)}
        surrogates: {}
        thresholds: [{below: 0}]
        reliability: {on_model: [is, {method: subset, samples: 1000}]}
        """)
    rows = table(tmp_path / "out", "reliability")
    assert [(row["status"], row["evidence"]) for row in rows] == [("ok", "bounded")] * 2
    assert all(int(row["failed_runs"]) > 0 for row in rows)


def test_a_method_that_gives_no_figure_is_not_bounded(tmp_path: Path) -> None:
    answer = answer_of(tmp_path, "x1 + x2 > 5 ? -1 : 1", "is")
    assert (answer["pf_high"], answer["evidence"]) == ("", "unbounded")


@pytest.mark.parametrize("method, doubted", [
    ("reliability: {on_surrogates: {method: mc, samples: 2e4}}", "poor_surrogate"),
    ("adaptive: 20", "unconverged")])
def test_a_count_that_can_equal_its_threshold(tmp_path: Path, method: str, doubted: str) -> None:
    run_study(tmp_path, f"""
        inputs: {{n: {{distribution: poisson, mean: 2}}}}
        model: {{formula: n + 5}}
        thresholds: {{above: [10, 9.5]}}
        {method}
        """, status=None)
    on, between = table(tmp_path / "out", "answer")
    assert between["status"] == "ok"
    assert float(between["pf"]) == pytest.approx(0.05265, rel=0.1)
    if on["status"] == "ok":
        assert on["evidence"] == "bounded"
        assert float(on["pf"]) == pytest.approx(0.05265, rel=0.1)
    else:
        assert on["status"] == doubted and "between two values" in on["next_step"]
