# A time history in a table: the peak sway of a frame under a sudden force.
#
# In theory, with 5% damping the peak is 1.854 F / k, whatever the mass.
# Exact probabilities: 1.69e-03, 2.06e-04
name: sway

inputs:
  F: {distribution: lognormal, mean: 20e3, cov: 0.2, unit: N}
  k: {distribution: lognormal, mean: 2e6, cov: 0.1, unit: N/m}
  m: {distribution: lognormal, mean: 30e3, cov: 0.05, unit: kg}

model:
  command: python3 frame.py {{F}} {{k}} {{m}}
  files: [frame.py]
  timeout: 1m

outputs:
  # The largest absolute value in the column. With `along`, the results also give the probability
  # of failing by each time.
  roof: {file: history.csv, column: roof, take: absmax, along: time, unit: m}
  # A derived output costs no run, even if you add it later.
  drift: {formula: 100 * roof / 3.5, unit: '%'}

thresholds:
  - {output: roof, above: [0.035, 0.04]}

# The model runs to spend, for all thresholds together. Under a larger budget, none is repeated.
adaptive: {budget: 25}
