# Format 2, which must stay readable. Each input adds its own axis of standard space:
# y = u1 + 10 u2 + 100 u3 + 1000 u4 + 10000 u5.
tailrank_surrogate: 2
output: "y"
runs: 10
error: 0.01
inputs:
  "f": {distribution: normal, mean: 2, std: 1, sample_size: 3}
  "n": {distribution: discrete, values: [1, 2], probabilities: [0.25, 0.75]}
  "a": {distribution: exponential, rate: 1, shift: 5, minimum_of: 2}
  "b": {distribution: uniform, lower: 0, upper: 1}
  "d": {formula: "2 * b"}
  "k": {distribution: lognormal, mu_log: 0, sigma_log: 1,
    field: {correlation: gaussian, max_terms: 1, length: [10], variance: 0.99, points: {
      x: [0, 1]}}}
copulas:
  - {family: clayton, theta: 1, inputs: ["a", "b"]}
pce:
  size: 5
  transform: none
  bases: [hermite, hermite, hermite, hermite, hermite]
  terms:
    - [1, [1, 1]]
    - [10, [2, 1]]
    - [100, [3, 1]]
    - [1000, [4, 1]]
    - [10000, [5, 1]]
