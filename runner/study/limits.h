/* Limits on what users' files may hold, well above real use. docs/study-file.md states them. */
#ifndef RUNNER_STUDY_LIMITS_H
#define RUNNER_STUDY_LIMITS_H

#include <stdint.h>

enum {
    MAX_STUDY_MEGABYTES = 10,
    MAX_SURROGATE_MEGABYTES = 100,
    MAX_DATA_MEGABYTES = 2000,
    MAX_NESTING = 32,
    MAX_ALIASED_VALUES = 1000000, /* what all the aliases of a file stand for */
    MAX_NAME_BYTES = 200,
    MAX_FORMULA_BYTES = 100000,
    MAX_CSV_COLUMNS = 100000,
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
    MAX_RETRIES = 100
};

#define MAX_SAMPLES UINT64_C(1000000000000)

#endif
