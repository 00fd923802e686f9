# make [deps] [all | study | test | lint | bench | bench-accuracy | fuzz | install | clean]
# docs/architecture.md describes the targets. Each *.mk beside its sources holds the rest.

VERSION := $(shell sed -n 's/^.define TR_VERSION "\(.*\)"/\1/p' lib/include/tailrank/status.h)
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
CORES := $(shell nproc 2>/dev/null || echo 1)
CFLAGS ?= -O2 -g

# SANITIZE=1 builds apart, under the address and undefined-behaviour sanitisers.
ifdef SANITIZE
BUILD ?= build/sanitize
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
endif
BUILD ?= build

ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(CORES)
endif
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:
.DEFAULT_GOAL := all

# V=1 shows the commands.
Q := $(if $(V),,@)
say = $(if $(V),,@echo '  $1 $@')

# Packages

BUILD_PACKAGES := gcc libc6-dev make pkg-config libgsl-dev liblapacke-dev libopenblas-dev \
    librandom123-dev libglib2.0-dev libyaml-dev libsqlite3-dev libmuparser-dev libpcre2-dev \
    libjansson-dev libnlopt-dev zlib1g-dev gnuplot-nox
INSTALL_PACKAGES := packaging/deps.sh

# Asked only when a recipe runs, so that `make deps study` sees what it has just installed.
package_cflags = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $1))
LIB_MODULES := lapacke openblas
RUNNER_MODULES := glib-2.0 yaml-0.1 sqlite3 muparser libpcre2-8 jansson nlopt zlib
# Not GSL's own link line, which would bring its slow CBLAS in place of OpenBLAS.
LIB_LIBS = $(shell pkg-config --libs-only-L gsl) -lgsl $(shell pkg-config --libs $(LIB_MODULES)) -lm
RUNNER_LIBS = $(shell pkg-config --libs $(RUNNER_MODULES)) $(LIB_LIBS)

# Compiling. WERROR=1 makes the warnings errors, as in CI.

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
    -Wmissing-prototypes -Wold-style-definition -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef \
    -Wvla -Wdouble-promotion
LANGUAGE := -std=c11 -D_GNU_SOURCE -fopenmp -ffp-contract=off -fno-math-errno
INCLUDES = -Ilib/include $(call package_cflags,gsl $(LIB_MODULES))
RUNNER_INCLUDES = -Irunner $(call package_cflags,$(RUNNER_MODULES))
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(if $(WERROR),-Werror) $(INCLUDES) $(CPPFLAGS) $(CFLAGS) \
    $(SANITIZERS) $(OWN_FLAGS) -MMD -MP -c $< -o $@
LINK = $(CC) -fopenmp $(CFLAGS) $(SANITIZERS) $(LDFLAGS) -o $@

# Before `make deps` there may be no compiler to ask.
ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null || uname -m)),)
VECTOR_SETS := avx2 avx512
endif
avx2_FLAGS := -DTR_KERNEL_AVX2 -mavx2 -mfma
avx512_FLAGS := -DTR_KERNEL_AVX512 -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma \
    -mprefer-vector-width=512

objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$1)
LIB_SOURCES := $(sort $(wildcard lib/*/*.c lib/*/*/*.c))
KERNEL_SOURCES := $(filter %_kernel.c,$(LIB_SOURCES))
LIB_OBJECTS := $(call objects_of,$(LIB_SOURCES)) \
    $(foreach set,$(VECTOR_SETS),$(KERNEL_SOURCES:%.c=$(BUILD)/obj/%.$(set).o))
RUNNER_SOURCES := $(sort $(wildcard runner/*/*.c runner/*/*/*.c))
RUNNER_OBJECTS := $(call objects_of,$(RUNNER_SOURCES)) $(BUILD)/obj/embedded_files.o
TEMPLATES := $(sort $(shell find templates -type f ! -name '*.pyc' 2>/dev/null))

LIBRARY := $(BUILD)/libtailrank.a
# All of the program but main(), for the tests and the fuzzers too.
RUNNER_ARCHIVE := $(BUILD)/librunner.a
PROGRAM := $(BUILD)/tailrank

# Nothing is compiled until the packages are there.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

$(BUILD)/obj/lib/%: OWN_FLAGS = -Ilib -O3 -fPIC -fvisibility=hidden
$(BUILD)/obj/runner/%: OWN_FLAGS = $(RUNNER_INCLUDES)

$(BUILD)/obj/%.o: %.c | $(AFTER_DEPS)
	$(call say,CC)
	$(Q)mkdir -p $(@D) && $(COMPILE)

$(BUILD)/obj/%.avx2.o: %.c | $(AFTER_DEPS)
	$(call say,CC)
	$(Q)mkdir -p $(@D) && $(COMPILE) $(avx2_FLAGS)

$(BUILD)/obj/%.avx512.o: %.c | $(AFTER_DEPS)
	$(call say,CC)
	$(Q)mkdir -p $(@D) && $(COMPILE) $(avx512_FLAGS)

$(BUILD)/embedded_files.c: packaging/embed.sh $(TEMPLATES) $(sort $(dir $(TEMPLATES)))
	$(Q)mkdir -p $(@D) && sh $< $(TEMPLATES) > $@

$(BUILD)/obj/embedded_files.o: $(BUILD)/embedded_files.c | $(AFTER_DEPS)
	$(call say,CC)
	$(Q)mkdir -p $(@D) && $(COMPILE) -Irunner

$(LIBRARY): $(LIB_OBJECTS)
$(RUNNER_ARCHIVE): $(RUNNER_OBJECTS)
$(BUILD)/%.a:
	$(call say,AR)
	$(Q)rm -f $@ && $(AR) qcs $@ $^

$(PROGRAM): $(call objects_of,runner/main.c) $(RUNNER_ARCHIVE) $(LIBRARY)
	$(call say,LD)
	$(Q)$(LINK) $^ $(RUNNER_LIBS)

.PHONY: all deps clean
all: $(PROGRAM) $(LIBRARY)

# A target that needs more packages adds them to GOAL_PACKAGES, when it is among the goals.
for_goals = $(if $(filter $1,$(MAKECMDGOALS)),$2)
deps:
	$(Q)$(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(sort $(GOAL_PACKAGES))

# Results, under output/, stay.
clean:
	rm -rf build

include $(wildcard studies/*.mk) $(wildcard tests/*.mk tests/*/*.mk packaging/*.mk)
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
