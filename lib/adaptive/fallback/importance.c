/* Importance sampling from the true density times the root of the surrogate's probability of
 * failure. That density has the least variance if each point fails by that probability, and the
 * estimate is unbiased whatever the surrogate. The points are drawn from weighted samples of the
 * surrogate. */
#include "adaptive/fallback/methods.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

enum {
    LEVEL_SIZE = 512,
    POINTS_PER_DRAW = 96,
    MARGINS_AT_ONCE = 128,
    FEWEST_FAILURES = 4,
    /* With fewer failures, counted by their weights, the variance is a guess. */
    FEWEST_FAILURES_IF_OK = 15
};

/* A surrogate that fits badly has heavier tails than normal. Without this factor on its deviations,
 * rare points of great weight make the variance tens of times larger. */
static const double CAUTION = 1.3;
/* For the weighted samples' own error, which the points of one draw share, and for heavy tails. */
static const double COV_FACTOR = 1.2;

static double chance_in_part(const tr_event_state *state, size_t part, const tr_forecast *f,
                             double caution) {
    double deviation = 0;
    const double excess = tr_event_state_excess(state, f, &deviation);
    return part == TR_RESPONSE
               ? tr_chance_of_excess(excess, caution * deviation)
               : tr_chance_of_excess(f->regions[part].excess, caution * f->regions[part].deviation);
}

/* The mean, over the set's samples, of that chance raised to a power. */
static double mean_chance(const tr_event_set *set, const tr_event_state *state, double caution,
                          double power) {
    double sum = 0;
    for (size_t at = 0; at < (size_t)TR_SAMPLES * TR_PART_COUNT; at++) {
        const size_t part = at / TR_SAMPLES;
        const tr_weighted_sample *sample = &set->samples[at % TR_SAMPLES][part];
        for (size_t k = 0; k < sample->count && part != TR_REGION_NO_RESULT; k++) {
            sum += sample->weights[k] *
                   pow(chance_in_part(state, part, &sample->forecasts[k], caution), power);
        }
    }
    return sum / TR_SAMPLES;
}

tr_status tr_importance_foresee(const tr_model_sampling *sampling, tr_event_set *set, double *pf,
                                double *variance) {
    const tr_event_state *state = &set->states[sampling->event];
    const tr_status status = tr_event_set_draw(set, state, TR_LARGEST_LEVEL, sampling->stream);
    if (status == TR_OK) {
        *pf = mean_chance(set, state, 1, 1);
        *variance = pow(mean_chance(set, state, CAUTION, 0.5), 2) /
                    mean_chance(set, state, CAUTION, 1) / *pf;
    }
    return status;
}

/* The sampled density over the true one, as far as one part makes it. scales: for each event, such
 * that the events of the group get equal shares of the points, and 0 for the others. */
static double density_in_part(const tr_event_set *set, const double *scales, size_t part,
                              const tr_forecast *f) {
    double density = 0;
    for (size_t e = 0; e < set->count && part != TR_REGION_NO_RESULT; e++) {
        density +=
            scales[e] > 0 ? scales[e] * sqrt(chance_in_part(&set->states[e], part, f, CAUTION)) : 0;
    }
    return density;
}

static void find_scales(const tr_event_set *set, const tr_event_state *farthest, double *scales) {
    double events = 0;
    for (size_t e = 0; e < set->count; e++) {
        const tr_event_state *state = &set->states[e];
        const double mean =
            tr_events_share_samples(farthest, state) ? mean_chance(set, state, CAUTION, 0.5) : 0;
        scales[e] = mean > 0 ? 1 / mean : 0;
        events += mean > 0;
    }
    for (size_t e = 0; e < set->count && events > 0; e++) {
        scales[e] /= events;
    }
}

/* Systematic sampling, which gives `count` points but for rounding. */
static tr_status pick_points(tr_model_sampling *s, tr_event_set *set, const double *scales,
                             size_t count, double due) {
    const tr_case *domain = &set->states[s->event].quantity.domain;
    const tr_runs *runs = &set->emulator->runs;
    tr_status status = TR_OK;
    for (size_t at = 0; at < (size_t)TR_SAMPLES * TR_PART_COUNT; at++) {
        const size_t part = at / TR_SAMPLES;
        const tr_weighted_sample *sample = &set->samples[at % TR_SAMPLES][part];
        for (size_t k = 0; k < sample->count; k++) {
            const tr_forecast *f = &sample->forecasts[k];
            due += sample->weights[k] * density_in_part(set, scales, part, f) * (double)count /
                   TR_SAMPLES;
            while (due >= 1 && s->asked < s->room && status == TR_OK) {
                const double *u = sample->u + k * sample->dimension;
                double *point = s->points + s->asked * runs->inputs;
                memcpy(s->case_points + s->asked * domain->dimension, u,
                       domain->dimension * sizeof *u);
                status = tr_case_to_model(domain, runs->inputs, 1, u, point);
                tr_runs_snap(runs, 1, point);
                s->ratios[s->asked++] = 1 / (density_in_part(set, scales, TR_RESPONSE, f) +
                                             density_in_part(set, scales, TR_REGION_COLLAPSE, f));
                due -= 1;
            }
        }
    }
    return status;
}

tr_status tr_importance_ask(tr_model_sampling *sampling, tr_event_set *set, size_t count) {
    const tr_event_state *farthest = &set->states[sampling->event];
    tr_status status = TR_OK;
    for (size_t done = 0; done < count && status == TR_OK; done += POINTS_PER_DRAW) {
        const tr_stream stream = tr_stream_branch(sampling->stream, sampling->asked);
        double offset = 0;
        tr_random_uniform(stream, 1, 0, 1, &offset);
        status = tr_event_set_draw(set, farthest, LEVEL_SIZE, stream);
        status = status == TR_OK ? tr_scratch_reserve(&set->blocks, set->count) : status;
        if (status == TR_OK) {
            find_scales(set, farthest, set->blocks.values);
            status = pick_points(sampling, set, set->blocks.values,
                                 tr_smaller(POINTS_PER_DRAW, count - done), offset);
        }
    }
    return status;
}

typedef struct {
    double points, failures, sum, squares;
    double unknown; /* the sum over runs without a result, but for those by chance */
} tally;

static tr_estimate estimate_from(const tally *t) {
    if (t->failures < FEWEST_FAILURES) {
        return (tr_estimate){0};
    }
    const double failures = t->sum * t->sum / t->squares;
    const double pf = fmin(1, t->sum / t->points);
    const double cov = COV_FACTOR * sqrt(fmax(1 / failures - 1 / t->points, 1 / t->points));
    const double factor = exp(gsl_cdf_tdist_Qinv(0.025, fmax(failures, FEWEST_FAILURES)) * cov);
    return (tr_estimate){.pf = pf,
                         .beta = tr_reliability_index(pf),
                         .cov = cov,
                         .pf_low = pf / factor,
                         .pf_high = fmin(1, (pf + t->unknown / t->points) * factor),
                         .verdict = failures >= FEWEST_FAILURES_IF_OK ? TR_VERDICT_OK
                                                                      : TR_VERDICT_UNCONVERGED};
}

static tr_status tally_event(const tr_model_sampling *s, tr_event_set *set,
                             const tr_event_state *state, tally *t) {
    const size_t dimension = state->quantity.domain.dimension;
    tr_status status = tr_scratch_reserve(&set->blocks, dimension * MARGINS_AT_ONCE);
    for (size_t first = 0; first < s->answered && status == TR_OK; first += MARGINS_AT_ONCE) {
        const size_t count = tr_smaller(MARGINS_AT_ONCE, s->answered - first);
        double margins[MARGINS_AT_ONCE];
        for (size_t k = 0; k < count; k++) {
            tr_copy_point(dimension, s->case_points + (first + k) * dimension, 1,
                          set->blocks.values + k, count);
        }
        status = tr_sampled_margins(s, set, state, first, count, set->blocks.values, margins);
        for (size_t k = 0; k < count && status == TR_OK; k++) {
            const double ratio = s->ratios[first + k];
            if (!set->emulator->runs.each[s->runs[first + k] - 1].by_chance) {
                t->points++;
                t->failures += margins[k] <= 0;
                t->sum += margins[k] <= 0 ? ratio : 0;
                t->squares += margins[k] <= 0 ? ratio * ratio : 0;
                t->unknown += isnan(margins[k]) ? ratio : 0;
            }
        }
    }
    return status;
}

tr_status tr_importance_estimate(tr_model_sampling *sampling, tr_event_set *set) {
    tr_status status = TR_OK;
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        tally t = {0};
        if (tr_events_share_samples(&set->states[sampling->event], &set->states[e])) {
            status = tally_event(sampling, set, &set->states[e], &t);
        }
        sampling->estimates[e] = estimate_from(&t);
    }
    return status;
}
