"""Batch models that are no formulas. `models.py NAME` maps rows of inputs to rows of outputs, and
`models.py NAME series` to the series of which the output is the extreme."""

import sys
from typing import Any

import numpy as np


def daniels(x: Any) -> Any:
    """The load that a bundle of brittle wires carries as each in turn breaks."""
    return np.sort(x, axis=1) * np.arange(x.shape[1], 0, -1)


def chain(x: Any) -> Any:
    """Each link's strength over the load."""
    return x[:, :-1] / x[:, -1:]


def passage_linear(x: Any) -> Any:
    """A 1 Hz oscillator with 5% damping under 10 s of white noise, in stationary deviations."""
    damping, frequency = 0.05, 2 * np.pi
    steps = np.arange(100)
    lags = np.maximum(0, 0.1 * (steps + 1 - steps[:, None]))
    impulse = (np.exp(-damping * frequency * lags)
               * np.sin(frequency * np.sqrt(1 - damping**2) * lags))
    return x @ impulse / np.linalg.norm(impulse[:, -1])


def slope_infinite(x: Any) -> Any:
    """The factors of safety of 40 slip planes in clay, whose strength is a lognormal field."""
    depths = np.arange(1, 41) / 8
    field = x @ np.linalg.cholesky(np.exp(-np.abs(depths - depths[:, None]))).T
    return (6 + 20 * depths) * np.exp(0.25 * field) / (10 * depths * np.sin(np.pi / 3))


def main() -> None:
    name = sys.argv[1]
    x = np.loadtxt(sys.stdin, ndmin=2)
    series = {"daniels": daniels, "chain": chain, "passage-linear": passage_linear,
              "slope-infinite": slope_infinite}[name](x)
    largest = name in ("daniels", "passage-linear")
    extreme = np.abs(series).max(axis=1) if largest else series.min(axis=1)
    np.savetxt(sys.stdout, series if sys.argv[2:] == ["series"] else extreme, fmt="%.17g")


if __name__ == "__main__":
    main()
