/* Walking the arrays of results. */
#ifndef RUNNER_ANALYSIS_RESULTS_ROWS_H
#define RUNNER_ANALYSIS_RESULTS_ROWS_H

#include "analysis/results/results.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): a declaration cannot stand in parentheses. */
#define FOR_EACH(type, item, array)                                                                \
    for (const type *item = (const void *)(array)->data;                                           \
         item && item != (const type *)(const void *)(array)->data + (array)->len; item++)
#define INDEX_IN(type, item, array) ((size_t)((item) - (const type *)(const void *)(array)->data))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline bool is_ok(const reliability_row *row) {
    return row->status == STATUS_OK;
}

static inline bool is_limit_state(const study_spec *study, size_t event) {
    return study->events[event].event.output >= study->output_count;
}

#endif
