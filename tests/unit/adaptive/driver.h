/* Drives a learner with a function of standard normal inputs. */
#ifndef TESTS_UNIT_ADAPTIVE_DRIVER_H
#define TESTS_UNIT_ADAPTIVE_DRIVER_H

#include "unit.h"

#include <gsl/gsl_cdf.h>
#include <tailrank/learner.h>

enum {
    MOST_INPUTS = 16,
    MOST_RUNS = 2400
};

typedef double response(const double *u);

/* It remembers its runs. NaN is a run without a result, or with `collapses` a collapse. */
typedef struct {
    size_t inputs;
    response *function;
    bool collapses;
    size_t runs;
    double points[MOST_RUNS][MOST_INPUTS];
    tr_learner *learner;
} driver;

static inline double tail(double index) {
    return gsl_cdf_ugaussian_Q(index);
}

/* A number between 0 and 1 that is unrelated from one point to the next, however near. */
static inline double scramble(const double *u) {
    return fmod(fabs(1e6 * u[0] + 7e5 * u[1]) * 1234.567, 1);
}

/* Without events. The test frees it by stop(). */
static inline driver *start_bare(size_t inputs, response *function, uint64_t seed) {
    driver *d = calloc(1, sizeof *d);
    if (d == NULL) {
        abort();
    }
    d->inputs = inputs;
    d->function = function;
    assert_ok(tr_learner_create(inputs, 1, NULL, tr_stream_from_seed(seed), &d->learner));
    return d;
}

/* With one event: the function at or above the threshold. */
static inline driver *start(size_t inputs, response *function, double threshold, uint64_t seed) {
    driver *d = start_bare(inputs, function, seed);
    assert_ok(tr_learner_add_case(d->learner, inputs, NULL, NULL, NULL));
    assert_ok(tr_learner_add_event(d->learner, 0, (tr_event){0, threshold, true}));
    return d;
}

static inline void stop(driver *d) {
    tr_learner_free(d->learner);
    free(d);
}

/* u: a point whose variables are `stride` apart. */
static inline void run_at(driver *d, const double *u, size_t stride) {
    assert_true(d->runs < MOST_RUNS);
    double *point = d->points[d->runs++];
    for (size_t i = 0; i < d->inputs; i++) {
        point[i] = u[i * stride];
    }
    const double y = d->function(point);
    assert_ok(tr_learner_add_run(d->learner, point, &y,
                                 isnan(y) && d->collapses ? TR_RUN_COLLAPSED : TR_RUN_RESULT));
}

/* Until there are `total` runs, or the learner is precise. */
static inline void run_up_to(driver *d, size_t total) {
    static double u[MOST_INPUTS * MOST_RUNS];
    assert_ok(tr_learner_update(d->learner));
    while (d->runs < total && !tr_learner_is_precise(d->learner)) {
        const size_t advised = tr_learner_batch_size(d->learner);
        const size_t count = advised < total - d->runs ? advised : total - d->runs;
        assert_ok(tr_learner_propose(d->learner, 0, NULL, count, u));
        for (size_t k = 0; k < count; k++) {
            run_at(d, u + k, count);
        }
        assert_ok(tr_learner_update(d->learner));
    }
}

static inline tr_estimate close_estimate(const driver *d, size_t event) {
    assert_ok(tr_learner_sample_closely(d->learner));
    return tr_learner_estimate(d->learner, event);
}

static inline bool holds(tr_estimate estimate, double truth) {
    return estimate.pf_low <= truth && truth <= estimate.pf_high;
}

static inline void assert_answer(tr_estimate answer, double truth) {
    assert_string_equal(tr_verdict_name(answer.verdict), "ok");
    assert_between(truth, answer.pf_low, answer.pf_high);
    assert_relative(answer.beta, tr_reliability_index(truth), 0.02);
}

#endif
