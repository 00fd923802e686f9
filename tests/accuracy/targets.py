"""The targets, each as a figure in words and whether it is met."""

from collections.abc import Iterator
from statistics import mean

from problems import FEW_INPUTS, HARD_GROUPS, SMOOTH_GROUPS
from trials import FAR_OFF, Result, Score

Check = tuple[str, bool]

PAPER_ERROR, CLOSE = 0.01, 0.02
BENCHMARKS_SPARED = 2
WIDEST_INTERVAL = 2
MOST_SECONDS, SERIES_SECONDS = 30, 10


def results_of(scores: list[Score]) -> list[Result]:
    return [result for score in scores for result in score.results]


def at_least(what: str, flags: list[bool], share: float) -> Iterator[Check]:
    if flags:
        yield (f"{what}: {sum(flags)} of {len(flags)}, {mean(flags):.1%}; at least {share:.0%}",
               mean(flags) >= share)


def under(what: str, flags: list[bool], share: float) -> Iterator[Check]:
    if flags:
        yield (f"{what}: {sum(flags)} of {len(flags)}, {mean(flags):.1%}; under {share:.0%}",
               mean(flags) < share)


def smooth_targets(scores: list[Score]) -> Iterator[Check]:
    for score in (s for s in scores if s.problem.group == "paper"):
        name = score.problem.name
        yield (f"{name}: error in beta {score.error:.2%}; at most {PAPER_ERROR:.0%}",
               score.error <= PAPER_ERROR)
        yield (f"{name}: median width {score.width:.2f}; under {WIDEST_INTERVAL}",
               score.width < WIDEST_INTERVAL)
    close = [s.error <= CLOSE for s in scores if s.problem.group == "benchmarks"]
    if close:
        yield (f"benchmarks: {sum(close)} of {len(close)} within {CLOSE:.0%}; all but "
               f"{BENCHMARKS_SPARED} at least", close.count(False) <= BENCHMARKS_SPARED)
    for group in SMOOTH_GROUPS:
        results = results_of([s for s in scores if s.problem.group == group])
        yield from at_least(f"{group}: intervals that hold the truth",
                            [r.covered for r in results], 0.9)
        yield from under(f"{group}: ok results that are wrong",
                         [r.wrong for r in results if r.ok], 0.02)
    results = results_of([s for s in scores if s.problem.group in ("paper", "benchmarks")])
    yield from at_least("paper and benchmarks: ok", [r.ok for r in results], 0.9)
    seconds = [s.seconds for s in scores if s.problem.group in SMOOTH_GROUPS]
    if seconds:
        yield (f"longest smooth study: {max(seconds):.1f} s; under {MOST_SECONDS} s",
               max(seconds) < MOST_SECONDS)


def hard_targets(label: str, setting: str, scores: list[Score]) -> Iterator[Check]:
    results = results_of(scores)
    if setting == "2000":
        yield from at_least(f"{label}: within {FAR_OFF:.0%} and covered",
                            [r.error <= FAR_OFF and r.covered for r in results], 0.9)
    elif setting == "series":
        yield from at_least(f"{label}: ok and within {CLOSE:.0%}",
                            [r.ok and r.error <= CLOSE for r in results], 1)
        seconds = max(trial.own_seconds for score in scores for trial in score.trials)
        yield (f"{label}: longest without its model {seconds:.1f} s; under {SERIES_SECONDS} s",
               seconds < SERIES_SECONDS)
    else:
        yield from at_least(f"{label}: ok intervals that hold the truth",
                            [r.covered for r in results if r.ok], 0.93)
        yield from under(f"{label}: ok results outside and over {FAR_OFF:.0%} too safe",
                         [r.wrong and r.bias > 0 for r in results if r.ok], 0.01)
    if setting == "200":
        small = results_of([s for s in scores if s.problem.inputs <= FEW_INPUTS])
        yield from at_least(f"{label}, up to {FEW_INPUTS} inputs: ok and within {CLOSE:.0%}",
                            [r.ok and r.error <= CLOSE for r in small], 0.9)


def check_targets(scores: list[Score]) -> Iterator[Check]:
    yield from smooth_targets(scores)
    tried = dict.fromkeys((s.problem.group, s.problem.setting) for s in scores
                          if s.problem.group in HARD_GROUPS)
    for group, setting in tried:
        yield from hard_targets(f"{group}, {setting}", setting,
                                [s for s in scores
                                 if (s.problem.group, s.problem.setting) == (group, setting)])
