# Konakli and Sudret, "Reliability analysis of high-dimensional models using low-rank tensor
# approximations", section 4.3.
description: >-
  Steady heat conduction in a plate 1 m square, held at 0 °C along its top edge and insulated
  elsewhere. Square A is heated with 2000 W/m³, and T is the mean temperature of square B. The
  conductivity is a lognormal random field with a mean of 1 W/(m K), a standard deviation of 0.3 and
  a correlation length of 0.2 m. The inputs are the 53 terms of its EOLE expansion, and the mesh has
  16,200 linear triangles.

inputs:
  xi: {distribution: normal, mean: 0, std: 1, count: 53}

model:
  command: ../../build/studies/heat
  interface: batch

outputs:
  T: {unit: °C}

design: {method: sobol, sizes: [50, 100, 200, 500, 1000, 2000]}

surrogates:
  lra: {max_iterations: 50, tolerance: 1e-6}
  pce: {q: [0.25, 0.5, 0.75, 1]}

validation: {size: 1e4}

thresholds:
  - {output: T, above: [6, 6.5, 8, 8.5]}

reliability:
  on_surrogates: {method: mc, samples: 2e6}
  on_model: {method: mc, samples: 1e4}    # the validation set, so no further runs

published: published.csv

figures:
  - script: domain.gp
    caption: The plate and its boundary conditions (left), and the mesh (right).
    data: ../../build/studies/heat --mesh
  - script: modes.gp
    caption: The first 20 basis functions of the EOLE expansion, over the whole plate.
    data: ../../build/studies/heat --modes
  - script: temperatures.gp
    caption: The temperature for two realisations of the conductivity, with isotherms 1 °C apart.
    # The hottest and the coldest of the reference points, without their last column.
    data: >-
      sed -n '5p;7p' reference-points.csv | cut -d, -f1-53 | tr , ' ' |
      ../../build/studies/heat --temperatures
