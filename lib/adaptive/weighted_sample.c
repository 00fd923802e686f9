#include "adaptive/weighted_sample.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

enum {
    CHAIN_LENGTH = 8, /* so each level keeps an eighth of the last */
    MAX_LEVELS = 14,
    MAX_CHAINS = TR_LARGEST_LEVEL / CHAIN_LENGTH,
    POINT_ARRAYS = 3
};

/* The share of the sample's effective size that the weights may leave. */
static const double EFFECTIVE_SHARE = 0.4;
static const double LARGEST_WIDTH = 2;
/* Levels follow the forecast plus this many deviations, so they cover what may yet fail. */
static const double OPTIMISM = 1.5;
static const double FIRST_STEP = 0.6;
static const double BEST_ACCEPTANCE = 0.44;

typedef struct {
    tr_weighted_sample *sample;
    const tr_sample_target *target;
    tr_stream stream;
    size_t dimension, chains;
    double width, farthest_square, step;
    double *scores, *squares; /* for each point of the sample */
    double *block, *sorted;   /* dimension x chains; level_size */
} climber;

void tr_weighted_sample_clear(tr_weighted_sample *sample) {
    free(sample->storage.values);
    free(sample->forecasts);
    tr_emulator_scratch_clear(&sample->scratch);
}

/* Each variable of width s leaves the share sqrt(2 s^2 - 1) / s^2; this solves for s. */
double tr_weighted_sample_width(size_t dimension) {
    const double square = pow(EFFECTIVE_SHARE, 2 / (double)dimension);
    return fmin(LARGEST_WIDTH, sqrt((1 + sqrt(1 - square)) / square));
}

static double score_of(const tr_sample_target *target, const tr_forecast *f) {
    if (target->part != TR_RESPONSE) {
        return f->regions[target->part].excess + OPTIMISM * f->regions[target->part].deviation;
    }
    return target->sign * f->centre + OPTIMISM * (target->sign > 0 ? f->rise : f->fall) -
           target->farthest;
}

/* Appends the block's points to the sample. */
static tr_status append_block(climber *c) {
    tr_weighted_sample *sample = c->sample;
    const tr_quantity *quantity = c->target->quantity;
    const size_t first = sample->count;
    tr_points points;
    tr_status status =
        tr_quantity_locate(quantity, c->chains, c->block, true, &sample->scratch, &points);
    if (status == TR_OK) {
        status =
            tr_quantity_forecast(quantity, &points, &sample->scratch, sample->forecasts + first);
    }
    for (size_t k = 0; k < c->chains && status == TR_OK; k++) {
        double *point = sample->u + (first + k) * c->dimension;
        double square = 0;
        for (size_t i = 0; i < c->dimension; i++) {
            point[i] = c->block[i * c->chains + k];
            square += point[i] * point[i];
        }
        const double score = score_of(c->target, &sample->forecasts[first + k]);
        c->squares[first + k] = square;
        c->scores[first + k] =
            square > c->farthest_square || isnan(score) ? -(double)INFINITY : score;
    }
    sample->count += c->chains;
    return status;
}

static void repeat_point(climber *c, size_t from, size_t to) {
    tr_weighted_sample *sample = c->sample;
    memcpy(sample->u + to * c->dimension, sample->u + from * c->dimension,
           c->dimension * sizeof *sample->u);
    sample->forecasts[to] = sample->forecasts[from];
    c->scores[to] = c->scores[from];
    c->squares[to] = c->squares[from];
}

static tr_status draw_first_level(climber *c) {
    tr_status status = TR_OK;
    for (size_t move = 0; move < CHAIN_LENGTH && status == TR_OK; move++) {
        tr_random_normal(c->stream, c->dimension, c->sample->count, c->chains, c->block);
        for (size_t k = 0; k < c->dimension * c->chains; k++) {
            c->block[k] *= c->width;
        }
        status = append_block(c);
    }
    return status;
}

/* Moves each chain once from the point that `states` names, staying above the level. */
static tr_status move_chains(climber *c, double level, size_t *states) {
    const size_t first = c->sample->count;
    const double kept = sqrt(1 - c->step * c->step);
    tr_random_normal(c->stream, c->dimension, first, c->chains, c->block);
    for (size_t k = 0; k < c->chains; k++) {
        const double *point = c->sample->u + states[k] * c->dimension;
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
    const size_t size = c->target->level_size;
    const size_t first = c->sample->count - size;
    memcpy(c->sorted, c->scores + first, size * sizeof *c->sorted);
    *level = gsl_stats_select(c->sorted, 1, size, size - c->chains - 1);

    const double log_weight = log(mass / (double)size) + (double)c->dimension * log(c->width);
    const double narrowing = (1 - 1 / (c->width * c->width)) / 2;
    size_t count = 0;
    double above = 0;
    for (size_t k = first; k < first + size; k++) {
        c->sample->weights[k] =
            c->squares[k] > c->farthest_square ? 0 : exp(log_weight - narrowing * c->squares[k]);
        if (c->scores[k] > *level) {
            seeds[count++] = k;
            above += c->sample->weights[k];
        }
    }
    if (last || *level >= 0 || above < TR_LEAST_PROBABILITY) {
        return 0;
    }
    for (size_t s = 0; s < count; s++) {
        c->sample->weights[seeds[s]] = 0;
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
        mass *= (double)seeds / (double)c->target->level_size;
        for (size_t k = seeds; k < c->chains; k++) {
            states[k] = states[k - seeds];
        }
        for (size_t move = 0; move < CHAIN_LENGTH && status == TR_OK; move++) {
            status = move_chains(c, level, states);
        }
    }
    return status;
}

tr_status tr_weighted_sample_draw(tr_weighted_sample *sample, const tr_sample_target *target,
                                  tr_stream stream) {
    const size_t dimension = tr_quantity_dimension(target->quantity);
    const size_t room = MAX_LEVELS * target->level_size;
    const tr_status status = tr_scratch_reserve(
        &sample->storage, room * (dimension + POINT_ARRAYS) + target->level_size * (dimension + 1));
    if (status != TR_OK) {
        return status;
    }
    if (sample->forecasts == NULL || room > sample->forecast_room) {
        free(sample->forecasts);
        sample->forecasts = TR_NEW(tr_forecast, room);
        sample->forecast_room = room;
    }
    if (sample->forecasts == NULL) {
        return TR_FAIL_MEMORY();
    }
    climber c = {.sample = sample,
                 .target = target,
                 .stream = stream,
                 .dimension = dimension,
                 .chains = target->level_size / CHAIN_LENGTH,
                 .width = tr_weighted_sample_width(dimension),
                 .farthest_square = gsl_cdf_chisq_Qinv(TR_LEAST_PROBABILITY, (double)dimension),
                 .step = FIRST_STEP};
    double *rest = sample->storage.values;
    sample->count = 0;
    sample->dimension = dimension;
    sample->u = tr_carve(&rest, room * dimension);
    sample->weights = tr_carve(&rest, room);
    c.scores = tr_carve(&rest, room);
    c.squares = tr_carve(&rest, room);
    c.sorted = tr_carve(&rest, target->level_size);
    c.block = rest;
    return climb_levels(&c);
}
