# make bench-runner: what the runner adds to each run, and how fast it finds stored runs.

.PHONY: bench bench-runner
bench: bench-runner
bench-runner: $(PROGRAM)
	$(Q)$(PYTHON) -B tests/bench/runner.py $(PROGRAM)
