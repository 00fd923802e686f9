"""Inputs fitted to measured values, and the answer under the families that they leave open."""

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
