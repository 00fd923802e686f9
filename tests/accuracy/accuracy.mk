# make bench-accuracy: the adaptive design against known probabilities, over 20 seeds.
# SEEDS=5 takes fewer; PROBLEMS='truss RP25' keeps to some problems.

GOAL_PACKAGES += $(call for_goals,bench-accuracy,python3 python3-yaml)
GOAL_PACKAGES += $(call for_goals,lint,python3-typeshed)

.PHONY: bench-accuracy
bench-accuracy: all
	$(Q)$(PYTHON) -B tests/accuracy/accuracy.py $(PROGRAM) $(if $(SEEDS),--seeds $(SEEDS)) $(PROBLEMS)
