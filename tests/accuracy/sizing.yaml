# Studies with `optimize`, and their exact optima. The first four are published examples: their
# optima here are by the exact probability, where the sources give FORM's.

buckling at pf 0.05:  # UQLab's manual of reliability-based design optimisation
  optimum: {b: 238.45}
  study: &buckling
    parameters: {b: 200}
    inputs:
      k: {distribution: lognormal, mean: 0.6, cov: 0.1}
      E: {distribution: lognormal, mean: 1.0e+4, cov: 0.05}
      L: {distribution: lognormal, mean: 3000, cov: 0.01}
    model: {formula: k * pi^2 * E * b^4 / (12 * L^2)}
    thresholds: [{below: 1.4622e+6, target_pf: 0.05}]
    optimize: {minimize: b, over: {b: [150, 350]}}
    adaptive: {budget: 40}

buckling at beta 3:
  optimum: {b: 247.79}
  study:
    <<: *buckling
    thresholds: [{below: 1.4622e+6, target_beta: 3}]

short column:  # Dakota's manual
  optimum: {b: 8.648, h: 25}
  study:
    parameters: {b: 10, h: 20}
    inputs:
      P: {distribution: normal, mean: 500, std: 100}
      M: {distribution: normal, mean: 2000, std: 400}
      Y: {distribution: lognormal, mean: 5, std: 0.5}
    correlations: {pairs: [[P, M, 0.5]]}
    model: {formula: 1 - 4 * M / (b * h^2 * Y) - (P / (b * h * Y))^2}
    thresholds: [{below: 0, target_beta: 2.5}]
    optimize: {minimize: b * h, over: {b: [5, 15], h: [15, 25]}}
    adaptive: {budget: 100}

three limit states:  # Youn and Choi
  optimum: {d1: 3.454, d2: 3.275}
  study:
    parameters: {d1: 5, d2: 5}
    inputs:
      X1: {distribution: normal, mean: d1, std: 0.3}
      X2: {distribution: normal, mean: d2, std: 0.3}
    model:
      formula:
        g1: X1^2 * X2 / 20 - 1
        g2: (X1 + X2 - 5)^2 / 30 + (X1 - X2 - 12)^2 / 120 - 1
        g3: 80 / (X1^2 + 8 * X2 + 5) - 1
    thresholds:
      - {output: g1, below: 0, target_beta: 3}
      - {output: g2, below: 0, target_beta: 3}
      - {output: g3, below: 0, target_beta: 3}
    optimize: {minimize: d1 + d2, over: {d1: [0, 10], d2: [0, 10]}}
    adaptive: {budget: 200}

# The rest have closed forms.

# The limit state is a plane in logarithms, so each cost is in proportion to its exponent. The
# objective is flat along the limit state, so only it is compared.
four sizes:
  optimum: {objective: 9.4754}
  study:
    parameters: {a0: 1, b0: 1, c0: 1, d0: 1}
    inputs:
      a: {distribution: lognormal, mean: a0, cov: 0.05}
      b: {distribution: lognormal, mean: b0, cov: 0.05}
      c: {distribution: lognormal, mean: c0, cov: 0.05}
      d: {distribution: lognormal, mean: d0, cov: 0.05}
      S: {distribution: lognormal, mean: 1, cov: 0.2, in_model: false}
    model: {formula: a * b^2 * sqrt(c) * d^1.5}
    thresholds: [{limit_state: y - S, target_beta: 3.5}]
    optimize:
      minimize: a0 + 2 * b0 + 3 * c0 + 4 * d0
      over: {a0: [0.2, 5], b0: [0.2, 5], c0: [0.2, 5], d0: [0.2, 5]}
    adaptive: {budget: 60}

# A spring resonates in the middle of its range, and is too soft at the lower end. The cheaper of
# the two safe stretches is narrow: from k0 = 1.3499 to about 2.2.
two safe stretches:
  optimum: {k0: 1.3499}
  study:
    parameters: {k0: 10}
    inputs:
      k: {distribution: lognormal, mu_log: log(k0), sigma_log: 0.1}
      w: {distribution: lognormal, mu_log: 0.8, sigma_log: 0.05}
    model:
      formula: {sag: 1 / k, gain: 1 / sqrt((1 - w^2 / k)^2 + 0.04)}
    thresholds:
      - {output: sag, above: 1, target_beta: 3}
      - {output: gain, above: 2, target_beta: 3}
    optimize: {minimize: k0, over: {k0: [0.5, 40]}}
    adaptive: {budget: 80}

# The model has no result where the load passes the strength, and no other sign of failure.
largest load before collapse:
  optimum: {q: 5.8227}
  study:
    parameters: {q: 5}
    inputs:
      R: {distribution: lognormal, mu_log: 2.3026, sigma_log: 0.1}
      S: {distribution: lognormal, mu_log: log(q), sigma_log: 0.15}
    model: {formula: sqrt(R - S), collapse: any}
    thresholds: [{above: 100, target_beta: 3}]
    optimize: {maximize: q, over: {q: [2, 12]}}
    adaptive: {budget: 100}
