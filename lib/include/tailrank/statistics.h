/* Errors, densities, quantiles and sensitivity, in memory that does not grow with the sample. */
#ifndef TAILRANK_STATISTICS_H
#define TAILRANK_STATISTICS_H

#include <tailrank/model.h>
#include <tailrank/random.h>

/* Running sums for a surrogate's error against the model. Start from {0}. */
typedef struct {
    uint64_t points;
    double mean, spread; /* of the model's responses; spread is the sum of squared deviations */
    double squared_error;
} tr_error_sum;

/* Adds the points where the model's run did not fail and, unless it is NULL, `condition` holds
 * for the model. Both arrays are one output's row: the condition's `output` is not read. */
TR_API void tr_error_add(tr_error_sum *sum, const tr_event *condition, size_t count,
                         const double *y_model, const double *y_surrogate);
/* The mean squared error over the variance of the model's responses; NaN where that is zero. */
TR_API double tr_error_relative(const tr_error_sum *sum);

/* A fine summary of a sample's distribution, which finds its own range. It takes 2 MB. */
typedef struct tr_histogram tr_histogram;

TR_API tr_status tr_histogram_create(tr_histogram **histogram);
TR_API void tr_histogram_free(tr_histogram *histogram);
/* Values that are not finite are left out. */
TR_API void tr_histogram_add(tr_histogram *histogram, size_t count, const double *y);
/* Adds the first output of a concurrent model at the first `samples` points of a stream. */
TR_API tr_status tr_histogram_sample(tr_histogram *histogram, const tr_model *model,
                                     tr_stream stream, uint64_t samples, tr_progress progress);
TR_API uint64_t tr_histogram_count(const tr_histogram *histogram);
TR_API void tr_histogram_moments(const tr_histogram *histogram, double *mean, double *std);
/* Probabilities 0 and 1 give the smallest and the largest value. NaN for an empty sample. */
TR_API double tr_histogram_quantile(const tr_histogram *histogram, double probability);
/* A Gaussian kernel density estimate at `count` values. The bandwidth is Silverman's, and wider in
 * the sparse tails. TR_INVALID for a constant sample. */
TR_API tr_status tr_histogram_density(const tr_histogram *histogram, size_t count, const double *y,
                                      double *density);

/* Moments and Sobol' indices in the variables of standard space. For a constant response, std is
 * zero and the indices are NaN. */
typedef struct {
    double mean, std;
    double *first, *total; /* one for each input; the caller provides both */
} tr_sensitivity;

/* By sampling the first output of a concurrent model, samples x (inputs + 2) times. A response
 * that is not finite makes NaN of the figures that it enters. */
TR_API tr_status tr_sensitivity_sample(const tr_model *model, tr_stream stream, uint64_t samples,
                                       tr_progress progress, tr_sensitivity *sensitivity);
/* The same with one index for each group of neighbouring inputs, such as a random field's terms.
 * Group g ends before input ends[g]. */
TR_API tr_status tr_sensitivity_sample_groups(const tr_model *model, size_t groups,
                                              const size_t *ends, tr_stream stream,
                                              uint64_t samples, tr_progress progress,
                                              tr_sensitivity *sensitivity);

#endif
