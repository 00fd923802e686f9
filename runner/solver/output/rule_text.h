/* Where an output is found, as text. */
#ifndef RUNNER_SOLVER_OUTPUT_RULE_TEXT_H
#define RUNNER_SOLVER_OUTPUT_RULE_TEXT_H

#include "study/study.h"

/* The file that holds an output, in the run's folder. */
const char *output_file(const study_spec *study, size_t output);
/* The same for messages, where it may be "standard output". */
const char *output_source(const study_spec *study, size_t output);
/* Whether both are among the numbers of one file, and are known by their positions there. */
bool outputs_listed_together(const study_spec *study, size_t output, size_t other);
/* In one run, equal rules give equal values. The caller frees it. */
char *output_rule_text(const study_spec *study, size_t index);

#endif
