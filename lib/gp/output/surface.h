/* A response surface: one smooth function behind an output's values, which may be clamped, rounded
 * or noisy. Its forecasts are of z, the function on its warped scale. */
#ifndef TR_GP_OUTPUT_SURFACE_H
#define TR_GP_OUTPUT_SURFACE_H

#include "gp/output/calibration.h"
#include "gp/output/noise.h"
#include "gp/output/ties.h"

/* All zero before the first update. */
typedef struct {
    tr_kriging own;
    const tr_kriging *shared; /* NULL, or what stands in for it */
    size_t column;            /* of the shared regression */

    size_t inputs, runs; /* a branch counts its own runs */
    tr_ties ties;
    tr_steps steps; /* of the predictions: the ties', less a range that rounding alone explains */
    tr_gp_warp warp;
    double spread; /* the standard deviation of z over the inputs' distribution */
    tr_noise noise;
    tr_calibration calibration;
} tr_surface;

/* The runs without the label belong to other branches, and only bound this one. */
typedef struct {
    const double *labels;
    double label;
    bool from_above;
} tr_branch;

typedef struct {
    bool train; /* if it is due; otherwise the hyperparameters stay */
    /* NULL, or the warp for runs that are too few to choose one. A single run is then no constant.
     */
    const tr_gp_warp *fallback;
    const tr_branch *branch; /* or NULL */
} tr_surface_options;

void tr_surface_clear(tr_surface *surface);

tr_status tr_surface_update(tr_surface *surface, const tr_atlas *atlas, const tr_gp_runs *runs,
                            tr_surface_options options);
/* Makes a cleared surface a column of a regression, which it borrows. */
void tr_surface_share(tr_surface *surface, const tr_kriging *regression, size_t column);

static inline const tr_kriging *tr_surface_regression(const tr_surface *surface) {
    return surface->shared != NULL ? surface->shared : &surface->own;
}

/* The value beyond which the output, once it is rounded, is beyond the level. */
double tr_surface_edge(const tr_surface *surface, tr_gp_level level);
/* The z beyond which the output is beyond the level, and the output at z. */
double tr_surface_scale(const tr_surface *surface, tr_gp_level level);
double tr_surface_value(const tr_surface *surface, double z);

/* The factor from the regression's deviations to the surface's. */
double tr_surface_widening(const tr_surface *surface);

/* The values of workspace that a forecast, a score or a run left out needs; and that correlations
 * need.
 */
size_t tr_surface_forecast_size(const tr_surface *surface, size_t count);
size_t tr_surface_correlation_size(const tr_surface *surface, size_t count);

void tr_surface_forecast(const tr_surface *surface, const tr_query *query, double *workspace,
                         double *means, double *deviations);
void tr_surface_correlate(const tr_surface *surface, const tr_query *query, const double *loadings,
                          double *workspace, double *correlations);

/* Notes how well the surface predicts a run that it has not seen. */
void tr_surface_score(tr_surface *surface, const double *u, double y, double weight,
                      double *workspace);

/* The share of a forecast's variance that a run at its point would remove. */
double tr_surface_information_at(const tr_surface *surface, double mean, double deviation);

/* Forecasts of z at runs, with the noise, each as if that run were not known. */
typedef struct {
    double *means, *deviations;
} tr_left_out;

void tr_surface_left_out(const tr_surface *surface, const tr_gp_runs *runs, double *workspace,
                         tr_left_out forecasts);
/* The root mean square, on the scale of `warp`, of the errors at its own runs, left out in turn. */
double tr_surface_error(const tr_surface *surface, const tr_gp_warp *warp);

/* The negative log probability of the runs, where an exact value stands for its step, or for an
 * interval of width `resolution` if that is more. */
double tr_surface_cost(const tr_surface *surface, const tr_steps *steps, double resolution);

tr_status tr_surface_export(const tr_surface *surface, tr_gp **gp);

#endif
