"""Runs the adaptive design on problems with known answers, and holds it against its targets."""

import argparse
import os
import sys
from pathlib import Path
from statistics import mean, median

from problems import SETTINGS, all_problems
from targets import check_targets
from trials import FAR_OFF, Score, measure

LEGEND = f"""\
Runs: the median. Error: the median over the seeds of the worst error in beta.
Width: the median of pf_high / pf_low. Wrong: marked ok, yet over {FAR_OFF:.0%} off and outside the
interval. Seconds: the most processor time of a whole study, with its model."""
HEADER = "problem             runs     error  covered    width    ok  wrong  seconds"


def describe(score: Score) -> str:
    results = score.results
    return (f"{score.problem.name:<18}{median(t.runs for t in score.trials):>6.0f}"
            f"{score.error:>10.2%}{mean(r.covered for r in results):>9.0%}{score.width:>9.3g}"
            f"{mean(r.ok for r in results):>6.0%}{sum(r.wrong for r in results):>7}"
            f"{score.seconds:>9.1f}")


def list_results(score: Score) -> str:
    return "    " + "  ".join(f"{r.bias:+.1%}{'' if r.ok else '?'}{'' if r.covered else '!'}"
                              for r in score.results)


def main() -> int:
    problems = all_problems()
    known = dict.fromkeys(name for p in problems for name in (p.group, p.name))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("names", nargs="*", help="problems, or groups of them")
    parser.add_argument("--settings", default=",".join(SETTINGS), help="default: %(default)s")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--each", action="store_true",
                        help="list each error in beta; ? is not ok, and ! is not covered")
    arguments = parser.parse_intermixed_args()
    settings = arguments.settings.split(",")
    if arguments.seeds < 1 or not set(arguments.names) <= set(known):
        parser.error(f"it takes at least one seed, and names among: {', '.join(known)}")
    if not set(settings) <= set(SETTINGS):
        parser.error(f"the settings are: {', '.join(SETTINGS)}")

    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    print(f"Seeds {seeds[0]} to {seeds[-1]}. {LEGEND}")
    scores = []
    for setting in settings:
        chosen = [p for p in problems if p.setting == setting
                  and (not arguments.names or {p.name, p.group} & set(arguments.names))]
        if chosen:
            print(f"\nWith {SETTINGS[setting]}:\n{HEADER}")
        for problem in chosen:
            scores.append(measure(arguments.program.resolve(), problem, seeds, arguments.jobs))
            print(describe(scores[-1]) + (list_results(scores[-1]) if arguments.each else ""),
                  flush=True)
    checks = list(check_targets(scores))
    print("", *(f"{'met   ' if met else 'MISSED'} {text}" for text, met in checks), sep="\n")
    return 0 if all(met for _, met in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
