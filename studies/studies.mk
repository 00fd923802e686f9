# make study: the paper's four examples, into output/NAME. STUDY=truss runs one, by name or path.
# make bench-heat: the time of one heat solve in a batch.

STUDY_NAMES := beam truss heat frame
MODELS := $(STUDY_NAMES:%=$(BUILD)/studies/%)
MODEL_ARCHIVE := $(BUILD)/libmodels.a

$(BUILD)/obj/studies/%: OWN_FLAGS = -Istudies -O3

$(MODEL_ARCHIVE): $(call objects_of,$(wildcard studies/common/*.c))

$(foreach name,$(STUDY_NAMES),\
    $(eval $(BUILD)/studies/$(name): $(call objects_of,$(sort $(wildcard studies/$(name)/*.c)))))
$(BUILD)/studies/heat: $(LIBRARY)
# Stored runs belong to a program's bytes. Without debugging data, those stay the same after
# `make clean`, a change to a comment or a move of the checkout.
$(MODELS): $(MODEL_ARCHIVE)
	$(call say,LD)
	$(Q)mkdir -p $(@D) && $(LINK) $(filter %.o,$^) $(filter %.a,$^) -Wl,--as-needed $(LIB_LIBS) \
	    $(if $(SANITIZE),,-Xlinker --strip-debug)

.PHONY: models study bench bench-heat
all: models
# The study files name the programs of the plain build.
models: $(MODELS)
ifneq ($(BUILD),build)
	$(Q)$(MAKE) SANITIZE= BUILD=build models
endif

# The shell reads STUDY from its environment, so a path may hold spaces and quotes.
study: export CHOSEN_STUDY := $(value STUDY)
study: all
	$(Q)studies/run.sh $(PROGRAM) $(if $(value STUDY),"$$CHOSEN_STUDY",$(STUDY_NAMES))

GOAL_PACKAGES += $(call for_goals,bench bench-heat,python3)
bench: bench-heat
bench-heat: $(BUILD)/studies/heat
	$(Q)$(PYTHON) studies/heat/bench.py $<

# The solvers of the starters, which the tests run.
GOAL_PACKAGES += $(call for_goals,test test-cli,calculix-ccx ngspice)
