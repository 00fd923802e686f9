# As practice.yaml, but kept aside: no rule or constant of the method was chosen on these.

anchor-modes:
  # steel, cone and pull-out; conditional on the strengths, CoV 0.3%
  pf: 4.977e-04
  budget: 40
  inputs:
    Nd: {distribution: gumbel, mean: 40, cov: 0.2}
    fu: {distribution: lognormal, mean: 110, cov: 0.06}
    fc: {distribution: lognormal, mean: 30, cov: 0.2}
    hef: {distribution: normal, mean: 1, std: 0.05}
    tau: {distribution: lognormal, mean: 115, cov: 0.22}
    psi: {distribution: uniform, lower: 0.85, upper: 1}
  model:
    formula: Nd/min(fu, 21 * psi * sqrt(fc) * hef^1.5, tau * hef)
  thresholds: [{above: 1}]

flutter:
  # a steep mode among idle inputs; CoV 1.0%
  pf: 1.772e-03
  budget: 40
  inputs:
    V: {distribution: gumbel, mean: 1, cov: 0.1}
    Cl: {distribution: lognormal, mean: 1, cov: 0.08}
    fy: {distribution: lognormal, mean: 2.4, cov: 0.07}
    W: {distribution: normal, mean: 1, std: 0.04}
    GJ: {distribution: lognormal, mean: 1, cov: 0.12}
    e: {distribution: normal, mean: 1, std: 0.08}
    m: {distribution: normal, mean: 1, std: 0.05}
  model:
    formula: max(V^2 * Cl/(fy * W), (V * sqrt(e * m/GJ)/1.55)^12)
  thresholds: [{above: 1}]

ice-load:
  # a load that is there only on cold, wet days; by quadrature instead
  pf: 1.682e-03
  budget: 40
  inputs:
    w: {distribution: gumbel, mean: 1, cov: 0.18}
    R: {distribution: lognormal, mean: 2.6, cov: 0.08}
    T: {distribution: normal, mean: 0, std: 1}
    rh: {distribution: normal, mean: 0, std: 1}
    t: {distribution: lognormal, mean: 1.3, cov: 0.2}
  model:
    formula: (w + t * (rh - T > 3.4))/R
  thresholds: [{above: 1}]

valve-trips:
  # a jump to the safe side; CoV 1.0%
  pf: 9.262e-04
  budget: 40
  inputs:
    p: {distribution: gumbel, mean: 1, cov: 0.2}
    ps: {distribution: normal, mean: 1.9, std: 0.15}
    fy: {distribution: lognormal, mean: 2.2, cov: 0.08}
    t: {distribution: normal, mean: 1, std: 0.05}
  model:
    formula: p/(fy * t) * (1 - 0.6 * (p > ps))
  thresholds: [{above: 0.9}]

timing-closes:
  # pass or fail, with seven inputs; CoV 1.2%
  pf: 1.632e-04
  budget: 60
  inputs:
    d: {distribution: lognormal, mean: 1, cov: 0.1, count: 5}
    skew: {distribution: normal, mean: 0, std: 0.15}
    clk: {distribution: normal, mean: 6.05, std: 0.08}
  model:
    formula: d1 + d2 + d3 + d4 + d5 + skew < clk
  thresholds: [{below: 0.5}]

leak-rate:
  # zero until a gasket opens; CoV 1.0%
  pf: 2.460e-04
  budget: 40
  inputs:
    p: {distribution: gumbel, mean: 10, cov: 0.15}
    F: {distribution: normal, mean: 22, std: 2}
    k: {distribution: lognormal, mean: 1, cov: 0.3}
    r: {distribution: uniform, lower: 0.85, upper: 1}
    A: {distribution: normal, mean: 1, std: 0.02}
  model:
    formula: k * max(0, p * A - F * r)^1.5
  thresholds: [{above: 0.3}]

gauge-reading:
  # a temperature in steps of five; CoV 0.9%
  pf: 3.464e-04
  budget: 40
  inputs:
    Ta: {distribution: normal, mean: 25, std: 6}
    Pw: {distribution: lognormal, mean: 20, cov: 0.12}
    Rt: {distribution: lognormal, mean: 2, cov: 0.12}
    Rs: {distribution: uniform, lower: 0.3, upper: 0.6}
  model:
    formula: 5 * floor((Ta + Pw * (Rt + Rs))/5 + 0.5)
  thresholds: [{above: 112}]

rough-mesh:
  # uniform noise of 6%; CoV 1.8%
  pf: 7.730e-05
  budget: 40
  inputs:
    F: {distribution: gumbel, mean: 1, cov: 0.2}
    Kt: {distribution: lognormal, mean: 1, cov: 0.07}
    t: {distribution: normal, mean: 1, std: 0.04}
    w: {distribution: normal, mean: 1, std: 0.02}
    fy: {distribution: lognormal, mean: 2.6, cov: 0.07}
  model:
    formula: >-
      F * Kt/(t * w * fy) * (1 + 0.12 * ((43758.5453 * sin(9871 * t + 7919 * w) - floor(43758.5453 *
      sin(9871 * t + 7919 * w))) - 0.5))
  thresholds: [{above: 1}]

random-waves:
  # normal noise of 8%; CoV 0.9%
  pf: 4.691e-04
  budget: 40
  inputs:
    Hs: {distribution: gumbel, mean: 1, cov: 0.15}
    Cd: {distribution: lognormal, mean: 1, cov: 0.15}
    D: {distribution: normal, mean: 1, std: 0.03}
    R: {distribution: lognormal, mean: 3.8, cov: 0.1}
  model:
    formula: >-
      Hs^2 * Cd * D/R * (1 + 0.08 * sqrt(-2 * log((43758.5453 * sin(9871 * Hs + 7919 * Cd) -
      floor(43758.5453 * sin(9871 * Hs + 7919 * Cd))))) * cos(99991 * D))
  thresholds: [{above: 1}]

arch-snaps:
  # it diverges as it snaps through; CoV 4.3%
  pf: 1.335e-05
  budget: 40
  inputs:
    P: {distribution: gumbel, mean: 1, cov: 0.18}
    E: {distribution: lognormal, mean: 2.9, cov: 0.07}
    h: {distribution: normal, mean: 1, std: 0.05}
    t: {distribution: normal, mean: 1, std: 0.03}
    k: {distribution: lognormal, mean: 1, cov: 0.2}
    L: {distribution: normal, mean: 1, std: 0.01}
  model:
    formula: L * h * (1 - sqrt(1 - P * L/(E * h^2 * t * k^0.2)))
    on_failure: skip
  diverges: true
  thresholds: [{above: 1.2}]

five-welds:
  # the worst of five, with three digits; CoV 1.0%
  pf: 4.757e-04
  budget: 60
  inputs:
    R: {distribution: lognormal, mean: 2.3, cov: 0.13, count: 5}
    S: {distribution: gumbel, mean: 1, cov: 0.15}
    th: {distribution: lognormal, mean: 1, cov: 0.05}
  model:
    formula: floor(100 * th * S/min(R1, R2, R3, R4, R5) + 0.5)/100
  thresholds: [{above: 1.005}]
