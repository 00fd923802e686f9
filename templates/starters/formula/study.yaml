# A formula, with nothing else to install: the stress in a tie rod.
#
#   tailrank check study.yaml    shows the inputs and tries the model once
#   tailrank run study.yaml      writes output/rod/report.html
#
# Exact probabilities: 9.90e-03, 2.97e-04, 7.22e-06
name: rod

# Each input takes `mean` with `std` or `cov`, or its distribution's own parameters. There are also
# normal, gumbel, weibull, frechet, gamma, beta, uniform, triangular, exponential and constant.
inputs:
  P: {distribution: lognormal, mean: 40, cov: 0.2, unit: kN}
  d: {distribution: lognormal, mean: 20, cov: 0.02, unit: mm}

# Inputs are independent unless you say otherwise:
# correlations:
#   pairs: [[P, d, 0.3]]

# To run a program here instead, see `tailrank init python` and `tailrank init calculix`.
model:
  formula: 1000 * P / (pi * d^2 / 4)

outputs:
  stress: {unit: MPa}

# Each threshold gets its probability of failure. `below` works too.
thresholds:
  - {output: stress, above: [200, 250, 300]}

# The model runs to spend, for all thresholds together. Raise it and run again to narrow the
# intervals.
adaptive: {budget: 20}
