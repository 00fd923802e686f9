"""Saved Gaussian processes of outputs that are not smooth."""

from pathlib import Path

import pytest

from harness import ROOT, parse_csv, tailrank, write

FORMATS = ROOT / "tests/formats"


def predict(folder: Path, surrogate: Path, points: list[float]) -> list[float]:
    write(folder / "points.csv", "a\n" + "".join(f"{a}\n" for a in points))
    done = tailrank(folder, "predict", surrogate, "points.csv")
    return [float(row["y"]) for row in parse_csv(done.stdout)]


def test_pieces_and_series_of_format_2_open(tmp_path: Path) -> None:
    assert predict(tmp_path, FORMATS / "surrogate-2-gp-pieces.yaml",
                   [-3, -0.7, 0.9, 1.3, 2.5, 5]) == [-2, -0.5, 1, 12, 16, 30]
    assert predict(tmp_path, FORMATS / "surrogate-2-gp-series.yaml",
                   [0, -1, 3]) == pytest.approx([1, 2, 8])


def test_a_saved_surrogate_keeps_a_jump_and_a_clamp(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", """
inputs: {a: {distribution: normal, mean: 0, std: 1}}
model: {formula: "max(a, 0) + 10 * (a > 2)"}
thresholds: [{above: 5}]
adaptive: {budget: 40}
""")
    tailrank(tmp_path, "run", "study.yaml", "-o", "out")
    assert predict(tmp_path, tmp_path / "out/surrogates/y-adaptive-40.yaml",
                   [-1, 1.9, 2.1]) == pytest.approx([0, 1.9, 12.1], abs=0.02)
