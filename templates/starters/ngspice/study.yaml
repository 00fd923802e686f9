# ngspice with a netlist: the cut-off frequency of a low-pass filter.
#
# In theory, f = 1 / (2 pi R C).
# Exact probabilities: 2.41e-03, 4.43e-05
name: filter

inputs:
  R: {distribution: lognormal, mean: 10e3, cov: 0.02, unit: Ω}
  C: {distribution: lognormal, mean: 10e-9, cov: 0.07, unit: F}

model:
  # Each run has a new folder, where the template is written with its markers replaced by the
  # inputs' values.
  command: ngspice -b filter.cir
  templates: {filter.cir: filter.cir.tpl}
  timeout: 1m

outputs:
  # What the netlist's .measure line prints on standard output.
  cutoff: {match: '^cutoff\s*=\s*(\S+)', unit: Hz}

thresholds:
  - {output: cutoff, below: [1300, 1200]}

# The model runs to spend, for all thresholds together. Under a larger budget, none is repeated.
adaptive: {budget: 20}
