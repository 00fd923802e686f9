/* The keys that say where in a run's files an output is found. */
#ifndef RUNNER_STUDY_OUTPUTS_READ_RULE_H
#define RUNNER_STUDY_OUTPUTS_READ_RULE_H

#include "study/sections.h"

/* Reads the entry of an output, all but its formula. */
void read_output_rule(const node *entry, model_kind kind, study_output *output);
/* Compiles the formulas of the derived outputs, which `section` maps by name. */
void read_derived_formulas(const study_reader *reader, const node *section);
/* A checked PCRE2 pattern, or NULL. The caller frees it. */
char *read_pattern(const node *value);

#endif
