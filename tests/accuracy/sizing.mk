# make bench-sizing: `optimize`, `sweep` and partial factors against known answers. It is part of
# make bench-accuracy, unless that is given PROBLEMS.

.PHONY: bench-sizing
bench-sizing: all $(BUILD)/studies/truss
	$(Q)$(PYTHON) -B tests/accuracy/sizing.py $(PROGRAM) $(if $(SEEDS),--seeds $(SEEDS)) $(PROBLEMS)

bench-accuracy: $(if $(PROBLEMS),,bench-sizing)
