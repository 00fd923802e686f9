"""Every starter runs as it is, with its real solver, and comes to its known answer."""

import functools
import itertools
import math
import operator
import os
import re
import resource
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import NormalDist
from typing import Any

import pytest
import yaml

from harness import PROGRAM, ROOT, parse_csv, table, tailrank

STARTERS = ROOT / "templates" / "starters"
KINDS = sorted(folder.name for folder in STARTERS.iterdir())

# These responses are a constant times powers of lognormal inputs.
POWER_LAWS = {
    "formula": (4000 / math.pi, {"P": 1, "d": -2}),
    "python": (math.sqrt(2 / 9.81), {"D": 2, "d": -2, "h": 0.5, "Cd": -1}),
    "data": (0.5, {"p": 1, "D": 1, "t": -1}),
    "calculix": (4 * 1000 ** 3, {"P": 1, "E": -1, "b": -1, "h": -3}),
    "ngspice": (1 / (2 * math.pi), {"R": -1, "C": -1}),
    "slurm": (math.pi ** 3 / 64 / 1000, {"E": 1, "d": 4, "L": -2}),
    "json": (math.pi / (2 * 4.5 ** 2) * math.sqrt(0.08 / 12), {"E": 0.5, "h": 1.5, "m": -0.5}),
    "history": (1 + math.exp(-math.pi * 0.05 / math.sqrt(1 - 0.05 ** 2)), {"F": 1, "k": -1}),
}


@pytest.fixture(autouse=True)
def this_python_first(monkeypatch: pytest.MonkeyPatch) -> None:
    """A version manager's python3 can take longer to start than a whole study."""
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)


def logarithm_of(lognormal: dict[str, str]) -> NormalDist:
    variance = math.log1p(float(lognormal["cov"]) ** 2)
    return NormalDist(math.log(float(lognormal["mean"])) - variance / 2, math.sqrt(variance))


def tie_stands(inputs: dict[str, Any], stretch: float) -> float:
    """Integrates over the yield strength."""
    load, strength = logarithm_of(inputs["P"]), logarithm_of(inputs["fy"])
    return sum(NormalDist().pdf(u) / 200 * load.cdf(math.log(200 * min(
        math.exp(strength.mean + u * strength.stdev), 210 * stretch)))
        for u in (step / 200 for step in range(-1600, 1601)))


def bar_stands(inputs: dict[str, Any], shortening: float) -> float:
    """The trapezoidal rule over the first three modes of the field, found by power iteration.
    The others hardly change the sum of 1 / E, and are taken at their mean effect."""
    load, modulus = logarithm_of(inputs["P"]), logarithm_of(inputs["E"])
    length = inputs["E"]["field"]["length"]
    rest = [[math.exp(-(100 * (i - j) / length) ** 2) for i in range(20)] for j in range(20)]
    modes = []
    for _ in range(3):
        mode = [1.0 + i for i in range(20)]
        for _ in range(60):
            mode = [sum(map(operator.mul, row, mode)) / math.hypot(*mode) for row in rest]
        mode = [value / math.sqrt(math.hypot(*mode)) for value in mode]
        rest = [[c - a * b for c, b in zip(row, mode)] for row, a in zip(rest, mode)]
        modes.append(mode)
    total = 0.0
    for steps in itertools.product(range(-8, 9), range(-5, 6), range(-5, 6)):
        z = (0.75 * steps[0], steps[1], steps[2])
        compliance = sum(math.exp(-modulus.mean + modulus.variance * rest[i][i] / 2
                                  - modulus.stdev * sum(m[i] * u for m, u in zip(modes, z)))
                         for i in range(20))
        total += 0.75 * math.prod(map(NormalDist().pdf, z)) * (
            1 - load.cdf(math.log(100 * shortening / compliance)))
    return 1 - total


def exact_cdf(kind: str, inputs: dict[str, Any]) -> Callable[[float], float]:
    if kind == "dakota":
        bore, shaft = (NormalDist(float(x["mean"]), float(x["std"])) for x in inputs.values())
        return (bore - shaft).cdf
    if kind in ("collapse", "field"):
        return functools.partial(tie_stands if kind == "collapse" else bar_stands, inputs)
    factor, powers = POWER_LAWS[kind]
    logarithm = sum((power * logarithm_of(inputs[name]) for name, power in powers.items()),
                    NormalDist(math.log(factor), 0))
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
