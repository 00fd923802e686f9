/* Methods for small probabilities, with the fixed options of version 1.0. New programs use
 * <tailrank/reliability_methods.h>. Each counts its own model runs, and keeps within max_runs. */
#ifndef TAILRANK_RELIABILITY_H
#define TAILRANK_RELIABILITY_H

#include <tailrank/estimate.h>
#include <tailrank/model.h>
#include <tailrank/random.h>

/* The caller provides both arrays, of model.inputs each. */
typedef struct {
    double *u;
    double *alpha; /* the unit normal towards failure; its squares are the importance factors */
} tr_design_point;

typedef struct {
    double step;      /* of finite differences, in standard space; 0 lets the method choose */
    double tolerance; /* on the design point, in standard space */
    uint64_t max_runs;
} tr_form_options;

TR_API tr_form_options tr_form_defaults(void);
/* FORM, from `start` (model.inputs), or from the origin if that is NULL. The verdict is
 * not_applicable where the design point is a corner: `point` is then set, and serves importance
 * sampling. After any other verdict but ok, `point` is NaN. */
TR_API tr_status tr_form(const tr_model *model, const tr_event *event, const double *start,
                         const tr_form_options *options, tr_design_point *point,
                         tr_estimate *estimate);

/* SORM at a design point that FORM found, by both formulas. */
TR_API tr_status tr_sorm(const tr_model *model, const tr_event *event, const tr_design_point *point,
                         const tr_form_options *options, tr_estimate *breitung,
                         tr_estimate *hohenbichler);

typedef struct {
    size_t batch; /* points added at a time; for subset simulation, the points of a level */
    double cov;   /* stop at this coefficient of variation; for subset simulation, 0 is one pass */
    uint64_t max_runs;
    tr_stream stream;
    tr_progress progress;
} tr_sampling_options;

/* Importance sampling around a design point. */
TR_API tr_status tr_importance_sampling(const tr_model *model, const tr_event *event,
                                        const tr_design_point *point,
                                        const tr_sampling_options *options, tr_estimate *estimate);

enum {
    TR_MIN_SUBSET_SAMPLES = 10 /* in a level */
};

/* Unlike tr_reliability_subset, it makes no search for steep failure modes that its chains pass by.
 */
TR_API tr_status tr_subset_simulation(const tr_model *model, const tr_event *event,
                                      const tr_sampling_options *options, tr_estimate *estimate);

typedef enum {
    TR_METHOD_MC,
    TR_METHOD_FORM,
    TR_METHOD_SORM,
    TR_METHOD_IS,
    TR_METHOD_SUBSET
} tr_method;

/* mc, form, sorm, is or subset. */
TR_API const char *tr_method_name(tr_method method);

/* For a cheap, concurrent model: chooses a method and a sample size for each event, so that each
 * probability gets a CoV of at most `cov`. estimates, methods: event_count. */
TR_API tr_status tr_reliability_auto(const tr_model *model, size_t event_count,
                                     const tr_event *events, double cov, tr_stream stream,
                                     tr_progress progress, tr_estimate *estimates,
                                     tr_method *methods);

#endif
