#include "gp/kriging/kriging.h"

#include "gp/kriging/prior.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    /* Training and conditioning cost the cube of the runs, and a prediction their square, so past
     * these they take a part. Bounds cost several times as much, and get half as many. */
    MAX_TRAINING_RUNS = 600,
    MAX_RUNS = 1200,
    /* A plane through many inputs needs more all the same. */
    RUNS_PER_INPUT = 3,
    MOST_RUNS = 3000,
    /* Up to here a review is cheap, and one run can change its outcome. */
    ALWAYS_REVIEWED_RUNS = 30,
    BRANCH_TRAINING_BOUNDS = 40,
    MAX_NUGGET_RAISES = 12
};

/* The growth in the runs after which the hyperparameters are trained, or reviewed, again. Once
 * training takes only a part of the runs, more of them teach it little. */
static const double TRAINING_GROWTH = 1.04;
static const double REVIEW_GROWTH = 1.45;
static const double LATE_REVIEW_GROWTH = 3;
static const double NUGGET_RAISE = 10;

void tr_kriging_clear(tr_kriging *regression) {
    free(regression->hypothesis.parameters);
    free(regression->columns);
    free(regression->storage.values);
    free(regression->selected.values);
    *regression = (tr_kriging){0};
}

bool tr_kriging_is_review_due(size_t reviewed_count, size_t count) {
    const double growth = reviewed_count > MAX_TRAINING_RUNS ? LATE_REVIEW_GROWTH : REVIEW_GROWTH;
    return (count <= ALWAYS_REVIEWED_RUNS && count != reviewed_count) ||
           (double)count >= growth * (double)reviewed_count;
}

void tr_kriging_retrain(tr_kriging *regression, bool afresh) {
    regression->trained_count = 0;
    if (afresh) {
        regression->reviewed_count = 0;
        regression->hypothesis.coordinates = NULL;
    }
}

static size_t run_limit(size_t inputs) {
    return tr_smaller(MOST_RUNS, tr_larger(MAX_RUNS, RUNS_PER_INPUT * inputs));
}

/* Bounds from other branches are many and weak. Training needs some of them while the branch has
 * few runs of its own, and then none. */
static size_t training_bounds(const tr_observations *all) {
    if (!all->branch) {
        return MAX_TRAINING_RUNS / 2;
    }
    return tr_observations_count_exact(all) < 2 * (all->inputs + 2) ? BRANCH_TRAINING_BOUNDS : 0;
}

static tr_status train_if_due(tr_kriging *r, const tr_atlas *atlas, const tr_observations *all) {
    const size_t count = all->branch ? tr_observations_count_exact(all) : all->count;
    const double growth = r->trained_count > MAX_TRAINING_RUNS ? REVIEW_GROWTH : TRAINING_GROWTH;
    if ((double)count < growth * (double)r->trained_count) {
        return TR_OK;
    }
    const bool review = tr_kriging_is_review_due(r->reviewed_count, count);
    tr_status status = tr_observations_select(all, MAX_TRAINING_RUNS, training_bounds(all),
                                              &r->selected, &r->observations);
    status = status == TR_OK ? tr_train(atlas, &r->observations, review, &r->hypothesis) : status;
    /* The present hypothesis may be at fault alone, since it has not seen the latest runs. */
    if (status == TR_NUMERICAL && !review) {
        status = tr_train(atlas, &r->observations, true, &r->hypothesis);
    }
    if (status == TR_OK) {
        r->trained_count = count;
        r->reviewed_count = review ? count : r->reviewed_count;
    }
    return status;
}

/* Leaves the Cholesky factor in the whitener. Runs that training did not see may need a larger
 * nugget. */
static tr_status factorise(tr_kriging *r, tr_bounds *bounds, tr_strip *strip, double *workspace) {
    const size_t rows = r->anchors.rows;
    for (size_t raise = 0; raise <= MAX_NUGGET_RAISES; raise++) {
        memset(r->whitener, 0, rows * rows * sizeof *r->whitener);
        tr_covariance_matrix(&r->covariance, &r->anchors, r->v, strip, workspace, rows,
                             r->whitener);
        r->cost = tr_bounds_factorise(bounds, r->anchors.count, rows, r->whitener, r->z, workspace);
        if (isfinite(r->cost)) {
            memcpy(r->variances + r->observations.exact, bounds->variances,
                   bounds->count * sizeof *r->variances);
            return TR_OK;
        }
        r->covariance.nugget =
            NUGGET_RAISE * fmax(r->covariance.nugget, TR_JITTER * r->covariance.constant);
    }
    return TR_FAIL(TR_NUMERICAL, "the covariance of %zu runs is singular", r->anchors.count);
}

/* Sets one of several columns under a warp, and returns its cost at its best amplitude. */
static double try_column(tr_kriging *r, size_t column, tr_gp_warp warp, double *workspace) {
    const size_t count = r->anchors.count;
    double *z = r->z + column * r->anchors.rows;
    const double cost =
        tr_warp_standardise(&warp, &r->observations, r->observations.y + column * count, z);
    memcpy(workspace, z, count * sizeof *z);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, (int)count, r->whitener,
                (int)r->anchors.rows, workspace, 1);
    r->columns[column] =
        (tr_column){warp, cblas_dnrm2((int)count, workspace, 1) / sqrt((double)count)};
    return cost + (double)count * log(r->columns[column].amplitude);
}

static void warp_columns(tr_kriging *r, double *workspace) {
    const tr_gp_warp plain = {0};
    for (size_t column = 0; column < r->observations.columns; column++) {
        const tr_gp_warp logarithm = r->observations.logarithms[column];
        if (r->observations.same_warp || logarithm.width == 0) {
            try_column(r, column, r->hypothesis.warp.width > 0 ? logarithm : plain, workspace);
            continue;
        }
        const double plain_cost = try_column(r, column, plain, workspace);
        if (plain_cost < try_column(r, column, logarithm, workspace)) {
            try_column(r, column, plain, workspace);
        }
    }
}

/* From the factor to the coefficients, the whitener and the precisions. */
static void solve(tr_kriging *r) {
    const size_t count = r->anchors.count;
    const size_t rows = r->anchors.rows;
    memcpy(r->coefficients, r->z, r->observations.columns * rows * sizeof *r->z);
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', (int)count, (int)r->observations.columns,
                        r->whitener, (int)rows, r->coefficients, (int)rows);
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', (int)count, r->whitener, (int)rows);
    for (size_t column = 0; column < count; column++) {
        const double *diagonal = r->whitener + column * (rows + 1);
        r->cost += r->z[column] * r->coefficients[column] / 2 - log(*diagonal);
        r->precisions[column] = cblas_ddot((int)(count - column), diagonal, 1, diagonal, 1);
        for (size_t row = column + 1; row < count; row++) {
            r->whitener[row * rows + column] = r->whitener[column * rows + row];
            r->whitener[column * rows + row] = 0;
        }
    }
}

/* A flag tells nothing of the size of the function behind it. A normal posterior has that doubt as
 * a variance in proportion to the mean, so that no point, however deep on its side, is ever sure.
 * It is removed by conditioning on the function's projection on its mean, a^T f with a = K^-1 z,
 * which explains a further (scaling . covariances)^2 of the variance at a point. */
static void fix_scale(tr_kriging *r, double *scaling) {
    const int count = (int)r->anchors.count;
    const int rows = (int)r->anchors.rows;
    for (int k = 0; k < count; k++) {
        scaling[k] = r->variances[k] * r->coefficients[k];
    }
    cblas_dtrmv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, count, r->whitener, rows,
                scaling, 1);
    cblas_dtrmv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, count, r->whitener, rows,
                scaling, 1);
    double variance = 0;
    for (int k = 0; k < count; k++) {
        variance += scaling[k] * (r->z[k] - r->variances[k] * r->coefficients[k]);
    }
    cblas_dscal(count, variance > 0 ? 1 / sqrt(variance) : 0, scaling, 1);
    r->scaling = scaling;
}

static tr_status condition(tr_kriging *r) {
    const tr_observations *observations = &r->observations;
    const size_t inputs = observations->inputs;
    const size_t count = observations->count;
    const size_t rows = tr_round_up(count, TR_ROW_GROUP);
    const size_t columns = tr_round_up(observations->columns, TR_ROW_GROUP);
    const size_t bounded = tr_observations_bounded(observations);
    const size_t size = rows * (rows + inputs + 2 * columns + 3 + (size_t)2 * TR_STRIP) +
                        tr_strip_size(inputs) + tr_anchors_size(inputs, count) +
                        tr_covariance_size(inputs) + tr_bounds_size(bounded);
    free(r->columns);
    r->columns = TR_NEW(tr_column, observations->columns);
    if (r->columns == NULL) {
        return TR_FAIL_MEMORY();
    }
    tr_status status = tr_scratch_reserve(&r->storage, size);
    if (status != TR_OK) {
        return status;
    }
    double *rest = memset(r->storage.values, 0, size * sizeof *rest);
    tr_strip strip = {.features = tr_carve(&rest, tr_strip_size(inputs))};
    double *workspace = tr_carve(&rest, 2 * rows * TR_STRIP);
    r->whitener = tr_carve(&rest, rows * rows);
    r->v = tr_carve(&rest, rows * inputs);
    r->z = tr_carve(&rest, columns * rows);
    r->coefficients = tr_carve(&rest, columns * rows);
    r->variances = tr_carve(&rest, rows);
    r->precisions = tr_carve(&rest, rows);
    double *scaling = tr_carve(&rest, rows);
    r->scaling = NULL;
    r->covariance = tr_covariance_place(inputs, r->hypothesis.ridges,
                                        tr_carve(&rest, tr_covariance_size(inputs)));
    tr_bounds bounds = tr_bounds_place(bounded, tr_carve(&rest, tr_bounds_size(bounded)));

    tr_prior_unpack(r->hypothesis.parameters, &r->covariance);
    tr_coordinates_map(r->hypothesis.coordinates, count, observations->u, r->v);
    r->anchors = tr_anchors_place(&r->covariance, count, r->v, &strip, rest);
    if (observations->columns == 1) {
        r->columns[0] = (tr_column){r->hypothesis.warp, 1};
        for (size_t k = 0; k < count; k++) {
            r->z[k] = tr_warp_apply(&r->hypothesis.warp, observations->y[k]);
        }
        tr_warp_bounds(&r->hypothesis.warp, observations, &bounds);
    }
    status = factorise(r, &bounds, &strip, workspace);
    if (status == TR_OK) {
        if (observations->columns > 1) {
            warp_columns(r, workspace);
        }
        solve(r);
        r->cost +=
            tr_warp_cost(&r->columns->warp, observations, observations->y) +
            tr_prior_cost(inputs, r->hypothesis.ridges, tr_observations_tell_sides(observations),
                          r->hypothesis.parameters);
        if (observations->two_valued) {
            fix_scale(r, scaling);
        }
    }
    return status;
}

tr_status tr_kriging_update(tr_kriging *regression, const tr_atlas *atlas,
                            const tr_observations *observations, bool train) {
    tr_hypothesis *hypothesis = &regression->hypothesis;
    if (hypothesis->parameters == NULL) {
        hypothesis->parameters =
            TR_NEW(double, tr_prior_size(observations->inputs, TR_GP_MAX_RIDGES));
    }
    tr_status status = hypothesis->parameters == NULL ? TR_FAIL_MEMORY() : TR_OK;
    if (status == TR_OK && (train || hypothesis->coordinates == NULL)) {
        status = train_if_due(regression, atlas, observations);
    }
    if (status == TR_OK) {
        status = tr_observations_select(observations, run_limit(observations->inputs), MAX_RUNS / 2,
                                        &regression->selected, &regression->observations);
    }
    return status == TR_OK ? condition(regression) : status;
}

tr_gp_parts tr_kriging_parts(const tr_kriging *regression, size_t column, double *effects) {
    const tr_coordinates *coordinates = regression->hypothesis.coordinates;
    const int features = (int)(TR_GP_DEGREE * coordinates->inputs);
    tr_gp_parts parts = {.inputs = coordinates->inputs,
                         .count = regression->anchors.count,
                         .space = coordinates->space,
                         .centres = coordinates->centres,
                         .scales = coordinates->scales,
                         .knees = coordinates->knees,
                         .warp = regression->columns[column].warp,
                         .effects = effects,
                         .shape = regression->covariance.shape,
                         .metric = tr_covariance_metric(&regression->covariance),
                         .points = regression->v,
                         .coefficients =
                             regression->coefficients + column * regression->anchors.rows};
    for (size_t k = 0; k < parts.count; k++) {
        parts.constant += regression->covariance.constant * parts.coefficients[k];
    }
    cblas_dgemv(CblasColMajor, CblasNoTrans, features, (int)parts.count, 1,
                regression->anchors.features, features, parts.coefficients, 1, 0, effects, 1);
    return parts;
}
