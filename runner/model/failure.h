/* What the user is told of a failed run. The caller frees the results. */
#ifndef RUNNER_MODEL_FAILURE_H
#define RUNNER_MODEL_FAILURE_H

#include "solver/recipe.h"

/* Why a job that did not end well failed, in a line; NULL if it ended well. */
char *failure_of_command(const study_spec *study, const solver_job *job);

/* As "E = 210000, A = 0.3". Value i is point[i * stride]. */
char *failure_inputs(const study_spec *study, const double *point, size_t stride);

/* The cause, the command, the inputs of one of its points, the ends of its logs, and its folder. */
char *failure_report(const run_recipe *recipe, const solver_job *job, size_t point,
                     const char *cause);

/* What to do about a word of shell_command.strays. */
char *failure_stray_advice(const char *word);

#endif
