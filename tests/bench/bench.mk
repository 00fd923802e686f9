# make bench: the bench-* targets that other *.mk files add to it, one after another.
# make bench-speed: tailrank against OpenTURNS. ROWS='mc-truss lar-frame' keeps to some rows.

GOAL_PACKAGES += $(call for_goals,bench bench-speed,python3-numpy python3-openturns)
GOAL_PACKAGES += $(call for_goals,lint,python3-numpy)

# Timings must not share the cores, with each other or with the compiler. A missed target fails
# the run, but only after the other benchmarks have had their turn.
ifneq ($(filter bench bench-speed,$(MAKECMDGOALS)),)
.NOTPARALLEL:
MAKEFLAGS += --keep-going
endif

SPEED := $(BUILD)/bench/speed
# The largest design, then the points that validate it.
SPEED_POINTS := 5000
SPEED_RUNS := $(patsubst %,$(BUILD)/bench/%.csv,truss frame heat)

$(SPEED): $(call objects_of,tests/bench/speed.c) $(LIBRARY)
	$(call say,LD)
	$(Q)mkdir -p $(@D) && $(LINK) $^ $(RUNNER_LIBS)

$(SPEED_RUNS): $(BUILD)/bench/%.csv: studies/%/study.yaml $(BUILD)/studies/% | $(PROGRAM)
	$(call say,RUN)
	$(Q)mkdir -p $(@D) && $(PROGRAM) sample $< -n $(SPEED_POINTS) > $@.points
	$(Q)$(PROGRAM) eval $< $@.points > $@

.PHONY: bench bench-speed
bench: bench-speed
bench-speed: $(SPEED) $(SPEED_RUNS)
	$(Q)$(PYTHON) -B tests/bench/speed.py $(BUILD) $(ROWS)
