"""Times the heat model on one batch of random points, start-up included."""

import random
import resource
import subprocess
import sys

INPUTS = 53
POINTS = 1000
TARGET_MS = 10


def main() -> int:
    numbers = random.Random(1)
    batch = "".join(" ".join(repr(numbers.gauss(0, 1)) for _ in range(INPUTS)) + "\n"
                    for _ in range(POINTS))
    done = subprocess.run(sys.argv[1:], input=batch, text=True, stdout=subprocess.PIPE, check=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    each = 1000 * (used.ru_utime + used.ru_stime) / len(done.stdout.split())
    met = each <= TARGET_MS
    print(f"heat model: {each:.2f} ms of processor time a solve, in a batch of {POINTS}",
          f"(target: {TARGET_MS} ms, {'met' if met else 'MISSED'})")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
