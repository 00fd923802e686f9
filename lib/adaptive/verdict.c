#include "adaptive/verdict.h"

#include "adaptive/exploring/probes.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum {
    /* Predictions checked before a result is ok; fewer do if the surrogate is all but exact. */
    FEWEST_TESTS = 10,
    FEWEST_TESTS_IF_EXACT = 3,
    /* With fewer runs, a misfit says only that there are too few. */
    RUNS_PER_INPUT_TO_FIT = 2,
    FEWEST_RUNS_TO_FIT = 90,
    /* With fewer runs, a surface with a large misfit has not seen all the shapes that it misses. */
    RUNS_PER_INPUT_IF_ROUGH = 6,
    FURTHER_RUNS_IF_ROUGH = 10,
    /* Fewer runs on a flag's rare side can pin its boundary by luck, and do not show its noise. */
    CROSSINGS_PER_INPUT = 2,
    FURTHER_CROSSINGS = 6
};

static const double CONFIDENCE = 0.95;
/* Higher, since subset simulation's errors are skewed and slightly biased. */
static const double SAMPLING_CONFIDENCE = 0.99;
/* A result is ok if its whole interval is within this fraction of beta, or of this index, below
 * which it would ask for the probability to within a few tenths. */
static const double LOOSEST_OK = 0.05;
static const double LEAST_OK_INDEX = 2.5;
/* Runs without a result are named as the cause if they make this share of the interval. */
static const double UNKNOWN_SHARE = 0.3;
/* From a few runs a classifier can place such a region far too small. So the region is not shown
 * not to matter until it is below this share of the probability, however narrow the interval. */
static const double NEGLIGIBLE_UNKNOWN = 0.1;
/* Predictions that err by this much of the output's spread show that no smooth surrogate fits. */
static const double LARGE_MISFIT = 0.2;
static const double ROUGH_MISFIT = 0.4;
/* A surrogate rules failure out only with a smaller misfit and a smaller bound than these. */
static const double SKILLESS_MISFIT = 0.7;
static const double NEGLIGIBLE_BOUND = 1e-6;
/* Fewer runs seldom show the tail of noise: so many times its size in reaches, up to a limit. */
static const double RUNS_IF_NOISY = 900;
static const double MOST_RUNS_IF_NOISY = 100;

bool tr_estimate_is_within(const tr_estimate *estimate, double fraction, double least_index) {
    const double allowed = fraction * fmax(least_index, fabs(estimate->beta));
    return isfinite(estimate->beta) &&
           tr_reliability_index(estimate->pf_low) - estimate->beta <= allowed &&
           estimate->beta - tr_reliability_index(estimate->pf_high) <= allowed;
}

bool tr_estimate_is_narrow(const tr_estimate *estimate) {
    return tr_estimate_is_within(estimate, LOOSEST_OK, LEAST_OK_INDEX);
}

/* Adds the sampling error to the surrogate's, in squares and on a logarithmic scale. */
static tr_estimate estimate_rare_side(const tr_evidence *e) {
    const double samples = (double)e->samples;
    const double sampling =
        gsl_cdf_tdist_Pinv((1 + SAMPLING_CONFIDENCE) / 2, samples - 1) * tr_evidence_cov(e);
    const double pf = fmin(1, e->middle / samples);
    const double down = hypot(log(e->middle / e->low), sampling);
    const double up = hypot(log(e->high / e->middle), sampling);
    return (tr_estimate){.pf = pf, .pf_low = pf * exp(-down), .pf_high = fmin(1, pf * exp(up))};
}

/* Nothing is known but a bound. Runs that all gave the same say no more than a plain sample. */
static tr_estimate bound_rare_side(const tr_event_state *state) {
    const double runs = (double)state->quantity.emulator->runs.results;
    const double by_count = state->traits.constant ? -expm1(log(1 - CONFIDENCE) / runs) : 0;
    const double by_surrogate = state->evidence.high / (double)state->evidence.samples;
    return (tr_estimate){.pf_high =
                             fmin(1, fmax(fmax(by_count, by_surrogate), TR_LEAST_PROBABILITY))};
}

static bool is_mostly_unknown(const tr_evidence *e) {
    return e->unknown > UNKNOWN_SHARE * (e->high - e->low) &&
           e->unknown > TR_LEAST_PROBABILITY * (double)e->samples;
}

static tr_cause cause_of_width(const tr_event_state *state) {
    const tr_process_traits *traits = &state->traits;
    const tr_runs *runs = &state->quantity.emulator->runs;
    if (traits->discrete || traits->by_level) {
        return TR_CAUSE_JUMP;
    }
    if (traits->rounded) {
        return TR_CAUSE_ROUNDED;
    }
    if (traits->noise > 0) {
        return TR_CAUSE_NOISE;
    }
    return traits->misfit > LARGE_MISFIT &&
                   runs->results >=
                       tr_larger(FEWEST_RUNS_TO_FIT, RUNS_PER_INPUT_TO_FIT * runs->inputs)
               ? TR_CAUSE_MANY_MODES
               : TR_CAUSE_WIDE;
}

static bool is_narrow_too_soon(const tr_event_state *state) {
    const tr_process_traits *traits = &state->traits;
    const tr_runs *runs = &state->quantity.emulator->runs;
    if (traits->discrete) {
        return state->crossings < CROSSINGS_PER_INPUT * runs->inputs + FURTHER_CROSSINGS;
    }
    if (traits->noise > 0) {
        return (double)runs->count <
               fmin(MOST_RUNS_IF_NOISY, RUNS_IF_NOISY * traits->noise / state->reach);
    }
    return !traits->bounded && traits->misfit > ROUGH_MISFIT &&
           runs->count < RUNS_PER_INPUT_IF_ROUGH * runs->inputs + FURTHER_RUNS_IF_ROUGH;
}

/* The conditions for ok, the most telling first. */
static tr_cause find_cause(const tr_event_state *state, size_t tests, bool found, bool narrow) {
    const bool exact = tr_event_state_is_exact(state);
    const bool certain_failure = state->survival && !found;
    const tr_evidence *e = &state->evidence;
    if (narrow ? found && e->unknown > NEGLIGIBLE_UNKNOWN * e->middle : is_mostly_unknown(e)) {
        return TR_CAUSE_NO_RESULTS;
    }
    if (!narrow && !found && state->traits.constant) {
        return TR_CAUSE_CONSTANT;
    }
    if (tests < (exact ? FEWEST_TESTS_IF_EXACT : FEWEST_TESTS)) {
        return TR_CAUSE_FEW_RUNS;
    }
    if (certain_failure && narrow) {
        return TR_CAUSE_NONE;
    }
    if (state->erratic || state->traits.outliers) {
        return TR_CAUSE_ERRATIC;
    }
    if (state->has_jump) {
        return TR_CAUSE_JUMP;
    }
    if (state->contradicted) {
        return TR_CAUSE_CONTRADICTED;
    }
    if (state->lone_failure) {
        return TR_CAUSE_NEW_REGION;
    }
    if (!state->approached) {
        return TR_CAUSE_NOT_REACHED;
    }
    if (!narrow || is_narrow_too_soon(state)) {
        return cause_of_width(state);
    }
    return state->unexplored > tr_probes_goal(state, exact) ? TR_CAUSE_UNEXPLORED : TR_CAUSE_NONE;
}

/* A surrogate that predicts badly, or has not looked around, finds no failure for lack of runs. */
static bool rules_out_failure(const tr_event_state *state, const tr_estimate *estimate) {
    return state->traits.constant ||
           (estimate->pf_high < NEGLIGIBLE_BOUND && state->traits.misfit < SKILLESS_MISFIT &&
            state->unexplored <= tr_probes_goal(state, tr_event_state_is_exact(state)));
}

tr_estimate tr_verdict_estimate(const tr_event_state *state, size_t tests, tr_cause *cause) {
    const tr_evidence *e = &state->evidence;
    const bool found = e->predicted > 0 && e->middle > 0;
    const tr_estimate rare = found ? estimate_rare_side(e) : bound_rare_side(state);
    tr_estimate estimate = rare;
    estimate.beta = tr_reliability_index(rare.pf);
    const bool narrow =
        !found && state->survival ? rare.pf_high <= LOOSEST_OK : tr_estimate_is_narrow(&estimate);
    if (state->survival) {
        estimate = (tr_estimate){.pf = 1 - rare.pf,
                                 .beta = 0 - estimate.beta,
                                 .pf_low = 1 - rare.pf_high,
                                 .pf_high = 1 - rare.pf_low};
    }
    estimate.cov =
        found ? (estimate.pf_high - estimate.pf_low) / (2 * TR_Z_95) / estimate.pf : (double)NAN;

    *cause = find_cause(state, tests, found, narrow);
    estimate.verdict = *cause == TR_CAUSE_NONE ? TR_VERDICT_OK : TR_VERDICT_UNCONVERGED;
    if (!found && !state->survival && state->crossings == 0 && *cause != TR_CAUSE_NO_RESULTS &&
        rules_out_failure(state, &estimate)) {
        estimate.verdict = TR_VERDICT_NO_FAILURES;
    }
    return estimate;
}
