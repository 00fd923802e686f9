# Konakli and Sudret, "Reliability analysis of high-dimensional models using low-rank tensor
# approximations", section 4.4.
description: >-
  Sway of the top right corner of a plane frame of three bays and five storeys under horizontal
  loads. Its 35 members deform in shear: they are Timoshenko beams with a Poisson's ratio of 0.3 and
  a shear area of 5A/6. The paper does not say so; this choice is inferred from the agreement with
  its reference probabilities.

# The means and standard deviations are those before truncation.
inputs:
  P1: {distribution: lognormal, mean: 133.45, std: 40.04, unit: kN}
  P2: {distribution: lognormal, mean: 88.97, std: 35.59, unit: kN}
  P3: {distribution: lognormal, mean: 71.17, std: 28.47, unit: kN}
  EC: {distribution: normal, mean: 2.3796e7, std: 1.9152e6, truncate: [0, .inf], unit: kN/m²}
  EB: {distribution: normal, mean: 2.1738e7, std: 1.9152e6, truncate: [0, .inf], unit: kN/m²}
  IC1: {distribution: normal, mean: 8.1344e-3, std: 1.0834e-3, truncate: [0, .inf], unit: m⁴}
  IC2: {distribution: normal, mean: 1.1509e-2, std: 1.2980e-3, truncate: [0, .inf], unit: m⁴}
  IC3: {distribution: normal, mean: 2.1375e-2, std: 2.5961e-3, truncate: [0, .inf], unit: m⁴}
  IC4: {distribution: normal, mean: 2.5961e-2, std: 3.0288e-3, truncate: [0, .inf], unit: m⁴}
  IB1: {distribution: normal, mean: 1.0811e-2, std: 2.5961e-3, truncate: [0, .inf], unit: m⁴}
  IB2: {distribution: normal, mean: 1.4105e-2, std: 3.4615e-3, truncate: [0, .inf], unit: m⁴}
  IB3: {distribution: normal, mean: 2.3279e-2, std: 5.6249e-3, truncate: [0, .inf], unit: m⁴}
  IB4: {distribution: normal, mean: 2.5961e-2, std: 6.4902e-3, truncate: [0, .inf], unit: m⁴}
  AC1: {distribution: normal, mean: 0.31256, std: 0.055815, truncate: [0, .inf], unit: m²}
  AC2: {distribution: normal, mean: 0.37210, std: 0.074420, truncate: [0, .inf], unit: m²}
  AC3: {distribution: normal, mean: 0.50606, std: 0.093025, truncate: [0, .inf], unit: m²}
  AC4: {distribution: normal, mean: 0.55815, std: 0.11163, truncate: [0, .inf], unit: m²}
  AB1: {distribution: normal, mean: 0.25302, std: 0.093025, truncate: [0, .inf], unit: m²}
  AB2: {distribution: normal, mean: 0.29117, std: 0.10232, truncate: [0, .inf], unit: m²}
  AB3: {distribution: normal, mean: 0.37303, std: 0.12093, truncate: [0, .inf], unit: m²}
  AB4: {distribution: normal, mean: 0.41860, std: 0.19537, truncate: [0, .inf], unit: m²}

correlations:
  kind: copula
  pairs:
    - [EC, EB, 0.9]
    - - &sections [IC1, IC2, IC3, IC4, IB1, IB2, IB3, IB4, AC1, AC2, AC3, AC4, AB1, AB2, AB3, AB4]
      - *sections
      - 0.13
    - [IC1, AC1, 0.95]
    - [IC2, AC2, 0.95]
    - [IC3, AC3, 0.95]
    - [IC4, AC4, 0.95]
    - [IB1, AB1, 0.95]
    - [IB2, AB2, 0.95]
    - [IB3, AB3, 0.95]
    - [IB4, AB4, 0.95]

model:
  command: ../../build/studies/frame
  interface: batch

outputs:
  u: {unit: cm}

design: {method: sobol, sizes: [500, 1000]}

surrogates:
  lra: {max_iterations: 50, tolerance: 1e-6}
  pce: {q: [0.25, 0.5, 0.75, 1]}

validation: {size: 1e6, store: false}

thresholds:
  - {output: u, above: [3, 4, 5, 6, 7, 8]}

reliability:
  on_surrogates: {method: is, batch: 1000, cov: 0.01}
  on_model: {method: is, batch: 1000, cov: 0.01}

published: published.csv

figures:
  - script: frame.gp
    caption: The frame, its sections, its loads and the sway u.
    data: ../../build/studies/frame --geometry
