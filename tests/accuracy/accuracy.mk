# make bench-accuracy: the adaptive design against known probabilities, over 10 seeds. SEEDS=3 takes
# fewer; PROBLEMS='truss hard' keeps to some problems or groups, and SETTINGS=own,200 to some settings.

GOAL_PACKAGES += $(call for_goals,bench-accuracy,python3 python3-yaml python3-numpy)
GOAL_PACKAGES += $(call for_goals,lint,python3-typeshed)

.PHONY: bench-accuracy
bench-accuracy: all
	$(Q)$(PYTHON) -B tests/accuracy/accuracy.py $(PROGRAM) $(if $(SEEDS),--seeds $(SEEDS)) \
	    $(if $(SETTINGS),--settings $(SETTINGS)) $(PROBLEMS)

# make bench-adaptive: how the time of an adaptive study grows with its size.

GOAL_PACKAGES += $(call for_goals,bench bench-adaptive,python3 python3-yaml)

.PHONY: bench bench-adaptive
bench: bench-adaptive
bench-adaptive: $(PROGRAM)
	$(Q)$(PYTHON) -B tests/accuracy/cost.py $(PROGRAM)
