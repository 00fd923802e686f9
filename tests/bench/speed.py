"""Times tailrank against OpenTURNS, and against itself at ten times the size.

Usage: speed.py BUILD [ROW ...]. The exit status is 1 if a target is missed.
"""

import math
import os
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Callable, Sequence

from speed_ours import ISAS, Problem, Tailrank, synthetic
from speed_theirs import VERSION, Surrogate

# Each study's design size, and the degree that the paper chose there.
STUDIES = {"truss": (100, 2), "frame": (1000, 3), "heat": (2000, 2)}
# How many times faster than OpenTURNS tailrank should be.
SAMPLING_TARGETS = {"lra": {"avx512": 100, "avx2": 50}, "pce": {"avx512": 100}}
FIT_TARGETS = {"lra": 10, "pce": 50}
PCE_ERROR_TARGET = 1.1
THREAD_TARGET = 1.8
# Ten times the size may take this much longer and still count as linear, as it leaves the caches.
LINEAR_GROWTH = 15
FLAT_GROWTH = 1.1
CHOICE_SECONDS = 60

REPEATS = 5
THREAD_NUMBERS = 1_500_000_000  # long against the time that a new thread takes to find its core
SWEEPS = (1, 21)  # far enough apart that setting up is a small part of the difference
GROWTH_TURNS = 5
SLOW_REPEATS = 3
# A sampling run of either side lasts some tenths of a second.
OUR_NUMBERS = 300_000_000  # samples times their inputs and terms
THEIR_SAMPLES = 50_000
LINE = "{:<34}{:>11}{:>11}{:>8}  {:<14}{}"


class Benchmark:
    def __init__(self, build: Path) -> None:
        self.ours = Tailrank(build)
        self.fitted: dict[tuple[str, str], Surrogate] = {}
        self.missed = 0

    def verdict(self, value: float, at_least: float = 0, at_most: float = 0) -> str:
        if not (at_least or at_most):
            return ""
        met = value >= at_least if at_least else value <= at_most
        self.missed += not met
        bound = f">= {at_least:g}" if at_least else f"<= {at_most:g}"
        return f"{bound} {'met' if met else 'MISSED'}"

    def compare(self, label: str, base: float, ours: float, ratio: float, note: str = "",
                **target: float) -> None:
        print(LINE.format(label, f"{base:.3g}", f"{ours:.3g}", f"{ratio:.{1 + (ratio < 10)}f}",
                          self.verdict(ratio, **target), note).rstrip(), flush=True)

    def fit_theirs(self, method: str, name: str, repeats: int) -> Surrogate:
        """Kept for the sampling rows, as their PCE takes half a minute."""
        points, degree = STUDIES[name]
        rival = Surrogate(method, self.ours.study(name, points), degree, repeats)
        self.fitted[method, name] = rival
        return rival

    def sampling(self, method: str, name: str) -> None:
        rival = self.fitted.get((method, name)) or self.fit_theirs(method, name, 1)
        theirs = rival.time_sampling(THEIR_SAMPLES, REPEATS)
        samples = OUR_NUMBERS // (rival.problem.dimension + theirs.terms)
        for isa in reversed(ISAS):
            ours = self.ours.time(method, rival.problem, degree=rival.degree, samples=samples,
                                  repeats=REPEATS, isa=ISAS.index(isa))
            if ours.isa == isa:
                note = f"{theirs.error:.2e}  {ours.error:.2e}"
                note += f"  ({theirs.terms} and {ours.terms} terms)" if method == "pce" else ""
                self.compare(f"{name} {method}, {isa}, samples/s", 1 / theirs.seconds,
                             1 / ours.seconds, theirs.seconds / ours.seconds, note,
                             at_least=SAMPLING_TARGETS[method].get(isa, 0))

    def fit(self, method: str, name: str) -> None:
        rival = self.fit_theirs(method, name, REPEATS if method == "lra" else SLOW_REPEATS)
        theirs = rival.fit
        ours = self.ours.time(method, rival.problem, degree=rival.degree, repeats=3 * REPEATS)
        self.compare(f"{name} {method} fit, s", theirs.seconds, ours.seconds,
                     theirs.seconds / ours.seconds, f"{theirs.error:.2e}  {ours.error:.2e}",
                     at_least=FIT_TARGETS[method])
        if method == "pce":
            self.compare(f"{name} {method} validation error", theirs.error, ours.error,
                         ours.error / theirs.error, at_most=PCE_ERROR_TARGET)

    def growth(self, label: str, small: float, large: float, **target: float) -> None:
        self.compare(label, small, large, large / small, "", **target)

    def noisy_growth(self, label: str, small: Sequence[float], large: Sequence[float],
                     at_least: float = 0, at_most: float = 0) -> None:
        """From timings taken in turns. A target is missed only if every turn misses it."""
        ratios = [b / a for a, b in zip(small, large) if a > 0 and b > 0]
        if len(ratios) < 2:
            print(f"{label}: the timings are too noisy to give a ratio")
            return
        kindest = max(ratios) if at_least else min(ratios)
        ratio = statistics.median(ratios)
        verdict = self.verdict(kindest, at_least, at_most)
        if not at_least <= ratio <= (at_most or math.inf):
            verdict = verdict.replace("met", "unclear")
        print(LINE.format(label, f"{statistics.median(small):.3g}",
                          f"{statistics.median(large):.3g}", f"{ratio:.2f}", verdict,
                          f" {min(ratios):.2f} to {max(ratios):.2f}"), flush=True)

    def threads(self) -> None:
        if len(os.sched_getaffinity(0)) < 2:
            print("two threads: left out, as there is one core")
            return
        for name, (points, degree) in STUDIES.items():
            problem = self.ours.study(name, points)

            def rate(threads: int) -> float:
                samples = THREAD_NUMBERS // problem.dimension
                return 1 / self.ours.time("lra", problem, degree=degree, threads=threads,
                                          samples=samples).seconds

            # In turns, so that a drift in the machine's speed touches all alike.
            with ThreadPoolExecutor(2) as pool:
                one, two, apart = zip(*((rate(1), rate(2), sum(pool.map(rate, (1, 1))))
                                        for _ in range(GROWTH_TURNS)))
            self.noisy_growth(f"{name}, 1 to 2 threads, samples/s", one, two,
                              at_least=THREAD_TARGET)
            self.noisy_growth("  two processes: the machine's best", one, apart)

    def more_samples(self) -> None:
        points, degree = STUDIES["truss"]
        small, large = (self.ours.time("lra", self.ours.study("truss", points), degree=degree,
                                       samples=samples) for samples in (10**8, 10**9))
        self.growth("1e8 to 1e9 samples, s", 1e8 * small.seconds, 1e9 * large.seconds,
                    at_most=LINEAR_GROWTH)
        self.growth("1e8 to 1e9 samples, MB", small.megabytes, large.megabytes, at_most=FLAT_GROWTH)
        narrow, wide = zip(*([self.ours.time("lra", synthetic(inputs, 2000), degree=2,
                                             samples=OUR_NUMBERS // inputs).seconds
                              for inputs in (53, 530)] for _ in range(GROWTH_TURNS)))
        self.noisy_growth("53 to 530 inputs, s a sample", narrow, wide, at_most=LINEAR_GROWTH)

    def larger_fits(self) -> None:
        def sweep(problem: Problem) -> float:
            """The difference of two fits, which leaves out their setting up."""
            few, many = (self.ours.time("lra", problem, degree=2, sweeps=sweeps,
                                        repeats=REPEATS).seconds for sweeps in SWEEPS)
            return (many - few) / (SWEEPS[1] - SWEEPS[0])

        problems = [synthetic(*size) for size in ((53, 2000), (530, 2000), (53, 20_000))]
        small, wide, long = zip(*(map(sweep, problems) for _ in range(GROWTH_TURNS)))
        self.noisy_growth("53 to 530 inputs, a sweep, s", small, wide, at_most=LINEAR_GROWTH)
        self.noisy_growth("2,000 to 20,000 points, a sweep, s", small, long, at_most=LINEAR_GROWTH)

    def choice(self) -> None:
        ours = self.ours.time("lra", synthetic(530, 5000))
        print(LINE.format("choose an LRA, 530 x 5,000, s", "", f"{ours.seconds:.3g}", "",
                          self.verdict(ours.seconds, at_most=CHOICE_SECONDS),
                          f"error {ours.error:.2e}, rank {ours.terms}, {ours.megabytes:.0f} MB"))


def main(build: str, *wanted: str) -> int:
    bench = Benchmark(Path(build))
    tables: dict[str, dict[str, Callable[[], None]]] = {
        LINE.format("work", "OpenTURNS", "tailrank", "ratio", "target", "their and our errors"): {
            **{f"mc-{name}": partial(bench.sampling, "lra", name) for name in STUDIES},
            "lar-frame": partial(bench.fit, "pce", "frame"),
            "mc-pce": partial(bench.sampling, "pce", "frame"),
            **{f"lra-{name}": partial(bench.fit, "lra", name) for name in ("frame", "heat")}},
        LINE.format("growth", "from", "to", "ratio", "target", " range of the turns"): {
            "threads": bench.threads, "samples": bench.more_samples, "sweeps": bench.larger_fits,
            "choice": bench.choice}}
    names = [name for rows in tables.values() for name in rows]
    if not set(wanted) <= set(names):
        print("speed.py: the rows are", *names, file=sys.stderr)
        return 2
    print(f"Medians on {len(os.sched_getaffinity(0))} cores; OpenTURNS {VERSION}")
    for heading, rows in tables.items():
        chosen = [row for name, row in rows.items() if name in (wanted or names)]
        if chosen:
            print(f"\n{heading.rstrip()}", flush=True)
        for row in chosen:
            row()
    return 1 if bench.missed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
