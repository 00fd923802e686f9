/* What the runs say of one output, and what is asked of its process. */
#ifndef TR_GP_RESPONSES_H
#define TR_GP_RESPONSES_H

#include "core/scratch.h"

#include <tailrank/gp.h>

typedef struct {
    size_t count;
    const double *y;
    double lowest_threshold, highest_threshold; /* NaN where there are none */
    /* Optional: the series of which each value is the extreme. */
    size_t length;
    const double *elements; /* length x count */
    tr_take take;
} tr_responses;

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

/* For each point: how far a jump is, and what the output would be beyond it. */
typedef struct {
    double *distances, *deviations, *values;
} tr_far_side;

/* Runs that borrow their arrays. */
typedef struct {
    size_t inputs;
    const double *u; /* inputs x responses.count */
    tr_responses responses;
} tr_gp_runs;

/* Copies the runs that have the given one of `labels` into `storage`. */
tr_status tr_gp_runs_with_label(const tr_gp_runs *all, const double *labels, double label,
                                tr_scratch *storage, tr_gp_runs *part);

#endif
