/* What the user is told of a run without a result. The caller frees the texts. */
#ifndef RUNNER_MODEL_FAILURE_H
#define RUNNER_MODEL_FAILURE_H

#include "solver/recipe.h"

/* Why a job that did not end well failed, in a line; NULL if it ended well. */
char *failure_of_command(const study_spec *study, const solver_job *job);

/* As "E = 210000, A = 0.3". Value i is point[i * stride]. */
char *failure_inputs(const study_spec *study, const double *point, size_t stride);

/* The report of an output whose formula is not finite at that point. */
char *failure_of_formula(const study_spec *study, size_t output, const double *point,
                         size_t stride);

/* The cause, the command, the inputs of one of the job's points, and the ends of its logs. */
char *failure_report(const run_recipe *recipe, const solver_job *job, const double *point,
                     const char *cause, bool folder_is_kept);

/* What to do about a word of shell_command.strays. */
char *failure_stray_advice(const char *word);

#endif
