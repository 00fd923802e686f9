"""Optima, a sweep and partial factors against known answers, over several seeds."""

import argparse
import csv
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Callable

import yaml

HERE = Path(__file__).resolve().parent
TRUSS = HERE.parents[1] / "studies" / "truss" / "study.yaml"

Row = dict[str, str]


@dataclass(frozen=True)
class Outcome:
    error: float  # the largest, as a fraction
    is_ok: bool  # the optimum is `met`, or every status is `ok`


@dataclass(frozen=True)
class Check:
    name: str
    runs: int
    allowed: float
    attempt: Callable[[int], Outcome]


def run(program: Path, study: dict[str, Any], seed: int, name: str) -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        path.write_text(yaml.safe_dump({**study, "seed": seed}, sort_keys=False), encoding="utf-8")
        done = subprocess.run([str(program), "run", str(path), "-o", folder + "/out"], text=True,
                              capture_output=True)
        table = Path(folder) / "out" / "tables" / f"{name}.csv"
        if not table.exists():
            sys.exit(done.stderr)
        return list(csv.DictReader(table.read_text(encoding="utf-8").splitlines()))


def optimise(program: Path, problem: dict[str, Any], seed: int) -> Outcome:
    rows = {row["name"]: row for row in run(program, problem["study"], seed, "optimum")}
    return Outcome(max(abs(float(rows[name]["value"]) / exact - 1)
                       for name, exact in problem["optimum"].items()),
                   rows["objective"]["verdict"] == "met")


def partial_factors(program: Path) -> Check:
    """The example of Sørensen's notes on structural reliability, as Pystra gives it."""
    study = {
        "inputs": {"R": {"distribution": "lognormal", "mean": 1, "std": 0.15, "fractile": 0.05},
                   "G": {"distribution": "normal", "mean": 2, "std": 0.2, "fractile": 0.5},
                   "Q": {"distribution": "gumbel", "mean": 3, "std": 0.6, "fractile": 0.98}},
        "model": {"formula": "11.256 * R - G - Q"}, "thresholds": [{"below": 0}],
        "adaptive": {"budget": 30}}
    published = {"R": 1.103, "G": 1.039, "Q": 1.278}

    def attempt(seed: int) -> Outcome:
        rows = run(program, study, seed, "importance")
        return Outcome(max(abs(float(row["partial_factor"]) / published[row["input"]] - 1)
                           for row in rows), all(row["status"] == "ok" for row in rows))

    return Check("partial factors", 30, 0.02, attempt)


def truss_sweep(program: Path) -> Check:
    """Beta against the chords' mean area, beside importance sampling on the model at each point."""
    paper = yaml.safe_load(TRUSS.read_text(encoding="utf-8"))
    study = {"parameters": {"area": 0.002},
             "inputs": {**paper["inputs"], "A1": {**paper["inputs"]["A1"], "mean": "area"}},
             "model": {**paper["model"], "command": str(program.parent / "studies" / "truss")},
             "thresholds": [{"above": 12}],
             "sweep": {"area": {"from": 0.0016, "to": 0.0026, "steps": 11}}}
    sampling = {"on_model": [{"method": "is", "cov": 0.015, "batch": 5000, "max_runs": 200000}]}
    truths: list[Row] = []

    def attempt(seed: int) -> Outcome:
        truths[:] = truths or run(program, {**study, "reliability": sampling}, 1, "sweep")
        rows = run(program, {**study, "adaptive": {"budget": 80}}, seed, "sweep")
        return Outcome(max(abs(float(row["beta"]) / float(truth["beta"]) - 1)
                           for row, truth in zip(rows, truths, strict=True)),
                       all(row["status"] == "ok" for row in rows))

    return Check("truss sweep", 80, 0.015, attempt)


def all_checks(program: Path) -> list[Check]:
    problems = yaml.safe_load((HERE / "sizing.yaml").read_text(encoding="utf-8"))
    return [*(Check(name, problem["study"]["adaptive"]["budget"], problem.get("allowed", 0.005),
                    partial(optimise, program, problem)) for name, problem in problems.items()),
            partial_factors(program), truss_sweep(program)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("words", nargs="*", help="keep to problems whose names hold one of these")
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_intermixed_args()
    passed = True
    print(f"{'problem':30}{'runs':>6}{'ok':>7}{'median':>9}{'largest':>9}{'allowed':>9}")
    for check in all_checks(options.program.resolve()):
        if options.words and not any(word in check.name for word in options.words):
            continue
        outcomes = [check.attempt(seed) for seed in range(1, options.seeds + 1)]
        errors = sorted(outcome.error for outcome in outcomes)
        sound = sum(outcome.is_ok for outcome in outcomes)
        within = errors[-1] <= check.allowed
        passed &= within
        print(f"{check.name:30}{check.runs:6}{f'{sound}/{len(errors)}':>7}"
              f"{errors[len(errors) // 2]:9.2%}{errors[-1]:9.2%}{check.allowed:9.1%}"
              f"{'' if within else '  MISSED'}", flush=True)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
