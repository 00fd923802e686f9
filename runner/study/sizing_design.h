/* The one design, of those that it asks about, for which a study was read. */
#ifndef RUNNER_STUDY_SIZING_DESIGN_H
#define RUNNER_STUDY_SIZING_DESIGN_H

#include "study/study.h"

/* The parameter that is number `index` among the varied ones. */
const study_input *varied_input(const study_spec *study, size_t index);
/* "b = 8, h = 25". The caller frees it. */
char *sizing_describe_design(const study_spec *study);

/* The study at a point of its sweep's grid, in which the last parameter changes fastest. */
study_spec *sweep_study_at(const study_spec *study, size_t point, GError **error);

#endif
