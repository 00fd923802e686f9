/* A Gaussian process conditioned on observations, and kept up to date as they come in. */
#ifndef TR_GP_KRIGING_KRIGING_H
#define TR_GP_KRIGING_KRIGING_H

#include "gp/kriging/covariance.h"
#include "gp/kriging/training.h"

typedef struct {
    tr_gp_warp warp;
    double amplitude; /* a factor on the deviations; 1 for a single column */
} tr_column;

/* All zero before the first update. */
typedef struct {
    tr_hypothesis hypothesis;
    size_t trained_count, reviewed_count; /* the runs at the last training, and review */

    tr_observations observations; /* those on which it is conditioned */
    tr_column *columns;
    tr_covariance covariance;
    tr_anchors anchors;
    double *v;            /* inputs x count */
    double *z;            /* columns x rows: the warped values, or the sites of bounds */
    double *variances;    /* count: of the sites, and 0 for exact values */
    double *whitener;     /* rows x rows, row by row: the inverse of the Cholesky factor */
    double *precisions;   /* count: the diagonal of K^-1 */
    double *coefficients; /* columns, in whole groups, x rows: K^-1 z */
    double *scaling;      /* NULL, or rows: see `fix_scale` */
    double cost;          /* of a single column: the negative log posterior */
    tr_scratch storage, selected;
} tr_kriging;

void tr_kriging_clear(tr_kriging *regression);

/* Whether the runs have grown enough since a review for another to try fresh starts. */
bool tr_kriging_is_review_due(size_t reviewed_count, size_t count);
/* Makes the next update train, or, with `afresh`, forget what training has found. */
void tr_kriging_retrain(tr_kriging *regression, bool afresh);

/* Trains if the runs have grown enough, or if `train` is false only the first time, and conditions.
 */
tr_status tr_kriging_update(tr_kriging *regression, const tr_atlas *atlas,
                            const tr_observations *observations, bool train);

/* The values of workspace that a prediction or correlation at `count` points needs. */
size_t tr_kriging_prediction_size(const tr_kriging *regression, size_t count);
size_t tr_kriging_correlation_size(const tr_kriging *regression, size_t count);
/* Roughly the multiplications in the prediction of so many columns at one point. */
double tr_kriging_cost(const tr_kriging *regression, size_t columns);

/* Which columns to predict, and whether the nugget is part of the error. */
typedef struct {
    size_t first, count;
    bool nugget;
} tr_prediction;

/* The means of z (prediction.count x count) at u (inputs x count), and its deviations (count) at an
 * amplitude of 1. */
void tr_kriging_predict(const tr_kriging *regression, tr_prediction prediction, size_t count,
                        const double *u, double *workspace, double *means, double *deviations);

/* Adds loadings[j] loadings[k] times the posterior correlation of points j and k to the lower
 * triangle of `correlations` (count x count, column by column). */
void tr_kriging_correlate(const tr_kriging *regression, bool nugget, size_t count, const double *u,
                          const double *loadings, double *workspace, double *correlations);

/* The prediction of z at a run from all the others: Dubrule (1983), "Cross validation of kriging in
 * a unique neighborhood". */
static inline double tr_kriging_left_out(const tr_kriging *regression, size_t column, size_t run) {
    const size_t at = column * regression->anchors.rows + run;
    return regression->z[at] - regression->coefficients[at] / regression->precisions[run];
}

/* The parts of a surrogate that predicts one column. effects: TR_GP_DEGREE x inputs. */
tr_gp_parts tr_kriging_parts(const tr_kriging *regression, size_t column, double *effects);

#endif
