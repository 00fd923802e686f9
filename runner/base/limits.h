/* Limits on what users' files may hold, well above real use. docs/study-file.md states them. */
#ifndef RUNNER_BASE_LIMITS_H
#define RUNNER_BASE_LIMITS_H

#include <stdint.h>

enum {
    MAX_STUDY_MEGABYTES = 10,
    MAX_SURROGATE_MEGABYTES = 100,
    MAX_DATA_MEGABYTES = 2000,
    MAX_NESTING = 32,
    MAX_ANCHORS = 10000,
    MAX_VALUES_PER_MEGABYTE =
        100000, /* of the limits above; an alias counts as what it stands for */
    MAX_NAME_BYTES = 200,
    MAX_INPUTS = 2000,
    MAX_OUTPUTS = 1000,
    MAX_EVENTS = 10000,
    MAX_LIST_ITEMS = 100, /* design sizes, methods, values of q, quantiles, figures */
    MAX_DESIGN_SIZE = 1000000,
    MAX_DESIGN_VALUES = 100000000, /* points times inputs */
    MAX_VALIDATION_SIZE = 1000000000,
    MAX_BATCH = 10000000,
    MAX_BUDGET = 10000,
    MAX_RANK = 100,
    MAX_ITERATIONS = 100000,
    MAX_MODEL_FILES = 10000,
    MAX_TIMEOUT_DAYS = 365,
    MAX_RETRIES = 100,
    MAX_CORES = 10000,
    MAX_PARALLEL = 100000
};

#define MAX_SAMPLES UINT64_C(1000000000000)

#endif
