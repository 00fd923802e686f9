# make test: the unit tests, then the program as a user runs it.
# UNIT=lra runs one file of unit tests; CLI='-k slurm' passes options to pytest.

TEST_PACKAGES := libcmocka-dev python3 python3-pytest python3-yaml python3-jsonschema python3-mpmath
GOAL_PACKAGES += $(call for_goals,test test-% lint,$(TEST_PACKAGES))

UNIT ?= *
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/unit/*/test_$(UNIT).c)))
TEST_INCLUDES = -Ilib -Itests/unit $(RUNNER_INCLUDES)
PYTEST = TAILRANK_BUILD=$(BUILD) TAILRANK_SANITIZED=$(SANITIZE) PYTHONDONTWRITEBYTECODE=1 \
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

test-unit: $(UNIT_TESTS)
	$(Q)for test in $^; do echo "$$test"; $$test || exit 1; done

test-cli: all | $(if $(filter test,$(MAKECMDGOALS)),test-unit)
	$(Q)$(PYTEST) tests/cli $(CLI)
