/* The settings that a study's reliability methods leave out. */
#ifndef RUNNER_ANALYSIS_METHODS_METHOD_DEFAULTS_H
#define RUNNER_ANALYSIS_METHODS_METHOD_DEFAULTS_H

#include "study/study.h"

/* Frugal on the original model, and generous on a surrogate. */
study_method method_with_defaults(const study_spec *study, study_method method, bool on_model);

/* The name of the store's note that says that a method has finished on the model. The caller frees
 * it. */
char *method_note(const study_spec *study, uint64_t seed, const study_method *method);

#endif
