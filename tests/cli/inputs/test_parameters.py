"""Parameters and derived inputs, as the solver and the store see them."""

from pathlib import Path

import pytest

from harness import parse_csv, run_study, table, tailrank, write

STUDY = """
    parameters: {span: 2.0, limit: 9, spare: 1}
    inputs:
      h: {distribution: uniform, lower: 1, upper: 2}
      Z: {formula: h^2 / 6}
    model:
      command: echo >> {{study}}/log; awk 'BEGIN {printf "%.17g", {{span}} / {{Z}}}'
    design: {size: 10}
    surrogates: pce
    thresholds: {above: limit}
    """


def test_only_a_parameter_that_the_model_sees_costs_new_runs(tmp_path: Path) -> None:
    for setting, runs, threshold in (("spare=2", 10, 9), ("limit=8", 10, 8), ("span=2.5", 20, 9),
                                     ("span=2.0", 20, 9)):
        done = run_study(tmp_path, STUDY, "--set", setting, status=None)
        assert len((tmp_path / "log").read_text()) == runs
        assert float(table(tmp_path / "out", "answer")[0]["threshold"]) == threshold
        assert done.stderr.count("changes nothing") == 1 and "parameter spare" in done.stderr


def test_eval_derives_what_the_file_leaves_out(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", STUDY)
    write(tmp_path / "points.csv", "h\n1.5\n")
    done = tailrank(tmp_path, "eval", "study.yaml", "points.csv", "--set", "span=3")
    assert float(parse_csv(done.stdout)[0]["y"]) == pytest.approx(8)
