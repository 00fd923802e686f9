/* Dakota's parameters file. */
#ifndef RUNNER_SOLVER_INPUT_DAKOTA_PARAMETERS_H
#define RUNNER_SOLVER_INPUT_DAKOTA_PARAMETERS_H

#include "study/study.h"

#include <stdint.h>

#define DAKOTA_PARAMETERS "params.in"

/* Refuses a name that no Dakota study can have, and that a driver would therefore misread. */
bool dakota_check_names(const study_spec *study, GError **error);
/* Asks for the values of the named functions. The caller frees it. */
GString *dakota_parameters(const study_spec *study, const double *point, const GPtrArray *functions,
                           uint64_t evaluation);

#endif
