/* The adaptive design, step by step: the caller asks for points, runs the model as it likes, and
 * tells the results. Runs from anywhere else may be told too.
 *
 *     create; add events; add the runs at hand; update;
 *     while the budget lasts and the learner is not precise: propose; run; add the runs; update;
 *     sample closely; read the estimates.
 *
 * The same calls with the same arguments give the same points and estimates, with any number of
 * threads. Use a learner from one thread at a time. */
#ifndef TAILRANK_LEARNER_H
#define TAILRANK_LEARNER_H

#include <tailrank/adaptive.h>
#include <tailrank/gp.h>

typedef struct tr_learner tr_learner;

/* Points are in the standard space of the model's `inputs`. `joint`, which may be NULL, is their
 * distribution: it saves many runs. The learner and its surrogates borrow it. */
TR_API tr_status tr_learner_create(size_t inputs, size_t outputs, const tr_joint *joint,
                                   tr_stream stream, tr_learner **learner);
TR_API void tr_learner_free(tr_learner *learner);

/* Asked now and then whether to go on, with the points proposed so far and the budget. */
TR_API void tr_learner_set_progress(tr_learner *learner, tr_progress progress);
/* How many points the caller means to ask for in all. It limits nothing. Where no surrogate fits
 * after some hundreds of runs, a budget with room for it is spent on sampling the model itself. */
TR_API void tr_learner_set_budget(tr_learner *learner, size_t budget);
/* The fraction of beta for tr_learner_is_precise; 0, the default, is never reached. */
TR_API tr_status tr_learner_set_precision(tr_learner *learner, double precision);

/* Events. They may be added and removed between any two updates. */

/* From points of a case's own standard space (its dimension x count) to the learner's (inputs x
 * count). Safe in any thread. */
typedef tr_status (*tr_case_map)(void *context, size_t count, const double *u, double *model_u);

/* A case is one set of distributions, such as one point of a sweep. Cases are numbered from 0 as
 * they are added. Without a map, the first variables are the model's inputs as they are.
 * `limit_states` may be NULL; it is copied, and is given the case's own `dimension` variables. */
TR_API tr_status tr_learner_add_case(tr_learner *learner, size_t dimension, tr_case_map map,
                                     void *context, const tr_limit_states *limit_states);
/* Events are numbered from 0 as they are added, over all cases. */
TR_API tr_status tr_learner_add_event(tr_learner *learner, size_t case_index, tr_event event);
/* Removes all cases and events, and keeps the runs and the surrogates. */
TR_API void tr_learner_remove_cases(tr_learner *learner);

/* Runs. */

typedef enum {
    TR_RUN_RESULT,    /* a run with an output that is not finite counts as the next kind */
    TR_RUN_NO_RESULT, /* nothing is known of the structure at this point */
    TR_RUN_COLLAPSED  /* every event has happened */
} tr_run_outcome;

/* u: inputs, all finite; y: outputs, read only with TR_RUN_RESULT. Add runs in the order in which
 * they were made. For a point that the learner proposed, u may differ in its last few digits. */
TR_API tr_status tr_learner_add_run(tr_learner *learner, const double *u, const double *y,
                                    tr_run_outcome outcome);

/* Gives the series of which an output of the run added last is the extreme. The elements are learnt
 * if the runs have series of one length, and if they predict the extreme better than it does. */
TR_API tr_status tr_learner_add_series(tr_learner *learner, size_t output, tr_take take,
                                       size_t length, const double *values);

/* Learning. */

/* Fits the surrogates to the new runs, if any, and estimates each event coarsely. The last of many
 * runs that come at once are predicted before they are learnt, so they can prove an estimate. With
 * too few runs to fit anything, it does nothing. */
TR_API tr_status tr_learner_update(tr_learner *learner);
/* Whether the last update gave surrogates and estimates. */
TR_API bool tr_learner_is_ready(const tr_learner *learner);
/* After an update: samples the surrogates until that adds little to their error. This takes some
 * seconds, and does not change the points that are proposed next. */
TR_API tr_status tr_learner_sample_closely(tr_learner *learner);
/* Whether the last update found every event ok and within the precision, for long enough. If so,
 * it has sampled closely. */
TR_API bool tr_learner_is_precise(const tr_learner *learner);

/* The points that are best asked for before the next update; at least 1. */
TR_API size_t tr_learner_batch_size(const tr_learner *learner);
/* Fills u (inputs x count) with new points, which allow for those that are still being run
 * (pending_u: inputs x pending). A smaller count gives the first of the same points. It updates
 * first if runs or events have changed. */
TR_API tr_status tr_learner_propose(tr_learner *learner, size_t pending, const double *pending_u,
                                    size_t count, double *u);

/* Results, as of the last update or close sampling. */

/* Why an estimate is not ok, and so what to do next. New causes may be added at the end. */
typedef enum {
    TR_CAUSE_NONE,
    TR_CAUSE_FEW_RUNS,     /* too few predictions were checked: more budget */
    TR_CAUSE_WIDE,         /* the interval is too wide: more budget */
    TR_CAUSE_NOT_REACHED,  /* no run came near the threshold: more budget, or check the threshold */
    TR_CAUSE_UNEXPLORED,   /* other failure modes have not been ruled out: more budget */
    TR_CAUSE_NO_RESULTS,   /* runs give no result where it matters: `collapse`, or mend the model */
    TR_CAUSE_MANY_MODES,   /* no smooth surrogate fits: one output for each mode, or 2,000 runs */
    TR_CAUSE_ROUNDED,      /* the output is too coarse: more printed digits */
    TR_CAUSE_JUMP,         /* the response jumps, or is pass or fail: a continuous output */
    TR_CAUSE_NOISE,        /* the model's own scatter is not known well enough: more budget */
    TR_CAUSE_CONTRADICTED, /* a run speaks against the surrogate: more budget */
    TR_CAUSE_CONSTANT,     /* every run gave the same value: check the model */
    TR_CAUSE_NEW_REGION,   /* a run failed where none was expected to: more budget */
    TR_CAUSE_ERRATIC       /* by chance, some runs are far worse: make the chance an input */
} tr_cause;

/* Its counts are of all the runs that were added. Before the learner is ready, pf is NaN. */
TR_API tr_estimate tr_learner_estimate(const tr_learner *learner, size_t event);
TR_API tr_cause tr_learner_cause(const tr_learner *learner, size_t event);
/* Whether the estimate comes from sampling the model itself, and not from the surrogates. */
TR_API bool tr_learner_samples_model(const tr_learner *learner, size_t event);

/* Up to `most` points at which the event fails, in its case's standard space. u: dimension x
 * *count, with room for `most` points; the weights add up to 1. *count is 0 if none was found. */
TR_API tr_status tr_learner_sample_failures(tr_learner *learner, size_t event, size_t most,
                                            double *u, double *weights, size_t *count);

/* How far each point (the case's dimension x count) is from failing or collapsing, on a scale of
 * the surrogate's own: 0 or less fails. `deviations`, which may be NULL, gets the error on that
 * scale. It fits new runs first, but samples nothing, so it is cheap for an event that was just
 * added. */
TR_API tr_status tr_learner_margins(tr_learner *learner, size_t event, size_t count,
                                    const double *u, double *margins, double *deviations);
/* The deviation of a random model's own noise on that scale; 0 for an event on a limit state. */
TR_API double tr_learner_noise(const tr_learner *learner, size_t event);

/* The length of the series through which an event was estimated, if one element that passes the
 * threshold makes the event; or else 0. */
TR_API size_t tr_learner_series_length(const tr_learner *learner, size_t event);
/* The probability that the threshold is passed at each element, and at or before it. */
TR_API tr_status tr_learner_series_probabilities(tr_learner *learner, size_t event, double *pf,
                                                 double *pf_cumulative);

/* What each output was predicted to be, before it was learnt, at the run of that number; NaN for a
 * run that was not predicted. y: outputs. */
TR_API void tr_learner_prediction(const tr_learner *learner, size_t run, double *y);

/* A concurrent model of all outputs, through their series where those are learnt. It knows nothing
 * of collapse. It borrows the learner, and holds until the next update. */
TR_API tr_status tr_learner_model(tr_learner *learner, tr_model *model);
/* The surrogate of one output, which the caller frees. TR_NUMERICAL if too few runs had results. */
TR_API tr_status tr_learner_surrogate(tr_learner *learner, size_t output, tr_gp **surrogate);

#endif
