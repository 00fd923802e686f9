/* Making surrogates, and reading them back. */
#include "gp/surrogate/gp.h"

#include "core/scratch.h"
#include "gp/kriging/covariance.h"

#include <float.h>
#include <string.h>

static void free_plain(tr_gp *gp) {
    if (gp != NULL) {
        free(gp->storage);
        free(gp->elements);
        free(gp);
    }
}

void tr_gp_free(tr_gp *gp) {
    for (size_t piece = 0; gp != NULL && piece < gp->piece_count; piece++) {
        free_plain(gp->pieces[piece]);
    }
    free_plain(gp);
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
    p->coefficients = keep(&rest, gp->rows, count, parts->coefficients);
    gp->functions = (tr_gp_functions){1, &p->constant, p->effects, p->coefficients};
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
    *made = (tr_gp){.rows = rows, .storage = storage, .steps = TR_NO_STEPS};
    fill(made, parts, joint);
    *gp = made;
    return TR_OK;
}

tr_status tr_gp_set_rounding(tr_gp *gp, double origin, double step, unsigned digits) {
    if (!isfinite(origin) || !all_at_least(1, &step, 0) || digits > DBL_DIG ||
        (step > 0 && digits > 0)) {
        return TR_FAIL(TR_INVALID,
                       "there is no rounding with the origin %g, the step %g and %u digits", origin,
                       step, digits);
    }
    gp->steps.origin = origin;
    gp->steps.step = step;
    gp->steps.digits = digits;
    return TR_OK;
}

void tr_gp_get_rounding(const tr_gp *gp, double *origin, double *step, unsigned *digits) {
    *origin = gp->steps.origin;
    *step = gp->steps.step;
    *digits = gp->steps.digits;
}

tr_status tr_gp_set_range(tr_gp *gp, double lowest, double highest) {
    if (!(lowest < highest)) {
        return TR_FAIL(TR_INVALID, "the range from %g to %g is empty", lowest, highest);
    }
    gp->steps.lowest = lowest;
    gp->steps.highest = highest;
    return TR_OK;
}

void tr_gp_get_range(const tr_gp *gp, double *lowest, double *highest) {
    *lowest = gp->steps.lowest;
    *highest = gp->steps.highest;
}

tr_status tr_gp_set_pieces(tr_gp *gp, tr_gp_joining joining, size_t count, tr_gp *const *pieces) {
    bool sound = joining == TR_GP_BY_BOUNDARY ? count == 3
                                              : (unsigned)joining <= TR_GP_GREATEST && count >= 2 &&
                                                    count <= TR_GP_MAX_PIECES;
    for (size_t piece = 0; piece < count; piece++) {
        sound = sound && pieces[piece] != NULL && pieces[piece]->parts.inputs == gp->parts.inputs &&
                pieces[piece]->piece_count == 0;
    }
    for (size_t piece = 0; piece < (sound ? gp->piece_count : count); piece++) {
        tr_gp_free(sound ? gp->pieces[piece] : pieces[piece]);
    }
    if (!sound) {
        return TR_FAIL(TR_INVALID,
                       "a boundary needs 3 pieces, and an extreme 2 to %d, each of %zu inputs and "
                       "without pieces of its own",
                       TR_GP_MAX_PIECES, gp->parts.inputs);
    }
    gp->joining = joining;
    gp->piece_count = count;
    for (size_t piece = 0; piece < count; piece++) {
        gp->pieces[piece] = pieces[piece];
    }
    return TR_OK;
}

size_t tr_gp_get_pieces(const tr_gp *gp, tr_gp_joining *joining, const tr_gp **pieces) {
    *joining = gp->joining;
    for (size_t piece = 0; piece < gp->piece_count; piece++) {
        pieces[piece] = gp->pieces[piece];
    }
    return gp->piece_count;
}

tr_status tr_gp_set_series(tr_gp *gp, tr_take take, size_t length, const double *elements) {
    const size_t features = TR_GP_DEGREE * gp->parts.inputs;
    const size_t width = 1 + features + gp->parts.count;
    if ((unsigned)take > TR_TAKE_ABSMAX || length == 0 ||
        !all_at_least(length * width, elements, -(double)INFINITY)) {
        return TR_FAIL(TR_INVALID, "a series needs a known extreme, and elements that are numbers");
    }
    const size_t padded = tr_round_up(length, TR_ROW_GROUP);
    double *rest = TR_NEW_BLOCK(padded, width + 1 + features + gp->rows);
    if (rest == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *copy = keep(&rest, padded * width, length * width, elements);
    double *constants = tr_carve(&rest, padded);
    double *effects = tr_carve(&rest, padded * features);
    for (size_t element = 0; element < length; element++) {
        const double *row = copy + element * width;
        constants[element] = row[0];
        memcpy(effects + element * features, row + 1, features * sizeof *row);
        memcpy(rest + element * gp->rows, row + 1 + features, gp->parts.count * sizeof *row);
    }
    free(gp->elements);
    gp->elements = copy;
    gp->take = take;
    gp->functions = (tr_gp_functions){length, constants, effects, rest};
    return TR_OK;
}

size_t tr_gp_get_series(const tr_gp *gp, tr_take *take, const double **elements) {
    *take = gp->take;
    *elements = gp->elements;
    return gp->elements == NULL ? 0 : gp->functions.count;
}
