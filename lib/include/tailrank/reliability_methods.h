/* The reliability methods, with options and results that later releases can add to. Each method
 * counts its own model runs, and keeps within the limit on them.
 *
 *     tr_reliability_options_create(&options);
 *     tr_reliability_options_set_cov(options, 0.05);
 *     tr_reliability_form(&model, &event, NULL, options, &form);
 *     tr_reliability_importance(&model, &event, form, options, &sampled);
 *     pf = tr_reliability_result_estimate(sampled).pf;
 *
 * A model may give an infinite value for a run that is known to fail, but has no output. */
#ifndef TAILRANK_RELIABILITY_METHODS_H
#define TAILRANK_RELIABILITY_METHODS_H

#include <tailrank/reliability.h>

/* The methods check the options that they use. */
typedef struct tr_reliability_options tr_reliability_options;

TR_API tr_status tr_reliability_options_create(tr_reliability_options **options);
TR_API void tr_reliability_options_free(tr_reliability_options *options);

/* Of finite differences, in standard space. 0, the default, lets the method choose. */
TR_API void tr_reliability_options_set_step(tr_reliability_options *options, double step);
/* On the design point, in standard space; 1e-3 at first. */
TR_API void tr_reliability_options_set_tolerance(tr_reliability_options *options, double tolerance);
/* 100,000 at first. The automatic choice has its own limits. */
TR_API void tr_reliability_options_set_max_runs(tr_reliability_options *options, uint64_t max_runs);
/* Of Monte Carlo in all, of a batch of importance sampling, or of a level of subset simulation;
 * 1,000 at first. */
TR_API void tr_reliability_options_set_samples(tr_reliability_options *options, uint64_t samples);
/* The coefficient of variation at which sampling stops; 0.1 at first. Monte Carlo has no use for
 * it, and for subset simulation 0 is one pass. */
TR_API void tr_reliability_options_set_cov(tr_reliability_options *options, double cov);
TR_API void tr_reliability_options_set_stream(tr_reliability_options *options, tr_stream stream);
TR_API void tr_reliability_options_set_progress(tr_reliability_options *options,
                                                tr_progress progress);
/* Importance sampling and subset simulation search for further failure regions, with many inputs
 * far out at once. `announce` is called before and after those runs, for a model that would
 * otherwise stop at a run without a result. */
TR_API void tr_reliability_options_set_search_listener(tr_reliability_options *options,
                                                       void (*announce)(void *context,
                                                                        bool searching),
                                                       void *context);
/* Says that an input is discrete. FORM then makes no run, and is not applicable. */
TR_API void tr_reliability_options_set_discrete(tr_reliability_options *options, bool discrete);
/* How many of the points that fail a sampling method keeps; none at first. */
TR_API void tr_reliability_options_set_kept_failures(tr_reliability_options *options, size_t most);

typedef struct tr_reliability_result tr_reliability_result;

TR_API void tr_reliability_result_free(tr_reliability_result *result);

/* The method that gave the estimate. */
TR_API tr_method tr_reliability_result_method(const tr_reliability_result *result);
/* For SORM, by Breitung's formula. It counts the method's own runs, and not FORM's before it. */
TR_API tr_estimate tr_reliability_result_estimate(const tr_reliability_result *result);
/* For SORM, by Hohenbichler's formula; for other methods, the estimate. */
TR_API tr_estimate tr_reliability_result_hohenbichler(const tr_reliability_result *result);

/* The arrays below belong to the result. */

/* FORM's design point, and the unit normal towards failure there, or NULL where it found none. A
 * corner of the limit state is a design point, though the verdict is not_applicable. */
TR_API const double *tr_reliability_result_design_point(const tr_reliability_result *result);
TR_API const double *tr_reliability_result_alpha(const tr_reliability_result *result);
/* A sample of the inputs, given that the event fails. Returns its size. u: inputs x size; the
 * weights have any scale. It is empty after importance sampling where the origin fails. */
TR_API size_t tr_reliability_result_failures(const tr_reliability_result *result, const double **u,
                                             const double **weights);

/* The caller frees each result. After an error there is none. */

/* From `start` (model.inputs), or from the origin if that is NULL. */
TR_API tr_status tr_reliability_form(const tr_model *model, const tr_event *event,
                                     const double *start, const tr_reliability_options *options,
                                     tr_reliability_result **result);
/* It needs a result of FORM that has a design point. */
TR_API tr_status tr_reliability_sorm(const tr_model *model, const tr_event *event,
                                     const tr_reliability_result *form,
                                     const tr_reliability_options *options,
                                     tr_reliability_result **result);
/* Around the design point of an earlier result or, where that has none, the mean of its failures.
 */
TR_API tr_status tr_reliability_importance(const tr_model *model, const tr_event *event,
                                           const tr_reliability_result *earlier,
                                           const tr_reliability_options *options,
                                           tr_reliability_result **result);
TR_API tr_status tr_reliability_subset(const tr_model *model, const tr_event *event,
                                       const tr_reliability_options *options,
                                       tr_reliability_result **result);

/* One pass for all events. results: event_count. */
TR_API tr_status tr_reliability_monte_carlo(const tr_model *model, size_t event_count,
                                            const tr_event *events,
                                            const tr_reliability_options *options,
                                            tr_reliability_result **results);
/* For a cheap, concurrent model: chooses a method and a sample size for each event, so as to reach
 * the coefficient of variation. results: event_count. */
TR_API tr_status tr_reliability_choose(const tr_model *model, size_t event_count,
                                       const tr_event *events,
                                       const tr_reliability_options *options,
                                       tr_reliability_result **results);

#endif
