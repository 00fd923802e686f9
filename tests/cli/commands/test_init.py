"""Every starter runs as it is, with its real solver, and comes to its known answer."""

import math
import os
import re
import resource
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import NormalDist

import pytest
import yaml

from harness import PROGRAM, ROOT, parse_csv, table, tailrank

STARTERS = ROOT / "templates" / "starters"
KINDS = sorted(folder.name for folder in STARTERS.iterdir())

# Each response but the shaft's is a constant times powers of lognormal inputs.
POWER_LAWS = {
    "formula": (4000 / math.pi, {"P": 1, "d": -2}),
    "python": (math.sqrt(2 / 9.81), {"D": 2, "d": -2, "h": 0.5, "Cd": -1}),
    "data": (0.5, {"p": 1, "D": 1, "t": -1}),
    "calculix": (4 * 1000 ** 3, {"P": 1, "E": -1, "b": -1, "h": -3}),
    "ngspice": (1 / (2 * math.pi), {"R": -1, "C": -1}),
    "slurm": (math.pi ** 3 / 64 / 1000, {"E": 1, "d": 4, "L": -2}),
}


@pytest.fixture(autouse=True)
def this_python_first(monkeypatch: pytest.MonkeyPatch) -> None:
    """A version manager's python3 can take longer to start than a whole study."""
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)


def exact_cdf(kind: str, inputs: dict[str, dict[str, str]]) -> Callable[[float], float]:
    if kind == "dakota":
        bore, shaft = (NormalDist(float(x["mean"]), float(x["std"])) for x in inputs.values())
        return (bore - shaft).cdf
    factor, powers = POWER_LAWS[kind]
    logarithm = NormalDist(math.log(factor), 0)
    for name, power in powers.items():
        variance = math.log1p(float(inputs[name]["cov"]) ** 2)
        logarithm += power * NormalDist(math.log(float(inputs[name]["mean"])) - variance / 2,
                                        math.sqrt(variance))
    return lambda y: logarithm.cdf(math.log(y))


@pytest.mark.parametrize("kind", KINDS)
def test_a_starter_comes_to_the_answer_that_it_states(kind: str, tmp_path: Path) -> None:
    tailrank(tmp_path, "init", kind, "my study")
    path = tmp_path / "my study" / "study.yaml"
    text = path.read_text(encoding="utf-8")
    # make test-slurm has the cluster.
    path.write_text(text.replace("executor: slurm", "executor: local"), encoding="utf-8")
    study = yaml.safe_load(text)
    cdf = exact_cdf(kind, study["inputs"])
    event = study["thresholds"][0]
    exact = {float(limit): 1 - cdf(limit) if "above" in event else cdf(limit)
             for limit in event.get("above") or event["below"]}
    assert "# Exact probabilities: " + ", ".join(f"{pf:.2e}" for pf in exact.values()) in text

    tailrank(tmp_path, "run", path)
    rows = table(tmp_path / "output" / study["name"], "reliability")
    assert {float(row["threshold"]) for row in rows} == set(exact)
    for row in rows:
        beta = -NormalDist().inv_cdf(exact[float(row["threshold"])])
        assert (float(row["beta"]), row["status"]) == (pytest.approx(beta, rel=0.015), "ok")


@pytest.mark.parametrize("kind", ["calculix", "ngspice", "python"])
def test_a_solver_follows_the_theory_of_its_starter(kind: str, tmp_path: Path) -> None:
    tailrank(tmp_path, "init", kind)
    (tmp_path / "points.csv").write_text(tailrank(tmp_path, "sample", "study.yaml", "-n", 4).stdout)
    rows = parse_csv(tailrank(tmp_path, "eval", "study.yaml", "points.csv").stdout)
    factor, powers = POWER_LAWS[kind]
    assert [float(list(row.values())[-1]) for row in rows] == pytest.approx(
        [factor * math.prod(float(row[name]) ** power for name, power in powers.items())
         for row in rows], rel=1e-3)


def test_the_default_is_the_formula_in_this_folder(tmp_path: Path) -> None:
    assert "tailrank run study.yaml" in tailrank(tmp_path, "init").stdout
    assert [path.name for path in tmp_path.iterdir()] == ["study.yaml"]
    assert (tmp_path / "study.yaml").read_bytes() == (STARTERS / "formula/study.yaml").read_bytes()


@pytest.mark.parametrize("kind", ["fortran", "../plots", "form", ""])
def test_a_wrong_kind_lists_the_kinds(kind: str, tmp_path: Path) -> None:
    message = tailrank(tmp_path, "init", kind, "new", status=2).stderr
    assert re.findall(r"^  (\w+) +\S", message, re.MULTILINE) == KINDS
    assert not list(tmp_path.iterdir())


def test_nothing_is_written_beside_a_file_of_the_same_name(tmp_path: Path) -> None:
    (tmp_path / "tank.py").write_text("mine")
    assert "tank.py is there already" in tailrank(tmp_path, "init", "python", status=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_failed_write_leaves_nothing(tmp_path: Path) -> None:
    done = subprocess.run([PROGRAM, "init", "calculix"], cwd=tmp_path, capture_output=True,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (600, 600)))
    assert done.returncode == 1 and b"cannot write study.yaml" in done.stderr
    assert not list(tmp_path.iterdir())
