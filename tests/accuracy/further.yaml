# Further problems, made up so that each probability has a closed form. They were not used to
# develop the method. Q is the standard normal's upper tail.

product-100:
  # Q(log(16.5) / 0.5)
  pf: 1.030980e-08
  inputs:
    x: {distribution: lognormal, mu_log: 0, sigma_log: 0.05, count: 100}
  model:
    formula: >-
      16.5 - x1 * x2 * x3 * x4 * x5 * x6 * x7 * x8 * x9 * x10 * x11 * x12 * x13 * x14 * x15 * x16
      * x17 * x18 * x19 * x20 * x21 * x22 * x23 * x24 * x25 * x26 * x27 * x28 * x29 * x30 * x31 *
      x32 * x33 * x34 * x35 * x36 * x37 * x38 * x39 * x40 * x41 * x42 * x43 * x44 * x45 * x46 *
      x47 * x48 * x49 * x50 * x51 * x52 * x53 * x54 * x55 * x56 * x57 * x58 * x59 * x60 * x61 *
      x62 * x63 * x64 * x65 * x66 * x67 * x68 * x69 * x70 * x71 * x72 * x73 * x74 * x75 * x76 *
      x77 * x78 * x79 * x80 * x81 * x82 * x83 * x84 * x85 * x86 * x87 * x88 * x89 * x90 * x91 *
      x92 * x93 * x94 * x95 * x96 * x97 * x98 * x99 * x100

two-of-100:
  # 1 - (1 - Q(3.5)) (1 - Q(3.8))
  pf: 3.049603e-04
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 100}
  model:
    formula: min(3.5 - x7, 3.8 + x42)

gamma-30:
  # the upper tail of a gamma variable of shape 60
  pf: 4.897238e-05
  inputs:
    x: {distribution: gamma, shape: 2, scale: 1, count: 30}
  model:
    formula: >-
      95 - (x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13 + x14 + x15 + x16 +
      x17 + x18 + x19 + x20 + x21 + x22 + x23 + x24 + x25 + x26 + x27 + x28 + x29 + x30)

two-sided:
  # 2 Q(4)
  pf: 6.334248e-05
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 10}
  model:
    formula: 4 - abs(x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10)/sqrt(10)

weakest-link:
  # 1 - exp(-5 * 0.3^8)
  pf: 3.279962e-04
  inputs:
    x: {distribution: weibull, shape: 8, scale: 1, count: 5}
  model:
    formula: min(x1, x2, x3, x4, x5) - 0.3

largest-load:
  # 1 - exp(-4 exp(-12))
  pf: 2.457655e-05
  inputs:
    x: {distribution: gumbel, location: 10, scale: 1, count: 4}
  model:
    formula: 22 - max(x1, x2, x3, x4)

sphere:
  # the upper tail at 25 of chi-square with 5 degrees of freedom
  pf: 1.393338e-04
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 5}
  model:
    formula: 5 - sqrt(x1^2 + x2^2 + x3^2 + x4^2 + x5^2)

parallel:
  # Q(2)^2 Q(1.5)
  pf: 3.457730e-05
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 3}
  model:
    formula: max(2 - x1, 2 - x2, 1.5 - x3)

corner:
  # 1 / 6!
  pf: 1.388889e-03
  inputs:
    x: {distribution: uniform, lower: 0, upper: 1, count: 6}
  model:
    formula: log(x1 + x2 + x3 + x4 + x5 + x6)

island:
  # the lower tail at log(2) of chi-square with 2 degrees of freedom and noncentrality 10.25
  pf: 3.684440e-03
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 2}
  model:
    formula: 1 - 2*exp(-((x1 - 2.5)^2 + (x2 - 2)^2))

step:
  # Q(1) Q(2.5) + (1 - Q(1)) Q(4)
  pf: 1.011842e-03
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 2}
  model:
    formula: "(x1 > 1 ? 2.5 : 4) - x2"

two-outputs:
  # 1 - (1 - Q(3 / 0.6)) (1 - Q(5.2))
  pf: 3.862958e-07
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 3}
    r: {distribution: lognormal, mu_log: 3, sigma_log: 0.2, in_model: false}
  model:
    formula: {a: exp(0.4*x1 + 0.4*x2), b: sinh(x3)}
  thresholds:
    - {name: system, limit_state: 'min(r - a, b + sinh(5.2))'}
