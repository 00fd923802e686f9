# Format 2, which must stay readable. y is the largest of |2 a|, |1 - a^2| and 0.5.
tailrank_surrogate: 2
output: "y"
runs: 1
error: 0.01
inputs:
  "a": {distribution: normal, mean: 0, std: 1}
gp:
  size: 1
  space: standard
  centres: [0]
  scales: [1]
  knees: [0]
  weights: [1]
  warp: [0, 0, 0, 1]
  shape: [1, 0, 0, 0, 0, 0]
  constant: [0]
  effects: [[0], [0], [0], [0]]
  points: [[1]]
  coefficients: [0]
  take: absmax
  elements:
    - [0, 2, 0, 0, 0, 0]
    - [1, 0, 0, 0, 0, -1]
    - [0.5, 0, 0, 0, 0, 0]
