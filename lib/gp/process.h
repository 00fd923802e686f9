/* The posterior Gaussian process of one output, kept up to date as runs come in. */
#ifndef TR_GP_PROCESS_H
#define TR_GP_PROCESS_H

#include "core/scratch.h"
#include "gp/covariance.h"
#include "gp/training.h"

/* All zero before the first update. */
typedef struct {
    tr_hypothesis hypothesis;
    size_t trained_count, reviewed_count; /* the runs at the last training, and review */
    bool constant;                        /* every run gave the warp's offset */

    tr_covariance covariance;
    tr_anchors anchors;
    double *v;            /* inputs x count */
    double *z;            /* count */
    double *whitener;     /* rows x rows, row by row: the inverse of the Cholesky factor */
    double *coefficients; /* rows: K^-1 z */
    tr_scratch storage;

    /* Squared errors of predictions made before their runs, over the predicted variances. */
    double surprise_sum, surprise_weight;
} tr_process;

void tr_process_clear(tr_process *process);

/* u: inputs x responses->count, the earlier runs first. */
tr_status tr_process_update(tr_process *process, const tr_atlas *atlas, const double *u,
                            const tr_responses *responses);

/* The mean and standard deviation of z at u (inputs x count). The deviation is widened if earlier
 * predictions were worse than they claimed. Safe in any thread that has its own scratch. */
tr_status tr_process_predict(const tr_process *process, size_t count, const double *u,
                             tr_scratch *scratch, double *means, double *deviations);

/* Notes how well the process predicts a run that it has not seen. u: inputs; `weight`, up to 1, is
 * how much the point matters. */
tr_status tr_process_score(tr_process *process, const double *u, double y, double weight,
                           tr_scratch *scratch);

/* Adds loadings[j] loadings[k] times the posterior correlation of points j and k to the lower
 * triangle of `correlations` (count x count, column by column). */
tr_status tr_process_correlate(const tr_process *process, size_t count, const double *u,
                               const double *loadings, tr_scratch *scratch, double *correlations);

tr_status tr_process_export(const tr_process *process, tr_gp **gp);

#endif
