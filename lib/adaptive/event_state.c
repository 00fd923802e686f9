#include "adaptive/event_state.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

enum {
    /* A threshold that cannot be reached must not take all the runs. */
    FIRST_PURSUITS = 2,
    RUNS_PER_PURSUIT = 10,
    /* Predictions checked before a result is ok; fewer do if the surrogate is all but exact. */
    FEWEST_TESTS = 10,
    FEWEST_TESTS_IF_EXACT = 3,
    FEWEST_TORN_OFF = 2
};

/* A gap among the rare side's runs of this many reaches is a jump, as at a collapse. The process
 * rings around one, and may cross the threshold where the response does not. */
static const double TEAR = 4;
static const double EXACT_DOUBT = 0.002;
/* A run within this fraction of the way from the threshold to the median has approached it. */
static const double NEAR = 0.15;
/* The shared error at the ends of the interval, in deviations. It is more than the normal 1.96
 * since the deviations are themselves estimates. */
static const double SHARED_ERROR = 2.4;
/* A process errs on the wide side, so the estimate itself takes this part of the points' own
 * errors. The upper end takes them in full. */
static const double OWN_ERROR_TAKEN = 0.6;
static const double CONFIDENCE = 0.95;
/* Higher, since subset simulation's errors are skewed and slightly biased. */
static const double SAMPLING_CONFIDENCE = 0.99;
/* A result is ok if its whole interval is within this fraction of beta, or of this index, below
 * which it would ask for the probability to within a few tenths. */
static const double LOOSEST_OK = 0.05;
static const double LEAST_OK_INDEX = 2.5;
/* Beyond this many deviations, a normal tail is nothing beside the smallest probability. */
static const double CERTAIN = 9;

static bool is_rare(const tr_event_state *state, double excess) {
    return state->survival ? excess > 0 : excess >= 0;
}

/* Moves the values that are numbers to the front in rising order, and returns how many. */
static size_t sort_numbers(size_t count, double *values) {
    size_t numbers = 0;
    for (size_t k = 0; k < count; k++) {
        values[numbers] = values[k];
        numbers += isnan(values[k]) ? 0 : 1;
    }
    gsl_sort(values, 1, numbers);
    return numbers;
}

/* Sets the rare side and the reach. spread: between the quantity's first and last deciles. */
static tr_status find_rare_side(tr_event_state *state, const tr_emulator *emulator,
                                const double *pilot, tr_emulator_scratch *scratch, double *spread) {
    double centres[TR_WATCH_PILOT];
    double rises[TR_WATCH_PILOT];
    double falls[TR_WATCH_PILOT];
    const tr_status status =
        tr_emulator_forecast(emulator, state->event.output, TR_WATCH_PILOT, pilot, scratch,
                             (tr_forecast){centres, rises, falls});
    if (status != TR_OK) {
        return status;
    }
    const size_t count = sort_numbers(TR_WATCH_PILOT, centres);
    const double median = count > 0 ? centres[count / 2] : (double)NAN;
    *spread = count > 0 ? centres[count - 1 - count / 10] - centres[count / 10] : 0;
    state->threshold = tr_emulator_scale(emulator, state->event.output, state->event.threshold);
    state->survival = state->event.above ? median >= state->threshold : median <= state->threshold;
    state->sign = state->event.above != state->survival ? 1 : -1;
    state->reach = fabs(state->threshold - median);
    return TR_OK;
}

/* Holds the runs' values against the threshold, and overwrites them. */
static void review_runs(tr_event_state *state, double spread, size_t runs, double *values) {
    for (size_t k = 0; k < runs; k++) {
        values[k] = state->sign * (values[k] - state->threshold);
    }
    const size_t count = sort_numbers(runs, values);
    state->approached = count > 0 && values[count - 1] >= -NEAR * state->reach;
    state->crossed = count > 0 && is_rare(state, values[count - 1]);
    state->torn = false;
    for (size_t k = 1; k + FEWEST_TORN_OFF <= count; k++) {
        state->torn |=
            values[k] > 0 && values[k] - values[k - 1] > TEAR * fmax(state->reach, spread);
    }
}

tr_status tr_event_state_orient(tr_event_state *state, const tr_emulator *emulator,
                                const double *pilot, tr_emulator_scratch *scratch) {
    const size_t quantity = state->event.output;
    double spread = 0;
    double *observed = NULL;
    tr_status status = find_rare_side(state, emulator, pilot, scratch, &spread);
    status = status == TR_OK ? tr_emulator_observe(emulator, quantity, scratch, &observed) : status;
    if (status != TR_OK) {
        return status;
    }
    review_runs(state, spread, tr_runs_usable(emulator->runs), observed);
    state->flat = tr_emulator_is_flat(emulator, quantity);
    state->to_pursue = !state->approached &&
                       state->pursuits < FIRST_PURSUITS + emulator->runs->count / RUNS_PER_PURSUIT;
    state->evidence = (tr_evidence){0};
    state->candidates.count = 0;
    return TR_OK;
}

static double normal_below(double x) {
    return fabs(x) > CERTAIN ? x > 0 : erfc(-x * M_SQRT1_2) / 2;
}

void tr_event_state_weigh(tr_event_state *state, const tr_weighted_sample *cloud) {
    const double own = sqrt(1 - state->sharing * state->sharing);
    const double shift = SHARED_ERROR * state->sharing;
    tr_evidence *e = &state->evidence;
    double middle = 0;
    for (size_t k = 0; k < cloud->count; k++) {
        const double weight = cloud->weights[k];
        double deviation = 0;
        const double excess = tr_event_state_excess(state, &cloud->forecast, k, &deviation);
        const bool rare = is_rare(state, excess);
        const double sure = rare ? INFINITY : -INFINITY;
        const double margin = deviation > 0 && !isnan(excess) ? excess / deviation : sure;
        e->predicted += rare ? weight : 0;
        middle += weight * normal_below(margin / (OWN_ERROR_TAKEN * own));
        if (cloud->unknown[k] > 0 || isnan(excess)) {
            e->high += weight;
        } else {
            e->low += weight * normal_below((margin - shift) / (OWN_ERROR_TAKEN * own));
            e->high += weight * normal_below((margin + shift) / own);
        }
    }
    e->clouds++;
    e->middle += middle;
    e->middle_squares += middle * middle;
}

static double index_of(const tr_event_state *state, double sum) {
    const double probability = sum / (double)state->evidence.clouds;
    return tr_reliability_index(fmin(fmax(probability, TR_CLOUD_FLOOR), 1 - TR_CLOUD_FLOOR));
}

double tr_event_state_index(const tr_event_state *state) {
    return index_of(state, state->evidence.middle);
}

double tr_event_state_doubt(const tr_event_state *state) {
    const double width =
        index_of(state, state->evidence.low) - index_of(state, state->evidence.high);
    return width / 2 / fmax(1, tr_event_state_index(state));
}

/* The coefficient of variation of the mean over the clouds. */
static double sampling_cov(const tr_evidence *e) {
    const double clouds = (double)e->clouds;
    const double excess = clouds * (e->middle_squares / e->middle) / e->middle - 1;
    return e->middle > 0 ? sqrt(fmax(0, excess) / (clouds - 1)) : 0;
}

double tr_event_state_noise(const tr_event_state *state) {
    const tr_evidence *e = &state->evidence;
    const double index = tr_event_state_index(state);
    return (index_of(state, e->middle * exp(-sampling_cov(e))) - index) / fmax(1, index);
}

bool tr_estimate_is_within(const tr_estimate *estimate, double fraction, double least_index) {
    const double allowed = fraction * fmax(least_index, fabs(estimate->beta));
    return isfinite(estimate->beta) &&
           tr_reliability_index(estimate->pf_low) - estimate->beta <= allowed &&
           estimate->beta - tr_reliability_index(estimate->pf_high) <= allowed;
}

/* Adds the sampling error to the surrogate's, in squares and on a logarithmic scale. */
static tr_estimate estimate_rare_side(const tr_evidence *e) {
    const double clouds = (double)e->clouds;
    const double sampling =
        gsl_cdf_tdist_Pinv((1 + SAMPLING_CONFIDENCE) / 2, clouds - 1) * sampling_cov(e);
    const double pf = fmin(1, e->middle / clouds);
    const double down = hypot(log(e->middle / e->low), sampling);
    const double up = hypot(log(e->high / e->middle), sampling);
    return (tr_estimate){.pf = pf, .pf_low = pf * exp(-down), .pf_high = fmin(1, pf * exp(up))};
}

/* Nothing is known but a bound. Runs that all gave the same say no more than a plain sample. */
static tr_estimate bound_rare_side(const tr_event_state *state, size_t usable_runs) {
    const double by_count = state->flat ? -expm1(log(1 - CONFIDENCE) / (double)usable_runs) : 0;
    const double by_surrogate = state->evidence.high / (double)state->evidence.clouds;
    return (tr_estimate){.pf_high = fmin(1, fmax(fmax(by_count, by_surrogate), TR_CLOUD_FLOOR))};
}

tr_estimate tr_event_state_estimate(const tr_event_state *state, size_t usable_runs, size_t tests) {
    const bool tested = tests >= (tr_event_state_doubt(state) <= EXACT_DOUBT ? FEWEST_TESTS_IF_EXACT
                                                                             : FEWEST_TESTS);
    const tr_evidence *e = &state->evidence;
    const bool found = e->predicted > 0 && e->middle > 0;
    const tr_estimate rare = found ? estimate_rare_side(e) : bound_rare_side(state, usable_runs);
    tr_estimate estimate = rare;
    estimate.beta = tr_reliability_index(rare.pf);
    const bool narrow = tr_estimate_is_within(&estimate, LOOSEST_OK, LEAST_OK_INDEX);
    if (state->survival) {
        estimate = (tr_estimate){.pf = 1 - rare.pf,
                                 .beta = 0 - estimate.beta,
                                 .pf_low = 1 - rare.pf_high,
                                 .pf_high = 1 - rare.pf_low};
    }
    const double normal_width = 2 * gsl_cdf_ugaussian_Pinv((1 + CONFIDENCE) / 2);
    estimate.cov =
        found ? (estimate.pf_high - estimate.pf_low) / normal_width / estimate.pf : (double)NAN;

    bool converged = tested && state->approached && !state->torn && narrow;
    if (!found && state->survival) {
        converged = tested && rare.pf_high <= LOOSEST_OK;
    }
    estimate.verdict = converged ? TR_VERDICT_OK : TR_VERDICT_UNCONVERGED;
    if (!found && !state->survival && !state->crossed) {
        estimate.verdict = TR_VERDICT_NO_FAILURES;
    }
    return estimate;
}
