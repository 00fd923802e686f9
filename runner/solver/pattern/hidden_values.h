/* A pattern for digits passes over "u = NaN" in silence, and would leave an earlier value to stand
 * for it. So the text is searched again with a real value in the place of each such word: where the
 * pattern then takes that value, the solver printed one that is not finite. */
#ifndef RUNNER_SOLVER_PATTERN_HIDDEN_VALUES_H
#define RUNNER_SOLVER_PATTERN_HIDDEN_VALUES_H

#include "solver/pattern/pattern.h"
#include "study/outputs.h"

/* NaN and the other words that may stand in the place of an output's number. Do not free it. */
const pattern *non_numbers_for(const char *match);
/* Whether valid UTF-8 holds one of them, so that the second search is needed. */
bool text_has_non_number(const pattern *words, const GString *text);
/* Fails if such a value is among those that `take` takes. `sample` is text that the group took. */
bool check_hidden_values(FILE *file, const pattern *compiled, const study_output *output,
                         const char *sample, GError **error);

#endif
