/* From the folder of a finished run to its outputs. */
#ifndef RUNNER_SOLVER_EXTRACTOR_H
#define RUNNER_SOLVER_EXTRACTOR_H

#include "solver/parsed_value.h"
#include "study/study.h"

/* A template that is also an output file gets this time, which shows if the model left it alone. */
enum {
    UNTOUCHED_TIME = 1000000000
};

typedef struct extractor extractor;

/* Compiles the patterns. Borrows the study. */
extractor *extractor_new(const study_spec *study, GError **error);
void extractor_free(extractor *reader);

/* The file that holds an output, in the run's folder. */
const char *extractor_file(const extractor *reader, size_t output);
/* The same for messages, where it may be "standard output". */
const char *extractor_source(const extractor *reader, size_t output);
/* How each output is read. In one run, equal rules give equal values. Ends with NULL. */
const char *const *extractor_rules(const extractor *reader);
/* The names of the outputs that a Dakota driver is asked for. */
const GPtrArray *extractor_functions(const extractor *reader);

/* These two fail with FAULT_MODEL, or with FAULT_SYSTEM if a file cannot be read. */

/* found: output_count. */
bool extractor_read_run(const extractor *reader, const char *folder, parsed_value *found,
                        GError **error);
/* As read_rows. */
bool extractor_read_batch(const extractor *reader, const char *folder, size_t count, double *y,
                          size_t *good_rows, GError **error);

#endif
