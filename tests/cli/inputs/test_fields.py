"""Random fields through the commands, on a model whose answer has a closed form."""

import math
from pathlib import Path
from statistics import NormalDist

import pytest

from harness import parse_csv, run_study, table, tailrank, write

PLACES = [0.5 * i for i in range(20)]
# The model adds the field's average to a load, so its output is normal.
STUDY = """
    inputs:
      k: {distribution: normal, mean: 5, std: 2,
          field: {points: cells.csv, correlation: gaussian, length: 4, variance: 0.9999}}
      P: {distribution: normal, mean: 0, std: 1}
    model:
      interface: batch
      command: >-
        awk '{s = 0; for (i = 1; i < NF; i++) s += $i; printf "%.17g\\n", s / (NF - 1) + $NF}'
    thresholds: {above: 11}
    """
FIELD_VARIANCE = 4 * sum(math.exp(-((a - b) / 4) ** 2) for a in PLACES for b in PLACES) / 400
BETA = 6 / math.sqrt(FIELD_VARIANCE + 1)
SHARE = FIELD_VARIANCE / (FIELD_VARIANCE + 1)


@pytest.fixture(autouse=True)
def cells(tmp_path: Path) -> None:
    write(tmp_path / "cells.csv", "x\n" + "".join(f"{x}\n" for x in PLACES))


def test_results_treat_a_field_as_one_input(tmp_path: Path) -> None:
    run_study(tmp_path, STUDY + "surrogates: pce\n    reliability: {on_surrogates: form}")
    out = tmp_path / "out"
    assert float(table(out, "answer")[0]["beta"]) == pytest.approx(BETA, rel=1e-3)
    for name, column in ("sensitivity", "total"), ("design_points", "importance"):
        shares = {row["input"]: float(row[column]) for row in table(out, name)}
        assert shares == pytest.approx({"k": SHARE, "P": 1 - SHARE}, abs=0.01)
        assert len(table(out, name)) == 2
    field, = table(out, "inputs", input="k")
    assert float(field["variance_held"]) >= 0.9999 and 4 <= int(field["terms"]) <= 10


def test_sample_eval_and_predict_agree(tmp_path: Path) -> None:
    run_study(tmp_path, STUDY + "adaptive: 40")
    assert float(table(tmp_path / "out", "answer")[0]["pf"]) == pytest.approx(
        NormalDist().cdf(-BETA), rel=0.1)
    write(tmp_path / "points.csv", tailrank(tmp_path, "sample", "study.yaml", "-n", 5).stdout)
    evaluated = parse_csv(tailrank(tmp_path, "eval", "study.yaml", "points.csv").stdout)
    (tmp_path / "cells.csv").unlink()
    saved, = (tmp_path / "out/surrogates").iterdir()
    predicted = parse_csv(tailrank(tmp_path, "predict", saved, "points.csv").stdout)
    for ran, guessed in zip(evaluated, predicted, strict=True):
        exact = sum(float(ran[f"k[{i + 1}]"]) for i in range(20)) / 20 + float(ran["P"])
        assert float(ran["y"]) == pytest.approx(exact, rel=1e-12)
        assert float(guessed["y"]) == pytest.approx(exact, abs=1e-3)


def test_check_warns_where_the_terms_leave_out_much(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", STUDY)
    done = tailrank(tmp_path, "check", "study.yaml")
    assert "Terms" in done.stdout and "warning" not in done.stderr.lower()
    write(tmp_path / "study.yaml", STUDY.replace("variance: 0.9999", "max_terms: 1"))
    assert "Raise its max_terms" in tailrank(tmp_path, "check", "study.yaml").stderr


def test_a_coordinate_under_another_name_is_pointed_out(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", STUDY)
    write(tmp_path / "cells.csv", "x,Y_coord,zone\n0,0,1\n1,0,1\n1,1,2\n")
    warnings = tailrank(tmp_path, "sample", "study.yaml", "-n", 1).stderr
    assert "along the column Y_coord" in warnings and "zone" not in warnings
    write(tmp_path / "cells.csv", "x,Depth [m]\n0,0\n1,0\n1,1\n")
    assert "name it z" in tailrank(tmp_path, "sample", "study.yaml", "-n", 1).stderr


@pytest.mark.parametrize("axes", [1, 2, 3])
def test_fields_are_drawn(tmp_path: Path, axes: int) -> None:
    write(tmp_path / "cells.csv",
          "x,y,z\n" + "".join(f"{i % 3},{i // 3 % 3 * (axes > 1)},{i // 9 * (axes > 2)}\n"
                              for i in range(3 ** axes)))
    done = run_study(tmp_path, STUDY + "surrogates: pce")
    assert "gnuplot" not in done.stderr
    for name in "k-field", "k-field-at-failure", "inputs-density":
        assert "</svg>" in (tmp_path / f"out/plots/{name}.svg").read_text()
    lines = (tmp_path / "out/plots/k-field-at-failure.dat").read_text().splitlines()
    rows = [line.split() for line in lines if not line.startswith("#")]
    assert all(len(row) == axes + 1 and 5 < float(row[-1]) < 11 for row in rows)
