"""Times the runner's overhead for each run, and its search of a large store."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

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


def time_study(program: Path, folder: Path, model: str, samples: int) -> float:
    folder.mkdir(exist_ok=True)
    (folder / "study.yaml").write_text(STUDY.format(model=model, samples=samples))
    started = time.perf_counter()
    subprocess.run([program, "run", "study.yaml", "-o", "out", "-j", "1"], cwd=folder, check=True,
                   capture_output=True)
    return time.perf_counter() - started


def time_shells(count: int) -> float:
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    environment = dict(os.environb)
    started = time.perf_counter()
    for _ in range(count):
        shell = os.posix_spawn("/bin/sh", ["sh", "-c", COMMAND], environment, file_actions=quiet)
        os.waitpid(shell, 0)
    return time.perf_counter() - started


def count_stored(program: Path, folder: Path) -> int:
    return subprocess.check_output([program, "runs", folder / "out"]).count(b"\n") - 1


def measure_overhead(program: Path, folder: Path) -> float:
    seconds = time_study(program, folder, f"{{command: '{COMMAND}'}}", RUNS)
    assert count_stored(program, folder) == RUNS
    return (seconds - time_shells(RUNS)) / RUNS


def measure_search(program: Path, folder: Path) -> float:
    model = "{command: cut -d ' ' -f 1, interface: batch}"
    times = [time_study(program, folder, model, STORED) for _ in range(1 + REPEATS)]
    assert count_stored(program, folder) == STORED
    return statistics.median(times[1:])


def main() -> int:
    program = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory(dir=program.parent) as scratch:
        overhead = statistics.median(
            measure_overhead(program, Path(scratch, str(repeat))) for repeat in range(REPEATS))
        search = measure_search(program, Path(scratch, "search"))
    print(f"overhead beyond the shell, at {RUNS} runs: {overhead * 1e3:.2f} ms a run "
          f"(target: under {OVERHEAD_TARGET * 1e3:g} ms)")
    print(f"a finished study of {STORED} stored runs, run again: {search:.2f} s "
          f"(target: under {SEARCH_TARGET:g} s)")
    return int(overhead >= OVERHEAD_TARGET or search >= SEARCH_TARGET)


if __name__ == "__main__":
    sys.exit(main())
