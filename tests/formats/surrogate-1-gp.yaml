# Format 1, which must stay readable. tailrank/adaptive.h gives the formula.
tailrank_surrogate: 1
output: "y"
runs: 1
error: 0.01
inputs:
  "a": {distribution: lognormal, mu_log: 0, sigma_log: 0.5}
  "b": {distribution: normal, mean: 1, std: 2}
gp:
  size: 1
  space: logarithmic
  centres: [0, 1]
  scales: [0.5, 2]
  knees: [0.05, 0]
  weights: [0.25, 1]
  warp: [10, 2, 0.5, 0.1]
  shape: [0.5, 0.25, 2, 0.5, 3, 1.5]
  constant: [0.75]
  directions:
    - [1, -1]
  effects:
    - [2, 0]
    - [0, 3]
    - [0, 0]
    - [0, 0]
  points:
    - [1]
    - [0]
  coefficients: [-0.5]
