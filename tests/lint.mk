# make lint: the formatter and the linters. make format: rewrites the C files in the house style.
# FILES='lib/core/*.c' keeps both to some files.

GOAL_PACKAGES += $(call for_goals,lint format,clang-format clang-tidy libomp-dev flake8 mypy shellcheck)

FILES ?= $(shell find lib runner packaging studies templates tests docs .ci -type f 2>/dev/null)
files_named = $(filter $1,$(wildcard $(FILES)))
TIDY_STAMPS := $(patsubst %,$(BUILD)/tidy/%.ok,$(call files_named,%.c))

# The analyser does not know the attribute behind g_autofree, and takes each use for a leak. Under
# other names it leaves GLib's memory to the leak sanitiser.
GLIB_MEMORY := $(foreach name,malloc malloc0 malloc_n malloc0_n realloc realloc_n try_malloc \
    try_malloc0 try_malloc_n try_malloc0_n try_realloc try_realloc_n,-Dg_$(name)=glib_$(name))

# Kernels are read as their widest build too.
tidy = clang-tidy --quiet $< -- $(LANGUAGE) $(INCLUDES) $(TEST_INCLUDES) -Istudies $(GLIB_MEMORY) \
    $1 2>$@.log || { cat $@.log; exit 1; }
$(BUILD)/tidy/%.ok: % .clang-tidy $(shell find lib runner studies tests -name '*.h' 2>/dev/null) \
    | $(AFTER_DEPS)
	$(Q)mkdir -p $(@D) && $(call tidy)
	$(Q)$(if $(and $(VECTOR_SETS),$(filter %_kernel.c,$<)),$(call tidy,$(avx512_FLAGS)))
	$(Q)touch $@

run_on = $(if $(strip $2),$1 $2)

.PHONY: lint format
lint: $(TIDY_STAMPS) | $(AFTER_DEPS)
	$(Q)$(call run_on,clang-format --dry-run -Werror,$(call files_named,%.c %.h))
	$(Q)$(PYTHON) tests/lint/includes.py
	$(Q)$(call run_on,shellcheck,$(call files_named,%.sh %.bash .ci/run))
	$(Q)$(call run_on,$(PYTHON) -m flake8,$(call files_named,%.py))
	$(Q)$(call run_on,$(PYTHON) -m mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/mypy,\
	    $(filter-out tests/cli/% tests/slurm/%,$(call files_named,%.py)))

format: | $(AFTER_DEPS)
	$(Q)$(call run_on,clang-format -i,$(call files_named,%.c %.h))
