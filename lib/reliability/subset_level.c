/* Adaptive conditional sampling: Papaioannou, Betz, Zwirglmaier and Straub (2015). */
#include "reliability/subset_level.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"

enum {
    /* One point in this many starts a chain of the next level. */
    CHAIN_LENGTH = 10
};

static const double FIRST_STRIDE = 0.6;
static const double BEST_ACCEPTANCE = 0.44;

static bool allocate_points(size_t inputs, size_t size, tr_level_points *points) {
    points->u = TR_NEW_BLOCK(inputs, size);
    points->g = TR_NEW(double, size);
    points->roots = TR_NEW(size_t, size);
    return points->u && points->g && points->roots;
}

static void free_points(const tr_level_points *points) {
    free(points->u);
    free(points->g);
    free(points->roots);
}

tr_status tr_level_open(const tr_model *model, const tr_event *event, size_t size,
                        uint64_t max_runs, tr_level *level) {
    *level = (tr_level){.size = size};
    const tr_status status = tr_limit_state_open(model, event, size, max_runs, &level->limit);
    if (status != TR_OK) {
        return status;
    }
    level->candidates = TR_NEW_BLOCK(model->inputs, size / 2);
    level->values = TR_NEW(double, size);
    level->spreads = TR_NEW(double, model->inputs);
    level->picks = TR_NEW(size_t, size);
    return level->candidates && level->values && level->spreads && level->picks &&
                   allocate_points(model->inputs, size, &level->points) &&
                   allocate_points(model->inputs, size, &level->previous)
               ? TR_OK
               : TR_FAIL_MEMORY();
}

void tr_level_close(const tr_level *level) {
    tr_limit_state_close(&level->limit);
    free_points(&level->points);
    free_points(&level->previous);
    free(level->candidates);
    free(level->values);
    free(level->spreads);
    free(level->picks);
}

tr_status tr_level_start(tr_level *level, tr_stream stream) {
    level->chains = level->size;
    level->stride = FIRST_STRIDE;
    for (size_t k = 0; k < level->size; k++) {
        level->points.roots[k] = k;
    }
    tr_random_normal(stream, level->limit.model->inputs, 0, level->size, level->points.u);
    return tr_limit_state_evaluate(&level->limit, level->size, level->points.u, level->points.g);
}

size_t tr_level_count(const tr_level *level, double bound) {
    size_t count = 0;
    for (size_t k = 0; k < level->size; k++) {
        count += level->points.g[k] <= bound;
    }
    return count;
}

double tr_level_next_bound(const tr_level *level) {
    const double *g = level->points.g;
    for (size_t k = 0; k < level->size; k++) {
        level->values[k] = isnan(g[k]) ? HUGE_VAL : g[k];
    }
    const double bound =
        gsl_stats_select(level->values, 1, level->size, (level->size - 1) / CHAIN_LENGTH);
    if (bound <= 0) {
        return 0;
    }
    if (isfinite(bound) && tr_level_count(level, bound) <= level->size / 2) {
        return bound;
    }
    /* Most points are on a plateau, so the next level is all that lies below it. */
    const double below = nextafter(bound, 0);
    const size_t count = tr_level_count(level, below);
    return count == 0 ? (double)NAN : count == tr_level_count(level, 0) ? 0 : below;
}

/* The seeds' spread along an axis, drawn towards 1 as far as chance could explain it. */
static double spread_of(const double *seeds, size_t count) {
    const double prior_seeds = 10;
    double sum = 0;
    for (size_t c = 0; c < count; c++) {
        sum += seeds[c];
    }
    const double squares = tr_dot(count, seeds, seeds) - sum * sum / (double)count;
    return fmin(sqrt((squares + prior_seeds) / ((double)count + prior_seeds)), 1);
}

static void plant_seeds(tr_level *level, double bound) {
    const tr_level_points old = level->points;
    level->points = level->previous;
    level->previous = old;
    level->chains = 0;
    for (size_t k = 0; k < level->size; k++) {
        if (old.g[k] <= bound) {
            level->points.g[level->chains] = old.g[k];
            level->points.roots[level->chains] = old.roots[k];
            level->picks[level->chains++] = k;
        }
    }
    for (size_t i = 0; i < level->limit.model->inputs; i++) {
        double *row = &level->points.u[i * level->size];
        for (size_t c = 0; c < level->chains; c++) {
            row[c] = old.u[i * level->size + level->picks[c]];
        }
        level->spreads[i] = spread_of(row, level->chains);
    }
}

/* Candidates for points `first` onwards. The proposal keeps the standard normal density. */
static void propose(const tr_level *level, tr_stream stream, size_t first, size_t count) {
    const size_t inputs = level->limit.model->inputs;
    tr_random_normal(stream, inputs, first, count, level->candidates);
    for (size_t i = 0; i < inputs; i++) {
        const double sigma = fmin(level->stride * level->spreads[i], 1);
        const double rho = sqrt(1 - sigma * sigma);
        const double *current = &level->points.u[i * level->size + first - level->chains];
        double *row = &level->candidates[i * count];
        for (size_t c = 0; c < count; c++) {
            row[c] = rho * current[c] + sigma * row[c];
        }
    }
}

/* Returns the share of candidates that were accepted. */
static double accept(const tr_level *level, double bound, size_t first, size_t count) {
    const tr_level_points *points = &level->points;
    const size_t parents = first - level->chains;
    size_t accepted = 0;
    for (size_t c = 0; c < count; c++) {
        const bool inside = level->values[c] <= bound;
        points->g[first + c] = inside ? level->values[c] : points->g[parents + c];
        points->roots[first + c] = points->roots[parents + c];
        level->picks[accepted] = c;
        accepted += inside;
    }
    for (size_t i = 0; i < level->limit.model->inputs; i++) {
        double *row = &points->u[i * level->size];
        memcpy(&row[first], &row[parents], count * sizeof *row);
        for (size_t a = 0; a < accepted; a++) {
            row[first + level->picks[a]] = level->candidates[i * count + level->picks[a]];
        }
    }
    return (double)accepted / (double)count;
}

tr_status tr_level_advance(tr_level *level, double bound, tr_stream stream) {
    const double longest_stride = 3;
    plant_seeds(level, bound);
    size_t step = 0;
    for (size_t first = level->chains; first < level->size; first += level->chains) {
        const size_t left = level->size - first;
        const size_t count = left < level->chains ? left : level->chains;
        propose(level, stream, first, count);
        const tr_status status =
            tr_limit_state_evaluate(&level->limit, count, level->candidates, level->values);
        if (status != TR_OK) {
            return status;
        }
        const double surplus = accept(level, bound, first, count) - BEST_ACCEPTANCE;
        level->stride = fmin(level->stride * exp(surplus / sqrt((double)++step)), longest_stride);
    }
    return TR_OK;
}

double tr_level_chain_variance(const tr_level *level, double bound) {
    const double hits = (double)tr_level_count(level, bound);
    double squares = 0;
    for (size_t c = 0; c < level->chains; c++) {
        double surplus = 0;
        for (size_t k = c; k < level->size; k += level->chains) {
            surplus += (level->points.g[k] <= bound) - hits / (double)level->size;
        }
        squares += surplus * surplus;
    }
    return squares / (hits * hits);
}

/* The roots are independent, so this takes in the correlation between levels: Chan and Lai (2013).
 */
double tr_level_root_variance(const tr_level *level, double bound) {
    double *descendants = level->values;
    memset(descendants, 0, level->size * sizeof *descendants);
    for (size_t k = 0; k < level->size; k++) {
        descendants[level->points.roots[k]] += level->points.g[k] <= bound;
    }
    const double hits = (double)tr_level_count(level, bound);
    return tr_dot(level->size, descendants, descendants) / (hits * hits) - 1 / (double)level->size;
}
