"""OpenTURNS's timings on the same data, with its default settings and all the cores."""

import math
import os
import statistics
import time
from typing import Any, Callable

import numpy
import openturns

from speed_ours import Problem, Timing

VERSION: str = openturns.__version__
THRESHOLDS = 6  # as in speed.c
BLOCK = 10_000

openturns.Log.Show(openturns.Log.ERROR)
openturns.TBB.SetThreadsNumber(len(os.sched_getaffinity(0)))


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


class Surrogate:
    """A rank-one LRA, or a PCE by hybrid LAR on the basis of a total degree."""

    def __init__(self, method: str, problem: Problem, degree: int, repeats: int) -> None:
        self.problem = problem
        self.degree = degree
        self.normal = openturns.ComposedDistribution([openturns.Normal()] * problem.dimension)
        self.u = openturns.Sample(problem.design[:-1].T.copy())
        self.y = openturns.Sample(problem.design[-1:].T.copy())
        self.function: Any = None
        self.terms = 1
        seconds = median_seconds(self.fit_lra if method == "lra" else self.fit_pce, repeats)
        self.fit = Timing(seconds, self.validation_error(), self.terms)

    def fit_lra(self) -> None:
        hermite = openturns.OrthogonalUniVariatePolynomialFunctionFactory(
            openturns.HermiteFactory())
        basis = openturns.OrthogonalProductFunctionFactory([hermite] * self.problem.dimension)
        algorithm = openturns.TensorApproximationAlgorithm(
            self.u, self.y, self.normal, basis, [self.degree + 1] * self.problem.dimension, 1)
        algorithm.run()
        self.function = algorithm.getResult().getComposedMetaModel()

    def fit_pce(self) -> None:
        dimension = self.problem.dimension
        basis = openturns.OrthogonalProductPolynomialFactory(
            [openturns.HermiteFactory()] * dimension)
        candidates = openturns.FixedStrategy(basis, math.comb(dimension + self.degree, dimension))
        selection = openturns.LeastSquaresMetaModelSelectionFactory(
            openturns.LARS(), openturns.CorrectedLeaveOneOut())
        algorithm = openturns.FunctionalChaosAlgorithm(
            self.u, self.y, self.normal, candidates, openturns.LeastSquaresStrategy(selection))
        algorithm.run()
        self.function = algorithm.getResult().getComposedMetaModel()
        self.terms = len(algorithm.getResult().getIndices())

    def validation_error(self) -> float:
        runs = self.problem.validation
        predicted = numpy.asarray(self.function(openturns.Sample(runs[:-1].T.copy())))[:, 0]
        return float(numpy.mean((predicted - runs[-1]) ** 2) / numpy.var(runs[-1], ddof=1))

    def time_sampling(self, samples: int, repeats: int) -> Timing:
        normal = openturns.Normal(self.problem.dimension)
        thresholds = self.problem.design[-1, :THRESHOLDS]

        def count_failures() -> object:
            blocks = (self.function(normal.getSample(BLOCK)) for _ in range(samples // BLOCK))
            return sum((numpy.asarray(y) >= thresholds).sum(axis=0) for y in blocks)

        return Timing(median_seconds(count_failures, repeats) / samples, self.fit.error, self.terms)
