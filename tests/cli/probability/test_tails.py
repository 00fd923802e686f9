"""Distributions and copulas against their definitions, worked out with many digits by mpmath."""

import math
import random

import mpmath as mp
import pytest
from shared_library import Distribution, Group

LEVELS = [-8, -6.5, -4, -1.3, -0.01, 0.4, 2, 5, 7, 8]
TABLE = [[-1, 0, 1, 2, 3, 5], [0, 0, 0.25, 0.25, 1 - 1e-10, 1]]


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(60):
        yield


def student(t, dof):
    tail = mp.betainc(mp.mpf(dof) / 2, 0.5, 0, dof / (dof + t * t), regularized=True) / 2
    return tail if t < 0 else 1 - tail


def generalised(x, location, scale, shape):
    z = (x - location) / scale
    if 1 + shape * z <= 0:
        return mp.inf if shape > 0 else mp.mpf(0)
    return (1 + shape * z) ** (-1 / mp.mpf(shape)) if shape else mp.exp(-z)


def table(x, values, cumulative):
    return sum((mp.mpf(q) - p) * min(max((x - a) / (b - a), 0), 1)
               for a, b, p, q in zip(values, values[1:], cumulative, cumulative[1:]))


def positive(cdf):
    return lambda x, *p: cdf(x, *p) if x > 0 else mp.mpf(0)


def unit(value):
    return min(max(value, mp.mpf(0)), mp.mpf(1))


CDFS = {
    "normal": mp.ncdf,
    "lognormal": positive(lambda x, m, s: mp.ncdf(mp.log(x), m, s)),
    "gumbel": lambda x, m, s: mp.exp(-mp.exp((m - x) / s)),
    "gumbel_min": lambda x, m, s: -mp.expm1(-mp.exp((x - m) / s)),
    "weibull": positive(lambda x, k, s: -mp.expm1(-(x / s) ** k)),
    "frechet": positive(lambda x, k, s: mp.exp(-(x / s) ** -k)),
    "gamma": positive(lambda x, k, s: mp.gammainc(k, 0, x / s, regularized=True)),
    "beta": lambda x, a, b, p, q: mp.betainc(a, b, 0, unit((x - p) / (q - p)), regularized=True),
    "uniform": lambda x, a, b: unit((x - a) / (b - a)),
    "triangular": lambda x, a, c, b: (unit((x - a) / (c - a)) ** 2 * (c - a) / (b - a) if x < c
                                      else 1 - unit((b - x) / (b - c)) ** 2 * (b - c) / (b - a)),
    "exponential": positive(lambda x, rate: -mp.expm1(-rate * x)),
    "gev": lambda x, *p: mp.exp(-generalised(x, *p)),
    "gpd": lambda x, *p: unit(1 - generalised(x, *p)),
    "student": lambda x, m, s, dof: student((x - m) / s, dof),
    "logistic": lambda x, m, s: 1 / (1 + mp.exp((m - x) / s)),
    "rayleigh": positive(lambda x, s: -mp.expm1(-(x / s) ** 2 / 2)),
    "loguniform": positive(lambda x, a, b: unit(mp.log(x / a) / mp.log(mp.mpf(b) / a))),
    "table": table,
}

CASES = [("normal", [3, 2]), ("lognormal", [1, 0.8]), ("gumbel", [5, 2]), ("gumbel_min", [5, 2]),
         ("weibull", [1.7, 4]), ("frechet", [2.5, 4]), ("gamma", [2.6, 3]),
         ("beta", [2.5, 6, 0, 4]), ("uniform", [0, 3]), ("triangular", [0, 1, 4]),
         ("exponential", [0.3]), ("gev", [2, 3, 0.3]), ("gev", [2, 3, -0.25]), ("gev", [2, 3, 0]),
         ("gev", [2, 3, 1e-9]), ("gpd", [0, 2, 0.4]), ("gpd", [1, 2, -0.3]), ("gpd", [0, 2, 0]),
         ("student", [1, 2, 1]), ("student", [1, 2, 4.5]), ("student", [0, 1, 300]),
         ("logistic", [1, 2]), ("rayleigh", [3]), ("loguniform", [1e-3, 50]), ("table", TABLE)]


def check_both_ways(ours, cdf, tolerance):
    """Each tail is right to a relative tolerance, beyond what rounding x to a double does."""
    for u in LEVELS:
        x = ours.physical(u)
        slack = 16 * math.ulp(max(abs(x), abs(ours.physical(0)) if abs(x) > 1e-3 else 0))
        tails = sorted(cdf(mp.mpf(x) + step) if u < 0 else 1 - cdf(mp.mpf(x) + step)
                       for step in (-slack, slack))
        found = [mp.ncdf(-abs(u)), ours.cdf(x) if u < 0 else ours.survival(x),
                 mp.ncdf(ours.standard(x) * (1 if u < 0 else -1))]
        for tail in found:
            assert tails[0] * (1 - tolerance) <= tail <= tails[1] * (1 + tolerance), (u, x)
        if tails[0] > tails[1] * (1 - 1e-9):
            density = (tails[1] - tails[0]) / (2 * slack)
            assert ours.pdf(x) == pytest.approx(density, rel=max(1e-8, 100 * tolerance), abs=0), u


@pytest.mark.parametrize("family, parameters", CASES)
def test_each_family_to_eight_deviations(family, parameters):
    check_both_ways(Distribution(family, parameters), lambda x: CDFS[family](x, *parameters), 1e-12)


@pytest.mark.parametrize("family, parameters", CASES)
@pytest.mark.parametrize("cuts, extreme", [((-1, 1.5), {}), ((2.5, None), {"maximum_of": 50}),
                                           ((None, 0.3), {"minimum_of": 7.5}),
                                           ((None, None), {"maximum_of": 1e6}),
                                           ((None, None), {"minimum_of": 0.8})])
def test_shift_truncation_and_extremes_combine(family, parameters, cuts, extreme):
    shifted = Distribution(family, parameters, shift=8)
    bounds = [side * math.inf if u is None else shifted.physical(u)
              for side, u in zip((-1, 1), cuts)]
    low, high = (mp.mpf(bound > 0) if math.isinf(bound)
                 else CDFS[family](mp.mpf(bound) - 8, *parameters) for bound in bounds)

    def cdf(x):
        below = unit((CDFS[family](x - 8, *parameters) - low) / (high - low))
        return 1 - (1 - below ** extreme.get("maximum_of", 1)) ** extreme.get("minimum_of", 1)

    ours = Distribution(family, parameters, shift=8, truncate=bounds, **extreme)
    check_both_ways(ours, cdf, 1e-9)


@pytest.mark.parametrize("size", [3, 10, 30, 1000])
def test_predictive_distributions_with_a_closed_form(size):
    widening = mp.sqrt(mp.mpf(size + 1) / (size - 1))
    check_both_ways(Distribution("normal", [3, 2], sample_size=size),
                    lambda x: student((x - 3) / 2 / widening, size - 1), 2e-8)
    check_both_ways(Distribution("exponential", [0.5], sample_size=size),
                    lambda x: 1 - (1 + x / 2 / size) ** -size, 2e-8)


@pytest.mark.parametrize("mean", [0.02, 3.7, 900])
def test_poisson(mean):
    ours = Distribution("poisson", [mean])
    for u in LEVELS:
        k = ours.physical(u)
        at = mp.exp(-mean) * mp.mpf(mean) ** k / mp.factorial(k)
        up_to = mp.gammainc(k + 1, mean, mp.inf, regularized=True)
        assert k == int(k) and up_to - at < mp.ncdf(u) <= up_to
        found = [ours.pdf(k), ours.cdf(k), ours.survival(k), mp.ncdf(-ours.standard(k))]
        assert found == pytest.approx([at, up_to, 1 - up_to, 1 - up_to + at / 2], rel=1e-11, abs=0)


GENERATORS = {
    "clayton": (lambda s, theta: (1 + s) ** (-1 / theta), lambda p, theta: p ** -theta - 1),
    "gumbel": (lambda s, theta: mp.exp(-s ** (1 / theta)), lambda p, theta: (-mp.log(p)) ** theta),
    "frank": (lambda s, theta: -mp.log(1 + mp.expm1(-theta) * mp.exp(-s)) / theta,
              lambda p, theta: -mp.log(mp.expm1(-theta * p) / mp.expm1(-theta))),
}


def archimedean_conditional(family, theta, scores):
    """The probability below the last score given the others, by numerical differentiation."""
    generator, inverse = GENERATORS[family]
    theta = mp.mpf(theta)
    parts = [inverse(mp.ncdf(score), theta) for score in scores]
    with_last, without = (mp.diff(lambda s: generator(s, theta), total, len(scores) - 1,
                                  h=total * mp.mpf(10) ** -20, addprec=60)
                          for total in (sum(parts), sum(parts[:-1])))
    return with_last / without


def student_conditional(rho, dof, scores):
    """The same from the correlation matrix. The quantiles have their own test."""
    quantiles = Distribution("student", [0, 1, dof])
    *earlier, last = (mp.mpf(quantiles.physical(score)) for score in scores)
    m, earlier = len(earlier), mp.matrix(earlier)
    inverse = (mp.eye(m) * (1 - mp.mpf(rho)) + mp.ones(m) * rho) ** -1
    weights = inverse * mp.ones(m, 1) * rho
    variance = (1 - rho * sum(weights)) * (dof + (earlier.T * inverse * earlier)[0]) / (dof + m)
    return student((last - (weights.T * earlier)[0]) / mp.sqrt(variance), dof + m)


@pytest.mark.parametrize("family, parameter, dof, size", [
    ("clayton", 0.01, 0, 3), ("clayton", 1, 0, 5), ("clayton", 30, 0, 3), ("gumbel", 1.001, 0, 3),
    ("gumbel", 1.5, 0, 6), ("gumbel", 15, 0, 3), ("frank", 0.01, 0, 3), ("frank", 4.73, 0, 6),
    ("frank", 60, 0, 4), ("frank", -7, 0, 2), ("student", 0.5, 4, 5), ("student", -0.3, 1.5, 4),
    ("student", 0.95, 40, 3)])
def test_rosenblatt_transform_to_eight_deviations(family, parameter, dof, size):
    group, draw = Group(family, parameter, dof, size), random.Random(1)
    for level in LEVELS:
        for last in (-8, draw.uniform(-3, 3), 8):
            u = [level] + [draw.gauss(0, 2) for _ in range(size - 2)] + [last]
            scores = group.physical(u)
            assert group.standard(scores) == pytest.approx(u, abs=1e-8)
            below = (student_conditional(parameter, dof, scores) if family == "student"
                     else archimedean_conditional(family, parameter, scores))
            assert (below if last < 0 else 1 - below) == pytest.approx(mp.ncdf(-abs(last)),
                                                                       rel=1e-8, abs=0), u
