/* The posterior Gaussian process of one output, kept up to date as runs come in. It finds by itself
 * whether the output is best taken as one surface, as several pieces, or as the extreme of its
 * series. Forecasts are on a scale of the process's own, on which their errors are about normal. */
#ifndef TR_GP_PROCESS_H
#define TR_GP_PROCESS_H

#include "gp/output/pieces.h"
#include "gp/output/series.h"

typedef enum {
    TR_PROCESS_SURFACE,
    TR_PROCESS_PIECES,
    TR_PROCESS_SERIES
} tr_process_form;

/* All zero before the first update. */
typedef struct {
    tr_process_form form;
    tr_surface surface;
    tr_pieces pieces;
    tr_series_fit series;
    size_t reviewed_count; /* the runs when pieces were last looked for */
} tr_process;

typedef struct {
    bool constant; /* every run gave the same value */
    bool by_level; /* the output jumps, and forecasts depend on the query's level */
    bool discrete; /* it takes two values, and forecasts are of a smooth function behind them */
    bool bounded;  /* some runs are only bounds on a part of it, so even far ones do no harm */
    bool branches; /* it is the least or the greatest of several surfaces */
    bool new_greatest, new_least; /* one of those has too few runs of its own to fix a plane */
    bool rounded;                 /* it is printed with few digits */
    bool series;                  /* it is learned through the elements of its series */
    bool outliers; /* its noise has brought a run far nearer to a threshold than its shape allows */
    bool wants_twin; /* a run very near an earlier one would show whether the model is noisy */
    double noise;    /* the deviation of the model's own noise, on the scale of the forecasts */
    double misfit;   /* the error of recent predictions, over the output's spread */
    double drift;    /* the most that tr_calibration_drift gives for a boundary, or 0 */
    double cost;     /* roughly the multiplications in the forecast at one point */
} tr_process_traits;

void tr_process_clear(tr_process *process);

/* u: inputs x responses->count, the earlier runs first. */
tr_status tr_process_update(tr_process *process, const tr_atlas *atlas, const double *u,
                            const tr_responses *responses);

tr_process_traits tr_process_describe(const tr_process *process);

/* Where a flag wants a twin, only one of a run at its boundary can show noise, and only a very near
 * one. Copies that run's point to u (inputs) and returns the distance to keep from it; or returns 0
 * where any recent run will do. */
double tr_process_twin(const tr_process *process, double *u);

/* From a threshold to the scale of the forecasts, and from that scale to the output. */
double tr_process_scale(const tr_process *process, tr_gp_level level);
double tr_process_value(const tr_process *process, double z);

/* The deviations are widened if earlier predictions were worse than they claimed, and leave out
 * noise that the traits name. Safe in any thread that has its own scratch. */
tr_status tr_process_forecast(const tr_process *process, const tr_query *query, tr_scratch *scratch,
                              double *means, double *deviations);

/* Adds loadings[j] loadings[k] times the correlation of the errors at points j and k to the lower
 * triangle of `correlations` (count x count, column by column). */
tr_status tr_process_correlations(const tr_process *process, const tr_query *query,
                                  const double *loadings, tr_scratch *scratch,
                                  double *correlations);

/* The share of the forecast's variance that a run at each point would remove there. It is below 1
 * where the model is noisy, and near 0 where a flag, a clamp or another branch is sure to hide all.
 */
tr_status tr_process_information(const tr_process *process, const tr_query *query,
                                 tr_scratch *scratch, double *shares);

/* Where the traits say `by_level` or `discrete`. The distances from the boundary, and their
 * deviations, are in spreads. */
tr_status tr_process_far_side(const tr_process *process, size_t count, const double *u,
                              tr_scratch *scratch, tr_far_side far_side);

/* Where the traits say `series`. y: length x count. */
tr_status tr_process_elements(const tr_process *process, size_t count, const double *u,
                              tr_scratch *scratch, double *y);

/* Notes how well the process predicts a run that it has not seen. u: inputs; `weight`, up to 1, is
 * how much the point matters. */
tr_status tr_process_score(tr_process *process, const double *u, double y, double weight,
                           tr_scratch *scratch);

tr_status tr_process_export(const tr_process *process, tr_gp **gp);

#endif
