# Konakli and Sudret, "Reliability analysis of high-dimensional models using low-rank tensor
# approximations", section 4.2.
description: >-
  Midspan deflection of a simply supported, pin-jointed truss of 23 bars, 24 m long and 2 m high,
  under six loads on its top nodes. The horizontal bars have the area A1 and the modulus E1, and the
  diagonals A2 and E2.

inputs:
  A1: {distribution: lognormal, mean: 0.002, cov: 0.1, unit: m²}
  A2: {distribution: lognormal, mean: 0.001, cov: 0.1, unit: m²}
  E: {distribution: lognormal, mean: 210000, cov: 0.1, unit: MPa, count: 2}
  P: {distribution: gumbel, mean: 50, cov: 0.15, unit: kN, count: 6}

model:
  command: ../../build/studies/truss
  interface: batch

outputs:
  u: {unit: cm}

design: {method: sobol, sizes: [50, 100]}

surrogates:
  lra: {max_iterations: 50, tolerance: 1e-6}
  pce: {q: [0.25, 0.5, 0.75, 1]}

validation: {size: 1e6, store: false}

thresholds:
  - {output: u, above: [10, 11, 12, 13, 14, 15]}

reliability:
  on_surrogates: {method: mc, samples: 3e7}
  on_model:
    - {method: sorm}
    - {method: is, batch: 100, cov: 0.1}

published: published.csv

figures:
  - script: truss.gp
    caption: The truss, its loads and the deflection u.
    data: ../../build/studies/truss --geometry
