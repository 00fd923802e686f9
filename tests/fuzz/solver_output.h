/* What the fuzz targets for a solver's output share. */
#ifndef TESTS_FUZZ_SOLVER_OUTPUT_H
#define TESTS_FUZZ_SOLVER_OUTPUT_H

#include "fuzz.h"
#include "study/study.h"

/* Reads the input as all that a run of `count` points has written, with each of the outputs in turn
 * as the study's only one. Aborts unless each gives a finite number or says why not. */
void fuzz_read_outputs(const uint8_t *data, size_t size, model_kind kind, size_t count,
                       size_t output_count, const study_output *outputs);

#endif
