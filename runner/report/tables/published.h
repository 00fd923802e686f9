/* A study's file of published values. */
#ifndef RUNNER_REPORT_TABLES_PUBLISHED_H
#define RUNNER_REPORT_TABLES_PUBLISHED_H

#include "analysis/results/results.h"
#include "report/tables/records.h"

typedef enum {
    COMPARED_RELIABILITY,
    COMPARED_SURROGATES,
    COMPARED_CONDITIONAL,
    COMPARED_TABLES
} compared_table;

const char *compared_table_name(compared_table table);
records *compared_table_records(compared_table table, const study_results *results);

/* A number that was not given is NaN. The strings last as long as the program. */
typedef struct {
    compared_table table;
    size_t output; /* counts the outputs, then the limit states */
    double threshold;
    result_source source;
    bool has_method; /* else it stands for the source's most trusted estimate */
    estimator method;
    const char *column;
    const char *origin; /* the column `source` */
    double value, cov;
    double tolerance, max_ratio, sigmas;
} published_value;

/* An array of published_value, which is empty if the study names no file. The error lists every
 * fault found. */
GArray *published_load(const study_spec *study, GError **error);

#endif
