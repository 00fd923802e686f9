/* Adaptive design: spends a budget of model runs where they matter to the events, and gives each
 * probability an interval that includes the surrogate's own error. */
#ifndef TAILRANK_ADAPTIVE_H
#define TAILRANK_ADAPTIVE_H

#include <tailrank/estimate.h>
#include <tailrank/model.h>
#include <tailrank/random.h>

/* The Gaussian-process surrogate of one output. */
typedef struct tr_gp tr_gp;

TR_API void tr_gp_free(tr_gp *gp);
/* A concurrent model of one output, which borrows `gp`. */
TR_API tr_model tr_gp_model(const tr_gp *gp);
/* The leave-one-out error, relative to the variance of the responses. */
TR_API double tr_gp_error(const tr_gp *gp);

typedef struct {
    size_t budget; /* model runs in all; under a larger budget the same points come first */
    size_t batch;  /* points proposed at a time; 0 lets the method choose */
    /* Stop once each interval of beta is within this fraction of beta; 0 spends the budget. */
    double precision;
    /* Runs made beforehand, outside the budget: inputs x count, and outputs x count. */
    size_t known_count;
    const double *known_u, *known_y;
    tr_stream stream;
    tr_progress progress;
} tr_adaptive_options;

/* Owns all that it points to. */
typedef struct {
    size_t outputs, event_count, steps;
    tr_gp **surrogates;   /* outputs */
    tr_estimate *history; /* steps x event_count, the events fastest; the last step is the answer */
} tr_adaptive_result;

TR_API tr_adaptive_options tr_adaptive_defaults(size_t budget);
/* limit_states may be NULL. */
TR_API tr_status tr_adaptive_run(const tr_model *model, const tr_limit_states *limit_states,
                                 size_t event_count, const tr_event *events,
                                 const tr_adaptive_options *options, tr_adaptive_result **result);
TR_API void tr_adaptive_result_free(tr_adaptive_result *result);

#endif
