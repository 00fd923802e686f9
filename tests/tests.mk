# make test: the unit tests, then the program as a user runs it.
# UNIT=lra runs one file of unit tests; CLI='-k slurm' passes options to pytest.

TEST_PACKAGES := libcmocka-dev python3 python3-pytest python3-pytest-xdist \
    python3-yaml python3-jsonschema python3-mpmath
GOAL_PACKAGES += $(call for_goals,test test-% lint,$(TEST_PACKAGES))

UNIT ?= *
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/unit/*/test_$(UNIT).c)))
TEST_INCLUDES = -Ilib -Itests/unit $(RUNNER_INCLUDES)
# Tests run side by side, so idle threads must not spin.
SHARE_CORES := OMP_WAIT_POLICY=passive
PYTEST = $(SHARE_CORES) TAILRANK_BUILD=$(BUILD) TAILRANK_SANITIZED=$(SANITIZE) PYTHONDONTWRITEBYTECODE=1 \
    MAKEFLAGS= MAKELEVEL= $(PYTHON) -m pytest -q -p no:cacheprovider

$(BUILD)/obj/tests/%: OWN_FLAGS = $(TEST_INCLUDES)

$(BUILD)/libtestsupport.a: $(call objects_of,$(wildcard tests/unit/support/*.c))

$(BUILD)/tests/unit/%: $(BUILD)/obj/tests/unit/%.o $(BUILD)/libtestsupport.a $(RUNNER_ARCHIVE) \
    $(LIBRARY)
	$(call say,LD)
	$(Q)mkdir -p $(@D) && $(LINK) -Wl,--wrap=tr_allocate,-u,__wrap_tr_allocate $^ -lcmocka \
	    $(RUNNER_LIBS)

.PHONY: test test-unit test-cli
test: test-unit test-cli

test-unit: $(UNIT_TESTS:%=%.run)
.PHONY: $(UNIT_TESTS:%=%.run)
$(UNIT_TESTS:%=%.run): %.run: %
	$(Q)$(SHARE_CORES) $< > $<.log 2>&1; status=$$?; echo $< | cat - $<.log; exit $$status

# Many tests wait for a solver that sleeps, so there is one more worker than cores.
test-cli: all | $(if $(filter test,$(MAKECMDGOALS)),test-unit)
	$(Q)$(PYTEST) $(if $(CLI),,-n $$(($(CORES) + 1))) tests/cli $(CLI)
