# make test-slurm: the Slurm executor against a real Slurm, which lives on the loopback address for
# the length of the tests. It needs root, or sudo.

.PHONY: test-slurm
test-slurm: all
	$(Q)tests/slurm/install.sh
	$(Q)tests/slurm/cluster.sh env PYTHONPATH=tests/cli $(PYTEST) tests/slurm $(CLI)
