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

/* The threshold that a forecast is for. A value equal to it counts as beyond it. */
typedef struct {
    double y; /* NaN for none */
    bool above;
} tr_gp_level;

typedef struct {
    size_t count;
    const double *u; /* inputs x count */
    tr_gp_level level;
    const double *noise; /* count standard normal values that draw the model's noise, or NULL */
} tr_query;

typedef struct {
    bool constant;   /* every run gave the same value */
    bool by_level;   /* the output jumps, and forecasts depend on the query's level */
    bool discrete;   /* it takes two values, and forecasts are of a smooth function behind them */
    bool rounded;    /* it is printed with few digits */
    bool series;     /* it is learned through the elements of its series */
    bool wants_twin; /* a run very near an earlier one would show whether the model is noisy */
    double noise;    /* the deviation of the model's own noise, on the scale of the forecasts */
    double misfit;   /* the error of recent predictions, over the output's spread */
    double cost;     /* roughly the multiplications in the forecast at one point */
} tr_process_traits;

tr_process_traits tr_process_describe(const tr_process *process);

/* From a threshold to the scale of the forecasts, and from that scale to the output. */
double tr_process_scale(const tr_process *process, tr_gp_level level);
double tr_process_value(const tr_process *process, double z);

tr_status tr_process_forecast(const tr_process *process, const tr_query *query, tr_scratch *scratch,
                              double *means, double *deviations);
tr_status tr_process_correlations(const tr_process *process, const tr_query *query,
                                  const double *loadings, tr_scratch *scratch,
                                  double *correlations);
/* Where the traits say `series`. y: length x count. */
tr_status tr_process_elements(const tr_process *process, size_t count, const double *u,
                              tr_scratch *scratch, double *y);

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
