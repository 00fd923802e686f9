"""Times the runner's overhead for each run, and its search of a large store."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

RUNS, OVERHEAD_TARGET = 10_000, 1e-3
STORED, SEARCH_TARGET = 100_000, 2.0
REPEATS = 3

STUDY = """
inputs:
  x: {{distribution: normal, mean: 0, std: 1, count: 10}}
model: {model}
surrogates: {{}}
thresholds: [{{output: y, above: [2]}}]
reliability: {{on_model: {{method: mc, samples: {samples}}}}}
"""
COMMAND = "echo {{x1}} # " + " ".join("{{x%d}}" % i for i in range(2, 11))


class Cost(NamedTuple):
    wall: float
    processor: float  # of this process and all below it; other work on the machine sways it less


def cost_of(work: Callable[[], None]) -> Cost:
    wall, processor = time.perf_counter(), sum(os.times()[:4])
    work()
    return Cost(time.perf_counter() - wall, sum(os.times()[:4]) - processor)


def run_study(program: Path, folder: Path, model: str, samples: int) -> None:
    folder.mkdir(exist_ok=True)
    (folder / "study.yaml").write_text(STUDY.format(model=model, samples=samples))
    subprocess.run([program, "run", "study.yaml", "-o", "out", "-j", "1"], cwd=folder, check=True,
                   capture_output=True)


def start_shells() -> None:
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    environment = dict(os.environb)
    for _ in range(RUNS):
        shell = os.posix_spawn("/bin/sh", ["sh", "-c", COMMAND], environment, file_actions=quiet)
        os.waitpid(shell, 0)


def count_stored(program: Path, folder: Path) -> int:
    return subprocess.check_output([program, "runs", folder / "out"]).count(b"\n") - 1


def measure_overhead(program: Path, folder: Path) -> Cost:
    study = cost_of(lambda: run_study(program, folder, f"{{command: '{COMMAND}'}}", RUNS))
    assert count_stored(program, folder) == RUNS
    shells = cost_of(start_shells)
    return Cost((study.wall - shells.wall) / RUNS, (study.processor - shells.processor) / RUNS)


def measure_search(program: Path, folder: Path) -> Cost:
    model = "{command: cut -d ' ' -f 1, interface: batch}"
    costs = [cost_of(lambda: run_study(program, folder, model, STORED)) for _ in range(1 + REPEATS)]
    assert count_stored(program, folder) == STORED
    return sorted(costs[1:])[REPEATS // 2]


def main() -> int:
    program = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory(dir=program.parent) as scratch:
        overhead = measure_overhead(program, Path(scratch, "overhead"))
        search = measure_search(program, Path(scratch, "search"))
    print(f"overhead beyond the shell, at {RUNS} runs: {overhead.wall * 1e3:.2f} ms a run, "
          f"{overhead.processor * 1e3:.2f} ms of processor time "
          f"(target: under {OVERHEAD_TARGET * 1e3:g} ms)")
    print(f"a finished study of {STORED} stored runs, run again: {search.wall:.2f} s, "
          f"{search.processor:.2f} s of processor time (target: under {SEARCH_TARGET:g} s)")
    return int(overhead.wall >= OVERHEAD_TARGET or search.wall >= SEARCH_TARGET)


if __name__ == "__main__":
    sys.exit(main())
