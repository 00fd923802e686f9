# Runs that you already have, in a CSV file: the hoop stress in a pressure vessel.
#
# For a model that must run elsewhere, `tailrank sample study.yaml -n 60` prints points to run.
# Add a column for each output, and save them as runs.csv.
#
# Exact probabilities: 8.74e-03, 1.16e-03, 1.31e-04
name: vessel

# The distributions that the probabilities refer to.
inputs:
  p: {distribution: lognormal, mean: 2, cov: 0.15, unit: MPa}
  D: {distribution: lognormal, mean: 1000, cov: 0.01, unit: mm}
  t: {distribution: lognormal, mean: 8, cov: 0.05, unit: mm}

outputs:
  stress: {unit: MPa}    # here p D / (2 t)

# Columns are found by name, and others are ignored. There is no model to run, so tailrank fits
# its two surrogates, LRA and PCE, to these rows. Trust a probability less where the two differ.
design: {file: runs.csv}

thresholds:
  - {output: stress, above: [180, 200, 220]}
