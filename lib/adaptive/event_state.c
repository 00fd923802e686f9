#include "adaptive/event_state.h"

#include "adaptive/limit_state.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    PILOT_POINTS = 128
};

/* The shared error at the ends of the interval, in deviations. It is more than the normal 1.96
 * since the deviations are themselves estimates. */
static const double SHARED_ERROR = 2.4;
/* A process errs on the wide side, so the estimate itself takes this part of the points' own
 * errors. The upper end takes them in full. */
static const double OWN_ERROR_TAKEN = 0.6;
/* Beyond this many deviations, a normal tail is nothing beside the smallest probability. */
static const double CERTAIN = 9;
/* A case reaches so many of its deviations along each axis, and a little along one that it fixes.
 */
static const double RANGE = 7;
static const double LEAST_DEVIATION = 0.03;
static const double EXACT_HALFWIDTH = 0.002;

static void find_rare_side(tr_event_state *state, const tr_forecast *pilot) {
    double centres[PILOT_POINTS];
    size_t count = 0;
    for (size_t k = 0; k < PILOT_POINTS; k++) {
        centres[count] = pilot[k].centre;
        count += isnan(pilot[k].centre) ? 0 : 1;
    }
    gsl_sort(centres, 1, count);
    const double median = count > 0 ? centres[count / 2] : (double)NAN;
    state->spread = count > 0 ? centres[count - 1 - count / 10] - centres[count / 10] : 0;
    state->threshold = tr_quantity_scale(&state->quantity, state->event.threshold);
    state->survival = state->event.above ? median >= state->threshold : median <= state->threshold;
    state->sign = state->event.above != state->survival ? 1 : -1;
    state->reach = fabs(state->threshold - median);
}

static void find_range(const tr_event_state *state, const double *model_u) {
    const size_t inputs = state->quantity.emulator->runs.inputs;
    for (size_t i = 0; i < inputs; i++) {
        const double *row = model_u + i * PILOT_POINTS;
        const double mean = gsl_stats_mean(row, 1, PILOT_POINTS);
        const double deviation = fmax(LEAST_DEVIATION, gsl_stats_sd_m(row, 1, PILOT_POINTS, mean));
        state->range[i] = mean - RANGE * deviation;
        state->range[inputs + i] = mean + RANGE * deviation;
    }
}

bool tr_event_state_reaches(const tr_event_state *state, const double *model_u) {
    const size_t inputs = state->quantity.emulator->runs.inputs;
    for (size_t i = 0; i < inputs && state->quantity.domain.map != NULL; i++) {
        if (model_u[i] < state->range[i] || model_u[i] > state->range[inputs + i]) {
            return false;
        }
    }
    return true;
}

bool tr_event_state_has_edges(const tr_event_state *state) {
    const bool *has_region = state->quantity.emulator->has_region;
    return state->traits.bounded || has_region[TR_REGION_COLLAPSE] ||
           has_region[TR_REGION_NO_RESULT];
}

double tr_event_state_deviation(const tr_event_state *state, size_t input) {
    const double *range = state->range + input;
    return state->quantity.domain.map == NULL
               ? 1
               : (range[state->quantity.emulator->runs.inputs] - range[0]) / (2 * RANGE);
}

static double largest_drift(const tr_event_state *state) {
    const tr_emulator *emulator = state->quantity.emulator;
    double drift = fmax(1, state->traits.drift);
    for (tr_region region = 0; region < TR_REGION_COUNT; region++) {
        if (emulator->has_region[region]) {
            drift = fmax(drift, tr_process_describe(&emulator->classifiers[region]).drift);
        }
    }
    return drift;
}

tr_status tr_event_state_orient(tr_event_state *state, tr_stream stream, tr_scratch *pilot,
                                tr_emulator_scratch *scratch) {
    const tr_quantity *quantity = &state->quantity;
    const size_t dimension = tr_quantity_dimension(quantity);
    tr_forecast forecasts[PILOT_POINTS];
    tr_points points;
    state->traits = tr_quantity_describe(quantity);
    state->doubt = SHARED_ERROR * largest_drift(state);
    tr_status status = tr_scratch_reserve(pilot, dimension * PILOT_POINTS);
    if (status == TR_OK && !tr_quantity_is_output(quantity)) {
        status = tr_limit_state_find_slopes(quantity, scratch);
    }
    if (status == TR_OK) {
        tr_random_normal(stream, dimension, 0, PILOT_POINTS, pilot->values);
        status = tr_quantity_locate(quantity, PILOT_POINTS, pilot->values, true, scratch, &points);
    }
    status = status == TR_OK ? tr_quantity_forecast(quantity, &points, scratch, forecasts) : status;
    if (status == TR_OK) {
        find_rare_side(state, forecasts);
        find_range(state, points.model_u);
    }
    return status;
}

static double normal_below(double x) {
    return fabs(x) > CERTAIN ? x > 0 : erfc(-x * M_SQRT1_2) / 2;
}

double tr_chance_of_excess(double excess, double deviation) {
    return deviation > 0 && !isnan(excess) ? normal_below(excess / deviation) : excess >= 0;
}

/* The chance that a point is beyond a boundary, at each end of the interval and in its middle. */
typedef struct {
    double low, middle, high, predicted;
} chances;

static chances chances_of(const tr_event_state *state, double excess, double deviation, bool sure) {
    if (!(deviation > 0) || isnan(excess)) {
        return (chances){sure, sure, sure || isnan(excess), sure};
    }
    const double own = sqrt(1 - state->sharing * state->sharing);
    const double shift = SHARED_ERROR * state->sharing;
    const double margin = excess / deviation;
    return (chances){normal_below((margin - shift) / (OWN_ERROR_TAKEN * own)),
                     normal_below(margin / (OWN_ERROR_TAKEN * own)),
                     normal_below((margin + state->doubt * state->sharing) / own), sure};
}

static chances region_chances(const tr_event_state *state, const tr_forecast *f, tr_region region) {
    const double excess = f->regions[region].excess;
    return chances_of(state, excess, f->regions[region].deviation, excess >= 0);
}

/* The parts share the rare side out: the response takes all that it makes rare, a collapse takes
 * what is left, and where runs give no result the interval counts the points both ways. */
static void weigh_point(const tr_event_state *state, size_t part, const tr_forecast *f,
                        double weight, tr_evidence *sums) {
    double deviation = 0;
    const double excess = tr_event_state_excess(state, f, &deviation);
    const chances y = chances_of(state, excess, deviation, tr_event_state_is_rare(state, excess));
    const chances c = region_chances(state, f, TR_REGION_COLLAPSE);
    const chances n = region_chances(state, f, TR_REGION_NO_RESULT);
    chances rare = y;
    if (part == TR_REGION_NO_RESULT) {
        rare = (chances){.high = n.high * (1 - y.high) * (1 - c.middle)};
        sums->unknown += weight * rare.high;
    } else if (part == TR_REGION_COLLAPSE) {
        if (state->survival) {
            return;
        }
        rare = (chances){c.low * (1 - y.low), c.middle * (1 - y.middle), c.high * (1 - y.high),
                         c.predicted * (1 - y.predicted)};
        sums->collapse += weight * c.middle;
    } else {
        if (state->survival) {
            rare = (chances){y.low * (1 - c.high), y.middle * (1 - c.middle), y.high * (1 - c.low),
                             y.predicted * (1 - c.predicted)};
        }
        sums->unknown += weight * rare.low * n.middle;
        rare.low *= 1 - n.middle;
    }
    sums->low += weight * rare.low;
    sums->middle += weight * rare.middle;
    sums->high += weight * rare.high;
    sums->predicted += weight * rare.predicted;
}

void tr_event_state_weigh(tr_event_state *state, const tr_weighted_sample *parts) {
    tr_evidence *sums = &state->evidence;
    const double earlier = sums->middle;
    sums->middle = 0;
    for (size_t part = 0; part < TR_PART_COUNT; part++) {
        for (size_t k = 0; k < parts[part].count; k++) {
            if (parts[part].weights[k] > 0) {
                weigh_point(state, part, &parts[part].forecasts[k], parts[part].weights[k], sums);
            }
        }
    }
    sums->samples++;
    sums->middle_squares += sums->middle * sums->middle;
    sums->middle += earlier;
}

static double index_of(const tr_event_state *state, double sum) {
    const double probability = sum / (double)state->evidence.samples;
    return tr_reliability_index(
        fmin(fmax(probability, TR_LEAST_PROBABILITY), 1 - TR_LEAST_PROBABILITY));
}

double tr_event_state_index(const tr_event_state *state) {
    return index_of(state, state->evidence.middle);
}

double tr_event_state_halfwidth(const tr_event_state *state) {
    const double width =
        index_of(state, state->evidence.low) - index_of(state, state->evidence.high);
    return width / 2 / fmax(1, tr_event_state_index(state));
}

bool tr_event_state_is_exact(const tr_event_state *state) {
    return tr_event_state_halfwidth(state) <= EXACT_HALFWIDTH;
}

double tr_evidence_cov(const tr_evidence *evidence) {
    const double samples = (double)evidence->samples;
    const double mean_square = evidence->middle_squares / evidence->middle;
    const double excess = samples * mean_square / evidence->middle - 1;
    return evidence->middle > 0 ? sqrt(fmax(0, excess) / (samples - 1)) : 0;
}

double tr_event_state_sampling_error(const tr_event_state *state) {
    const tr_evidence *e = &state->evidence;
    const double index = tr_event_state_index(state);
    return (index_of(state, e->middle * exp(-tr_evidence_cov(e))) - index) / fmax(1, index);
}
