"""Print sobol_table.inc from the copy of Joe and Kuo's direction numbers in python3-scipy.

Usage: python3 lib/sampling/make_sobol_table.py > lib/sampling/sobol_table.inc
"""

from pathlib import Path

import numpy
import scipy.stats

DIMENSIONS = 2000  # TR_SOBOL_MAX_DIMENSION
HERE = Path(__file__).parent


def main() -> None:
    numbers = numpy.load(Path(scipy.stats.__file__).parent / "_sobol_direction_numbers.npz")
    print("/* Written by make_sobol_table.py: a polynomial and its first direction numbers for")
    print(" * each dimension, from S. Joe and F. Y. Kuo's file new-joe-kuo-6.21201.")
    print(" *")
    for line in (HERE / "sobol_table.license").read_text(encoding="utf-8").splitlines():
        print(f" * {line}".rstrip())
    print(" */")
    for polynomial, initial in zip(numbers["poly"][:DIMENSIONS], numbers["vinit"]):
        listed = ",".join(str(number) for number in initial if number)
        print(f"{{{polynomial},{{{listed}}}}},")


if __name__ == "__main__":
    main()
