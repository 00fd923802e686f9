/* Inputs in words, for `check` and the report. The caller frees each text. */
#ifndef RUNNER_STUDY_INPUTS_WORDING_H
#define RUNNER_STUDY_INPUTS_WORDING_H

#include "study/inputs/inputs.h"

/* A family's own parameters, as "shape 2, scale 40", or its points. */
char *distribution_parameters_text(const tr_distribution *distribution, int digits);
/* What is done to the family, as ", shifted by 100, the largest of 50". May be empty. */
char *input_modifiers_text(const study_input *input, int digits);

/* The last of the inputs from `first` on that differ only in their numbers, as P1 to P6 do. */
size_t input_run_end(const input_space *space, size_t first);
/* "P1 … P6", or the one name. */
char *input_run_name(const input_space *space, size_t first);

#endif
