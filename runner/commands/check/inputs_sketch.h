/* Pictures of inputs for a terminal. The caller frees each text. */
#ifndef RUNNER_COMMANDS_CHECK_INPUTS_SKETCH_H
#define RUNNER_COMMANDS_CHECK_INPUTS_SKETCH_H

#include "study/inputs/inputs.h"

/* One line of bars. */
char *sketch_density(const study_input *input);
/* A fitted input's values and its fit, on normal probability paper. */
char *sketch_probability_plot(const study_input *input);

#endif
