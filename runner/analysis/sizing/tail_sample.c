#include "analysis/sizing/tail_sample.h"

#include <glib.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

enum {
    CHAIN_LENGTH = 5, /* so each level keeps a fifth of the last */
    THINNING = 8      /* of the points far from the quantile, which seldom cross it */
};

/* The quantile is averaged over this much of beta to either side, which smooths it. */
static const double WINDOW = 0.12;
static const double CHAIN_STEP = 0.55;
/* A limit state with no value counts as failed by this many units of beta. */
static const double LARGEST_RESERVE = 1000;

typedef struct {
    double margin;
    size_t index;
} ranked_point;

static int compare_margins(const void *left, const void *right) {
    const ranked_point *a = left;
    const ranked_point *b = right;
    return a->margin != b->margin ? (a->margin > b->margin) - (a->margin < b->margin)
                                  : (a->index > b->index) - (a->index < b->index);
}

/* From the lowest margin. The caller frees it. */
static ranked_point *rank(size_t count, const double *margins) {
    ranked_point *ranked = g_new(ranked_point, count);
    for (size_t k = 0; k < count; k++) {
        ranked[k] = (ranked_point){isnan(margins[k]) ? -HUGE_VAL : margins[k], k};
    }
    qsort(ranked, count, sizeof *ranked, compare_margins);
    return ranked;
}

/* One level of the subset simulation: CHAIN_LENGTH blocks, each of dimension x chains. */
typedef struct {
    const tr_model *margin;
    size_t chains;
    double *u, *margins;
} level;

static double *point_of(const level *points, size_t index) {
    return points->u + index / points->chains * points->margin->inputs * points->chains +
           index % points->chains;
}

static void copy_point(const level *from, size_t source, const level *to, size_t target) {
    for (size_t i = 0; i < from->margin->inputs; i++) {
        point_of(to, target)[i * to->chains] = point_of(from, source)[i * from->chains];
    }
    to->margins[target] = from->margins[source];
}

/* Block `move` becomes a step from the one before it, or without a `bound` a fresh draw. */
static tr_status fill_block(const level *points, size_t move, const double *bound,
                            tr_stream stream) {
    const size_t chains = points->chains;
    const size_t values = points->margin->inputs * chains;
    double *block = points->u + move * values;
    double *margins = points->margins + move * chains;
    tr_random_normal(stream, points->margin->inputs, move * chains, chains, block);
    for (size_t k = 0; bound && k < values; k++) {
        block[k] = sqrt(1 - CHAIN_STEP * CHAIN_STEP) * (block - values)[k] + CHAIN_STEP * block[k];
    }
    const tr_status status =
        points->margin->evaluate(points->margin->context, chains, block, margins);
    for (size_t k = 0; bound && k < chains && status == TR_OK; k++) {
        if (margins[k] > *bound) {
            copy_point(points, (move - 1) * chains + k, points, move * chains + k);
        }
    }
    return status;
}

/* Keeps every `stride`th of the ranked points from `first` on, each with their weight. */
static void keep(const level *points, const ranked_point *ranked, size_t first, size_t stride,
                 double mass, GArray *kept) {
    const size_t size = points->chains * CHAIN_LENGTH;
    for (size_t k = first + stride / 2; k < size; k += stride) {
        const double weight = mass * (double)stride / (double)size;
        g_array_append_val(kept, weight);
        for (size_t i = 0; i < points->margin->inputs; i++) {
            g_array_append_val(kept, point_of(points, ranked[k].index)[i * points->chains]);
        }
    }
}

static void take_kept(const GArray *kept, size_t dimension, tail_sample *sample) {
    sample->count = kept->len / (dimension + 1);
    sample->u = g_malloc_n(sample->count, dimension * sizeof *sample->u);
    sample->weights = g_new(double, sample->count);
    for (size_t k = 0; k < sample->count; k++) {
        const double *record = &g_array_index(kept, double, k *(dimension + 1));
        sample->weights[k] = record[0];
        for (size_t i = 0; i < dimension; i++) {
            sample->u[i * sample->count + k] = record[i + 1];
        }
    }
}

tr_status tail_sample_draw(const tr_model *margin, double target_beta, size_t level_size,
                           tr_stream stream, tail_sample *sample) {
    const size_t chains = MAX(1, level_size / CHAIN_LENGTH / THINNING) * THINNING;
    const size_t size = chains * CHAIN_LENGTH;
    const double target_pf = gsl_cdf_ugaussian_Q(target_beta);
    g_autofree double *storage = g_malloc_n(2 * size, (margin->inputs + 1) * sizeof *storage);
    level points = {margin, chains, storage + 2 * size, storage};
    level next = {margin, chains, points.u + size * margin->inputs, storage + size};
    g_autoptr(GArray) kept = g_array_new(FALSE, FALSE, sizeof(double));
    *sample = (tail_sample){.target_beta = target_beta};
    tr_status status = TR_OK;
    for (size_t move = 0; move < CHAIN_LENGTH && status == TR_OK; move++) {
        status = fill_block(&points, move, NULL, stream);
    }
    double high = NAN;
    double mass = 1;
    for (size_t depth = 1; status == TR_OK; depth++) {
        g_autofree ranked_point *ranked = rank(size, points.margins);
        const bool is_last = mass / CHAIN_LENGTH < target_pf;
        const double bound = ranked[chains - 1].margin;
        high = depth == 1 ? ranked[size - chains].margin : high;
        keep(&points, ranked, is_last ? 0 : chains,
             mass / CHAIN_LENGTH / CHAIN_LENGTH < target_pf ? 1 : THINNING, mass, kept);
        if (is_last) {
            const double scale = (high - bound) / (gsl_cdf_ugaussian_Qinv(1.0 / CHAIN_LENGTH) +
                                                   gsl_cdf_ugaussian_Qinv(mass / CHAIN_LENGTH));
            sample->scale = isnormal(scale) ? scale : isnormal(bound) ? fabs(bound) : 1;
            break;
        }
        for (size_t k = 0; k < chains; k++) {
            copy_point(&points, ranked[k].index, &next, k);
        }
        for (size_t move = 1; move < CHAIN_LENGTH && status == TR_OK; move++) {
            status = fill_block(&next, move, &bound, tr_stream_branch(stream, depth));
        }
        const level done = points;
        points = next;
        next = done;
        mass /= CHAIN_LENGTH;
    }
    take_kept(kept, margin->inputs, sample);
    return status;
}

void tail_sample_clear(tail_sample *sample) {
    g_clear_pointer(&sample->u, g_free);
    g_clear_pointer(&sample->weights, g_free);
}

double tail_sample_reserve(const tail_sample *sample, const double *margins, size_t *deciding) {
    g_autofree ranked_point *ranked = rank(sample->count, margins);
    const double from = gsl_cdf_ugaussian_Q(sample->target_beta + WINDOW);
    const double to = gsl_cdf_ugaussian_Q(sample->target_beta - WINDOW);
    double below = 0;
    double sum = 0;
    double total = 0;
    size_t k = 0;
    for (; k < sample->count && below < to; k++) {
        const double above = below + sample->weights[ranked[k].index];
        if (above > from) {
            const double part =
                gsl_cdf_ugaussian_Qinv(fmax(below, from)) - gsl_cdf_ugaussian_Qinv(fmin(above, to));
            sum +=
                part * CLAMP(ranked[k].margin / sample->scale, -LARGEST_RESERVE, LARGEST_RESERVE);
            total += part;
        }
        below = above;
    }
    const size_t first = MAX(k, TAIL_DECIDING_POINTS) - TAIL_DECIDING_POINTS;
    for (size_t d = 0; d < TAIL_DECIDING_POINTS; d++) {
        deciding[d] = ranked[first + d].index;
    }
    return sum / total;
}
