#include "gp/surrogate/evaluate.h"

#include "core/scratch.h"
#include "gp/kriging/warp.h"

#include <string.h>

enum {
    /* Points mapped to coordinates at a time: few enough to stay in the cache. */
    CHUNK = 8 * TR_STRIP
};

size_t tr_gp_strip_size(const tr_gp *gp) {
    return (gp->rows + tr_round_up(gp->functions.count, TR_ROW_GROUP)) * TR_STRIP;
}

tr_gp_strip tr_gp_strip_place(const tr_gp *gp, double *storage) {
    return (tr_gp_strip){storage, storage + gp->rows * TR_STRIP};
}

/* sums (functions x TR_STRIP) = `functions` rows of `weights` times a strip of `depth` rows. */
static void combine(size_t functions, size_t depth, const double *weights, const double *strip,
                    double *sums) {
    const tr_covariance_kernels *kernels = tr_covariance_kernels_get();
    if (functions == 1) {
        kernels->sum_rows(depth, weights, false, strip, sums);
    } else {
        kernels->multiply(tr_round_up(functions, TR_ROW_GROUP), depth, false, weights, strip, sums);
    }
}

void tr_gp_strip_fill(const tr_gp *gp, const tr_strip *points, tr_gp_strip strip) {
    const tr_gp_functions *functions = &gp->functions;
    const size_t inputs = gp->parts.inputs;
    tr_covariance_kernels_get()->multiply(gp->rows, inputs, false, gp->weighted, points->features,
                                          strip.products);
    combine(functions->count, TR_GP_DEGREE * inputs, functions->effects, points->features,
            strip.sums);
    for (size_t k = 0; k < functions->count * TR_STRIP; k++) {
        strip.sums[k] += functions->constants[k / TR_STRIP];
    }
}

void tr_gp_strip_predict(const tr_gp *gp, tr_gp_strip strip, const double *norms, double *workspace,
                         size_t count, double *y) {
    const tr_gp_functions *functions = &gp->functions;
    const bool absolute = gp->elements != NULL && gp->take == TR_TAKE_ABSMAX;
    const double sign = gp->elements != NULL && gp->take == TR_TAKE_MIN ? -1 : 1;
    memset(workspace, 0, gp->rows * TR_STRIP * sizeof *workspace);
    tr_covariance_kernels_get()->add_shape(&gp->parts.shape, gp->rows, gp->norms, norms,
                                           strip.products, workspace);
    for (size_t first = 0; first < functions->count; first += TR_ROW_GROUP) {
        double shapes[TR_ROW_GROUP * TR_STRIP];
        const size_t taken = tr_smaller(TR_ROW_GROUP, functions->count - first);
        combine(taken, gp->rows, functions->coefficients + first * gp->rows, workspace, shapes);
        for (size_t f = 0; f < taken; f++) {
            for (size_t k = 0; k < count; k++) {
                const double z = strip.sums[(first + f) * TR_STRIP + k] + shapes[f * TR_STRIP + k];
                const double oriented = absolute ? fabs(z) : sign * z;
                y[k] = first + f == 0 || oriented > y[k] ? oriented : y[k];
            }
        }
    }
    for (size_t k = 0; k < count; k++) {
        y[k] = tr_steps_apply(&gp->steps, tr_warp_invert(&gp->parts.warp, sign * y[k]));
    }
}

/* The pieces' values are `stride` apart. */
static double join(const tr_gp *gp, const double *values, size_t stride) {
    if (gp->joining == TR_GP_BY_BOUNDARY) {
        return values[values[2 * stride] > 0.5 ? stride : 0];
    }
    double y = values[0];
    for (size_t piece = 1; piece < gp->piece_count; piece++) {
        y = (gp->joining == TR_GP_LEAST ? fmin : fmax)(y, values[piece * stride]);
    }
    return y;
}

tr_status tr_gp_predict_pieces(const tr_gp *gp, tr_gp_predictor predict, const void *points,
                               size_t size, double *y) {
    if (gp->piece_count == 0) {
        return predict(gp, points, y);
    }
    double *values = TR_NEW_BLOCK(gp->piece_count, size);
    tr_status status = values == NULL ? TR_FAIL_MEMORY() : TR_OK;
    for (size_t piece = 0; piece < gp->piece_count && status == TR_OK; piece++) {
        status = predict(gp->pieces[piece], points, values + piece * size);
    }
    for (size_t k = 0; k < size && status == TR_OK; k++) {
        y[k] = join(gp, values + k, size);
    }
    free(values);
    return status;
}

typedef struct {
    size_t count;
    const double *u;
} block;

static tr_status predict_block(const tr_gp *gp, const void *points, double *y) {
    const block *b = points;
    const size_t inputs = gp->parts.inputs;
    const size_t most = tr_smaller(CHUNK, b->count);
    double *storage =
        TR_NEW(double, 2 * tr_gp_strip_size(gp) + tr_strip_size(inputs) + 2 * inputs * most);
    if (storage == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *rest = storage;
    const tr_gp_strip strip = tr_gp_strip_place(gp, tr_carve(&rest, tr_gp_strip_size(gp)));
    double *workspace = tr_carve(&rest, tr_gp_strip_size(gp));
    tr_strip loaded = {.features = tr_carve(&rest, tr_strip_size(inputs))};
    double *chunk = tr_carve(&rest, inputs * most);
    double *v = rest;
    for (size_t start = 0; start < b->count; start += CHUNK) {
        const size_t size = tr_smaller(CHUNK, b->count - start);
        for (size_t i = 0; i < inputs; i++) {
            memcpy(chunk + i * size, b->u + i * b->count + start, size * sizeof *chunk);
        }
        tr_coordinates_map(&gp->coordinates, size, chunk, v);
        for (size_t first = 0; first < size; first += TR_STRIP) {
            const size_t taken = tr_strip_load(&loaded, inputs, gp->parts.metric, size, v, first);
            tr_gp_strip_fill(gp, &loaded, strip);
            tr_gp_strip_predict(gp, strip, loaded.norms, workspace, taken, y + start + first);
        }
    }
    free(storage);
    return TR_OK;
}

static tr_status evaluate(void *context, size_t count, const double *u, double *y) {
    return tr_gp_predict_pieces(context, predict_block, &(block){count, u}, count, y);
}

tr_model tr_gp_model(const tr_gp *gp) {
    /* A model's context is not const, though this one is only read. */
    const union {
        const tr_gp *gp;
        void *context;
    } borrowed = {gp};
    return (tr_model){gp->parts.inputs, 1, evaluate, borrowed.context, true};
}
