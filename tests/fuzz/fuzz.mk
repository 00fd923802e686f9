# make fuzz: runs each reader under libFuzzer and the sanitisers, for FUZZ_SECONDS. FUZZ=csv runs one.
# A finding is written to tests/fuzz/corpus/NAME, where `make test` replays it, without clang.

GOAL_PACKAGES += $(call for_goals,fuzz,clang libclang-rt-dev libomp-dev)

FUZZ_TARGETS := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ ?= $(FUZZ_TARGETS)
FUZZ_SECONDS ?= 60
FUZZ_CC ?= clang
# The program keeps every warning for its report, which would fill the memory here.
FUZZ_WRAP := -Wl,--wrap=console_warn,--defsym=__wrap_console_warn=fuzz_check_warning
FUZZ_PARTS := $(call objects_of,tests/fuzz/scratch.c tests/fuzz/solver_output.c) \
    $(RUNNER_ARCHIVE) $(LIBRARY)

$(BUILD)/tests/fuzz/replay_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(BUILD)/obj/tests/fuzz/replay.o \
    $(FUZZ_PARTS)
	$(call say,LD)
	$(Q)mkdir -p $(@D) && $(LINK) $(FUZZ_WRAP) $^ $(RUNNER_LIBS)

$(BUILD)/tests/fuzz/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(FUZZ_PARTS)
	$(call say,LD)
	$(Q)mkdir -p $(@D) && $(LINK) $(FUZZ_WRAP) -fsanitize=fuzzer $^ $(RUNNER_LIBS)

.PHONY: fuzz test-fuzz
fuzz: | $(AFTER_DEPS)
	$(Q)$(MAKE) SANITIZE=1 BUILD=build/fuzz CC='$(FUZZ_CC)' CFLAGS='-O1 -g -fsanitize=fuzzer-no-link' \
	    WARNINGS= $(FUZZ:%=fuzz-%)

# Without GLib's own allocator, the sanitiser sees every block.
fuzz-%: $(BUILD)/tests/fuzz/fuzz_%
	$(Q)mkdir -p $(BUILD)/corpus/$*
	$(Q)G_SLICE=always-malloc G_DEBUG=fatal-criticals OMP_NUM_THREADS=1 $< -verbosity=0 \
	    -print_funcs=0 -print_final_stats=1 -max_total_time=$(FUZZ_SECONDS) -timeout=20 \
	    -artifact_prefix=tests/fuzz/corpus/$*/ $(BUILD)/corpus/$* tests/fuzz/corpus/$*

test: test-fuzz
test-fuzz: $(FUZZ_TARGETS:%=$(BUILD)/tests/fuzz/replay_%)
	$(Q)for name in $(FUZZ_TARGETS); do G_DEBUG=fatal-criticals \
	    $(BUILD)/tests/fuzz/replay_$$name tests/fuzz/corpus/$$name/* || exit 1; done
