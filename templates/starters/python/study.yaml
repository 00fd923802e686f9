# A Python script that takes arguments and prints its result: the time a tank takes to drain.
#
# Exact probabilities: 3.57e-03, 2.86e-04, 1.78e-05
name: tank

inputs:
  D: {distribution: lognormal, mean: 2, cov: 0.01, unit: m}       # the tank's diameter
  d: {distribution: lognormal, mean: 0.05, cov: 0.04, unit: m}    # the outlet's
  h: {distribution: lognormal, mean: 1.5, cov: 0.15, unit: m}     # the level at the start
  Cd: {distribution: lognormal, mean: 0.62, cov: 0.06}            # the discharge coefficient

model:
  # Each marker becomes the input's value. The command runs in a new folder for each run, so the
  # script must be among the `files` that are copied there.
  command: python3 tank.py --tank={{D}} --outlet={{d}} --level={{h}} --discharge={{Cd}}
  files: [tank.py]
  timeout: 1m

outputs:
  # The pattern's first group, in its last match on standard output.
  time: {match: 'empty after (\S+) s', unit: s}

thresholds:
  - {output: time, above: [2000, 2200, 2400]}

# The model runs to spend, for all thresholds together. Under a larger budget, none is repeated.
adaptive: {budget: 25}
