"""Studies, data files and saved surrogates as people save them, through the program."""

import math
import resource
import subprocess
from pathlib import Path

import pytest

from harness import PROGRAM, ROOT, SANITIZED, parse_csv, tailrank, write

STUDY = """\
inputs:
  Größe: {distribution: normal, mean: 1.5, std: 0.5, unit: m²}
  e: {distribution: uniform, lower: 0, upper: 1}
model: {formula: Größe * 2.5 + e}
"""
POINTS = "Messung März;;\n\ne;GRÖSSE [m²];\n0,25;1,5;\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_locales_change_nothing(tmp_path: Path, encoding: str) -> None:
    for name, text in (("it's a \"study\".yaml", STUDY), ("points.csv", POINTS)):
        (tmp_path / name).write_text(text, encoding=encoding, newline="\r\n")
    done = tailrank(tmp_path, "eval", "it's a \"study\".yaml", "points.csv",
                    env={"LC_ALL": "de_DE.UTF-8"})
    assert parse_csv(done.stdout) == [{"Größe": "1.5", "e": "0.25", "y": "4"}]


@pytest.mark.parametrize("kind, expected", [
    ("lra", 3 * (1 + 2 * (0.5 - 1) / 2) * math.sqrt(3) * (2 * 0.9 - 1)),
    ("pce", math.exp(0.5 + 2 * 0.5 * (((0.9 - 0.6 * 0.5) / 0.8) ** 2 - 1) / math.sqrt(2)))])
def test_surrogates_of_format_1_still_predict(tmp_path: Path, kind: str, expected: float) -> None:
    write(tmp_path / "points.csv", "a,b\n0.5,0.9\n")
    saved = ROOT / f"tests/formats/surrogate-1-{kind}.yaml"
    rows = parse_csv(tailrank(tmp_path, "predict", saved, "points.csv").stdout)
    assert float(rows[0]["y"]) == pytest.approx(expected, rel=1e-13)


@pytest.mark.skipif(SANITIZED, reason="the sanitiser reserves more address space than the cap")
@pytest.mark.parametrize("head, unit, repeats", [
    ("", "#", 11_000_000), ("a: ", "[", 5_000_000), ("a: [", "1,", 4_000_000),
    ("inputs: {x: {value: 1, count: ", "9", 100)], ids=["size", "nesting", "values", "inputs"])
def test_limits_hold_under_a_cap_on_memory(tmp_path: Path, head: str, unit: str,
                                           repeats: int) -> None:
    write(tmp_path / "study.yaml", head + unit * repeats + "}}")
    cap = 600 << 20
    done = subprocess.run([PROGRAM, "sample", "study.yaml", "-n", "1"], cwd=tmp_path, text=True,
                          capture_output=True, timeout=60,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)))
    assert done.returncode == 2 and "limit of" in done.stderr
