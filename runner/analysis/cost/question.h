/* What a study asks, as a short key: its distributions, events, designs and seed. A budget belongs
 * to one key. Comments, names of units, the budget itself and the processor do not change it. */
#ifndef RUNNER_ANALYSIS_COST_QUESTION_H
#define RUNNER_ANALYSIS_COST_QUESTION_H

#include "study/study.h"

/* The caller frees both. */

char *question_key(const study_spec *study, uint64_t seed);
/* Who pays for the runs of the design, the validation and the methods. The adaptive design's own
 * runs are paid for by the key itself. */
char *question_payer(const study_spec *study, uint64_t seed);

#endif
