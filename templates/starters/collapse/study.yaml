# CalculiX (ccx) on a model that collapses: a plastic tie, whose analysis diverges when it yields.
#
# The stress is P / 200. The tie stretches by 1.5 mm at 315 MPa, and never by 5 mm unless it yields.
# Exact probabilities: 3.81e-03, 7.69e-04
name: tie

inputs:
  P: {distribution: lognormal, mean: 46000, cov: 0.12, unit: N}
  fy: {distribution: lognormal, mean: 355, cov: 0.07, unit: MPa}

model:
  command: ccx -i tie
  templates: {tie.inp: tie.inp.tpl}
  # ccx exits so when it finds no equilibrium. Such a run has a result: the tie has failed, by every
  # threshold. To skip those runs instead would be to leave out just the failures.
  collapse: {exit: [201, 255]}
  timeout: 5m

outputs:
  # ccx prints the displacements after each increment, and the last is under the whole load.
  u: {file: tie.dat, match: '^ +2 +(\S+)', take: last, unit: mm}

thresholds:
  - {output: u, above: [1.5, 5]}

# Finding where a model collapses takes more runs than following a smooth response.
adaptive: {budget: 60}
