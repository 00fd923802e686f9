# A driver written for Dakota, unchanged: the clearance of a shaft in its bore.
#
# Exact probabilities: 4.47e-04, 1.65e-05
name: shaft

# The parameters file lists the inputs in this order. Dakota sorts them by distribution, so check
# a driver that reads them by position.
inputs:
  bore: {distribution: normal, mean: 30.05, std: 0.009, unit: mm}
  shaft: {distribution: normal, mean: 30, std: 0.008, unit: mm}

model:
  # Dakota's analysis_drivers. The names of the parameters and results files are added to it.
  command: ./driver.sh
  interface: dakota
  timeout: 1m

# Dakota's response descriptors, in the order of the results file.
outputs:
  clearance: {unit: mm}

thresholds:
  - {output: clearance, below: [0.01, 0]}

# The model runs to spend, for all thresholds together. Under a larger budget, none is repeated.
adaptive: {budget: 20}
