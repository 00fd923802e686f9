# Problems of the kinds in hard.yaml as they come in practice, often two kinds at once. Each
# probability is from plain Monte Carlo on the formula, with the coefficient of variation given.

wall-modes:
  # sliding, overturning and bearing; CoV 1.0%
  pf: 3.647e-03
  budget: 40
  inputs:
    c: {distribution: lognormal, mean: 12, cov: 0.3}
    phi: {distribution: normal, mean: 0.6, std: 0.04}
    W: {distribution: normal, mean: 100, std: 5}
    Ka: {distribution: lognormal, mean: 0.3, cov: 0.1}
    q: {distribution: gumbel, mean: 10, cov: 0.3}
    qu: {distribution: lognormal, mean: 330, cov: 0.2}
    B: {distribution: normal, mean: 2, std: 0.05}
  model:
    formula: >-
      max(Ka * (100 + 4 * q)/(c * B + W * phi), Ka * (130 + 8 * q)/(W * B/2), (W + 2 * q)/(B - 1.1 *
      Ka * (130 + 8 * q)/W)/qu)
  thresholds: [{above: 1}]

bolt-slip:
  # a jump past the threshold; CoV 1.0%
  pf: 4.887e-04
  budget: 40
  inputs:
    P: {distribution: gumbel, mean: 100, cov: 0.15}
    k: {distribution: lognormal, mean: 100, cov: 0.08}
    mu: {distribution: lognormal, mean: 0.4, cov: 0.15}
    F: {distribution: normal, mean: 560, std: 40}
    gap: {distribution: uniform, lower: 1.5, upper: 2.5}
  model:
    formula: P/k + gap * (P > mu * F)
  thresholds: [{above: 2.2}]

two-jumps:
  # cracking, and then yield; CoV 1.0%
  pf: 6.342e-04
  budget: 40
  inputs:
    M: {distribution: gumbel, mean: 1, cov: 0.2}
    E: {distribution: lognormal, mean: 1, cov: 0.08}
    ft: {distribution: lognormal, mean: 1.5, cov: 0.18}
    fy: {distribution: lognormal, mean: 2.4, cov: 0.07}
    d: {distribution: normal, mean: 1, std: 0.04}
  model:
    formula: M/(E * d^3) * (1 + 0.7 * (M > ft * d^2) + 1.5 * (M > fy * d))
  thresholds: [{above: 4}]

damage-state:
  # an integer from 0 to 4; CoV 1.0%
  pf: 9.349e-04
  budget: 40
  inputs:
    a: {distribution: lognormal, mean: 1, cov: 0.4}
    k: {distribution: lognormal, mean: 1, cov: 0.15}
    m: {distribution: normal, mean: 1, std: 0.05}
    c: {distribution: lognormal, mean: 1, cov: 0.2}
  model:
    formula: (a * m/k > 0.8 * c) + (a * m/k > 1.6 * c) + (a * m/k > 4 * c) + (a * m/k > 6 * c)
  thresholds: [{above: 2.5}]

flag-two-modes:
  # pass or fail, by bending or by shear; CoV 0.9%
  pf: 3.018e-04
  budget: 60
  inputs:
    P: {distribution: gumbel, mean: 1, cov: 0.2}
    fy: {distribution: lognormal, mean: 2.5, cov: 0.08}
    Z: {distribution: normal, mean: 1, std: 0.04}
    fv: {distribution: lognormal, mean: 2.9, cov: 0.2}
    A: {distribution: normal, mean: 1, std: 0.05}
  model:
    formula: P > fy * Z || P > fv * A
  thresholds: [{above: 0.5}]

flag-10:
  # pass or fail, with ten inputs; CoV 1.9%
  pf: 6.632e-05
  budget: 60
  inputs:
    R: {distribution: lognormal, mean: 1, cov: 0.15, count: 6}
    G: {distribution: normal, mean: 1.6, std: 0.15}
    Q: {distribution: gumbel, mean: 1, cov: 0.3}
    S: {distribution: gumbel, mean: 0.5, cov: 0.4}
    th: {distribution: lognormal, mean: 1, cov: 0.08}
  model:
    formula: th * (G + Q + S) > R1 + R2 + R3 + R4 + R5 + R6
  thresholds: [{above: 0.5}]

flag-noisy:
  # pass or fail, with a random history; CoV 0.9%
  pf: 4.883e-04
  budget: 60
  inputs:
    S: {distribution: gumbel, mean: 1, cov: 0.2}
    R: {distribution: lognormal, mean: 2.4, cov: 0.1}
    k: {distribution: normal, mean: 1, std: 0.05}
  model:
    formula: >-
      S * k * exp(0.1 * sqrt(-2 * log((43758.5453 * sin(9871 * S + 7919 * R) - floor(43758.5453 *
      sin(9871 * S + 7919 * R))))) * cos(99991 * k)) > R
  thresholds: [{above: 0.5}]

plastic-strain:
  # zero until it yields; CoV 1.0%
  pf: 1.601e-03
  budget: 40
  inputs:
    G: {distribution: normal, mean: 1, std: 0.08}
    Q: {distribution: gumbel, mean: 0.6, cov: 0.25}
    T: {distribution: normal, mean: 0.2, std: 0.08}
    fy: {distribution: lognormal, mean: 2.3, cov: 0.07}
    A: {distribution: normal, mean: 1, std: 0.03}
    Et: {distribution: lognormal, mean: 1, cov: 0.2}
    Kt: {distribution: lognormal, mean: 1, cov: 0.05}
    L: {distribution: normal, mean: 1, std: 0.02}
  model:
    formula: L * max(0, Kt * (G + Q + T)/A - fy)/Et
  thresholds: [{above: 0.45}]

load-steps:
  # a load factor in steps of 0.1; CoV 1.4%
  pf: 1.333e-04
  budget: 40
  inputs:
    fy: {distribution: lognormal, mean: 1, cov: 0.07}
    Z: {distribution: normal, mean: 2.9, std: 0.1}
    G: {distribution: normal, mean: 0.8, std: 0.06}
    Q: {distribution: gumbel, mean: 0.7, cov: 0.25}
    th: {distribution: lognormal, mean: 1, cov: 0.06}
  model:
    formula: floor(10 * th * fy * Z/(G + Q))/10
  thresholds: [{below: 0.95}]

random-record:
  # lognormal noise of 12%; CoV 1.0%
  pf: 5.008e-04
  budget: 40
  inputs:
    a: {distribution: lognormal, mean: 1, cov: 0.3}
    k: {distribution: lognormal, mean: 1, cov: 0.1}
    m: {distribution: normal, mean: 1, std: 0.05}
    z: {distribution: lognormal, mean: 1, cov: 0.25}
    c: {distribution: lognormal, mean: 1, cov: 0.12}
  model:
    formula: >-
      a * sqrt(m/k)/z^0.3/c * exp(0.12 * sqrt(-2 * log((43758.5453 * sin(9871 * a + 7919 * k) -
      floor(43758.5453 * sin(9871 * a + 7919 * k))))) * cos(99991 * m))
  thresholds: [{above: 3.1}]

growing-noise:
  # noise that grows near failure; CoV 0.9%
  pf: 6.976e-04
  budget: 40
  inputs:
    S: {distribution: gumbel, mean: 1, cov: 0.15}
    R: {distribution: lognormal, mean: 2, cov: 0.1}
    k: {distribution: normal, mean: 1, std: 0.05}
    d: {distribution: normal, mean: 1, std: 0.03}
  model:
    formula: >-
      R * d - S * k + 0.04 * S^2 * sqrt(-2 * log((43758.5453 * sin(9871 * S + 7919 * R) -
      floor(43758.5453 * sin(9871 * S + 7919 * R))))) * cos(99991 * k)
  thresholds: [{below: 0}]

second-order:
  # it diverges just past the threshold; CoV 1.0%
  pf: 2.275e-03
  budget: 40
  inputs:
    G: {distribution: normal, mean: 0.25, std: 0.02}
    Q: {distribution: gumbel, mean: 0.2, cov: 0.3}
    Hw: {distribution: gumbel, mean: 1, cov: 0.25}
    E: {distribution: lognormal, mean: 1, cov: 0.06}
    I: {distribution: normal, mean: 1, std: 0.05}
    K: {distribution: lognormal, mean: 1, cov: 0.08}
    e: {distribution: normal, mean: 0, std: 0.2}
    h: {distribution: normal, mean: 1, std: 0.02}
  model:
    formula: (Hw + e) * h^3/(E * I)/sqrt(1 - (G + Q) * K^2/(E * I))^2
    on_failure: skip
  diverges: true
  thresholds: [{above: 9}]

diverges-twice:
  # it diverges in two regions; CoV 0.9%
  pf: 4.304e-04
  budget: 40
  inputs:
    P: {distribution: gumbel, mean: 1, cov: 0.15}
    E: {distribution: lognormal, mean: 1, cov: 0.06}
    Ic: {distribution: lognormal, mean: 2.3, cov: 0.12}
    T: {distribution: normal, mean: 0, std: 1}
    fy: {distribution: lognormal, mean: 1, cov: 0.08}
    k: {distribution: lognormal, mean: 1, cov: 0.1}
  model:
    formula: P/(E * k) + 0 * sqrt(E * Ic - P) + 0 * sqrt(3.6 * fy + T)
    on_failure: skip
  diverges: true
  thresholds: [{above: 2.3}]

resonance:
  # a ridge to one side; CoV 1.2%
  pf: 1.709e-04
  budget: 40
  inputs:
    k: {distribution: lognormal, mean: 1, cov: 0.1}
    m: {distribution: lognormal, mean: 1, cov: 0.06}
    w: {distribution: normal, mean: 0.68, std: 0.05}
    z: {distribution: lognormal, mean: 0.04, cov: 0.3}
    F: {distribution: gumbel, mean: 1, cov: 0.15}
  model:
    formula: F/k/sqrt((1 - w^2 * m/k)^2 + 4 * z^2 * w^2 * m/k)
  thresholds: [{above: 9}]

punching:
  # a steep mode that shares its loads; CoV 1.0%
  pf: 4.992e-04
  budget: 40
  inputs:
    G: {distribution: normal, mean: 1, std: 0.08}
    Q: {distribution: gumbel, mean: 0.6, cov: 0.25}
    fy: {distribution: lognormal, mean: 3.3, cov: 0.06}
    d: {distribution: normal, mean: 1, std: 0.05}
    fc: {distribution: lognormal, mean: 1, cov: 0.2}
    rho: {distribution: lognormal, mean: 1, cov: 0.05}
    th: {distribution: lognormal, mean: 1, cov: 0.12}
  model:
    formula: max((G + Q)/(fy * d * rho), ((G + Q)/(3.1 * th * d^1.5 * (rho * fc)^0.33))^6)
  thresholds: [{above: 1}]

two-paths:
  # either of two paths carries the load; CoV 1.0%
  pf: 2.189e-03
  budget: 40
  inputs:
    R: {distribution: lognormal, mean: 1.8, cov: 0.15, count: 4}
    S: {distribution: gumbel, mean: 1, cov: 0.15}
  model:
    formula: max(min(R1, R2), min(R3, R4)) - S
  thresholds: [{below: 0}]

eleven-members:
  # the worst of eleven; CoV 1.0%
  pf: 2.529e-04
  budget: 60
  inputs:
    R: {distribution: lognormal, mean: 2.2, cov: 0.12, count: 11}
    S: {distribution: gumbel, mean: 1, cov: 0.12}
  model:
    formula: S/min(R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11)
  thresholds: [{above: 1}]

sentinel:
  # 999 stands for a collapse; CoV 1.0%
  pf: 4.355e-04
  budget: 40
  inputs:
    P: {distribution: gumbel, mean: 0.5, cov: 0.18}
    fy: {distribution: lognormal, mean: 1, cov: 0.07}
    Z: {distribution: normal, mean: 1.05, std: 0.04}
    E: {distribution: lognormal, mean: 1, cov: 0.05}
    L: {distribution: normal, mean: 1, std: 0.02}
  model:
    formula: (P * L < fy * Z) * P * L^3/E + 999 * (P * L >= fy * Z)
  thresholds: [{above: 1.3}]

modes-noisy:
  # a hidden mode, with mesh noise; CoV 1.0%
  pf: 7.730e-04
  budget: 40
  inputs:
    G: {distribution: normal, mean: 1, std: 0.08}
    Q: {distribution: gumbel, mean: 0.5, cov: 0.2}
    fy: {distribution: lognormal, mean: 2.8, cov: 0.07}
    v: {distribution: gumbel, mean: 1, cov: 0.12}
    cp: {distribution: lognormal, mean: 0.45, cov: 0.15}
    T: {distribution: lognormal, mean: 0.3, cov: 0.15}
  model:
    formula: >-
      max((G + Q)/fy, (cp * v^2 - G)/T) * (1 + 0.04 * ((43758.5453 * sin(9871 * G + 7919 * fy) -
      floor(43758.5453 * sin(9871 * G + 7919 * fy))) - 0.5))
  thresholds: [{above: 1}]

modes-rounded:
  # a hidden mode, printed with two decimals; CoV 1.0%
  pf: 3.198e-04
  budget: 40
  inputs:
    G: {distribution: normal, mean: 1, std: 0.08}
    Q: {distribution: gumbel, mean: 0.5, cov: 0.2}
    fy: {distribution: lognormal, mean: 2.8, cov: 0.07}
    u: {distribution: gumbel, mean: 0.55, cov: 0.15}
    A: {distribution: normal, mean: 1, std: 0.05}
    T: {distribution: lognormal, mean: 0.1, cov: 0.2}
  model:
    formula: floor(100 * max((G + Q)/fy, (u * A - G)/T) + 0.5)/100
  thresholds: [{above: 1.005}]

jump-rounded:
  # a jump, printed with two decimals; CoV 1.3%
  pf: 1.586e-04
  budget: 40
  inputs:
    P: {distribution: gumbel, mean: 1, cov: 0.15}
    k: {distribution: lognormal, mean: 1, cov: 0.1}
    ks: {distribution: lognormal, mean: 2, cov: 0.1}
    R: {distribution: weibull, shape: 9, scale: 2.0}
  model:
    formula: floor(100 * P/(k + ks * (P * ks/(k + ks) < R)) + 0.5)/100
  thresholds: [{above: 0.805}]

liquefaction:
  # a settlement that sets in steeply and levels off; CoV 1.4%
  pf: 1.349e-04
  budget: 40
  inputs:
    a: {distribution: lognormal, mean: 0.12, cov: 0.3}
    N: {distribution: lognormal, mean: 20, cov: 0.15}
    w: {distribution: uniform, lower: 1, upper: 3}
    M: {distribution: normal, mean: 7, std: 0.3}
    h: {distribution: normal, mean: 5, std: 0.5}
  model:
    formula: h/(1 + exp(25 * (N/50 * (7.5/M)^2/(a * (1.4 - 0.15 * w)) - 1)))
  thresholds: [{above: 2}]

wall-rounded:
  # three modes, printed with three decimals; CoV 0.9%
  pf: 8.539e-04
  budget: 40
  inputs:
    c: {distribution: lognormal, mean: 12, cov: 0.3}
    phi: {distribution: normal, mean: 0.6, std: 0.04}
    W: {distribution: normal, mean: 100, std: 5}
    Ka: {distribution: lognormal, mean: 0.3, cov: 0.1}
    q: {distribution: gumbel, mean: 10, cov: 0.3}
    qu: {distribution: lognormal, mean: 330, cov: 0.2}
    B: {distribution: normal, mean: 2, std: 0.05}
  model:
    formula: >-
      floor(1000 * max(Ka * (100 + 4 * q)/(c * B + W * phi), Ka * (130 + 8 * q)/(W * B/2), (W + 2 *
      q)/(B - 1.1 * Ka * (130 + 8 * q)/W)/qu) + 0.5)/1000
  thresholds: [{above: 1.1005}]

skewed-noise:
  # exponential noise; CoV 1.0%
  pf: 3.416e-04
  budget: 40
  inputs:
    Q: {distribution: gumbel, mean: 50, cov: 0.15}
    R: {distribution: lognormal, mean: 110, cov: 0.08}
    a: {distribution: normal, mean: 1, std: 0.04}
  model:
    formula: >-
      a * Q/R - 0.05 * log((43758.5453 * sin(9871 * Q + 7919 * a) - floor(43758.5453 * sin(9871 * Q
      + 7919 * a))))
  thresholds: [{above: 1}]

load-cases:
  # a mode that acts in one case of five; CoV 1.0%
  pf: 7.071e-04
  budget: 40
  inputs:
    case: {distribution: discrete, values: [1, 2, 3, 4, 5], probabilities: [0.4, 0.3, 0.2, 0.05, 0.05]}
    Q: {distribution: gumbel, mean: 50, cov: 0.15}
    R: {distribution: lognormal, mean: 115, cov: 0.08}
    W: {distribution: gumbel, mean: 45, cov: 0.3}
    k: {distribution: lognormal, mean: 1, cov: 0.1}
  model:
    formula: max(Q, (case == 4) * 1.3 * W * k)/R
  thresholds: [{above: 1}]

no-equilibrium:
  # it diverges for another reason; CoV 1.1%
  pf: 2.024e-04
  budget: 40
  inputs:
    q: {distribution: gumbel, mean: 1, cov: 0.2}
    E: {distribution: lognormal, mean: 1, cov: 0.15}
    c: {distribution: lognormal, mean: 1, cov: 0.25}
    phi: {distribution: normal, mean: 1, std: 0.08}
    wt: {distribution: uniform, lower: 0, upper: 1}
    B: {distribution: normal, mean: 1, std: 0.03}
    g: {distribution: normal, mean: 1, std: 0.04}
    z: {distribution: normal, mean: 1, std: 0.05}
  model:
    formula: q * z/(E * B) + 0 * sqrt(0.6 * c + phi - 0.2 * wt - 0.95 * g)
    on_failure: skip
  diverges: true
  thresholds: [{above: 3}]
