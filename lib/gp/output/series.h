/* An output that is the extreme of a series, learned through the elements. They are smooth where
 * their extreme has a kink for each of them, and they share one covariance, so that all of them
 * cost little more than one. */
#ifndef TR_GP_OUTPUT_SERIES_H
#define TR_GP_OUTPUT_SERIES_H

#include "gp/kriging/kriging.h"
#include "gp/output/calibration.h"
#include "gp/responses.h"

/* All zero at first. */
typedef struct {
    tr_kriging regression; /* a column for each element that varies */
    size_t length;         /* 0 where the runs have no series to learn */
    tr_take take;
    double *constants; /* length: an element's value in every run, or NaN where it varies */
    double constant;   /* the extreme of those, as the largest is taken: see `oriented` */
    tr_gp_warp warp;   /* the scale of the forecasts; without an offset, so that signs are kept */
    double misfit;     /* the root mean square leave-one-out error of the extreme's z */
    double error;      /* as tr_gp_error gives it */
    tr_calibration calibration;
} tr_series_fit;

void tr_series_clear(tr_series_fit *series);

/* Leaves the length at 0 unless all elements are numbers, and at least two of them vary. */
tr_status tr_series_update(tr_series_fit *series, const tr_atlas *atlas, const tr_gp_runs *runs);

/* The values of workspace that a forecast, a score or the elements need; and that correlations
 * need. */
size_t tr_series_forecast_size(const tr_series_fit *series, size_t count);
size_t tr_series_correlation_size(const tr_series_fit *series, size_t count);

void tr_series_forecast(const tr_series_fit *series, size_t count, const double *u,
                        double *workspace, double *means, double *deviations);
void tr_series_correlate(const tr_series_fit *series, size_t count, const double *u,
                         const double *loadings, double *workspace, double *correlations);
/* y: length x count. */
void tr_series_elements(const tr_series_fit *series, size_t count, const double *u,
                        double *workspace, double *y);
void tr_series_score(tr_series_fit *series, const double *u, double y, double weight,
                     double *workspace);

tr_status tr_series_export(const tr_series_fit *series, tr_gp **gp);

#endif
