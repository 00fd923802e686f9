# Problems of the kinds that defeat a smooth surrogate, from the set that was drawn up to review
# release 1.0.0, with its probabilities. A run without a result counts as a failure in them.
# Those without a `model` are in models.py. `series` says of which series the output is the extreme,
# and `diverges` that the study is tried with and without `collapse: any`.

two-dof:
  # resonance; mixture importance sampling, 600000 points, CoV 1.1%
  pf: 4.4020e-05
  budget: 40
  inputs:
    mp: {distribution: lognormal, mean: 1.5, cov: 0.1}
    ms: {distribution: lognormal, mean: 0.01, cov: 0.1}
    kp: {distribution: lognormal, mean: 1, cov: 0.2}
    ks: {distribution: lognormal, mean: 0.01, cov: 0.2}
    zp: {distribution: lognormal, mean: 0.05, cov: 0.4}
    zs: {distribution: lognormal, mean: 0.02, cov: 0.5}
    Fs: {distribution: lognormal, mean: 21.5, cov: 0.1}
    S0: {distribution: lognormal, mean: 100, cov: 0.1}
  model:
    formula: >-
      Fs-3 * ks * sqrt(pi * S0/(4 * zs * (sqrt(ks/ms))^3) * ((zp + zs)/2) * zs/(zp * zs * (4 * ((zp
      + zs)/2)^2 + (((sqrt(kp/mp))-(sqrt(ks/ms)))/(((sqrt(kp/mp)) + (sqrt(ks/ms)))/2))^2) + ms/mp *
      ((zp + zs)/2)^2) * (zp * (sqrt(kp/mp))^3 + zs * (sqrt(ks/ms))^3) * (sqrt(kp/mp))/(4 * ((zp +
      zs)/2) * (((sqrt(kp/mp)) + (sqrt(ks/ms)))/2)^4))
  thresholds: [{below: 0}]

oscillator:
  # smooth; mixture importance sampling, 600000 points, CoV 0.5%
  pf: 9.1420e-06
  budget: 40
  inputs:
    m: {distribution: normal, mean: 1, std: 0.05}
    c1: {distribution: normal, mean: 1, std: 0.1}
    c2: {distribution: normal, mean: 0.1, std: 0.01}
    r: {distribution: normal, mean: 0.5, std: 0.05}
    F: {distribution: normal, mean: 0.6, std: 0.1}
    t: {distribution: normal, mean: 1, std: 0.2}
  model:
    formula: 3*r-abs(2*F/(c1+c2)*sin(sqrt((c1+c2)/m)*t/2))
  thresholds: [{below: 0}]

portal-frame:
  # mechanisms; mixture importance sampling, 600000 points, CoV 0.5%
  pf: 2.7660e-04
  budget: 40
  inputs:
    M: {distribution: lognormal, mean: 135, cov: 0.1, count: 5}
    H: {distribution: gumbel, mean: 35, cov: 0.3}
    V: {distribution: gumbel, mean: 45, cov: 0.2}
  model:
    formula: min((M1+M2+M4+M5)/(5*H),(M2+2*M3+M4)/(5*V),(M1+2*M3+2*M4+M5)/(5*H+5*V))
  thresholds: [{below: 1}]

roof-uplift:
  # hidden-mode; mixture importance sampling, 600000 points, CoV 0.5%
  pf: 1.9860e-04
  budget: 40
  inputs:
    G: {distribution: normal, mean: 1, cov: 0.07}
    Q: {distribution: gumbel, mean: 0.5, cov: 0.2}
    fy: {distribution: lognormal, mean: 3, cov: 0.07}
    Z: {distribution: normal, mean: 1, cov: 0.04}
    v: {distribution: gumbel, mean: 1, cov: 0.12}
    cp: {distribution: lognormal, mean: 0.4, cov: 0.15}
    T: {distribution: lognormal, mean: 0.35, cov: 0.15}
    th: {distribution: lognormal, mean: 1, cov: 0.05}
  model:
    formula: max(th*(G+Q)/(fy*Z),(cp*v^2-G)/T)
  thresholds: [{above: 1}]

roof-shared:
  # hidden-mode; mixture importance sampling, 600000 points, CoV 0.5%
  pf: 1.9340e-04
  budget: 40
  inputs:
    G: {distribution: normal, mean: 1, cov: 0.07}
    Q: {distribution: gumbel, mean: 0.5, cov: 0.2}
    fy: {distribution: lognormal, mean: 3, cov: 0.07}
    Z: {distribution: normal, mean: 1, cov: 0.04}
    v: {distribution: gumbel, mean: 1, cov: 0.12}
    cp: {distribution: lognormal, mean: 0.4, cov: 0.15}
    th: {distribution: lognormal, mean: 1, cov: 0.05}
  model:
    formula: max(th*(G+Q+0.3*cp*v^2)/(fy*Z),(cp*v^2-G)/(0.117*fy*Z))
  thresholds: [{above: 1}]

daniels:
  # many-modes; exact recursion over the order statistics
  pf: 1.6680e-04
  budget: 100
  inputs:
    R: {distribution: weibull, shape: 5, scale: 1, count: 20}
  thresholds: [{below: 9}]

chain:
  # many-modes; quadrature over the load
  pf: 1.2320e-04
  budget: 100
  inputs:
    R: {distribution: weibull, shape: 12, scale: 1, count: 30}
    S: {distribution: gumbel, mean: 0.33, cov: 0.1}
  series: {length: 30, take: min}
  model:
    formula: >-
      min(R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14, R15, R16, R17, R18, R19, R20,
      R21, R22, R23, R24, R25, R26, R27, R28, R29, R30)/S
  thresholds: [{below: 1}]

passage-linear:
  # first-passage; Monte Carlo, 2050000 points, CoV 1.8%
  pf: 1.4690e-03
  budget: 200
  inputs:
    w: {distribution: normal, mean: 0, std: 1, count: 100}
  series: {length: 100, take: absmax}
  thresholds: [{above: 4.1}]

slope-infinite:
  # random-field; Monte Carlo, 1590000 points, CoV 1.8%
  pf: 1.8910e-03
  budget: 100
  inputs:
    xi: {distribution: normal, mean: 0, std: 1, count: 40}
  series: {length: 40, take: min}
  thresholds: [{below: 1}]

brace-fracture:
  # jump; mixture importance sampling, 600000 points, CoV 0.4%
  pf: 2.0060e-04
  budget: 40
  inputs:
    P: {distribution: gumbel, mean: 1, cov: 0.15}
    kf: {distribution: lognormal, mean: 1, cov: 0.1}
    kb: {distribution: lognormal, mean: 3, cov: 0.1}
    R: {distribution: weibull, shape: 8, scale: 2.4}
    c: {distribution: lognormal, mean: 1, cov: 0.05}
  model:
    formula: c*P/(kf+kb*(P*kb/(kf+kb)<R))
  thresholds: [{above: 0.7}]

shell-buckling:
  # cusp; mixture importance sampling, 600000 points, CoV 0.5%
  pf: 1.6600e-04
  budget: 40
  inputs:
    xi: {distribution: normal, mean: 0, std: 0.1, count: 4}
    E: {distribution: lognormal, mean: 1, cov: 0.05}
    t: {distribution: normal, mean: 1, cov: 0.03}
    P: {distribution: gumbel, mean: 0.25, cov: 0.12}
  model:
    formula: >-
      E * t^2 * (1 + (2.5 * sqrt(xi1^2 + xi2^2 + xi3^2 + xi4^2))/2-sqrt((2.5 * sqrt(xi1^2 + xi2^2 +
      xi3^2 + xi4^2)) + (2.5 * sqrt(xi1^2 + xi2^2 + xi3^2 + xi4^2))^2/4))/P
  thresholds: [{below: 1}]

overtopping:
  # zero-in-bulk; mixture importance sampling, 600000 points, CoV 0.4%
  pf: 2.4000e-04
  budget: 40
  inputs:
    Q: {distribution: gumbel, mean: 1300, cov: 0.3}
    Ks: {distribution: lognormal, mean: 30, cov: 0.15}
    Zv: {distribution: normal, mean: 50, std: 0.3}
    Zd: {distribution: normal, mean: 55, std: 0.15}
    B: {distribution: normal, mean: 300, cov: 0.02}
  model:
    formula: max(0,Zv+(Q/(Ks*B*0.0316))^0.6-Zd)
  thresholds: [{above: 0.2}]

pass-fail-6:
  # pass-fail; mixture importance sampling, 600000 points, CoV 0.4%
  pf: 2.2090e-03
  budget: 40
  inputs:
    c: {distribution: lognormal, mean: 10, cov: 0.3}
    phi: {distribution: normal, mean: 0.6, cov: 0.08}
    W: {distribution: normal, mean: 100, cov: 0.06}
    Ka: {distribution: lognormal, mean: 0.3, cov: 0.12}
    q: {distribution: gumbel, mean: 10, cov: 0.3}
    B: {distribution: normal, mean: 2, cov: 0.03}
  model:
    formula: Ka*(120+4*q)>c*B+W*phi
  thresholds: [{above: 0.5}]

mesh-noise:
  # noise; mixture importance sampling, 600000 points, CoV 0.4%
  pf: 1.9280e-04
  budget: 40
  inputs:
    P: {distribution: gumbel, mean: 1, cov: 0.15}
    L: {distribution: normal, mean: 1, cov: 0.02}
    E: {distribution: lognormal, mean: 1, cov: 0.06}
    b: {distribution: normal, mean: 1, cov: 0.03}
    h: {distribution: normal, mean: 1, cov: 0.03}
  model:
    formula: >-
      P * L^3/(E * b * h^3) * (1 + 0.1 * ((43758.5453 * sin(9871 * L + 7919 * b + 6007 *
      h)-floor(43758.5453 * sin(9871 * L + 7919 * b + 6007 * h)))-0.5))
  thresholds: [{above: 2.2}]

three-digits:
  # rounding; mixture importance sampling, 600000 points, CoV 0.4%
  pf: 7.5780e-05
  budget: 40
  inputs:
    T: {distribution: normal, mean: 900, std: 8}
    q: {distribution: lognormal, mean: 100, cov: 0.1}
    k: {distribution: lognormal, mean: 1, cov: 0.08}
    h: {distribution: lognormal, mean: 2, cov: 0.15}
  model:
    formula: 10*floor((T+q/k+q/h)/10+0.5)
  thresholds: [{above: 1150}]

storm-simulator:
  # stochastic; mixture importance sampling, 4000000 points, CoV 1.0%
  pf: 1.7580e-04
  budget: 40
  inputs:
    Hs: {distribution: gumbel, mean: 10, cov: 0.1}
    Tp: {distribution: lognormal, mean: 12, cov: 0.08}
    Cd: {distribution: lognormal, mean: 1, cov: 0.1}
    R: {distribution: lognormal, mean: 1, cov: 0.06}
  model:
    formula: >-
      Cd * Hs/10 * sqrt(12/Tp)/R * sqrt(1-log(-log((43758.5453 * sin(9871 * Hs + 7919 *
      Tp)-floor(43758.5453 * sin(9871 * Hs + 7919 * Tp)))))/5)
  thresholds: [{above: 2.2}]

pushover-diverges:
  # no-convergence; mixture importance sampling, 600000 points, CoV 0.4%
  pf: 5.5480e-04
  budget: 40
  inputs:
    P: {distribution: gumbel, mean: 0.45, cov: 0.2}
    fy: {distribution: lognormal, mean: 1, cov: 0.08}
    Z: {distribution: normal, mean: 1, cov: 0.04}
    k: {distribution: lognormal, mean: 1, cov: 0.1}
  model:
    formula: -fy*Z/k*log(1-P/(fy*Z))
    on_failure: skip
  diverges: true
  thresholds: [{above: 4}]

strut-diverges:
  # no-convergence; mixture importance sampling, 600000 points, CoV 0.4%
  pf: 4.4390e-05
  budget: 40
  inputs:
    P: {distribution: gumbel, mean: 1, cov: 0.15}
    E: {distribution: lognormal, mean: 1, cov: 0.05}
    I: {distribution: lognormal, mean: 1, cov: 0.08}
    Is: {distribution: lognormal, mean: 2.9, cov: 0.12}
    K: {distribution: lognormal, mean: 1, cov: 0.08}
  model:
    formula: P/(E*I)+0*sqrt(E*Is/K^2-P)
    on_failure: skip
  diverges: true
  thresholds: [{above: 2.6}]

crack-runout:
  # fatigue; mixture importance sampling, 600000 points, CoV 0.5%
  pf: 5.2580e-04
  budget: 40
  inputs:
    a0: {distribution: lognormal, mean: 0.2, cov: 0.5}
    C: {distribution: lognormal, mean: 2.0e-13, cov: 0.45}
    S: {distribution: lognormal, mean: 75, cov: 0.15}
    Y: {distribution: lognormal, mean: 1.12, cov: 0.06}
    Kth: {distribution: lognormal, mean: 140, cov: 0.15}
  model:
    formula: min(1e8,2*(a0^-0.5-0.2)/(C*(Y*S)^3*pi^1.5)+1e8*(Y*S*sqrt(pi*a0)<Kth))
  thresholds: [{below: 1000000.0}]

frechet-sum:
  # heavy-tail; conditional Monte Carlo, CoV 0.04%
  pf: 1.4490e-04
  budget: 40
  inputs:
    X: {distribution: frechet, shape: 2.5, scale: 1, count: 10}
  model:
    formula: X1+X2+X3+X4+X5+X6+X7+X8+X9+X10
  thresholds: [{above: 100}]
