"""Times the setting up of a random field of 100,000 points."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ACROSS, DOWN = 400, 250
MOST_SECONDS, MOST_MEGABYTES = 10, 2000
# A rough field, so that the expansion keeps as many terms as it may.
STUDY = """
inputs:
  k: {distribution: lognormal, mean: 1, cov: 0.3,
      field: {points: cells.csv, correlation: exponential, length: 100}}
model: {command: echo 1}
"""


def main(program: Path) -> int:
    with tempfile.TemporaryDirectory() as name:
        cells = "".join(f"{x},{y}\n" for x in range(ACROSS) for y in range(DOWN))
        Path(name, "cells.csv").write_text("x,y\n" + cells, encoding="utf-8")
        Path(name, "study.yaml").write_text(STUDY, encoding="utf-8")
        started = time.monotonic()
        subprocess.run([program, "sample", "study.yaml", "-n", "1"], cwd=name, check=True,
                       stdout=subprocess.DEVNULL)
        seconds = time.monotonic() - started
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
    print(f"a field of {ACROSS * DOWN} points: {seconds:.1f} s and {megabytes:.0f} MB "
          f"(target: under {MOST_SECONDS} s and {MOST_MEGABYTES} MB)")
    return 0 if seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
