# More problems of the kinds in hard.yaml, made up so that each probability has a closed form or is
# one integral. Q is the standard normal's upper tail.

idle-mode-12:
  # 1 - (1 - Q(4.2)) (1 - Q(3.4))
  pf: 3.5027e-04
  budget: 60
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 12}
  model:
    formula: min(4.2-(x1+x2+x3+x4+x5+x6)/sqrt(6), 8*(3.4-(x7-x8+x9)/sqrt(3)))
  thresholds: [{below: 0}]

crossed-mode:
  # 1 - (1 - Q(4)) (1 - Q(3.3))
  pf: 5.1508e-04
  budget: 40
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 6}
  model:
    formula: min(4-(x1+x2+x3+x4+x5+x6)/sqrt(6), 10*(3.3-(x1-x2+x3-x4)/2))
  thresholds: [{below: 0}]

aligned-mode:
  # Two planes at 3.9 and 3.3, with correlation sqrt(1/3)
  pf: 5.2507e-04
  budget: 40
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 6}
  model:
    formula: min(3.9-(x1+x2+x3+x4+x5+x6)/sqrt(6), 6*(3.3-(x1+x2)/sqrt(2)))
  thresholds: [{below: 0}]

idle-mode-30:
  # 1 - (1 - Q(3.8)) (1 - Q(3.1))
  pf: 1.0399e-03
  budget: 100
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 30}
  model:
    formula: >-
      min(3.8-(x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13 + x14 + x15 +
      x16)/4, 5 * (3.1 + (x20 + x25)/sqrt(2)))
  thresholds: [{below: 0}]

cracking:
  # Q(2.5) Q(log(2.2 / 1.6) / s) + (1 - Q(2.5)) Q(log(2.2) / s), with s = 0.15 sqrt(2)
  pf: 5.1413e-04
  budget: 40
  inputs:
    x: {distribution: lognormal, mu_log: 0, sigma_log: 0.15, count: 4}
  model:
    formula: x1/x2*(1+0.6*(log(x3/x4)>2.5*0.15*sqrt(2)))
  thresholds: [{above: 2.2}]

pass-fail-3:
  # Q(3.2)
  pf: 6.8714e-04
  budget: 40
  inputs:
    x: {distribution: lognormal, mu_log: 0, sigma_log: 0.2, count: 3}
  model:
    formula: log(x1*x2/x3)>3.2*0.2*sqrt(3)
  thresholds: [{above: 0.5}]

capped:
  # Q(log(1.9) / 0.2)
  pf: 6.6536e-04
  budget: 40
  inputs:
    x: {distribution: lognormal, mu_log: 0, sigma_log: 0.1, count: 4}
  model:
    formula: min(2, max(1.2, x1*x2/(x3*x4)))
  thresholds: [{above: 1.9}]

uniform-noise:
  # The mean of Q(3.6 - e), with e uniform on (-0.75, 0.75)
  pf: 4.2760e-04
  budget: 40
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 4}
  model:
    formula: >-
      3.6-(x1 + x2 + x3 + x4)/2 + 1.5 * ((43758.5453 * sin(9871 * x1 + 7919 * x3)-floor(43758.5453 *
      sin(9871 * x1 + 7919 * x3)))-0.5)
  thresholds: [{below: 0}]

yielding-tie:
  # Q(3.1): it diverges as it yields, before the threshold
  pf: 9.6760e-04
  budget: 40
  inputs:
    x: {distribution: lognormal, mu_log: 0, sigma_log: 0.1, count: 3}
  model:
    formula: x1/x3+0*sqrt(3.1*0.1*sqrt(2)-log(x1/x2))
    on_failure: skip
  diverges: true
  thresholds: [{above: 3}]

crashes:
  # Q(3.5); one run in six gives no result by chance
  pf: 2.3263e-04
  budget: 40
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 5}
  model:
    formula: >-
      3.5-(x1 + x2 + x3 + x4 + x5)/sqrt(5) + 0 * sqrt((43758.5453 * sin(9871 * x1 + 7919 *
      x2)-floor(43758.5453 * sin(9871 * x1 + 7919 * x2)))-0.16)
    on_failure: skip
  thresholds: [{below: 0}]

remote-divergence:
  # Q(3) + Q(5); it diverges only where that does not matter
  pf: 1.3502e-03
  budget: 40
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 4}
  model:
    formula: 3-(x1+x2)/sqrt(2)+0*sqrt(5-(x3-x4)/sqrt(2))
    on_failure: skip
  thresholds: [{below: 0}]

three-modes-9:
  # 1 - (1 - Q(3.7)) (1 - Q(3.2)) (1 - Q(3.5))
  pf: 1.0273e-03
  budget: 60
  inputs:
    x: {distribution: lognormal, mu_log: 0, sigma_log: 0.1, count: 9}
  model:
    formula: >-
      max((x1 * x2/x3)/exp(0.37 * sqrt(3)), (x4/(x5 * x6)/exp(0.32 * sqrt(3)))^6, (x7/x8/exp(0.35 *
      sqrt(2)))^9)
  thresholds: [{above: 1}]

reversed-load:
  # Q(4.1) + Q(3.4): the second mode is on the safe side of the first
  pf: 3.5759e-04
  budget: 40
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 5}
  model:
    formula: min(4.1-(x1+x2+x3+x4+x5)/sqrt(5), 12*(3.4+(x1+x2+x3+x4+x5)/sqrt(5)))
  thresholds: [{below: 0}]

shared-mode-10:
  # Two planes at 3.6 and 2.9, with correlation sqrt(0.1)
  pf: 2.0188e-03
  budget: 60
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 10}
  model:
    formula: min(3.6-(x1+x2+x3+x4+x5+x6+x7+x8+x9+x10)/sqrt(10), 7*(2.9-(x2+x4+x6-x9)/2))
  thresholds: [{below: 0}]

snap-through:
  # 1 - (1 - Q(3.9)) (1 - Q(3.3))
  pf: 5.3150e-04
  budget: 40
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 5}
  model:
    formula: (x1+x2+x3)/sqrt(3)+20*((x4-x5)/sqrt(2)>3.3)
  thresholds: [{above: 3.9}]

pass-fail-8:
  # Q(2.6)
  pf: 4.6612e-03
  budget: 60
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 8}
  model:
    formula: (3*x1+2*x2-x3+x4-x5)/4>2.6
  thresholds: [{above: 0.5}]

two-digits:
  # Q(log(1.85) / (0.1 sqrt(3)))
  pf: 1.9132e-04
  budget: 40
  inputs:
    x: {distribution: lognormal, mu_log: 0, sigma_log: 0.1, count: 3}
  model:
    formula: floor(10*x1*x2/x3+0.5)/10
  thresholds: [{above: 1.88}]

normal-noise:
  # Q(3.8 / sqrt(1.25))
  pf: 3.3838e-04
  budget: 40
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 3}
  model:
    formula: >-
      3.8-(x1 + x2 + x3)/sqrt(3) + 0.5 * sqrt(-2 * log((43758.5453 * sin(9871 * x1 + 7919 *
      x2)-floor(43758.5453 * sin(9871 * x1 + 7919 * x2))))) * cos(99991 * x3)
  thresholds: [{below: 0}]

buckles-first:
  # 1 - (1 - Q(3.6)) (1 - Q(3.2))
  pf: 8.4614e-04
  budget: 40
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 7}
  model:
    formula: 3.6-(x1+x2+x3+x4)/2+0*sqrt(3.2-(x5-x6-x7)/sqrt(3))
    on_failure: skip
  diverges: true
  thresholds: [{below: 0}]

weakest-of-8:
  # 1 - (1 - Q(3.7))^8
  pf: 8.6207e-04
  budget: 60
  inputs:
    x: {distribution: normal, mean: 0, std: 1, count: 8}
  model:
    formula: 3.7+min(x1,x2,x3,x4,x5,x6,x7,x8)
  thresholds: [{below: 0}]
