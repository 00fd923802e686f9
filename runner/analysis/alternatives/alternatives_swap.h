/* Standard space, seen from a study in which one fitted input has another distribution. The copulas
 * stay as they are. */
#ifndef RUNNER_ANALYSIS_ALTERNATIVES_ALTERNATIVES_SWAP_H
#define RUNNER_ANALYSIS_ALTERNATIVES_ALTERNATIVES_SWAP_H

#include "analysis/results/failure_sample.h"

typedef struct {
    const input_space *inputs;
    const tr_joint *scores;   /* the study's dependence, between standard normal variables */
    const study_input *input; /* the first of those that `count` made from one entry */
    size_t input_count;
    const tr_distribution *other;
    tr_model original; /* for swap_model */
} family_swap;

/* The caller frees the joint. */
tr_status swap_scores(const input_space *inputs, tr_joint **scores);

/* swap->original, which must be concurrent, in the other study's standard space. It borrows `swap`.
 */
tr_model swap_model(family_swap *swap);

/* The factor by which the swap changes the probability of the event that was sampled.
 * *effective is the number of equally weighted points that would be as accurate. */
double swap_reweight(const family_swap *swap, const failure_sample *sample, double *effective);

#endif
