/* What a study will cost, given the runs that are stored: for `tailrank check`. */
#ifndef RUNNER_ANALYSIS_COST_PRICE_H
#define RUNNER_ANALYSIS_COST_PRICE_H

#include "model/simulator.h"

typedef struct {
    double runs;   /* new ones */
    double rounds; /* runs that must follow one another, with the slots at hand */
} step_price;

typedef struct {
    size_t stored;       /* runs of today's model */
    size_t serving;      /* those of them that the study will use */
    bool may_stop_early; /* the adaptive design starts from stored runs, or has a `precision` */
    step_price design, validation;
    step_price adaptive;              /* at most */
    step_price methods;               /* on the model; roughly, where they stop on converging */
    double adaptive_rounds_unbatched; /* if it were asynchronous */
} study_price;

/* `slots` runs go at a time. It neither runs the model nor changes the store. */
bool price_study(const study_spec *study, uint64_t seed, simulator *model, const char *folder,
                 size_t slots, study_price *price, GError **error);

#endif
