/* The mean of a Gaussian process, as a surrogate that stands by itself. */
#include "core/scratch.h"
#include "gp/coordinates.h"
#include "gp/covariance.h"
#include "gp/warp.h"

#include <math.h>
#include <string.h>

enum {
    /* Points mapped to coordinates at a time, and rows compared with a strip at a time: both few
     * enough to stay in the cache. */
    CHUNK = 8 * TR_STRIP,
    ROW_CHUNK = 16 * TR_ROW_GROUP
};

struct tr_gp {
    tr_gp_parts parts;
    tr_coordinates coordinates;
    size_t rows;                             /* the points, rounded up to whole groups */
    double *weighted, *norms, *coefficients; /* as in tr_anchors */
    double *storage;
};

void tr_gp_free(tr_gp *gp) {
    if (gp != NULL) {
        free(gp->storage);
        free(gp);
    }
}

tr_gp_parts tr_gp_describe(const tr_gp *gp) {
    return gp->parts;
}

double tr_gp_error(const tr_gp *gp) {
    return gp->parts.error;
}

static bool all_at_least(size_t count, const double *values, double lowest) {
    for (size_t k = 0; k < count; k++) {
        if (!isfinite(values[k]) || values[k] < lowest) {
            return false;
        }
    }
    return true;
}

static tr_status check_parts(const tr_gp_parts *p, const tr_joint *joint) {
    if (p->inputs == 0 || (unsigned)p->space >= TR_GP_SPACE_COUNT) {
        return TR_FAIL(TR_INVALID, "a Gaussian process needs inputs and a known space");
    }
    if (p->metric.ridges > TR_GP_MAX_RIDGES) {
        return TR_FAIL(TR_INVALID, "a Gaussian process has at most %d ridges, not %zu",
                       TR_GP_MAX_RIDGES, p->metric.ridges);
    }
    if (p->space != TR_GP_STANDARD && joint == NULL) {
        return TR_FAIL(TR_INVALID, "a Gaussian process in physical variables needs their joint "
                                   "distribution");
    }
    const tr_gp_shape *s = &p->shape;
    const double any = -(double)INFINITY;
    const double positive = nextafter(0, 1);
    const struct {
        const char *name;
        size_t count;
        const double *values;
        double lowest;
    } arrays[] = {
        {"centres", p->inputs, p->centres, any},
        {"scales", p->inputs, p->scales, positive},
        {"knees", p->inputs, p->knees, 0},
        {"warp", 2, (const double[]){p->warp.centre, p->warp.offset}, any},
        {"warp", 1, &p->warp.width, 0},
        {"warp", 1, &p->warp.scale, positive},
        {"constant", 1, &p->constant, any},
        {"effects", TR_GP_DEGREE * p->inputs, p->effects, any},
        {"shape", 3, (const double[]){s->quadratic, s->cubic, s->smooth}, 0},
        {"shape", 3, (const double[]){s->smooth_rate, s->rough, s->rough_rate}, 0},
        {"weights", p->inputs, p->metric.weights, 0},
        {"directions", p->metric.ridges * p->inputs, p->metric.directions, any},
        {"points", p->inputs * p->count, p->points, any},
        {"coefficients", p->count, p->coefficients, any},
    };
    for (size_t a = 0; a < sizeof arrays / sizeof arrays[0]; a++) {
        if (!all_at_least(arrays[a].count, arrays[a].values, arrays[a].lowest)) {
            return TR_FAIL(TR_INVALID, "a value in the Gaussian process's %s is out of range",
                           arrays[a].name);
        }
    }
    return TR_OK;
}

static double *keep(double **rest, size_t room, size_t count, const double *values) {
    double *copy = tr_carve(rest, room);
    if (count > 0) {
        memcpy(copy, values, count * sizeof *copy);
    }
    return copy;
}

static void fill(tr_gp *gp, const tr_gp_parts *parts, const tr_joint *joint) {
    const size_t inputs = parts->inputs;
    const size_t count = parts->count;
    double *rest = gp->storage;
    tr_gp_parts *p = &gp->parts;
    *p = *parts;
    p->centres = keep(&rest, inputs, inputs, parts->centres);
    p->scales = keep(&rest, inputs, inputs, parts->scales);
    p->knees = keep(&rest, inputs, inputs, parts->knees);
    p->metric.weights = keep(&rest, inputs, inputs, parts->metric.weights);
    p->metric.directions =
        keep(&rest, TR_GP_MAX_RIDGES * inputs, p->metric.ridges * inputs, parts->metric.directions);
    p->effects = keep(&rest, TR_GP_DEGREE * inputs, TR_GP_DEGREE * inputs, parts->effects);
    p->points = keep(&rest, inputs * gp->rows, inputs * count, parts->points);
    p->coefficients = gp->coefficients = keep(&rest, gp->rows, count, parts->coefficients);
    gp->weighted = tr_carve(&rest, gp->rows * inputs);
    gp->norms = rest;
    gp->coordinates = (tr_coordinates){inputs, p->space, joint, p->centres, p->scales, p->knees};
    for (size_t k = 0; k < count; k++) {
        gp->norms[k] =
            tr_metric_apply(p->metric, inputs, p->points + k, count, gp->weighted + k * inputs);
    }
}

tr_status tr_gp_create(const tr_gp_parts *parts, const tr_joint *joint, tr_gp **gp) {
    *gp = NULL;
    const tr_status status = check_parts(parts, joint);
    if (status != TR_OK) {
        return status;
    }
    const size_t rows = tr_round_up(parts->count, TR_ROW_GROUP);
    const size_t input_arrays = 4 + TR_GP_DEGREE + TR_GP_MAX_RIDGES;
    tr_gp *made = TR_NEW(tr_gp, 1);
    double *storage = TR_NEW_BLOCK(2 * rows + input_arrays, parts->inputs + 1);
    if (made == NULL || storage == NULL) {
        free(made);
        free(storage);
        return TR_FAIL_MEMORY();
    }
    *made = (tr_gp){.rows = rows, .storage = storage};
    fill(made, parts, joint);
    *gp = made;
    return TR_OK;
}

/* z: TR_STRIP; work: 2 x ROW_CHUNK x TR_STRIP. */
static void predict_strip(const tr_gp *gp, const tr_strip *strip, double *work, double *z) {
    const tr_covariance_kernels *kernels = tr_covariance_kernels_get();
    const size_t inputs = gp->parts.inputs;
    double *products = work + (size_t)ROW_CHUNK * TR_STRIP;
    kernels->sum_rows(TR_GP_DEGREE * inputs, gp->parts.effects, false, strip->features, z);
    for (size_t first = 0; first < gp->rows; first += ROW_CHUNK) {
        const size_t rows = tr_smaller(ROW_CHUNK, gp->rows - first);
        double sums[TR_STRIP];
        memset(work, 0, rows * TR_STRIP * sizeof *work);
        kernels->multiply(rows, inputs, false, gp->weighted + first * inputs, strip->features,
                          products);
        kernels->add_shape(&gp->parts.shape, rows, gp->norms + first, strip->norms, products, work);
        kernels->sum_rows(rows, gp->coefficients + first, false, work, sums);
        for (size_t k = 0; k < TR_STRIP; k++) {
            z[k] += sums[k];
        }
    }
}

static tr_status evaluate(void *context, size_t count, const double *u, double *y) {
    const tr_gp *gp = context;
    const size_t inputs = gp->parts.inputs;
    const size_t work_size = (size_t)2 * ROW_CHUNK * TR_STRIP;
    double *storage = TR_NEW(double, work_size + inputs * (2 * CHUNK + TR_GP_DEGREE * TR_STRIP));
    if (storage == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *rest = storage + work_size;
    double *chunk = tr_carve(&rest, inputs * CHUNK);
    double *v = tr_carve(&rest, inputs * CHUNK);
    tr_strip strip = {.features = rest};
    for (size_t start = 0; start < count; start += CHUNK) {
        const size_t size = tr_smaller(CHUNK, count - start);
        for (size_t i = 0; i < inputs; i++) {
            memcpy(chunk + i * size, u + i * count + start, size * sizeof *u);
        }
        tr_coordinates_map(&gp->coordinates, size, chunk, v);
        for (size_t first = 0; first < size; first += TR_STRIP) {
            double z[TR_STRIP];
            const size_t taken = tr_strip_load(&strip, inputs, gp->parts.metric, size, v, first);
            predict_strip(gp, &strip, storage, z);
            for (size_t k = 0; k < taken; k++) {
                y[start + first + k] = tr_warp_invert(&gp->parts.warp, gp->parts.constant + z[k]);
            }
        }
    }
    free(storage);
    return TR_OK;
}

tr_model tr_gp_model(const tr_gp *gp) {
    /* A model's context is not const, though this one is only read. */
    const union {
        const tr_gp *gp;
        void *context;
    } borrowed = {gp};
    return (tr_model){gp->parts.inputs, 1, evaluate, borrowed.context, true};
}
