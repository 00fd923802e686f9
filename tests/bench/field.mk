# make bench-field: the time and memory that a large random field takes to set up.

.PHONY: bench bench-field
bench: bench-field
bench-field: $(PROGRAM)
	$(Q)$(PYTHON) -B tests/bench/field.py $(PROGRAM)
