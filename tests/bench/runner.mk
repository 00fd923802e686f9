# make bench-runner: what the runner adds to each run, and how fast it finds stored runs.
# make bench-slots: how busy an asynchronous design keeps its slots.

.PHONY: bench bench-runner bench-slots
bench: bench-runner bench-slots
bench-runner: $(PROGRAM)
	$(Q)$(PYTHON) -B tests/bench/runner.py $(PROGRAM)

bench-slots: $(PROGRAM)
	$(Q)$(PYTHON) -B tests/bench/slots.py $(PROGRAM)
