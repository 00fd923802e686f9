# CalculiX (ccx, in Debian's calculix-ccx) with an input deck: the tip deflection of a cantilever.
#
# By beam theory, u = 4 P L^3 / (E b h^3); the finite elements differ from it by under 0.1%.
# Exact probabilities: 8.42e-03, 6.78e-04, 4.98e-05
name: cantilever

inputs:
  P: {distribution: lognormal, mean: 100, cov: 0.2, unit: N}
  E: {distribution: lognormal, mean: 210000, cov: 0.05, unit: MPa}
  b: {distribution: lognormal, mean: 40, cov: 0.02, unit: mm}
  h: {distribution: lognormal, mean: 20, cov: 0.03, unit: mm}

model:
  # Each run has a new folder. A template is written there with its markers replaced by the inputs'
  # values, and `files` are copied as they are.
  command: ccx -i cantilever
  templates: {cantilever.inp: cantilever.inp.tpl}
  files: [mesh.inc]
  timeout: 5m

outputs:
  # The line of node 9 holds its number and three displacements; the group takes the second.
  u: {file: cantilever.dat, match: '^ +9 +\S+ +(\S+)', unit: mm}

thresholds:
  - {output: u, above: [10, 12, 14]}

# The model runs to spend, for all thresholds together. Under a larger budget, none is repeated.
adaptive: {budget: 25}
