/* Pictures of random fields, in one to three dimensions. */
#ifndef RUNNER_REPORT_PLOTS_FIELD_PLOTS_H
#define RUNNER_REPORT_PLOTS_FIELD_PLOTS_H

#include "report/plots/plot.h"
#include "study/study.h"

/* A few draws, the same in every study. */
void add_field_realisations(const study_input *input, GPtrArray *plots);
/* Each field at an event's most likely failure point. u: at least inputs.model_dimension.
 * `remark`, unless NULL, is a sentence for the caption. */
void add_fields_at_failure(const study_spec *study, size_t event, const double *u,
                           const char *remark, GPtrArray *plots);

#endif
