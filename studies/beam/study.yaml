# Konakli and Sudret, "Reliability analysis of high-dimensional models using low-rank tensor
# approximations", section 4.1.
description: >-
  Midspan deflection of a simply supported beam of rectangular section under a central load,
  u = P L³ / (4 E b h³). The inputs are lognormal, so u is lognormal too, and FORM on the model is
  exact.

inputs:
  b: {distribution: lognormal, mean: 0.15, cov: 0.05, unit: m}
  h: {distribution: lognormal, mean: 0.3, cov: 0.05, unit: m}
  L: {distribution: lognormal, mean: 5, cov: 0.01, unit: m}
  E: {distribution: lognormal, mean: 30000, cov: 0.15, unit: MPa}
  P: {distribution: lognormal, mean: 10, cov: 0.2, unit: kN}

model:
  command: ../../build/studies/beam
  interface: batch

outputs:
  u: {unit: mm}

design: {method: sobol, sizes: [30, 50]}

surrogates:
  lra: {max_iterations: 50, tolerance: 1e-8}
  pce: {q: [0.25, 0.5, 0.75, 1]}

validation: {size: 1e6, store: false}

thresholds:
  - {output: u, above: [4, 5, 6, 7, 8, 9]}

reliability:
  on_surrogates: {method: mc, samples: 1e7}
  on_model: {method: form}

published: published.csv
