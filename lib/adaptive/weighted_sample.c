#include "adaptive/weighted_sample.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

enum {
    CHAIN_LENGTH = 8, /* so each level keeps an eighth of the last */
    MAX_LEVELS = 14,
    MAX_CHAINS = TR_CLOUD_LARGEST_LEVEL / CHAIN_LENGTH,
    POINT_ARRAYS = 7
};

/* The share of the sample's effective size that the weights may leave. */
static const double EFFECTIVE_SHARE = 0.4;
static const double LARGEST_WIDTH = 2;
/* Levels follow the forecast plus this many deviations, so they cover what may yet fail. */
static const double OPTIMISM = 1.5;
static const double FIRST_STEP = 0.6;
static const double BEST_ACCEPTANCE = 0.44;

typedef struct {
    tr_weighted_sample *cloud;
    const tr_emulator *emulator;
    const tr_sample_target *climb;
    tr_stream stream;
    size_t dimension, chains;
    double width, farthest_square, step;
    double *scores, *squares; /* for each point of the cloud */
    double *block, *sorted;   /* dimension x chains; level_size */
} climber;

void tr_weighted_sample_clear(tr_weighted_sample *cloud) {
    free(cloud->storage.values);
    tr_emulator_scratch_clear(&cloud->scratch);
}

/* Each variable of width s leaves the share sqrt(2 s^2 - 1) / s^2; this solves for s. */
double tr_weighted_sample_width(size_t dimension) {
    const double square = pow(EFFECTIVE_SHARE, 2 / (double)dimension);
    return fmin(LARGEST_WIDTH, sqrt((1 + sqrt(1 - square)) / square));
}

/* Appends the block's points to the cloud. */
static tr_status append_block(climber *c) {
    tr_weighted_sample *cloud = c->cloud;
    const tr_runs *runs = c->emulator->runs;
    const size_t first = cloud->count;
    const tr_forecast f = {cloud->forecast.centres + first, cloud->forecast.rises + first,
                           cloud->forecast.falls + first};
    const tr_status status = tr_emulator_forecast(c->emulator, c->climb->quantity, c->chains,
                                                  c->block, &cloud->scratch, f);
    const double *spreads = c->climb->sign > 0 ? f.rises : f.falls;
    for (size_t k = 0; k < c->chains && status == TR_OK; k++) {
        double *point = cloud->u + (first + k) * c->dimension;
        double square = 0;
        for (size_t i = 0; i < c->dimension; i++) {
            point[i] = c->block[i * c->chains + k];
            square += point[i] * point[i];
        }
        const double score = c->climb->sign * f.centres[k] + OPTIMISM * spreads[k];
        c->squares[first + k] = square;
        cloud->unknown[first + k] = runs->failures_cluster && tr_runs_near_failure(runs, point, 1);
        c->scores[first + k] =
            square > c->farthest_square || isnan(score) ? -(double)INFINITY : score;
    }
    cloud->count += c->chains;
    return status;
}

static void repeat_point(climber *c, size_t from, size_t to) {
    tr_weighted_sample *cloud = c->cloud;
    memcpy(cloud->u + to * c->dimension, cloud->u + from * c->dimension,
           c->dimension * sizeof *cloud->u);
    cloud->forecast.centres[to] = cloud->forecast.centres[from];
    cloud->forecast.rises[to] = cloud->forecast.rises[from];
    cloud->forecast.falls[to] = cloud->forecast.falls[from];
    cloud->unknown[to] = cloud->unknown[from];
    c->scores[to] = c->scores[from];
    c->squares[to] = c->squares[from];
}

static tr_status draw_first_level(climber *c) {
    tr_status status = TR_OK;
    for (size_t move = 0; move < CHAIN_LENGTH && status == TR_OK; move++) {
        tr_random_normal(c->stream, c->dimension, c->cloud->count, c->chains, c->block);
        for (size_t k = 0; k < c->dimension * c->chains; k++) {
            c->block[k] *= c->width;
        }
        status = append_block(c);
    }
    return status;
}

/* Moves each chain once from the point that `states` names, staying above the level. */
static tr_status move_chains(climber *c, double level, size_t *states) {
    const size_t first = c->cloud->count;
    const double kept = sqrt(1 - c->step * c->step);
    tr_random_normal(c->stream, c->dimension, first, c->chains, c->block);
    for (size_t k = 0; k < c->chains; k++) {
        const double *point = c->cloud->u + states[k] * c->dimension;
        for (size_t i = 0; i < c->dimension; i++) {
            double *value = c->block + i * c->chains + k;
            *value = kept * point[i] + c->step * c->width * *value;
        }
    }
    const tr_status status = append_block(c);
    double acceptance = 0;
    for (size_t k = 0; k < c->chains && status == TR_OK; k++) {
        if (c->scores[first + k] > level) {
            acceptance += 1 / (double)c->chains;
        } else {
            repeat_point(c, states[k], first + k);
        }
        states[k] = first + k;
    }
    c->step = fmin(1, c->step * exp(acceptance - BEST_ACCEPTANCE));
    return status;
}

/* Weighs the last level, which stands for `mass` under the wide density. If another is to follow,
 * the points above its threshold `level` lose their weight and go into `seeds`. Returns how many.
 */
static size_t close_level(climber *c, double mass, bool last, double *level, size_t *seeds) {
    const size_t size = c->climb->level_size;
    const size_t first = c->cloud->count - size;
    memcpy(c->sorted, c->scores + first, size * sizeof *c->sorted);
    *level = gsl_stats_select(c->sorted, 1, size, size - c->chains - 1);

    const double log_weight = log(mass / (double)size) + (double)c->dimension * log(c->width);
    const double narrowing = (1 - 1 / (c->width * c->width)) / 2;
    size_t count = 0;
    double above = 0;
    for (size_t k = first; k < first + size; k++) {
        c->cloud->weights[k] =
            c->squares[k] > c->farthest_square ? 0 : exp(log_weight - narrowing * c->squares[k]);
        if (c->scores[k] > *level) {
            seeds[count++] = k;
            above += c->cloud->weights[k];
        }
    }
    if (last || *level >= c->climb->target || above < TR_CLOUD_FLOOR) {
        return 0;
    }
    for (size_t s = 0; s < count; s++) {
        c->cloud->weights[seeds[s]] = 0;
    }
    return count;
}

static tr_status climb_levels(climber *c) {
    tr_status status = draw_first_level(c);
    double mass = 1;
    for (size_t levels = 1; status == TR_OK; levels++) {
        size_t states[MAX_CHAINS] = {0};
        double level = 0;
        const size_t seeds = close_level(c, mass, levels == MAX_LEVELS, &level, states);
        if (seeds == 0) {
            break;
        }
        mass *= (double)seeds / (double)c->climb->level_size;
        for (size_t k = seeds; k < c->chains; k++) {
            states[k] = states[k - seeds];
        }
        for (size_t move = 0; move < CHAIN_LENGTH && status == TR_OK; move++) {
            status = move_chains(c, level, states);
        }
    }
    return status;
}

tr_status tr_weighted_sample_sample(tr_weighted_sample *cloud, const tr_emulator *emulator,
                                    const tr_sample_target *climb, tr_stream stream) {
    const size_t dimension = emulator->runs->dimension;
    const size_t room = MAX_LEVELS * climb->level_size;
    const tr_status status = tr_scratch_reserve(
        &cloud->storage, room * (dimension + POINT_ARRAYS) + climb->level_size * (dimension + 1));
    if (status != TR_OK) {
        return status;
    }
    climber c = {.cloud = cloud,
                 .emulator = emulator,
                 .climb = climb,
                 .stream = stream,
                 .dimension = dimension,
                 .chains = climb->level_size / CHAIN_LENGTH,
                 .width = tr_weighted_sample_width(dimension),
                 .farthest_square = gsl_cdf_chisq_Qinv(TR_CLOUD_FLOOR, (double)dimension),
                 .step = FIRST_STEP};
    double *rest = cloud->storage.values;
    cloud->count = 0;
    cloud->u = tr_carve(&rest, room * dimension);
    cloud->weights = tr_carve(&rest, room);
    cloud->unknown = tr_carve(&rest, room);
    cloud->forecast.centres = tr_carve(&rest, room);
    cloud->forecast.rises = tr_carve(&rest, room);
    cloud->forecast.falls = tr_carve(&rest, room);
    c.scores = tr_carve(&rest, room);
    c.squares = tr_carve(&rest, room);
    c.sorted = tr_carve(&rest, climb->level_size);
    c.block = rest;
    return climb_levels(&c);
}
