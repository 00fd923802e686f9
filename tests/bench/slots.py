"""How busy an asynchronous design keeps its slots, and what that costs in accuracy."""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

SLOTS, BUDGET, BUSY_TARGET = 8, 100, 0.85
THRESHOLD = 5.5
BATCH_SEEDS = (1, 2, 3)
# Intervals of one design differ this much from seed to seed.
WIDTH_ALLOWANCE = 1.5

STUDY = """
inputs:
  x: {{distribution: normal, mean: 0, std: 1, count: 5}}
model: {{command: 'sh {{{{study}}}}/solver.sh {scale} {markers}'}}
thresholds: [{{output: y, above: {threshold}}}]
adaptive: {{budget: {budget}, {schedule}}}
"""
# Takes from 1 to 10 times its first argument, by the far digits of its point, and logs its times.
SOLVER = """started=$(date +%s.%N)
awk -v scale=$1 -v a=$2 -v b=$3 -v c=$4 -v d=$5 -v e=$6 'BEGIN {
    squares = b * b + c * c + d * d + e * e
    digits = 1e4 * (a * a + squares)
    system("sleep " scale * (1 + 9 * (digits - int(digits))))
    printf "%.15g\\n", a + sqrt(1 + squares) }'
echo $started $(date +%s.%N) >>"$TAILRANK_STUDY/times.log"
"""


class Outcome(NamedTuple):
    error: float  # relative, in beta
    halfwidth: float  # likewise
    status: str
    busy: float


def beta_of(pf: float) -> float:
    return -NormalDist().inv_cdf(pf)


def exact_beta() -> float:
    """The four squares are chi-squared, which leaves one integral."""
    step = 1e-3
    squares = ((k + 0.5) * step for k in range(100_000))
    return beta_of(sum(step * s / 4 * math.exp(-s / 2)
                       * NormalDist().cdf(math.sqrt(1 + s) - THRESHOLD) for s in squares))


def run(program: Path, folder: Path, schedule: str, scale: float, seed: int) -> Outcome:
    folder.mkdir()
    (folder / "solver.sh").write_text(SOLVER)
    markers = " ".join("{{x%d}}" % i for i in range(1, 6))
    (folder / "study.yaml").write_text(STUDY.format(
        scale=scale, markers=markers, threshold=THRESHOLD, budget=BUDGET, schedule=schedule))
    subprocess.run([str(program), "run", "study.yaml", "-o", "out", "-j", str(SLOTS), "--seed",
                    str(seed)], cwd=folder, capture_output=True)
    with (folder / "out" / "tables" / "answer.csv").open() as table:
        [row] = csv.DictReader(table)
    times = [[float(word) for word in line.split()]
             for line in (folder / "times.log").read_text().splitlines()]
    assert len(times) == BUDGET
    span = max(end for _, end in times) - min(start for start, _ in times)
    beta = exact_beta()
    return Outcome(abs(float(row["beta"]) / beta - 1),
                   (beta_of(float(row["pf_low"])) - beta_of(float(row["pf_high"]))) / 2 / beta,
                   row["status"], sum(end - start for start, end in times) / span / SLOTS)


def main() -> int:
    program = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory(dir=program.parent) as scratch:
        ours = run(program, Path(scratch, "asynchronous"), "asynchronous: true", 1, 1)
        # Their points do not depend on the times, so these need not wait.
        batches = [run(program, Path(scratch, f"batch{seed}"), f"batch: {SLOTS}", 0, seed)
                   for seed in BATCH_SEEDS]
    halfwidth = max(batch.halfwidth for batch in batches)
    print(f"{BUDGET} asynchronous runs of 1 to 10 s keep {SLOTS} slots {ours.busy:.0%} busy "
          f"(target: at least {BUSY_TARGET:.0%})")
    print(f"error in beta {ours.error:.2%}, interval ±{ours.halfwidth:.2%}, {ours.status}; in "
          f"batches of {SLOTS}, over {len(batches)} seeds: up to "
          f"{max(batch.error for batch in batches):.2%} and ±{halfwidth:.2%}")
    return int(ours.busy < BUSY_TARGET or ours.status != "ok" or ours.error > halfwidth
               or ours.halfwidth > WIDTH_ALLOWANCE * halfwidth)


if __name__ == "__main__":
    sys.exit(main())
