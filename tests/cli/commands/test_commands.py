"""The command line, and the commands that print points."""

import math
import os
import subprocess
from pathlib import Path
from statistics import NormalDist

import pytest

from harness import PROGRAM, SANITIZED, parse_csv, run_study, tailrank, write

STUDY = """
    inputs:
      a: {distribution: normal, mean: 1, std: 2}
      c: {distribution: constant, value: 3}
      r: {distribution: normal, mean: 30, std: 1, in_model: false}
      b: {distribution: uniform, lower: 0, upper: 4}
    model: {formula: a^2 + c*b}
    design: {method: %s, sizes: [20, 40]}
    """


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    write(tmp_path / "study.yaml", STUDY % "sobol")
    return tmp_path


def test_help_and_version(folder: Path) -> None:
    text = tailrank(folder, "--help").stdout
    for command in ("run", "check", "init", "sample", "eval", "predict", "runs"):
        assert f"\n  {command} " in text
        assert tailrank(folder, command, "--help").stdout.startswith(f"Usage: tailrank {command} ")
    assert tailrank(folder, "--version").stdout.startswith("tailrank 1.")


@pytest.mark.parametrize("arguments, message", [
    ("", "no command"),
    ("rnu study.yaml", 'did you mean "run"'),
    ("study.yaml", "tailrank run study.yaml"),
    ("run", "usage: tailrank run STUDY"),
    ("run study.yaml extra", "usage: tailrank run STUDY"),
    ("run missing.yaml", "missing.yaml"),
    ("run study.yaml -j 0", "-j takes a whole number"),
    ("run study.yaml -j", "-j needs a value"),
    ("run study.yaml --seed -1", "--seed takes a whole number"),
    ("run study.yaml --fast", "no option --fast"),
    ("run study.yaml -n 5", "no option --count"),
    ("sample study.yaml", "-n N"),
    ("sample study.yaml -n 2.5", "-n takes a whole number"),
    ("sample study.yaml -n 1e12", "too large"),
])
def test_a_wrong_call_is_refused(folder: Path, arguments: str, message: str) -> None:
    done = tailrank(folder, *arguments.split(), status=2)
    assert message in done.stderr and done.stdout == ""
    assert not (folder / "output").exists()


def test_sample_prints_the_sobol_sequence(folder: Path) -> None:
    rows = parse_csv(tailrank(folder, "sample", "study.yaml", "-n", 3).stdout)
    assert list(rows[0]) == ["a", "c", "b"]
    for row, (first, second) in zip(rows, [(0.5, 0.5), (0.75, 0.25), (0.25, 0.75)], strict=True):
        assert float(row["a"]) == pytest.approx(NormalDist(1, 2).inv_cdf(first), rel=1e-13)
        assert float(row["b"]) == pytest.approx(4 * second, rel=1e-13)
        assert row["c"] == "3"


@pytest.mark.parametrize("method", ["sobol", "lhs", "random"])
def test_sample_prints_the_points_that_run_uses(tmp_path: Path, method: str) -> None:
    run_study(tmp_path, STUDY % method, "--seed", 7)
    stored = [(row["a"], row["b"]) for row in parse_csv(tailrank(tmp_path, "runs", "out").stdout)]
    assert len(stored) == 40
    for count in (10, 40, 50):
        printed = tailrank(tmp_path, "sample", "study.yaml", "-n", count, "--seed", 7).stdout
        assert [(row["a"], row["b"]) for row in parse_csv(printed)][:40] == stored[:count]


def test_eval_and_predict_agree_on_a_polynomial(folder: Path) -> None:
    write(folder / "points.csv", "note,b,a\nfirst,1,2\nsecond,3.5,-1\n")
    tailrank(folder, "run", "study.yaml", "-o", "out")
    evaluated = tailrank(folder, "eval", "study.yaml", "points.csv").stdout
    assert evaluated == "a,c,b,y\n2,3,1,7\n-1,3,3.5,11.5\n"
    (folder / "study.yaml").unlink()
    predicted = tailrank(folder, "predict", "out/surrogates/y-pce-40.yaml", "points.csv").stdout
    assert [float(row["y"]) for row in parse_csv(predicted)] == pytest.approx([7, 11.5], rel=1e-9)


@pytest.mark.parametrize("points, status, message", [
    ("a,b\n1,1\n1,5\n", 2, "points.csv:3: b is 5"),
    ("a,b,c\n1,1,4\n", 2, "points.csv:2: c is 4"),
    ("a,b\n40,1\n", 0, "cannot be trusted"),
])
def test_predict_knows_its_domain(folder: Path, points: str, status: int, message: str) -> None:
    tailrank(folder, "run", "study.yaml", "-o", "out")
    write(folder / "points.csv", points)
    done = tailrank(folder, "predict", "out/surrogates/y-lra-40.yaml", "points.csv", status=status)
    assert message in done.stderr


def test_eval_stores_its_runs_when_given_a_folder(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", """
        inputs: {x: {distribution: normal, mean: 0, std: 1}}
        model:
          command: echo run >> {{study}}/calls; awk 'BEGIN { print exp({{x}}) }'
        """)
    write(tmp_path / "points.csv", "x\n0\n1\n")
    for _ in range(2):
        rows = parse_csv(tailrank(tmp_path, "eval", "study.yaml", "points.csv", "-o", "out").stdout)
        assert [float(row["y"]) for row in rows] == pytest.approx([1, math.e], rel=1e-5)
    assert (tmp_path / "calls").read_text() == "run\nrun\n"


def test_a_full_standard_output_is_a_system_fault(folder: Path) -> None:
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, "sample", "study.yaml", "-n", "5"], cwd=folder, text=True,
                              stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and "No space left" in done.stderr


@pytest.mark.skipif(SANITIZED, reason="the sanitiser reserves terabytes of addresses")
@pytest.mark.parametrize("megabytes, status", [(150, 1), (400, 0)])
def test_a_cap_on_memory_never_hangs(folder: Path, megabytes: int, status: int) -> None:
    done = subprocess.run(["sh", "-c", f'ulimit -v {megabytes * 1024}; exec "$0" run study.yaml',
                           PROGRAM], cwd=folder, text=True, capture_output=True, timeout=120)
    assert done.returncode == status, done.stderr
    assert status == 0 or "out of memory" in done.stderr


def test_the_model_gets_the_users_environment(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", """
        inputs: {x: {distribution: normal, mean: 0, std: 1}}
        model:
          command: ': {{x}}; echo ${OPENBLAS_NUM_THREADS:-0} ${#PATH}'
        outputs: [threads, path]
        """)
    write(tmp_path / "points.csv", "x\n0\n")
    for setting in ({}, {"OPENBLAS_NUM_THREADS": "7"}):
        row, = parse_csv(tailrank(tmp_path, "eval", "study.yaml", "points.csv", env=setting).stdout)
        assert row["threads"] == {**os.environ, **setting}.get("OPENBLAS_NUM_THREADS", "0")
        assert int(row["path"]) == len(os.environ["PATH"])
