# Format 2, which must stay readable. Up to a = 1, y is a rounded to halves, and at least -2. Above,
# it is 10 + a^2 with two significant digits, and at most 30.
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
  joining: boundary
  pieces:
    - size: 1
      space: standard
      centres: [0]
      scales: [1]
      knees: [0]
      weights: [1]
      warp: [0, 0, 0, 1]
      shape: [1, 0, 0, 0, 0, 0]
      constant: [0]
      effects: [[1], [0], [0], [0]]
      points: [[1]]
      coefficients: [0]
      rounding: [0, 0.5, 0]
      lowest: [-2]
    - size: 1
      space: standard
      centres: [0]
      scales: [1]
      knees: [0]
      weights: [1]
      warp: [0, 0, 0, 1]
      shape: [1, 0, 0, 0, 0, 0]
      constant: [10]
      effects: [[0], [0], [0], [0]]
      points: [[1]]
      coefficients: [1]
      rounding: [0, 0, 2]
      highest: [30]
    - size: 1
      space: standard
      centres: [0]
      scales: [1]
      knees: [0]
      weights: [1]
      warp: [0, 0, 0, 1]
      shape: [1, 0, 0, 0, 0, 0]
      constant: [-0.5]
      effects: [[1], [0], [0], [0]]
      points: [[1]]
      coefficients: [0]
      rounding: [0, 1, 0]
      lowest: [0]
      highest: [1]
