"""The benchmark's data, and tailrank's timings on them."""

import json
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy
from numpy.typing import NDArray

Array = NDArray[numpy.float64]
ISAS = ["portable", "avx2", "avx512"]  # in the order of tr_isa


@dataclass(frozen=True)
class Problem:
    """Runs with a column each: the inputs in standard space, then the response."""

    design: Array
    validation: Array

    @property
    def dimension(self) -> int:
        return len(self.design) - 1


@dataclass(frozen=True)
class Timing:
    seconds: float  # the median, for one fit or for one sample
    error: float  # relative, on the validation runs
    terms: int
    isa: str = ""
    megabytes: float = 0


class Tailrank:
    def __init__(self, build: Path) -> None:
        self.folder = build / "bench"

    def call(self, *arguments: object) -> bytes:
        return subprocess.check_output([self.folder / "speed", *map(str, arguments)])

    def study(self, name: str, points: int) -> Problem:
        """The first points of a study's Sobol' design; the rest of its runs validate them."""
        table = numpy.loadtxt(self.folder / f"{name}.csv", delimiter=",", skiprows=1)
        count, columns = table.shape
        u = numpy.frombuffer(self.call("design", columns - 1, count)).reshape(-1, count)
        runs = numpy.vstack([u, table[:, -1]])
        return Problem(runs[:, :points], runs[:, points:])

    def time(self, method: str, problem: Problem, **options: int) -> Timing:
        """Times the sampling if `samples` is among speed.c's options, and otherwise the fit."""
        with tempfile.NamedTemporaryFile() as design, tempfile.NamedTemporaryFile() as validation:
            problem.design.tofile(design.name)
            problem.validation.tofile(validation.name)
            figures = json.loads(self.call(
                method, problem.dimension, "--design", design.name, "--validation", validation.name,
                *(f"--{name}={value}" for name, value in options.items())))
        seconds = statistics.median(figures["sampling"] or figures["fit"])
        return Timing(seconds / options.get("samples", 1), figures["error"], figures["terms"],
                      figures["isa"], figures["megabytes"])


def synthetic(dimension: int, points: int) -> Problem:
    """A smooth response of any size, which no low rank holds exactly."""
    validation_points = 2000
    u = numpy.random.default_rng(1).standard_normal((dimension, points + validation_points))
    weights = 1 / numpy.sqrt(numpy.arange(1, dimension + 1))
    weights *= 0.25 / numpy.linalg.norm(weights)
    runs = numpy.vstack([u, numpy.exp(weights @ u) + numpy.exp(weights[::-1] @ u) / 2])
    return Problem(runs[:, :points], runs[:, points:])
