/* From counts to a probability with its exact interval: Clopper and Pearson (1934). GSL's inverse
 * of the beta distribution does not converge at the sample sizes used here. */
#include "core/parallel.h"
#include "reliability/monte_carlo_kernel.h"
#include "reliability/sampling.h"

#include <float.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

enum {
    /* Below this the interval spans more than a factor of four. */
    ENOUGH_FAILURES = 10,
    NEWTON_STEPS = 8
};

/* With more runs without a result for each failure, the interval spans more than a factor of five,
 * and the estimate lies at its unsafe end. */
static const double MOST_LOST = 4;
/* The probability left out on each side of a 95% interval. */
static const double TAIL = 0.025;

void tr_tally_add(tr_tally *tally, const tr_event *event, size_t count, const double *y) {
    TR_KERNEL_SELECT(tr_tally_kernel)->add(tally, event, count, y + event->output * count);
}

/* The chance of at least k events in n trials, over that of exactly k. The terms fall, as the mean
 * is at most k. */
static double tail_over_first_term(uint64_t k, uint64_t n, double odds) {
    double term = 1;
    double sum = 1;
    for (uint64_t j = k; j < n && term > DBL_EPSILON * sum; j++) {
        term *= odds * (double)(n - j) / (double)(j + 1);
        sum += term;
    }
    return sum;
}

/* The lower bound as log-odds, which keep their digits near both 0 and 1. The logarithm of the
 * tail is concave in them, so Newton's method cannot go astray. */
static double lowest_log_odds(uint64_t k, uint64_t n) {
    if (k == 0) {
        return -HUGE_VAL;
    }
    const double hits = (double)k;
    const double misses = (double)(n - k);
    const double log_choices = -gsl_sf_lnbeta(hits + 1, misses + 1) - log1p((double)n);
    double log_odds = log(hits / (misses + 1));
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const double odds = exp(log_odds);
        const double log_first_term = log_choices - hits * log1p(1 / odds) - misses * log1p(odds);
        const double ratio = tail_over_first_term(k, n, odds);
        const double slope = hits / ((1 + odds) * ratio);
        log_odds -= (log_first_term + log(ratio / TAIL)) / slope;
    }
    return log_odds;
}

bool tr_lost_runs_outweigh(uint64_t lost_runs, double lost, double found) {
    return lost_runs > ENOUGH_FAILURES && lost > MOST_LOST * found;
}

static tr_verdict judge(const tr_tally *tally) {
    if (tally->samples == tally->failed_runs ||
        tr_lost_runs_outweigh(tally->failed_runs, (double)tally->failed_runs,
                              (double)tally->failures)) {
        return TR_VERDICT_UNCONVERGED;
    }
    if (tally->failures == 0) {
        return TR_VERDICT_NO_FAILURES;
    }
    return tally->failures < ENOUGH_FAILURES ? TR_VERDICT_FEW_FAILURES : TR_VERDICT_OK;
}

tr_estimate tr_tally_estimate(const tr_tally *tally) {
    tr_libraries_prepare();
    const uint64_t finished = tally->samples - tally->failed_runs;
    const uint64_t safe = finished - tally->failures;
    const double failures = (double)tally->failures;
    const double pf = finished > 0 ? failures / (double)finished : (double)NAN;
    return (tr_estimate){
        .pf = pf,
        .beta = pf > 0 && pf < 1 ? tr_reliability_index(pf) : (double)NAN,
        .cov = pf > 0 ? sqrt((1 - pf) / failures) : (double)NAN,
        .pf_low = 1 / (1 + exp(-lowest_log_odds(tally->failures, tally->samples))),
        .pf_high = 1 / (1 + exp(lowest_log_odds(safe, tally->samples))),
        .runs = tally->samples,
        .failed_runs = tally->failed_runs,
        .verdict = judge(tally),
    };
}
