/* A mode is the covariance of the field with one term's variable, which makes the sum the best
 * linear estimate of the field from those variables: EOLE, by Li and Der Kiureghian (1993). Where
 * every point is a node, that is the discrete Karhunen-Loeve expansion. */
#include "field/expansion.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

#include "core/dot.h"
#include "core/parallel.h"
#include "core/scratch.h"
#include "field/nodes.h"

enum {
    MAX_AXES = 3,
    BLOCK_POINTS = 256
};

/* A share that is reached but for rounding is reached, on every machine. */
static const double SHARE_TOLERANCE = 1e-10;
/* Each point needs this part of the share too. Otherwise a point far from the rest, which counts
 * for little in the average, would get no variation of its own. */
static const double PART_AT_EACH_POINT = 0.5;
/* With less, scaling a point to unit variance would only magnify what its neighbours do. */
static const double LEAST_SHARE = 1e-4;
static const double FARTHEST = 1e100;

static tr_status check_settings(size_t axes, size_t points, tr_field_correlation correlation,
                                double share, size_t max_terms) {
    if (axes < 1 || axes > MAX_AXES) {
        return TR_FAIL(TR_INVALID, "a field has 1 to %d axes, not %zu", MAX_AXES, axes);
    }
    if (points < 1 || points > TR_EXPANSION_MAX_POINTS) {
        return TR_FAIL(TR_INVALID, "a field has 1 to %d points, not %zu", TR_EXPANSION_MAX_POINTS,
                       points);
    }
    if ((unsigned)correlation > TR_FIELD_MATERN) {
        return TR_FAIL(TR_INVALID, "there is no correlation function numbered %d",
                       (int)correlation);
    }
    if (!(share > 0 && share <= 1)) {
        return TR_FAIL(TR_INVALID, "the share of a field's variance must be in (0, 1], not %g",
                       share);
    }
    if (max_terms < 1 || max_terms > TR_EXPANSION_MAX_TERMS) {
        return TR_FAIL(TR_INVALID, "a field has 1 to %d terms, not %zu", TR_EXPANSION_MAX_TERMS,
                       max_terms);
    }
    return TR_OK;
}

static tr_status scale_places(size_t axes, size_t points, const double *coordinates,
                              const double *lengths, tr_place *places) {
    for (size_t axis = 0; axis < axes; axis++) {
        if (!(lengths[axis] > 0) || !isfinite(lengths[axis])) {
            return TR_FAIL(TR_INVALID, "a correlation length must be positive and finite, not %g",
                           lengths[axis]);
        }
    }
    for (size_t p = 0; p < points; p++) {
        double scaled[MAX_AXES] = {0};
        for (size_t axis = 0; axis < axes; axis++) {
            const double *along = coordinates + axis * points;
            scaled[axis] = (along[p] - along[0]) / lengths[axis];
            if (!(fabs(scaled[axis]) < FARTHEST)) {
                return TR_FAIL(TR_INVALID, "point %zu of a field cannot lie at %g, with length %g",
                               p + 1, along[p], lengths[axis]);
            }
        }
        places[p] = (tr_place){scaled[0], scaled[1], scaled[2]};
    }
    return TR_OK;
}

typedef struct {
    const tr_place *places;
    const tr_nodes *nodes;
    const tr_node_basis *basis;
    tr_expansion *expansion;
} modes_job;

static tr_status fill_block(void *context, size_t index, size_t worker) {
    (void)worker;
    const modes_job *job = context;
    const size_t nodes = job->nodes->count;
    const size_t terms = job->expansion->terms;
    const size_t first = index * BLOCK_POINTS;
    const size_t count = tr_smaller(BLOCK_POINTS, job->expansion->points - first);
    double *correlations = TR_NEW_BLOCK(count, nodes);
    if (!correlations) {
        return TR_FAIL_MEMORY();
    }
    for (size_t p = 0; p < count; p++) {
        tr_nodes_correlate(job->nodes, job->places[first + p], correlations + p * nodes);
    }
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)terms, (int)nodes, 1,
                correlations, (int)nodes, job->basis->weights, (int)nodes, 0,
                job->expansion->modes + first * terms, (int)terms);
    free(correlations);
    return TR_OK;
}

static tr_status fill_modes(modes_job *job, size_t terms) {
    tr_expansion *expansion = job->expansion;
    free(expansion->modes);
    expansion->terms = terms;
    expansion->modes = TR_NEW_BLOCK(expansion->points, terms);
    if (!expansion->modes) {
        return TR_FAIL_MEMORY();
    }
    return tr_parallel_for_blas((expansion->points + BLOCK_POINTS - 1) / BLOCK_POINTS, fill_block,
                                job);
}

/* One more than `count` if they are not enough. */
static size_t terms_to_reach(size_t count, const double *shares, double wanted) {
    double sum = 0;
    for (size_t term = 0; term < count; term++) {
        sum += shares[term];
        if (sum >= wanted - SHARE_TOLERANCE) {
            return term + 1;
        }
    }
    return count + 1;
}

static size_t terms_needed(const tr_expansion *expansion, double share) {
    const size_t terms = expansion->terms;
    double averages[TR_EXPANSION_MAX_TERMS] = {0};
    double own[TR_EXPANSION_MAX_TERMS] = {0};
    size_t needed = 0;
    for (size_t p = 0; p < expansion->points; p++) {
        const double *row = expansion->modes + p * terms;
        for (size_t term = 0; term < terms; term++) {
            own[term] = row[term] * row[term];
            averages[term] += own[term] / (double)expansion->points;
        }
        needed = tr_larger(needed, terms_to_reach(terms, own, PART_AT_EACH_POINT * share));
    }
    return tr_larger(needed, terms_to_reach(terms, averages, share));
}

/* Drops the later terms, and scales each point to unit variance. */
static tr_status keep_terms(tr_expansion *expansion, size_t kept) {
    double *modes = TR_NEW_BLOCK(expansion->points, kept);
    if (!modes) {
        return TR_FAIL_MEMORY();
    }
    double sum = 0;
    expansion->least_share = 1;
    for (size_t p = 0; p < expansion->points; p++) {
        const double *row = expansion->modes + p * expansion->terms;
        const double variance = tr_dot(kept, row, row);
        const double scale = 1 / sqrt(variance);
        for (size_t term = 0; term < kept; term++) {
            modes[p * kept + term] = row[term] * scale;
        }
        sum += variance;
        expansion->least_share = fmin(expansion->least_share, variance);
    }
    expansion->share = fmin(sum / (double)expansion->points, 1);
    free(expansion->modes);
    expansion->modes = modes;
    expansion->terms = kept;
    if (!(expansion->least_share > LEAST_SHARE)) {
        return TR_FAIL(
            TR_INVALID,
            "the correlation length is too short for these points: %zu terms hold %.2g%% "
            "of the variance, and none of it at some points; check the length's unit",
            kept, 100 * expansion->share);
    }
    return TR_OK;
}

static tr_status choose_modes(modes_job *job, double share) {
    /* The points hold less of their variance than the nodes do, so this aims higher. */
    const double aim = 1 - (1 - share) / 8;
    const size_t available = job->basis->terms;
    const size_t likely = tr_smaller(terms_to_reach(available, job->basis->shares, aim), available);
    tr_status status = fill_modes(job, likely);
    if (status == TR_OK && likely < available && terms_needed(job->expansion, share) > likely) {
        status = fill_modes(job, available);
    }
    if (status != TR_OK) {
        return status;
    }
    return keep_terms(job->expansion, tr_smaller(terms_needed(job->expansion, share), available));
}

static tr_status factorise(tr_expansion *expansion) {
    const int terms = (int)expansion->terms;
    expansion->factor = TR_NEW_BLOCK(expansion->terms, expansion->terms);
    if (!expansion->factor) {
        return TR_FAIL_MEMORY();
    }
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, terms, (int)expansion->points, 1,
                expansion->modes, terms, 0, expansion->factor, terms);
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', terms, expansion->factor, terms) != 0) {
        return TR_FAIL(TR_NUMERICAL, "the modes of a field are not independent");
    }
    return TR_OK;
}

tr_status tr_expansion_create(size_t axes, size_t points, const double *coordinates,
                              tr_field_correlation correlation, const double *lengths, double share,
                              size_t max_terms, tr_expansion **expansion) {
    *expansion = NULL;
    tr_status status = check_settings(axes, points, correlation, share, max_terms);
    if (status != TR_OK) {
        return status;
    }
    tr_libraries_prepare();
    tr_expansion *made = TR_NEW(tr_expansion, 1);
    tr_place *places = TR_NEW(tr_place, points);
    tr_nodes *nodes = TR_NEW(tr_nodes, 1);
    tr_node_basis basis = {0};
    status = made && places && nodes ? TR_OK : TR_FAIL_MEMORY();
    if (status == TR_OK) {
        made->points = points;
        nodes->correlation = correlation;
        status = scale_places(axes, points, coordinates, lengths, places);
    }
    if (status == TR_OK) {
        status = tr_nodes_choose(points, places, nodes);
    }
    if (status == TR_OK) {
        status = tr_nodes_decompose(nodes, max_terms, &basis);
    }
    if (status == TR_OK) {
        status = choose_modes(&(modes_job){places, nodes, &basis, made}, share);
    }
    if (status == TR_OK) {
        status = factorise(made);
    }
    free(places);
    free(nodes);
    free(basis.weights);
    if (status == TR_OK) {
        *expansion = made;
    } else {
        tr_expansion_free(made);
    }
    return status;
}

void tr_expansion_free(tr_expansion *expansion) {
    if (expansion) {
        free(expansion->modes);
        free(expansion->factor);
        free(expansion);
    }
}

size_t tr_expansion_points(const tr_expansion *expansion) {
    return expansion->points;
}

size_t tr_expansion_terms(const tr_expansion *expansion) {
    return expansion->terms;
}

double tr_expansion_share(const tr_expansion *expansion) {
    return expansion->share;
}

double tr_expansion_least_share(const tr_expansion *expansion) {
    return expansion->least_share;
}
