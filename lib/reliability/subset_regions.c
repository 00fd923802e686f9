#include "reliability/subset_regions.h"

#include <math.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"
#include "probability/normal.h"
#include "reliability/probes.h"

enum {
    CHUNK = 100,
    /* In effective failures. A convex region gives few, and gets up to so many times the points. */
    ENOUGH_FAILURES = 40,
    LEAST_FAILURES = 20,
    MOST_EFFORT = 4
};

/* Apart from the streams of the passes, which are numbered from 0. */
static const uint64_t SEARCH_STREAM = UINT64_MAX;
static const uint64_t SAMPLE_STREAM = UINT64_MAX - 1;

/* A region that is this many times less likely is lost in the width of the interval. */
static const double NEGLIGIBLE_RATIO = 10;
/* The failures lie in one region if their mean is this share of the index away. */
static const double CONCENTRATED = 0.8;
/* The chains know a region if they give its half-space the right probability to this factor. A
 * convex region has less than that, so they also know one that holds nearly all their failures. */
static const double FAIR_FACTOR = 2;
static const double NEARLY_ALL = 0.8;
/* With a higher CoV, the failures may descend from a few points that fell into a steep mode by
 * luck. That leaves even their own region wrong by a factor of five, so it is checked, and more
 * closely. */
static const double LUCKY_COV = 0.35;
static const double FAIR_FACTOR_IF_LUCKY = 1.3;
/* A region's part of the space begins at this share of its distance, to take in some curvature.
 * Further in, the weights would grow too large. */
static const double PART_BEGINS = 0.75;
/* Without a CoV to meet, a half-space gets about this one; and its variance is at most this over
 * the number of points. */
static const double USUAL_COV = 0.12;
static const double VARIANCE_OF_ONE = 6;

typedef struct {
    const tr_level *level;
    double pf;
    bool may_be_lucky;
} chain_sample;

static double product_with(size_t inputs, const double *vector, const double *u, size_t stride) {
    double product = 0;
    for (size_t i = 0; i < inputs; i++) {
        product += vector[i] * u[i * stride];
    }
    return product;
}

static bool chains_know(const void *context, const double *direction, double distance) {
    const chain_sample *sample = context;
    const tr_level *level = sample->level;
    const double slack = 0.97; /* the distance is the far end of a bracket */
    double beyond = 0;
    for (size_t k = 0; k < level->size; k++) {
        beyond += level->points.g[k] <= 0 &&
                  product_with(level->limit.model->inputs, direction, level->points.u + k,
                               level->size) >= slack * distance;
    }
    const double share = beyond > 0 ? beyond / (double)tr_level_count(level, 0) : 0;
    const double ratio = share * sample->pf / tr_normal_cdf(-slack * distance);
    const double factor = fmax(ratio, 1 / ratio);
    return sample->may_be_lucky ? factor <= FAIR_FACTOR_IF_LUCKY
                                : factor <= FAIR_FACTOR || share >= NEARLY_ALL;
}

/* mean: room for the inputs. */
static void add_main_region(const tr_level *level, double index, double *mean, tr_mixture *known) {
    const double failures = (double)tr_level_count(level, 0);
    for (size_t i = 0; i < known->inputs; i++) {
        mean[i] = 0;
        for (size_t k = 0; k < level->size; k++) {
            mean[i] +=
                level->points.g[k] <= 0 ? level->points.u[i * level->size + k] / failures : 0;
        }
    }
    const double length = sqrt(tr_dot(known->inputs, mean, mean));
    if (length >= CONCENTRATED * index) {
        tr_mixture_add(known, mean, fmax(index / length, 1), fmax(index, length));
    }
}

static tr_status find_regions(const chain_sample *sample, const tr_region_search *outline,
                              double *point, tr_missed_regions *missed) {
    tr_region_search search = *outline;
    search.is_sampled = chains_know;
    search.context = sample;
    tr_mixture regions;
    tr_status status = tr_mixture_open(missed->mixture.inputs, &regions);
    if (status == TR_OK) {
        if (!sample->may_be_lucky) {
            add_main_region(sample->level, search.index, point, &regions);
        }
        const size_t known = regions.count;
        bool complete = false;
        status = tr_search_regions(&search, &regions, &complete);
        missed->incomplete = !complete;
        for (size_t c = known; c < regions.count; c++) {
            tr_mixture_add(&missed->mixture, tr_mixture_centre(&regions, c), 1, regions.radii[c]);
        }
    }
    tr_mixture_close(&regions);
    return status;
}

static bool chains_have_entered(const tr_level *level, const tr_missed_regions *missed) {
    for (size_t k = 0; k < level->size; k++) {
        if (level->points.g[k] <= 0 &&
            tr_missed_regions_hold(missed, level->points.u + k, level->size)) {
            return true;
        }
    }
    return false;
}

/* block: (inputs + 2) x CHUNK, and then a point. */
static tr_status sample_regions(tr_level *level, const tr_sampling_options *options, double *block,
                                tr_missed_regions *missed, tr_failures *failures) {
    tr_limit_state *limit = &level->limit;
    const tr_mixture *mixture = &missed->mixture;
    const size_t n = mixture->inputs;
    double *g = block + n * CHUNK;
    double *choices = g + CHUNK;
    double *point = choices + CHUNK;
    const double cov = options->cov > 0 ? fmin(options->cov, USUAL_COV) : USUAL_COV;
    const double wanted = fmin((double)mixture->count, 2) * VARIANCE_OF_ONE / (cov * cov);
    double samples = 0, sum = 0, squares = 0, lost = 0, effective = 0;
    while (samples < wanted * (effective < ENOUGH_FAILURES ? MOST_EFFORT : 1) &&
           tr_limit_state_affords(limit, CHUNK)) {
        tr_mixture_draw(mixture, tr_stream_branch(options->stream, SAMPLE_STREAM),
                        (uint64_t)samples, CHUNK, 1, block, choices);
        const tr_status status = tr_limit_state_evaluate(limit, CHUNK, block, g);
        if (status != TR_OK) {
            return status;
        }
        for (size_t k = 0; k < CHUNK; k++) {
            if (g[k] > 0 || !tr_missed_regions_hold(missed, block + k, CHUNK)) {
                continue;
            }
            tr_block_get(n, CHUNK, block, k, point);
            const double weight = tr_mixture_weight(mixture, point);
            *(isnan(g[k]) ? &lost : &sum) += weight;
            squares += weight * weight;
            if (!isnan(g[k]) && failures->count < failures->most / 2) {
                tr_failures_add(failures, point, 1, weight);
            }
        }
        samples += CHUNK;
        effective = squares > 0 ? (sum + lost) * (sum + lost) / squares : 0;
    }
    missed->incomplete = missed->incomplete || samples < wanted;
    /* The region is too thin for these points, and is left to the chains. */
    if (effective < LEAST_FAILURES && chains_have_entered(level, missed)) {
        missed->mixture.count = 0;
        failures->count = 0;
        return TR_OK;
    }
    const double unit = tr_mixture_unit(mixture) / fmax(samples, 1);
    missed->pf = unit * sum;
    missed->lost = unit * lost;
    missed->variance =
        unit * unit * fmax(squares - (sum + lost) * (sum + lost) / fmax(samples, 1), 0);
    return TR_OK;
}

tr_status tr_missed_regions_estimate(tr_level *level, double known, double variance,
                                     const tr_sampling_options *options,
                                     tr_search_listener listener, tr_missed_regions *missed,
                                     tr_failures *failures) {
    const size_t n = level->limit.model->inputs;
    const chain_sample sample = {level, known, variance > LUCKY_COV * LUCKY_COV};
    /* An estimate that is too high by luck must not make a region look negligible. */
    const double low = known / (1 + 4 * variance);
    const tr_region_search search = {.limit = &level->limit,
                                     .stream = tr_stream_branch(options->stream, SEARCH_STREAM),
                                     .listener = listener,
                                     .index = tr_reliability_index(low),
                                     .ratio = NEGLIGIBLE_RATIO};
    if (!(search.index > 0)) {
        return TR_OK;
    }
    double *block = TR_NEW_BLOCK(n + 2, CHUNK + 1);
    if (!block) {
        return TR_FAIL_MEMORY();
    }
    tr_status status = tr_mixture_open(n, &missed->mixture);
    if (status == TR_OK) {
        status = find_regions(&sample, &search, block, missed);
    }
    if (status == TR_OK && missed->mixture.count > 0) {
        status = sample_regions(level, options, block, missed, failures);
    }
    free(block);
    return status;
}

void tr_missed_regions_close(const tr_missed_regions *missed) {
    tr_mixture_close(&missed->mixture);
}

bool tr_missed_regions_hold(const tr_missed_regions *missed, const double *u, size_t stride) {
    const tr_mixture *mixture = &missed->mixture;
    for (size_t c = 0; c < mixture->count; c++) {
        if (product_with(mixture->inputs, tr_mixture_centre(mixture, c), u, stride) >=
            PART_BEGINS * mixture->radii[c] * mixture->radii[c]) {
            return true;
        }
    }
    return false;
}

void tr_missed_regions_exclude(const tr_missed_regions *missed, const tr_level *level) {
    for (size_t k = 0; k < level->size; k++) {
        if (level->points.g[k] <= 0 &&
            tr_missed_regions_hold(missed, level->points.u + k, level->size)) {
            level->points.g[k] = INFINITY;
        }
    }
}
