"""Inputs fitted to measured values, and the answer under the families that they leave open."""

import math
from pathlib import Path

import pytest

from harness import run_study, table, tailrank, write

CUBES = "strength\n41.2\n36.8\n44.9\n39.5\n33.7\n42.3\n38.1\n47.6\n35.4\n40.6\n39.0\n43.1\n"
STUDY = """
    inputs:
      fc: {distribution: %s, data: {file: cubes.csv, column: strength}, uncertainty: false}
      S: {distribution: lognormal, mean: 20, cov: 0.12}
    model: {formula: fc - S}
    thresholds: {below: %s}
    """
IS = "surrogates: {}\n    reliability: {on_model: {method: is, cov: 0.02}}\n    "
FORM = "surrogates: {}\n    reliability: {on_model: form}\n    "


@pytest.fixture(autouse=True)
def cubes(tmp_path: Path) -> None:
    write(tmp_path / "cubes.csv", CUBES)


def test_check_shows_the_candidates_and_a_probability_plot(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", STUDY % ("auto", 0))
    shown = tailrank(tmp_path, "check", "study.yaml").stdout
    assert "Families fitted to the 12 values of fc" in shown and "one in a million" in shown
    picture = shown.split("Probability plot of fc")[1].split("\n", 1)[1].split(" +-")[0]
    assert picture.count("o") == 12


def test_an_outlier_brings_a_warning(tmp_path: Path) -> None:
    write(tmp_path / "cubes.csv", CUBES + "412\n")
    write(tmp_path / "study.yaml", STUDY % ("normal", 0))
    assert "speak against its normal" in tailrank(tmp_path, "check", "study.yaml").stderr


@pytest.mark.parametrize("threshold, method, joined, basis", [
    (12, IS, "", "reweighted"),
    (15, IS, "correlations: {kind: copula, pairs: [fc, S, 0.6]}", "reweighted"),
    (15, IS, "copulas: {family: clayton, inputs: [fc, S], theta: 3}", "reweighted"),
    (0, "adaptive: 30\n    ", "", "surrogate"),
    (0, FORM, "", "linearised")], ids=["alone", "correlated", "copula", "surrogate", "form"])
def test_another_family_gives_what_its_own_study_does(tmp_path: Path, threshold: float, method: str,
                                                      joined: str, basis: str,
                                                      monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", str(tmp_path))  # without gnuplot, which would take most of the time
    run_study(tmp_path, STUDY % ("weibull", threshold) + IS + joined)
    exact = float(table(tmp_path / "out", "answer")[0]["pf"])
    used = "gumbel_min" if basis == "reweighted" else "lognormal"
    done = run_study(tmp_path, STUDY % (used, threshold) + method + joined)
    row, = table(tmp_path / "out", "alternatives", family="weibull")
    assert row["basis"] == basis
    assert float(row["pf"]) == pytest.approx(exact, rel=0.1 if basis == "reweighted" else 0.4)
    pf, *others = (float(row["pf"]) for row in table(tmp_path / "out", "alternatives"))
    assert ("the choice matters" in done.stderr) == (max(others) > 3 * pf or min(others) < pf / 3)


def test_the_report_shows_the_fit_and_the_other_families(tmp_path: Path) -> None:
    done = run_study(tmp_path, STUDY % ("auto", 15) + IS)
    assert "gnuplot" not in done.stderr
    page = (tmp_path / "out/report.html").read_text()
    for part in "Probability plot of the 12 values", "Families fitted", "answer with each family":
        assert part in page


BOLTS = """
    inputs:
      f: {distribution: normal, mean: 10, std: 1, sample_size: 3, count: 4}
    model: {formula: (f1 + f2 + f3 + f4) / 4}
    thresholds: {below: 6}
    surrogates: {}
    reliability: {on_model: {method: mc, samples: 5e4}}
    """


def test_inputs_from_one_fit_share_its_error(tmp_path: Path,
                                             monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "error alone" not in run_study(tmp_path, BOLTS).stderr
    t = -4 / math.sqrt(3 / 2 * (1 / 3 + 1 / 4))  # Student's, with 2 degrees of freedom
    assert float(table(tmp_path / "out", "answer")[0]["pf"]) == pytest.approx(
        0.5 + t / (2 * math.sqrt(2 + t * t)), rel=0.1)


@pytest.mark.parametrize("study", [
    BOLTS + "correlations: {pairs: [f3, f4, 0.1]}",
    "inputs: {k: {distribution: normal, data: [1, 2, 4],"
    " field: {points: {x: [0, 1]}, correlation: matern, length: 1}}}"], ids=["correlated", "field"])
def test_values_that_cannot_share_it_bring_a_warning(tmp_path: Path, study: str) -> None:
    write(tmp_path / "study.yaml", study)
    assert "error alone" in tailrank(tmp_path, "sample", "study.yaml", "-n", 1).stderr


NUMBERED = "id,strength\n1,41.2\n2,36.8\n3,44.9\n4,39.5\n"


@pytest.mark.parametrize("footer", ["Mean,40.6\nn,4\n", "n,4\nMean,40.6\n", ",40.6\n", "Ø,40.6\n"])
def test_a_count_or_mean_under_any_label_is_no_measurement(tmp_path: Path, footer: str) -> None:
    write(tmp_path / "cubes.csv", NUMBERED + footer)
    write(tmp_path / "study.yaml", STUDY % ("normal", 0))
    done = tailrank(tmp_path, "check", "study.yaml")
    assert "fitted to 4 values" in done.stdout and "left out" in done.stderr


def test_measurements_may_go_on_below_a_summary(tmp_path: Path) -> None:
    write(tmp_path / "cubes.csv", NUMBERED + "4b,33\nMean,39.1\n5,38\n6,42\nMean,40\n")
    write(tmp_path / "study.yaml", STUDY % ("normal", 0))
    assert "fitted to 7 values" in tailrank(tmp_path, "check", "study.yaml").stdout


@pytest.mark.parametrize("footer, column, cause", [
    ("Mean,40.6\n5% fractile,33\n", "strength", "cubes.csv:7: the row '5% fractile'"),
    ("5,38\n", "2", "column takes a heading")])
def test_other_numbers_are_not_fitted(tmp_path: Path, footer: str, column: str, cause: str) -> None:
    write(tmp_path / "cubes.csv", NUMBERED + footer)
    write(tmp_path / "study.yaml", (STUDY % ("normal", 0)).replace("strength", column))
    assert cause in tailrank(tmp_path, "check", "study.yaml", status=2).stderr
