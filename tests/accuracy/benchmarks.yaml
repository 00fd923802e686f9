# Public reliability benchmarks: TNO's RP set and two classics, as listed by otbenchmark, with
# recomputed probabilities. Each is part of a study, and fails where its formula is 0 or less.

RP8:
  pf: 7.910000e-04
  inputs:
    x1: {distribution: lognormal, mean: 120, std: 12}
    x2: {distribution: lognormal, mean: 120, std: 12}
    x3: {distribution: lognormal, mean: 120, std: 12}
    x4: {distribution: lognormal, mean: 120, std: 12}
    x5: {distribution: lognormal, mean: 50, std: 10}
    x6: {distribution: lognormal, mean: 40, std: 8}
  model:
    formula: x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6

RP22:
  pf: 4.207400e-03
  inputs:
    x: {distribution: normal, mean: 0.0, std: 1.0, count: 2}
  model:
    formula: 2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)^2

RP25:
  pf: 4.148566e-05
  inputs:
    x: {distribution: normal, mean: 0.0, std: 1.0, count: 2}
  model:
    formula: max(x1^2 - 8*x2 + 16, -16*x1 + x2 + 32)

RP28:
  pf: 1.453295e-07
  inputs:
    x1: {distribution: normal, mean: 78064, std: 11710}
    x2: {distribution: normal, mean: 0.0104, std: 0.00156}
  model:
    formula: x1*x2 - 146.14

RP33:
  pf: 2.576700e-03
  inputs:
    x: {distribution: normal, mean: 0.0, std: 1.0, count: 3}
  model:
    formula: min(-x1 - x2 - x3 + 3*sqrt(3), -x3 + 3)

RP38:
  pf: 8.056910e-03
  inputs:
    x1: {distribution: normal, mean: 350, std: 35}
    x2: {distribution: normal, mean: 50.8, std: 5.08}
    x3: {distribution: normal, mean: 3.81, std: 0.381}
    x4: {distribution: normal, mean: 173, std: 17.3}
    x5: {distribution: normal, mean: 9.38, std: 0.938}
    x6: {distribution: normal, mean: 33.1, std: 3.31}
    x7: {distribution: normal, mean: 0.036, std: 0.0036}
  model:
    formula: >-
      15.59e4 - x1*x2^3/(2*x3^3)*((x4^2 - 4*x5*x6*x7^2 + x4*(x6 + 4*x5 + 2*x6*x7))/(x4*x5*(x4 + x6
      + 2*x6*x7)))

RP53:
  pf: 3.130383e-02
  inputs:
    x1: {distribution: normal, mean: 1.5, std: 1}
    x2: {distribution: normal, mean: 2.5, std: 1}
  model:
    formula: sin(5*x1/2) + 2 - (x1^2 + 4)*(x2 - 1)/20

RP54:
  pf: 9.906031e-04
  inputs:
    x: {distribution: exponential, rate: 1.0, count: 20}
  model:
    formula: >-
      x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13 + x14 + x15 + x16 + x17 +
      x18 + x19 + x20 - 8.951

RP57:
  pf: 2.821944e-02
  inputs:
    x: {distribution: normal, mean: 0.0, std: 1.0, count: 2}
  model:
    formula: min(max(-(x1^2) + x2^3 + 3, 2 - x1 - 8*x2), (x1 + 3)^2 + (x2 + 3)^2 - 4)

RP75:
  pf: 9.823290e-03
  inputs:
    x: {distribution: normal, mean: 0.0, std: 1.0, count: 2}
  model:
    formula: 3 - x1*x2

RP110:
  pf: 3.195788e-05
  inputs:
    x: {distribution: normal, mean: 0.0, std: 1.0, count: 2}
  model:
    formula: "min(x1 <= 3.5 ? 0.85 - 0.1*x1 : 4 - x1, x2 <= 2 ? 2.3 - x2 : 0.5 - 0.1*x2)"

four-branch:
  pf: 2.229800e-03
  inputs:
    x: {distribution: normal, mean: 0.0, std: 1.0, count: 2}
  model:
    formula: >-
      min(3 + 0.1*(x1 - x2)^2 - (x1 + x2)/sqrt(2), 3 + 0.1*(x1 - x2)^2 + (x1 + x2)/sqrt(2), x1 -
      x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2))

R-S:
  pf: 7.864960e-02
  inputs:
    x1: {distribution: normal, mean: 4, std: 1}
    x2: {distribution: normal, mean: 2, std: 1}
  model:
    formula: x1 - x2
