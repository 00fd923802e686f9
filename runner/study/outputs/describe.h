/* How outputs and a collapse are recognised, as plain clauses. The caller frees them. */
#ifndef RUNNER_STUDY_OUTPUTS_DESCRIBE_H
#define RUNNER_STUDY_OUTPUTS_DESCRIBE_H

#include "study/outputs/collapse.h"
#include "study/study.h"

/* As "the largest absolute value of column roof in history.csv". */
char *study_output_describe(const study_spec *study, size_t index);
/* As "the solver exits with status 201". NULL if the rule is not set. */
char *collapse_rule_describe(const collapse_rule *rule);

#endif
