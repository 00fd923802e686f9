# make test-abi: programs built against the last release still link and run.
# make abi-baseline: records today's interface as the released one.

GOAL_PACKAGES += $(call for_goals,test-abi abi-baseline,abigail-tools)

RELEASED_INTERFACE := tests/abi/released.abi
PUBLIC_TYPES := --headers-dir lib/include/tailrank --drop-private-types

.PHONY: test-abi abi-baseline
# Types behind handles may change, and functions may be added.
test-abi: $(BUILD)/tests/abi/today.abi
	$(Q)$(CC) -std=c11 -Ilib/include tests/abi/released_source.c -o $(<D)/source && $(<D)/source
	$(Q)abidiff --no-added-syms --no-architecture $(RELEASED_INTERFACE) $<
	@echo "The shared library keeps the released interface."

$(BUILD)/tests/abi/today.abi: all
	$(Q)readelf -S $(SHARED_LIBRARY) | grep -q debug_info || { echo "CFLAGS needs -g."; exit 1; }
	$(Q)mkdir -p $(@D) && abidw $(PUBLIC_TYPES) --no-corpus-path --no-comp-dir-path --no-show-locs \
	    --no-elf-needed --no-parameter-names --drop-undefined-syms --out-file $@ $(SHARED_LIBRARY)

abi-baseline: $(BUILD)/tests/abi/today.abi
	cp $< $(RELEASED_INTERFACE)
