# Format 1, which must stay readable. With u = (a - 1) / 2: y = 3 (1 + 2 u) (sqrt(3) (2 b - 1)).
tailrank_surrogate: 1
output: "y"
unit: "mm"
runs: 10
error: 0.01
inputs:
  "a": {distribution: normal, mean: 1, std: 2, unit: "kN"}
  "k": {distribution: constant, value: 7}
  "b": {distribution: uniform, lower: 0, upper: 1}
lra:
  rank: 1
  degree: 1
  transform: none
  bases: [hermite, legendre]
  weights: [3]
  coefficients:
    - - [1, 2]
      - [0, 1]
