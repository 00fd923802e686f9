/* A study's budget over all its restarts: which stored runs it has paid for, and when it may stop.
 *
 * Each run of the adaptive design is stored with the key of its question, and counts against that
 * question's budget. Runs of other questions are free. A note in the store says whether the
 * question was finished, so that other arithmetic or a better method never reopens it. */
#ifndef RUNNER_ANALYSIS_ADAPTIVE_BUDGET_H
#define RUNNER_ANALYSIS_ADAPTIVE_BUDGET_H

#include "model/simulator.h"

#define ADAPTIVE_PURPOSE "adaptive"

typedef struct {
    const study_spec *study;
    char *key, *later_payer; /* as in analysis/cost/question.h */
    bool owns_unnamed;       /* the adaptive runs from release 1.0 are this question's */
    bool finished;
    size_t spent; /* when it finished */
    /* After an edit the study stops once every interval of beta is within this fraction of beta,
     * and it has as many runs in all as its budget. 0 spends the budget. */
    double enough;
    double earlier_halfwidth; /* of the last study that set its own precision; or NaN */
} budget_account;

/* Only reads. `folder` is the results folder. */
budget_account budget_open(const study_spec *study, uint64_t seed, simulator *model,
                           const char *folder);
void budget_clear(budget_account *account);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(budget_account, budget_clear)

typedef enum {
    RUN_IS_FREE,
    RUN_IS_OWN,
    RUN_IS_LATER /* another step of this very study made it */
} run_claim;

run_claim budget_claim(const budget_account *account, const known_run *run);

/* Tells the account how many of its runs the store has listed. Where most of them lack an output
 * that the study now reads, the question is open again. */
void budget_count_own(budget_account *account, size_t listed);

bool budget_save(const budget_account *account, simulator *model, GError **error);

#endif
