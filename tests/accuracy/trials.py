"""Runs the program on a problem, and holds its results against the truth."""

import csv
import math
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import NormalDist, median

import yaml

from problems import Problem

FAR_OFF = 0.05
FINISHED = (0, 4)  # 4: a result did not converge


@dataclass(frozen=True)
class Result:
    bias: float  # of beta, relative; above 0 it is too safe
    covered: bool
    width: float  # pf_high / pf_low
    ok: bool

    @property
    def error(self) -> float:
        return abs(self.bias)

    @property
    def wrong(self) -> bool:
        return self.ok and self.error > FAR_OFF and not self.covered


@dataclass(frozen=True)
class Trial:
    results: list[Result]
    runs: int
    seconds: float
    own_seconds: float = math.nan  # without the model's


@dataclass(frozen=True)
class Score:
    problem: Problem
    trials: list[Trial]

    @property
    def results(self) -> list[Result]:
        return [result for trial in self.trials for result in trial.results]

    @property
    def error(self) -> float:
        """The median over the seeds of the worst over the thresholds."""
        return median(max(result.error for result in trial.results) for trial in self.trials)

    @property
    def width(self) -> float:
        return median(result.width for result in self.results)

    @property
    def seconds(self) -> float:
        return max(trial.seconds for trial in self.trials)


def judge(row: dict[str, str], truths: dict[float, float]) -> Result:
    truth = truths[float(row["threshold"] or 0)] if len(truths) > 1 else min(truths.values())
    low, high = float(row["pf_low"] or 0), float(row["pf_high"] or 1)
    bias = float(row["beta"] or math.inf) / -NormalDist().inv_cdf(truth) - 1
    return Result(bias, low <= truth <= high, high / low if low > 0 else math.inf,
                  row["status"] == "ok")


def own_time(pid: int) -> float:
    """Waits for a process to end, and returns its processor time without its children's."""
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    after_name = Path(f"/proc/{pid}/stat").read_text(encoding="utf-8").rpartition(")")[2].split()
    user, system = after_name[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def run_program(program: Path, folder: Path, label: str) -> tuple[float, float]:
    """Runs the study in `folder`, and returns its processor time with and without the model."""
    # With no PATH there is no gnuplot, whose pictures nobody would see.
    with subprocess.Popen([program, "run", "study.yaml", "-o", "out", "-j", "1"], cwd=folder,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
                          env={**os.environ, "PATH": str(folder)}) as process:
        messages = process.stderr.read() if process.stderr else ""
        own_seconds = own_time(process.pid)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in FINISHED:
        sys.exit(f"{label}: exit status {process.returncode}\n{messages}")
    return float(usage.ru_utime + usage.ru_stime), own_seconds


def run_trial(program: Path, problem: Problem, seed: int) -> Trial:
    label = f"{problem.name}, {problem.setting}, seed {seed}"
    study = {**problem.study, "seed": seed}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
        seconds = run_program(program, folder, label)
        with (folder / "out/tables/reliability.csv").open(encoding="utf-8") as table:
            rows = [row for row in csv.DictReader(table) if row["method"] == "adaptive"]
    if len(rows) != len(problem.truths) or int(rows[0]["model_runs"]) > problem.budget:
        sys.exit(f"{label}: a result is missing, or over its budget")
    return Trial([judge(row, problem.truths) for row in rows], int(rows[0]["model_runs"]),
                 *seconds)


def measure(program: Path, problem: Problem, seeds: range, jobs: int) -> Score:
    with ThreadPoolExecutor(jobs) as pool:
        return Score(problem, list(pool.map(partial(run_trial, program, problem), seeds)))
