"""The adaptive design as a user meets it: its answers, its stored runs and its saved surrogate."""

import math
import subprocess
import sys
from pathlib import Path
from statistics import NormalDist

import pytest

from harness import PROGRAM, ROOT, SANITIZED, parse_csv, run_study, table, tailrank, write

PHI = NormalDist().cdf


@pytest.mark.parametrize("rounding, form", [(0, "pieces:"), (2, "directions:")])
def test_a_saved_surrogate_predicts_a_kink_or_a_ridge_of_skewed_inputs(
        tmp_path: Path, rounding: int, form: str) -> None:
    run_study(tmp_path, """
        inputs:
          k: {distribution: constant, value: 2}
          a: {distribution: gumbel, mean: 10, std: 1}
          b: {distribution: uniform, lower: 8, upper: 12}
          r: {distribution: lognormal, mean: 9, cov: 0.1, in_model: false}
        correlations: {pairs: [[a, b, 0.3]]}
        model: {formula: k*sqrt((a - b)^2 + ROUNDING)}
        thresholds: [{name: yielding, limit_state: r - y}]
        adaptive: {budget: 50}
        """.replace("ROUNDING", str(rounding)))
    saved = tmp_path / "out/surrogates/y-adaptive-50.yaml"
    assert form in saved.read_text(encoding="utf-8")
    write(tmp_path / "points.csv", "k,a,b\n2,13,9\n2,9,11.5\n2,15,10\n")
    rows = parse_csv(tailrank(tmp_path, "predict", saved, "points.csv").stdout)
    exact = [2 * math.sqrt(gap ** 2 + rounding) for gap in (4, 2.5, 5)]
    assert [float(row["y"]) for row in rows] == pytest.approx(exact, rel=0.02)


def test_a_surrogate_of_format_1_still_predicts(tmp_path: Path) -> None:
    a, b = math.log(2) / 0.5, (4 - 1) / 2
    product = 0.25 * a + (a - b)
    distance = math.sqrt(0.25 * (a - 1) ** 2 + b ** 2 + (a - 1 - b) ** 2)
    smooth, rough = 0.5 * distance, 1.5 * distance
    covariance = (0.5 * product ** 2 + 0.25 * product ** 3 + 3 * (1 + rough) * math.exp(-rough)
                  + 2 * (1 + smooth + smooth ** 2 / 3) * math.exp(-smooth))
    z = 0.75 + 2 * a + 3 * (b ** 2 - 1) / math.sqrt(2) - 0.5 * covariance
    write(tmp_path / "points.csv", "a,b\n2,4\n")
    done = tailrank(tmp_path, "predict", ROOT / "tests/formats/surrogate-1-gp.yaml", "points.csv")
    assert float(parse_csv(done.stdout)[0]["y"]) == pytest.approx(10 + 2 * math.sinh(0.5 + 0.1 * z))


def test_a_larger_budget_goes_on_from_the_stored_runs(tmp_path: Path) -> None:
    study = """
        inputs: {x: {distribution: normal, mean: 0, std: 1, count: 2}}
        model:
          command: >-
            echo run >> "{{study}}/log";
            awk 'BEGIN { a = {{x1}}; b = {{x2}}; printf "%%.7g", (a > b ? a : b) }'
        thresholds: [{above: 3}]
        adaptive: {budget: %d, batch: 4}
        """
    run_study(tmp_path, study % 10, "-j", 1, status=4)
    run_study(tmp_path, study % 48, "-j", 2)
    assert len((tmp_path / "log").read_text().split()) == 48
    row, = table(tmp_path / "out", "reliability")
    assert float(row["pf_low"]) < 1 - PHI(3) ** 2 < float(row["pf_high"])

    tailrank(tmp_path, "run", "study.yaml", "-o", "fresh", "-j", 1)
    assert table(tmp_path / "fresh", "adaptive") == table(tmp_path / "out", "adaptive")


@pytest.mark.skipif(SANITIZED, reason="the paper's studies name the programs of the plain build")
def test_the_accuracy_benchmark_runs() -> None:
    done = subprocess.run([sys.executable, ROOT / "tests/accuracy/accuracy.py", PROGRAM, "--seeds",
                           "1", "beam", "RP22"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "beam: error in beta" in done.stdout and "1 of 1 within 2%" in done.stdout


def test_a_mode_that_acts_in_one_load_case_is_found(tmp_path: Path) -> None:
    """It is 0.05 Q(2) + Q(4), and nothing shows W outside the third case."""
    run_study(tmp_path, """
        inputs:
          case: {distribution: discrete, values: [1, 2, 3, 4], probabilities: [.5, .4, .05, .05]}
          Q: {distribution: normal, mean: 0, std: 1}
          W: {distribution: normal, mean: 0, std: 1}
        model:
          formula: max(Q, (case == 3) * 2 * W)
        thresholds: [{above: 4}]
        adaptive: {budget: 60, precision: 0.02}
        """, status=None)
    rows = table(tmp_path / "out", "adaptive")
    assert all(row["status"] != "ok" or float(row["pf_high"]) > 1e-3 for row in rows)
    assert float(rows[-1]["pf_low"]) < 1.169e-3 < float(rows[-1]["pf_high"])
