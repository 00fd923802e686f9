/* What readers see things called. The caller frees a result that is not const. */
#ifndef RUNNER_REPORT_LABELS_H
#define RUNNER_REPORT_LABELS_H

#include "analysis/results/results.h"
#include "report/markup/phrase.h"

extern const char CORRELATED_INDICES_NOTE[];

/* "u [mm]", or the name alone where the unit is NULL. */
char *label_with_unit(const char *name, const char *unit);
/* The name of an output or, past the outputs, of a limit state. */
const char *response_name(const study_spec *study, size_t output);
/* "u ≥ 10 mm", or a limit state's name. */
char *event_label(const study_spec *study, size_t event);
/* "Model", "LRA", "PCE" or "Adaptive". */
const char *kind_label(source_kind kind);
/* "N = 1,000"; empty where there is no size. */
numeral size_label(result_source source);
/* "LRA, N = 50", or "Model". */
char *source_label(result_source source);
/* "MC", "SORM" and so on. */
const char *method_label(estimator method);
/* "Model, IS" or "LRA, N = 50, MC". */
char *estimate_label(const reliability_row *row);
/* A figure of a table's column, with the digits that suit it. */
numeral column_numeral(const char *column, double value);
/* A status in plain words. */
const char *status_meaning(estimate_status status);
/* none, log or negative_log; NULL for the adaptive surrogate. */
const char *transform_name(const any_surrogate *surrogate);

#endif
