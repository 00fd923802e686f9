#include "gp/process.h"

#include "gp/prior.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    /* Training and conditioning cost the cube of the runs, so past these they take a part. */
    MAX_TRAINING_RUNS = 600,
    MAX_RUNS = 3000,
    /* Up to here a review is cheap, and one run can change its outcome. */
    ALWAYS_REVIEWED_RUNS = 30,
    MAX_NUGGET_RAISES = 12
};

/* The growth in the runs after which the hyperparameters are trained, or reviewed, again. */
static const double TRAINING_GROWTH = 1.04;
static const double REVIEW_GROWTH = 1.45;
static const double ROUNDING_SPREAD = 16 * DBL_EPSILON;
static const double NUGGET_RAISE = 10;

void tr_process_clear(tr_process *process) {
    free(process->hypothesis.parameters);
    free(process->storage.values);
}

static bool is_constant(const tr_responses *responses) {
    for (size_t k = 1; k < responses->count; k++) {
        if (fabs(responses->y[k] - responses->y[0]) > ROUNDING_SPREAD * fabs(responses->y[0])) {
            return false;
        }
    }
    return true;
}

/* Where run k of `kept` is taken from: the latest half are all kept, as they lie where it matters,
 * and the others are evenly spaced. */
static size_t spaced(size_t k, size_t kept, size_t count) {
    const size_t latest = kept / 2;
    return k + latest >= kept ? count - (kept - k) : k * (count - latest) / (kept - latest);
}

/* Up to `limit` runs, among them the lowest or the highest response so that they are never all
 * equal. points: (inputs + 1) x limit, which gets u and then y. */
static tr_responses thin(size_t inputs, const double *u, const tr_responses *all, size_t limit,
                         double *points) {
    tr_responses part = *all;
    part.count = tr_smaller(all->count, limit);
    double *y = points + inputs * part.count;
    size_t extremes[2] = {0, 0};
    for (size_t k = 0; k < all->count; k++) {
        extremes[0] = all->y[k] < all->y[extremes[0]] ? k : extremes[0];
        extremes[1] = all->y[k] > all->y[extremes[1]] ? k : extremes[1];
    }
    for (size_t k = 0; k < part.count; k++) {
        size_t run = spaced(k, part.count, all->count);
        const size_t next = spaced(k + 1, part.count, all->count);
        for (size_t e = 0; e < 2; e++) {
            run = extremes[e] > run && extremes[e] < next ? extremes[e] : run;
        }
        tr_copy_point(inputs, u + run, all->count, points + k, part.count);
        y[k] = all->y[run];
    }
    part.y = y;
    return part;
}

static tr_status train_if_due(tr_process *p, const tr_atlas *atlas, const double *u,
                              const tr_responses *responses, double *points) {
    const double count = (double)responses->count;
    if (count < TRAINING_GROWTH * (double)p->trained_count) {
        return TR_OK;
    }
    const bool review = responses->count <= ALWAYS_REVIEWED_RUNS ||
                        count >= REVIEW_GROWTH * (double)p->reviewed_count;
    p->trained_count = responses->count;
    p->reviewed_count = review ? responses->count : p->reviewed_count;
    const tr_responses part =
        thin(atlas->spaces[0].inputs, u, responses, MAX_TRAINING_RUNS, points);
    return tr_train(atlas, points, &part, review, &p->hypothesis);
}

/* Leaves the Cholesky factor in the whitener. Runs that training did not see may need a larger
 * nugget. */
static tr_status factorise(tr_process *p, tr_strip *strip, double *work) {
    const size_t rows = p->anchors.rows;
    for (size_t raise = 0; raise <= MAX_NUGGET_RAISES; raise++) {
        memset(p->whitener, 0, rows * rows * sizeof *p->whitener);
        tr_covariance_matrix(&p->covariance, &p->anchors, p->v, strip, work, rows, p->whitener);
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)p->anchors.count, p->whitener,
                                (int)rows) == 0) {
            return TR_OK;
        }
        p->covariance.nugget = NUGGET_RAISE * fmax(p->covariance.nugget, TR_JITTER);
    }
    return TR_FAIL(TR_NUMERICAL, "the covariance of %zu runs is singular", p->anchors.count);
}

/* From the factor to the coefficients and the whitener. */
static void solve(tr_process *p) {
    const size_t count = p->anchors.count;
    const size_t rows = p->anchors.rows;
    memset(p->coefficients, 0, rows * sizeof *p->coefficients);
    memcpy(p->coefficients, p->z, count * sizeof *p->z);
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', (int)count, 1, p->whitener, (int)rows,
                        p->coefficients, (int)rows);
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', (int)count, p->whitener, (int)rows);
    for (size_t column = 0; column < count; column++) {
        for (size_t row = column + 1; row < count; row++) {
            p->whitener[row * rows + column] = p->whitener[column * rows + row];
            p->whitener[column * rows + row] = 0;
        }
    }
}

static tr_status condition(tr_process *p, const double *u, const tr_responses *responses) {
    const size_t inputs = p->hypothesis.coordinates->inputs;
    const size_t count = responses->count;
    const size_t rows = tr_round_up(count, TR_ROW_GROUP);
    const tr_status status = tr_scratch_reserve(
        &p->storage, rows * (rows + inputs + 2 + (size_t)2 * TR_STRIP) + tr_strip_size(inputs) +
                         tr_anchors_size(inputs, count) + tr_covariance_size(inputs));
    if (status != TR_OK) {
        return status;
    }
    double *rest = p->storage.values;
    tr_strip strip = {.features = tr_carve(&rest, tr_strip_size(inputs))};
    double *work = tr_carve(&rest, 2 * rows * TR_STRIP);
    p->whitener = tr_carve(&rest, rows * rows);
    p->v = tr_carve(&rest, rows * inputs);
    p->z = tr_carve(&rest, rows);
    p->coefficients = tr_carve(&rest, rows);
    p->covariance = tr_covariance_place(inputs, p->hypothesis.ridges,
                                        tr_carve(&rest, tr_covariance_size(inputs)));

    tr_prior_unpack(p->hypothesis.parameters, &p->covariance);
    tr_coordinates_map(p->hypothesis.coordinates, count, u, p->v);
    for (size_t k = 0; k < count; k++) {
        p->z[k] = p->constant ? 0 : tr_warp_apply(&p->hypothesis.warp, responses->y[k]);
    }
    p->anchors = tr_anchors_place(&p->covariance, count, p->v, &strip, rest);
    const tr_status factorised = factorise(p, &strip, work);
    if (factorised == TR_OK) {
        solve(p);
    }
    return factorised;
}

tr_status tr_process_update(tr_process *process, const tr_atlas *atlas, const double *u,
                            const tr_responses *responses) {
    const size_t inputs = atlas->spaces[0].inputs;
    tr_hypothesis *hypothesis = &process->hypothesis;
    if (hypothesis->parameters == NULL) {
        hypothesis->parameters = TR_NEW(double, tr_prior_size(inputs, TR_GP_MAX_RIDGES));
    }
    double *points = TR_NEW_BLOCK(inputs + 1, tr_smaller(responses->count, MAX_RUNS));
    tr_status status = hypothesis->parameters == NULL || points == NULL ? TR_FAIL_MEMORY() : TR_OK;
    process->constant = is_constant(responses);
    if (process->constant) {
        hypothesis->coordinates = &atlas->spaces[0];
        hypothesis->warp = (tr_gp_warp){.offset = responses->y[0], .scale = 1};
    } else if (status == TR_OK) {
        status = train_if_due(process, atlas, u, responses, points);
    }
    if (status == TR_OK) {
        const tr_responses part =
            thin(inputs, u, responses, process->constant ? 1 : MAX_RUNS, points);
        status = condition(process, points, &part);
    }
    free(points);
    return status;
}

/* Dubrule (1983), "Cross validation of kriging in a unique neighborhood": leaving out run k changes
 * its prediction by its coefficient over the k-th diagonal element of K^-1. */
static double leave_one_out_error(const tr_process *p) {
    const tr_gp_warp *warp = &p->hypothesis.warp;
    const size_t count = p->anchors.count;
    const size_t rows = p->anchors.rows;
    double mean = 0;
    for (size_t k = 0; k < count; k++) {
        mean += tr_warp_invert(warp, p->z[k]) / (double)count;
    }
    double error = 0;
    double spread = 0;
    for (size_t k = 0; k < count; k++) {
        const double root = cblas_dnrm2((int)(count - k), p->whitener + k * (rows + 1), (int)rows);
        const double y = tr_warp_invert(warp, p->z[k]);
        error = hypot(error, y - tr_warp_invert(warp, p->z[k] - p->coefficients[k] / root / root));
        spread = hypot(spread, y - mean);
    }
    return p->constant ? 0 : (error / spread) * (error / spread);
}

tr_status tr_process_export(const tr_process *process, tr_gp **gp) {
    const tr_coordinates *coordinates = process->hypothesis.coordinates;
    const size_t count = process->anchors.count;
    const size_t features = TR_GP_DEGREE * coordinates->inputs;
    double *effects = TR_NEW(double, features);
    if (effects == NULL) {
        return TR_FAIL_MEMORY();
    }
    tr_gp_parts parts = {.inputs = coordinates->inputs,
                         .count = count,
                         .space = coordinates->space,
                         .centres = coordinates->centres,
                         .scales = coordinates->scales,
                         .knees = coordinates->knees,
                         .warp = process->hypothesis.warp,
                         .effects = effects,
                         .shape = process->covariance.shape,
                         .metric = tr_covariance_metric(&process->covariance),
                         .points = process->v,
                         .coefficients = process->coefficients,
                         .error = leave_one_out_error(process)};
    for (size_t k = 0; k < count; k++) {
        parts.constant += TR_CONSTANT_VARIANCE * process->coefficients[k];
        cblas_daxpy((int)features, process->coefficients[k],
                    process->anchors.features + k * features, 1, effects, 1);
    }
    const tr_status status = tr_gp_create(&parts, coordinates->joint, gp);
    free(effects);
    return status;
}
