"""Files of finished runs, and of points, with the rows that people leave in them."""

import itertools
import math
import random
from collections.abc import Iterable
from pathlib import Path

import pytest

from harness import parse_csv, run_study, table, tailrank, write

NORMAL = """
inputs:
  a: {distribution: normal, mean: 5, std: 1}
  b: {distribution: normal, mean: 10, std: 1}
design: {file: runs.csv}
"""
UNIFORM = """
inputs:
  a: {distribution: uniform, lower: -1, upper: 1}
  b: {distribution: uniform, lower: -1, upper: 1}
design: {file: runs.csv}
thresholds: [{above: 1.8}]
"""


def lines(rows: Iterable[Iterable[object]]) -> str:
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def normal_runs(count: int = 30, scale: float = 1) -> list[tuple[float, ...]]:
    draw = random.Random(1)
    points = [(draw.gauss(5, scale), draw.gauss(10, scale)) for _ in range(count)]
    return [(a, b, a * b) for a, b in points]


def check(folder: Path, runs: str, study: str = NORMAL, status: int = 0) -> str:
    write(folder / "runs.csv", runs)
    write(folder / "study.yaml", study)
    done = tailrank(folder, "check", "study.yaml", status=status)
    return done.stdout + done.stderr


@pytest.mark.parametrize("digits", [17, 5])
def test_repeats_give_what_each_run_once_gives(tmp_path: Path, digits: int) -> None:
    draw = random.Random(3)
    points = [(draw.uniform(-1, 1), draw.uniform(-1, 1)) for _ in range(14)]
    runs = [(a, b, abs(a) + a * math.sin(5 * b)) for a, b in points]
    again = [[f"{value:.{digits}g}" for value in run] for run in reversed(runs)]
    results = []
    for name, rows in (("once", lines(runs)), ("twice", lines(runs) + lines(again))):
        write(tmp_path / name / "runs.csv", "a,b,y\n" + rows)
        message = run_study(tmp_path / name, UNIFORM, status=None).stderr
        results.append(table(tmp_path / name / "out", "reliability"))
    assert "runs.csv:16: 14 rows repeat" in message and "same inputs" not in message
    assert results[0] == results[1] and {row["status"] for row in results[1]} == {"poor_surrogate"}


def test_repeats_that_disagree_are_named_and_a_retry_counts(tmp_path: Path) -> None:
    runs = normal_runs()
    text = "a,b,y\n" + lines([(*runs[1][:2], "")] + runs + [(*runs[0][:2], 99)])
    message = check(tmp_path, text, NORMAL.replace("runs.csv", "runs.csv, size: 32"))
    assert "holds 30 runs" in message and "runs.csv:33: y is 99 here, but" in message


@pytest.mark.parametrize("scatter, status", [(0.5, "ok"), (5, "poor_surrogate")])
def test_repeats_give_their_mean_and_no_ok_if_it_hides_much(tmp_path: Path, scatter: float,
                                                            status: str) -> None:
    runs = [(a, b, y + share * scatter) for share in (1, -0.25, -0.75) for a, b, y in normal_runs()]
    write(tmp_path / "runs.csv", "a,b,y\n" + lines(runs))
    done = run_study(tmp_path, NORMAL + "surrogates: pce\nthresholds: [{above: 60}]", status=None)
    assert float(table(tmp_path / "out", "moments")[0]["mean"]) == pytest.approx(50)
    assert table(tmp_path / "out", "answer")[0]["status"] == status
    assert ("y scatters by 4.5" in done.stderr) == (status != "ok")


def test_a_repeat_that_collapsed_is_not_lost(tmp_path: Path) -> None:
    runs = [(*run, "ok") for run in normal_runs()]
    text = "a,b,y,status\n" + lines(runs + [(*runs[0][:2], "", "collapsed")])
    assert "runs.csv:2: this run has a result, but" in check(tmp_path, text)


def test_a_few_runs_on_bounds_do_not_spoil_the_file(tmp_path: Path) -> None:
    runs = [((a - 5) / 4, (b - 10) / 4, y) for a, b, y in normal_runs()]
    runs += [(a, b, 90) for a in (-1, 1) for b in (-1, 1)]
    study = UNIFORM + "correlations: {pairs: [[a, b, 0.3]]}"
    assert "holds 30 runs" in check(tmp_path, "a,b,y\n" + lines(runs), study)


def test_an_input_that_never_varies_is_refused(tmp_path: Path) -> None:
    runs = "a,b,y\n" + lines((a, 10, 10 * a) for a, _, _ in normal_runs())
    assert "b never varies" in check(tmp_path, runs, status=2)


STEPS = [-3, -2, -1, 1, 2, 3]


@pytest.mark.parametrize("points, gap", [
    ([run[:2] for run in normal_runs(scale=0.2)], "vary a only from -0."),
    ([(5, 10)] + [(5 + s, 10) for s in STEPS] + [(5, 10 + s) for s in STEPS],
     "one input at a time"),
    (list(itertools.product([3, 7], range(7, 14))), "only two values of a"),
    ([(5 + s / 3, 10 + s / 3) for s in range(-8, 9)], "a and b in step")])
def test_what_a_file_cannot_show_is_named(tmp_path: Path, points: list[tuple[float, float]],
                                          gap: str) -> None:
    assert gap in check(tmp_path, "a,b,y\n" + lines((a, b, a * b) for a, b in points))


def test_samples_and_grids_get_no_warning(tmp_path: Path) -> None:
    grid = [(a, b, a * b) for a in range(3, 8) for b in range(8, 13)]
    for runs in (normal_runs(10), normal_runs(3000), grid):
        assert "warning" not in check(tmp_path, "a,b,y\n" + lines(runs))


@pytest.mark.parametrize("labels", [["Total"], ["Mean", "Min", "Max"], ["Std. dev.:"]])
@pytest.mark.parametrize("is_labelled", [True, False])
def test_summary_rows_are_left_out(tmp_path: Path, labels: list[str], is_labelled: bool) -> None:
    runs = normal_runs()
    statistics = {"Mean": lambda column: sum(column) / 30, "Min": min, "Max": max}
    summary = [(label if is_labelled else "", *(f"{statistics.get(label, sum)(column):.6g}"
                                                for column in zip(*runs))) for label in labels]
    message = check(tmp_path, "run,a,b,y\n" + lines((i, *run) for i, run in enumerate(runs))
                    + lines(summary))
    assert "holds 30 runs" in message and f"runs.csv:32: {len(labels)} row" in message


def test_a_label_that_many_runs_have_is_no_summary(tmp_path: Path) -> None:
    runs = lines((("min", "max")[i % 2], *run) for i, run in enumerate(normal_runs()))
    assert "holds 30 runs" in check(tmp_path, "case,a,b,y\n" + runs)


@pytest.mark.parametrize("units", ["-,-,-", "kN,-,kN m", "[m],[-],[m]", "m,m,m²"])
def test_a_row_of_units(tmp_path: Path, units: str) -> None:
    assert "holds 30 runs" in check(tmp_path, f"a,b,y\n{units}\n" + lines(normal_runs()))


def test_exported_runs_of_an_earlier_model_are_left_out(tmp_path: Path) -> None:
    inputs = NORMAL.replace("design: {file: runs.csv}", "design: {size: 20}\nsurrogates: pce")
    for seed, formula in enumerate(("a - b", "a + b")):
        run_study(tmp_path, inputs + f"seed: {seed}\nmodel: {{formula: {formula}}}")
    write(tmp_path / "data" / "runs.csv", tailrank(tmp_path, "runs", "out").stdout)
    message = run_study(tmp_path / "data", NORMAL).stderr
    assert "20 rows are left out" in message and "earlier model" in message
    moments = table(tmp_path / "data" / "out", "moments")
    assert [float(row["mean"]) for row in moments] == pytest.approx([15, 15], rel=1e-3)


def test_runs_on_the_bounds_of_correlated_inputs(tmp_path: Path) -> None:
    grid = "a,b,y\n" + lines((a / 2, b / 2, a / 2 + b / 2) for a in range(-2, 3)
                             for b in range(-2, 3))
    correlated = UNIFORM + "correlations: {pairs: [[a, b, 0.3]]}"
    assert "warning" not in check(tmp_path, grid, UNIFORM)
    assert "runs.csv:2: a is -1, the very end" in check(tmp_path, grid, correlated, status=2)


def test_noise_is_not_called_a_constant(tmp_path: Path) -> None:
    draw = random.Random(3)
    write(tmp_path / "runs.csv",
          "a,b,y\n" + lines((a, b, draw.uniform(8.7, 12)) for a, b, _ in normal_runs()))
    done = run_study(tmp_path, NORMAL + "thresholds: [{above: 11.5}]", status=None)
    assert "at every run" not in done.stderr + done.stdout
    assert 0 in [float(row["std"]) for row in table(tmp_path / "out", "moments")]


def test_a_file_with_a_blind_spot_gives_no_ok(tmp_path: Path) -> None:
    write(tmp_path / "runs.csv", "a,b,y\n" + lines(normal_runs(scale=0.2)))
    run_study(tmp_path, NORMAL + "thresholds: [{above: 60}]", status=None)
    assert {row["status"] for row in table(tmp_path / "out", "answer")} == {"poor_surrogate"}


def test_derived_inputs_and_outputs_need_no_column(tmp_path: Path) -> None:
    study = NORMAL.replace("design:",
                           "  c: {formula: a + b}\noutputs: {z: {formula: y / b}, y: {}}\ndesign:")
    write(tmp_path / "runs.csv", "a,b,y\n" + lines(normal_runs()))
    run_study(tmp_path, study + "surrogates: pce")
    assert float(table(tmp_path / "out", "moments", output="z")[0]["mean"]) == pytest.approx(5)
    runs = "a,b,y,c\n" + lines((a, b, y, a - b) for a, b, y in normal_runs())
    assert "but its formula gives" in check(tmp_path, runs, study, status=2)


def test_eval_and_predict_keep_other_columns(tmp_path: Path) -> None:
    run_study(tmp_path, NORMAL.replace("design: {file: runs.csv}", "model: {formula: a + b}"))
    write(tmp_path / "p.csv", 'label;b;shift;a;y\n"mean; top";10;-1.5;5;7\n=1+1;11;;5;\n')
    saved = next((tmp_path / "out").rglob("*pce*.yaml"))
    for command in (("eval", "study.yaml"), ("predict", saved)):
        assert list(parse_csv(tailrank(tmp_path, *command, "p.csv").stdout)[0]) == ["a", "b", "y"]
        rows = parse_csv(tailrank(tmp_path, *command, "p.csv", "--keep-columns").stdout)
        assert [float(row.pop("y")) for row in rows] == pytest.approx([15, 16])
        assert rows == [{"a": "5", "b": "10", "label": "mean; top", "shift": "-1.5",
                         "y_given": "7"},
                        {"a": "5", "b": "11", "label": "'=1+1", "shift": "", "y_given": ""}]
