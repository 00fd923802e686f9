"""Inputs as engineers know them, through whole studies with known answers."""

import math
from pathlib import Path
from statistics import NormalDist

import pytest

from harness import ROOT, parse_csv, run_study, table, tailrank, write

PHI = NormalDist().cdf
QUANTILE = NormalDist().inv_cdf

# After Meinen and Steenbergen, by quadrature: P(8 X1 + 2 X2 < c) for c = 1 and c = 0.01.
COPULAS = {
    "gaussian": ("correlations: {kind: copula, pairs: [[X1, X2, 0.5]]}", 0.087185, 2.2816e-4),
    "frank": ("copulas: [{family: frank, inputs: [X1, X2], theta: 4.73}]", 0.093225, 4.3386e-5),
    "clayton": ("copulas: [{family: clayton, inputs: [X1, X2], theta: 1}]", 0.093407, 9.3947e-4),
    "gumbel": ("copulas: [{family: gumbel, inputs: [X2, X1], tau: 1/3}]", 0.082802, 9.5301e-5),
    "student": ("copulas: [{family: student, inputs: [X1, X2], rho: 0.5, dof: 4}]",
                0.084234, 5.8213e-4)}


@pytest.fixture(autouse=True)
def without_gnuplot(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Drawing would take most of the time."""
    monkeypatch.setenv("PATH", str(tmp_path))


def copula_study(family: str, method: str) -> str:
    return f"""
        inputs:
          X1: {{distribution: exponential, rate: 1}}
          X2: {{distribution: exponential, rate: 3}}
        {COPULAS[family][0]}
        model: {{formula: 8*X1 + 2*X2}}
        thresholds: {{below: [1, 0.01]}}
        {method}
        """


def sampled(method: str) -> str:
    return f"surrogates: {{}}\n        reliability: {{on_model: {method}}}"


def assert_covers(row: dict[str, str], exact: float) -> None:
    """Within four standard errors, so that no seed is needed to pass."""
    assert row["status"] == "ok"
    assert float(row["pf"]) == pytest.approx(exact, rel=4 * float(row["cov"]))


@pytest.mark.parametrize("family", COPULAS)
def test_copulas_by_sampling(tmp_path: Path, family: str) -> None:
    run_study(tmp_path, copula_study(family, sampled("{method: is, cov: 0.02}")))
    for row, exact in zip(table(tmp_path / "out", "answer"), COPULAS[family][1:], strict=True):
        assert_covers(row, exact)


@pytest.mark.parametrize("family", COPULAS)
def test_copulas_by_the_adaptive_design(tmp_path: Path, family: str) -> None:
    run_study(tmp_path, copula_study(family, "adaptive: 60"))
    for row, exact in zip(table(tmp_path / "out", "answer"), COPULAS[family][1:], strict=True):
        assert float(row["beta"]) == pytest.approx(-QUANTILE(exact), rel=0.02)


@pytest.mark.parametrize("inputs, formula, exact", [
    ("S: {distribution: lognormal, mean: 30000, std: 9000, shift: 15000}", "90000 - S", 7.37e-4),
    ("R: {distribution: normal, mean: 500, std: 100}, "
     "S: {distribution: gev, location: 200, scale: 50, shape: -0.1}", "R - S - 50", 0.02729)],
    ids=["shift", "gev"])
def test_cases_from_other_tools(tmp_path: Path, inputs: str, formula: str, exact: float) -> None:
    run_study(tmp_path, f"""
        inputs: {{{inputs}}}
        model: {{formula: {formula}}}
        thresholds: {{below: 0}}
        {sampled("{method: is, cov: 0.01}")}
        """)
    assert_covers(table(tmp_path / "out", "answer")[0], exact)


def test_check_refuses_values_that_overflow(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", """
        model: {formula: x}
        inputs: {x: {distribution: lognormal, mu_log: 500, sigma_log: 270}}
        """)
    assert "study.yaml:2: x: " in tailrank(tmp_path, "check", "study.yaml", status=2).stderr


BOLTS = """
    inputs:
      n: {distribution: discrete, values: [2, 3, 4], probabilities: [0.02, 0.18, 0.8]}
      P: {distribution: normal, mean: 10, std: 2}
    model: {formula: P / n}
    thresholds: {above: 7}
    """
BOLTS_PF = sum(p * PHI((10 - 7 * n) / 2) for n, p in [(2, 0.02), (3, 0.18), (4, 0.8)])


@pytest.mark.parametrize("method", ["mc", "is", "subset"])
def test_discrete_inputs_by_sampling(tmp_path: Path, method: str) -> None:
    run_study(tmp_path, BOLTS + f"surrogates: {{}}\n    reliability: {{on_model: {method}}}")
    assert_covers(table(tmp_path / "out", "answer")[0], BOLTS_PF)


def test_form_says_that_it_cannot_take_a_discrete_input(tmp_path: Path) -> None:
    done = run_study(tmp_path, BOLTS + "surrogates: {}\n    reliability: {on_model: form}",
                     status=4)
    assert table(tmp_path / "out", "reliability")[0]["status"] == "not_applicable"
    assert "discrete" in done.stdout + done.stderr


def test_the_adaptive_design_runs_only_allowed_values(tmp_path: Path) -> None:
    run_study(tmp_path, BOLTS + "adaptive: 40")
    assert float(table(tmp_path / "out", "answer")[0]["beta"]) == pytest.approx(
        -QUANTILE(BOLTS_PF), rel=0.02)
    runs = parse_csv(tailrank(tmp_path, "runs", "out").stdout)
    assert {float(run["n"]) for run in runs} == {2, 3, 4}
    saved, = (tmp_path / "out/surrogates").iterdir()
    write(tmp_path / "points.csv", "n,P\n2,14\n")
    predicted, = parse_csv(tailrank(tmp_path, "predict", saved, "points.csv").stdout)
    assert float(predicted["y"]) == pytest.approx(7, rel=0.01)
    write(tmp_path / "points.csv", "n,P\n2.5,14\n")
    assert "points.csv:2: n " in tailrank(tmp_path, "predict", saved, "points.csv", status=2).stderr


def test_a_surrogate_of_format_2_predicts(tmp_path: Path) -> None:
    write(tmp_path / "points.csv", f"f,n,a,b,k[1],k[2]\n4,1,5.5,0.4,{math.e},{math.e}\n")
    done = tailrank(tmp_path, "predict", ROOT / "tests/formats/surrogate-2-pce.yaml", "points.csv")
    t = (4 - 2) / math.sqrt(4 / 2)  # Student's variable, of two degrees of freedom
    a = 1 - math.exp(-2 * 0.5)
    probabilities = [0.5 + t / (2 * math.sqrt(2 + t * t)), 0.125, a,
                     a ** -2 * (1 / a + 1 / 0.4 - 1) ** -2, PHI(1)]
    expected = sum(10 ** i * QUANTILE(p) for i, p in enumerate(probabilities))
    assert float(parse_csv(done.stdout)[0]["y"]) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("threshold", [7, 6.5])
def test_a_threshold_that_a_count_can_equal_brings_a_warning(tmp_path: Path,
                                                             threshold: float) -> None:
    write(tmp_path / "study.yaml", f"""
        inputs: {{n: {{distribution: poisson, mean: 2}}}}
        model: {{formula: n + 1}}
        thresholds: {{above: {threshold}}}
        """)
    warned = "such as 6.5" in tailrank(tmp_path, "check", "study.yaml").stderr
    assert warned == (threshold == 7)
