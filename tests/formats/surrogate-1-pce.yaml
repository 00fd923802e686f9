# Format 1, which must stay readable. With v = (b - 0.6 a) / 0.8:
# log y = 0.5 + 2 a (v^2 - 1) / sqrt(2).
tailrank_surrogate: 1
output: "y"
runs: 10
error: 0.01
inputs:
  "a": {distribution: normal, mean: 0, std: 1}
  "b": {distribution: normal, mean: 0, std: 1}
correlations:
  kind: copula
  pairs:
    - ["a", "b", 0.6]
pce:
  size: 2
  transform: log
  bases: [hermite, hermite]
  terms:
    - [0.5]
    - [2, [1, 1], [2, 2]]
