# CalculiX (ccx) with a random field: the shortening of a bar whose modulus differs in each element.
#
# In theory, the shortening is P / 100 times the sum of 1 / E over the elements.
# Exact probabilities: 4.11e-03, 5.18e-04
name: bar

inputs:
  P: {distribution: lognormal, mean: 100e3, cov: 0.1, unit: N}
  E:
    distribution: lognormal    # at every point
    mean: 30000
    cov: 0.15
    unit: MPa
    field: {points: elements.csv, correlation: gaussian, length: 800}

model:
  # In the template, the lines between {{#E}} and {{/E}} are written once for each element.
  command: ccx -i bar
  templates: {bar.inp: bar.inp.tpl}
  timeout: 5m

outputs:
  ux: {file: bar.dat, match: '^ +21 +(\S+)', unit: mm}
  shortening: {formula: -ux, unit: mm}

thresholds:
  - {output: shortening, above: [1, 1.1]}

# The model runs to spend, for all thresholds together. Under a larger budget, none is repeated.
adaptive: {budget: 40}
