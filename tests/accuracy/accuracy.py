"""Runs the adaptive design on problems with known answers, and holds it against its targets."""

import argparse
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
from statistics import NormalDist, mean, median

import yaml

from problems import Problem, all_problems

ERROR_TARGETS = {"paper": 0.01, "benchmarks": 0.02}
BENCHMARKS_SPARED = 2
LEAST_COVERAGE = 0.90
WIDEST_INTERVAL = 2
FAR_OFF = 0.05
MOST_WRONG = 0.02
MOST_SECONDS = 30
FINISHED = (0, 4)  # 4: a result did not converge


@dataclass(frozen=True)
class Result:
    error: float  # in beta, relative
    covered: bool
    width: float  # pf_high / pf_low
    ok: bool

    @property
    def wrong(self) -> bool:
        return self.ok and self.error > FAR_OFF and not self.covered


@dataclass(frozen=True)
class Trial:
    results: list[Result]
    seconds: float


@dataclass(frozen=True)
class Score:
    problem: Problem
    results: list[Result]
    error: float  # the median over the seeds of the worst over the thresholds
    seconds: float  # the longest

    @property
    def width(self) -> float:
        return median(result.width for result in self.results)


def judge(row: dict[str, str], truth: float) -> Result:
    low, high = float(row["pf_low"] or 0), float(row["pf_high"] or 1)
    error = abs(float(row["beta"] or math.inf) / -NormalDist().inv_cdf(truth) - 1)
    return Result(error, low <= truth <= high, high / low if low > 0 else math.inf,
                  row["status"] == "ok")


def run_program(program: Path, folder: Path, label: str) -> float:
    """Runs the study in `folder`, and returns the processor time that it took."""
    # With no PATH there is no gnuplot, whose pictures nobody would see.
    with subprocess.Popen([program, "run", "study.yaml", "-o", "out", "-j", "1"], cwd=folder,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
                          env={**os.environ, "PATH": str(folder)}) as process:
        messages = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in FINISHED:
        sys.exit(f"{label}: exit status {process.returncode}\n{messages}")
    return float(usage.ru_utime + usage.ru_stime)


def run_trial(program: Path, problem: Problem, seed: int) -> Trial:
    label = f"{problem.name}, seed {seed}"
    study = {**problem.study, "seed": seed, "adaptive": {"budget": problem.budget}}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
        seconds = run_program(program, folder, label)
        with (folder / "out/tables/reliability.csv").open(encoding="utf-8") as table:
            rows = [row for row in csv.DictReader(table) if row["method"] == "adaptive"]
    if len(rows) != len(problem.truths) or int(rows[0]["model_runs"]) > problem.budget:
        sys.exit(f"{label}: a result is missing, or over its budget")
    results = [judge(row, problem.truths[float(row["threshold"] or 0)]) for row in rows]
    return Trial(results, seconds)


def measure(program: Path, problem: Problem, seeds: range, jobs: int) -> Score:
    with ThreadPoolExecutor(jobs) as pool:
        trials = list(pool.map(partial(run_trial, program, problem), seeds))
    return Score(problem, [result for trial in trials for result in trial.results],
                 median(max(result.error for result in trial.results) for trial in trials),
                 max(trial.seconds for trial in trials))


def describe(score: Score) -> str:
    results = score.results
    return (f"{score.problem.name:<14}{score.problem.budget:>5}{score.error:>10.2%}"
            f"{mean(r.covered for r in results):>9.0%}{score.width:>8.2f}"
            f"{mean(r.ok for r in results):>6.0%}{sum(r.wrong for r in results):>7}"
            f"{score.seconds:>9.1f}")


def check_targets(scores: list[Score]) -> list[tuple[str, bool]]:
    """Each figure beside its target, and whether it meets it."""
    checks = []
    for score in (s for s in scores if s.problem.group == "paper"):
        name, target = score.problem.name, ERROR_TARGETS["paper"]
        checks += [(f"{name}: error in beta {score.error:.2%}, at most {target:.0%}",
                    score.error <= target),
                   (f"{name}: median width {score.width:.2f}, under {WIDEST_INTERVAL}",
                    score.width < WIDEST_INTERVAL)]
    target = ERROR_TARGETS["benchmarks"]
    close = [s.error <= target for s in scores if s.problem.group == "benchmarks"]
    if close:
        checks.append((f"benchmarks: {sum(close)} of {len(close)} within {target:.0%}, all but "
                       f"{BENCHMARKS_SPARED} at least", close.count(False) <= BENCHMARKS_SPARED))
    for group in dict.fromkeys(score.problem.group for score in scores):
        results = [r for score in scores if score.problem.group == group for r in score.results]
        coverage = mean(r.covered for r in results)
        wrong, ok = sum(r.wrong for r in results), sum(r.ok for r in results)
        checks += [(f"{group}: {coverage:.1%} of intervals hold the truth, at least "
                    f"{LEAST_COVERAGE:.0%}", coverage >= LEAST_COVERAGE),
                   (f"{group}: {wrong} of {ok} ok results are wrong, under {MOST_WRONG:.0%}",
                    wrong < MOST_WRONG * max(ok, 1))]
    seconds = max(score.seconds for score in scores)
    return checks + [(f"longest study {seconds:.1f} s, under {MOST_SECONDS} s",
                      seconds < MOST_SECONDS)]


def main() -> int:
    problems = all_problems()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("names", nargs="*", help="problems, or: paper, benchmarks, further")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    arguments = parser.parse_intermixed_args()
    known = dict.fromkeys(name for p in problems for name in (p.group, p.name))
    if arguments.seeds < 1 or not set(arguments.names) <= set(known):
        parser.error(f"it takes at least one seed, and names among: {', '.join(known)}")

    print(f"Seeds 1 to {arguments.seeds}. Error: the median over the seeds of the worst error in "
          "beta.\nWidth: the median of pf_high / pf_low. Wrong: marked ok, yet over "
          f"{FAR_OFF:.0%} off and outside the interval.\nSeconds: the most processor time of a "
          "whole study, with its model.\n\n"
          "problem        runs     error  covered   width    ok  wrong  seconds")
    scores = []
    for problem in problems:
        if not arguments.names or {problem.name, problem.group} & set(arguments.names):
            scores.append(measure(arguments.program.resolve(), problem,
                                  range(1, arguments.seeds + 1), arguments.jobs))
            print(describe(scores[-1]), flush=True)
    checks = check_targets(scores)
    print("", *(f"{'met   ' if met else 'MISSED'} {text}" for text, met in checks), sep="\n")
    return 0 if all(met for _, met in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
