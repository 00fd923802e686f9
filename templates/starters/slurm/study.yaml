# A solver on a Slurm cluster: the buckling load of a pinned column.
#
# Start tailrank on a login node, in a folder that the compute nodes can see too. If it is killed,
# run it again: it rejoins its jobs.
#
# Exact probabilities: 3.27e-03, 6.90e-05
name: column

inputs:
  E: {distribution: lognormal, mean: 210000, cov: 0.05, unit: MPa}
  d: {distribution: lognormal, mean: 40, cov: 0.02, unit: mm}
  L: {distribution: lognormal, mean: 2000, cov: 0.01, unit: mm}

model:
  command: ./solver.sh {{E}} {{d}} {{L}}
  executor: slurm    # `local` runs the same study on this machine
  slurm:
    options: [--time=10]    # for sbatch; add --partition=..., --account=..., --mem=...
    runs_per_task: 4        # 1 for a solver that takes longer than the queue does
  retries: 1                # a node may fail

outputs:
  load: {match: 'buckling load = (\S+)', unit: kN}

thresholds:
  - {output: load, below: [50, 45]}

# `batch` runs go to the queue together, as one job array.
adaptive: {budget: 24, batch: 8}
