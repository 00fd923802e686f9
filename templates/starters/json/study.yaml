# A program that reads and writes JSON: the first natural frequency of a timber floor joist.
#
# In theory, f = pi / (2 L^2) sqrt(E I / m).
# Exact probabilities: 8.18e-03, 1.52e-04
name: joist

inputs:
  E: {distribution: lognormal, mean: 11e9, cov: 0.13, unit: Pa}
  h: {distribution: lognormal, mean: 0.24, cov: 0.02, unit: m}
  m: {distribution: lognormal, mean: 40, cov: 0.1, unit: kg/m}
  L: 4.5
  I: {formula: 0.08 * h^3 / 12, unit: m^4}    # derived; the model gets it like any input

model:
  # A marker may hold a formula, as the template's {{E * I}} does.
  command: python3 modes.py beam.json
  templates: {beam.json: beam.json.tpl}
  files: [modes.py]
  timeout: 1m

outputs:
  # A JSON Pointer: the key `modes`, its element 0, and there the key `frequency`.
  f1: {file: result.json, json: /modes/0/frequency, unit: Hz}

thresholds:
  - {output: f1, below: [10, 9]}

# The model runs to spend, for all thresholds together. Under a larger budget, none is repeated.
adaptive: {budget: 20}
