#include <tailrank/importance.h>

#include "core/dot.h"
#include "core/parallel.h"
#include "core/scratch.h"
#include "importance/boundary.h"
#include "importance/regions.h"

#include <math.h>
#include <string.h>
#include <tailrank/estimate.h>

/* A centre shows a direction if it lies this many of its own standard errors from the origin. */
static const double LEAST_SIGNAL = 1.5;
/* The cosine between a region's centre and a design point that may stand for it. A search that ends
 * farther off has slid into another region, or met a ripple of the surrogate. */
static const double LEAST_AGREEMENT = 0.85;
/* Two regions whose searches end this near to each other are the flanks of one. */
static const double SAME_POINT = 0.3;

typedef struct {
    double share, alpha_error;
    tr_point_kind kind;
    double *point; /* in scores until all is found, then in standard space */
    double *alpha; /* until then, the unit normal towards failure */
} failure_region;

struct tr_importance {
    size_t dimension, region_count;
    bool is_diffuse;
    failure_region regions[TR_MAX_REGIONS];
    double *factors;
    double *storage;
};

/* What the steps share. */
typedef struct {
    tr_scores scores;
    tr_failure_sample sample;
    tr_regions mixture;
    tr_boundary boundary;
    bool is_smooth; /* there is a limit state, and no discrete variable */
    double *spare;  /* two points */
} diagnosis;

static double normalise(size_t dimension, double *vector) {
    const double length = sqrt(tr_dot(dimension, vector, vector));
    for (size_t i = 0; i < dimension; i++) {
        vector[i] /= length;
    }
    return length;
}

static tr_status take_weights(const double *weights, tr_failure_sample *sample) {
    double total = 0;
    for (size_t k = 0; k < sample->count; k++) {
        total += sample->weights[k] = weights == NULL ? 1 : weights[k];
        if (!(sample->weights[k] >= 0)) {
            return TR_FAIL(TR_INVALID, "point %zu has the weight %g", k, sample->weights[k]);
        }
    }
    for (size_t k = 0; k < sample->count; k++) {
        sample->weights[k] /= total;
    }
    sample->effective_count = 1 / tr_dot(sample->count, sample->weights, sample->weights);
    return isfinite(sample->effective_count)
               ? TR_OK
               : TR_FAIL(TR_INVALID, "the weights add up to %g", total);
}

static tr_status take_points(const tr_scores *scores, const double *u, tr_failure_sample *sample) {
    const size_t values = sample->dimension * sample->count;
    for (size_t k = 0; k < values; k++) {
        if (!isfinite(u[k])) {
            return TR_FAIL(TR_INVALID, "point %zu has the coordinate %g", k % sample->count, u[k]);
        }
    }
    double *block = TR_NEW(double, values);
    if (block == NULL) {
        return TR_FAIL_MEMORY();
    }
    tr_scores_from_standard(scores, sample->count, u, block);
    for (size_t k = 0; k < sample->count; k++) {
        tr_copy_point(sample->dimension, block + k, sample->count,
                      sample->points + k * sample->dimension, 1);
    }
    free(block);
    return TR_OK;
}

static void copy_likeliest_point(const diagnosis *found, size_t region, double *point) {
    const size_t n = found->sample.dimension;
    double least = INFINITY;
    memcpy(point, found->sample.points, n * sizeof *point);
    for (size_t k = 0; k < found->sample.count; k++) {
        const double *candidate = found->sample.points + k * n;
        const double square = tr_dot(n, candidate, candidate);
        if (square < least && found->sample.weights[k] > 0 &&
            tr_regions_assign(&found->mixture, n, candidate) == region) {
            least = square;
            memcpy(point, candidate, n * sizeof *point);
        }
    }
}

/* Puts a region's point on the line to its centre, where that can be trusted. */
static tr_status follow_centre(const diagnosis *found, size_t index, bool is_scattered,
                               failure_region *region) {
    const size_t n = found->sample.dimension;
    const bool is_known = found->sample.count == 1;
    memcpy(region->alpha, found->mixture.centres + index * n, n * sizeof *region->alpha);
    const double length = normalise(n, region->alpha);
    region->alpha_error =
        is_known ? 0 : 1 / (length * sqrt(region->share * found->sample.effective_count));
    const bool has_direction =
        is_known ? length > 0
                 : !is_scattered && LEAST_SIGNAL * region->alpha_error * sqrt((double)n) < 1;
    double distance = tr_reliability_index(found->sample.pf * region->share);
    const tr_status status =
        has_direction && found->boundary.limit_state != NULL
            ? tr_boundary_cross(&found->boundary, region->alpha, distance, &distance)
            : TR_OK;
    region->kind = is_known ? TR_POINT_DESIGN : TR_POINT_CENTRE;
    for (size_t i = 0; i < n; i++) {
        region->point[i] = distance * region->alpha[i];
        region->alpha[i] = has_direction ? region->alpha[i] : (double)NAN;
    }
    if (!has_direction || !isfinite(distance)) {
        region->kind = TR_POINT_SAMPLE;
        copy_likeliest_point(found, index, region->point);
    }
    return status;
}

static tr_status seek_design_point(const diagnosis *found, failure_region *region) {
    const size_t n = found->sample.dimension;
    double *point = found->spare;
    double *normal = found->spare + n;
    bool converged = false;
    const tr_status status =
        tr_boundary_descend(&found->boundary, region->point, point, normal, &converged);
    /* The comparison lets a centre with no direction pass. */
    if (status == TR_OK && converged && !(tr_dot(n, normal, region->alpha) < LEAST_AGREEMENT)) {
        memcpy(region->point, point, n * sizeof *point);
        memcpy(region->alpha, normal, n * sizeof *normal);
        region->kind = TR_POINT_DESIGN;
        region->alpha_error = 0;
    }
    return status;
}

static bool is_same_point(size_t dimension, const failure_region *a, const failure_region *b) {
    double square = 0;
    for (size_t i = 0; i < dimension; i++) {
        square += (a->point[i] - b->point[i]) * (a->point[i] - b->point[i]);
    }
    return square < SAME_POINT * SAME_POINT;
}

static tr_status locate_regions(const diagnosis *found, tr_importance *importance) {
    const size_t n = importance->dimension;
    double scattered_share = 0;
    tr_status status = TR_OK;
    for (size_t r = 0; r < found->mixture.count && status == TR_OK; r++) {
        failure_region *region = &importance->regions[importance->region_count];
        *region = (failure_region){.share = found->mixture.shares[r],
                                   .point = importance->storage + 2 * r * n,
                                   .alpha = importance->storage + (2 * r + 1) * n};
        const bool is_scattered =
            found->sample.count > 1 && tr_regions_is_scattered(&found->sample, &found->mixture, r);
        scattered_share += is_scattered ? region->share : 0;
        status = follow_centre(found, r, is_scattered, region);
        status = status == TR_OK && found->is_smooth ? seek_design_point(found, region) : status;
        failure_region *same = importance->regions;
        while (same < region && !is_same_point(n, same, region)) {
            same++;
        }
        same->share += same < region ? region->share : 0;
        importance->region_count += same < region ? 0 : 1;
    }
    importance->is_diffuse = scattered_share > 0.5;
    return status;
}

static int compare_shares(const void *left, const void *right) {
    const failure_region *a = left;
    const failure_region *b = right;
    return a->share != b->share ? (a->share < b->share) - (a->share > b->share)
                                : (a->point > b->point) - (a->point < b->point);
}

static void conclude_region(const diagnosis *found, failure_region *region) {
    const size_t n = found->sample.dimension;
    memcpy(found->spare, region->point, n * sizeof *found->spare);
    tr_scores_to_standard(&found->scores, 1, found->spare, region->point);
    tr_scores_gradient(&found->scores, region->alpha);
    normalise(n, region->alpha);
    for (size_t i = 0; i < n; i++) {
        region->alpha[i] = 0 - region->alpha[i];
    }
}

/* Where there is no direction, a variable counts by how much failure widens its scatter. For a
 * plane, that too is in proportion to alpha squared. */
static void weigh_by_scatter(const diagnosis *found, double *factors) {
    const size_t n = found->sample.dimension;
    double *vector = found->spare;
    for (size_t k = 0; k < found->sample.count + n; k++) {
        const bool is_point = k < found->sample.count;
        for (size_t i = 0; i < n; i++) {
            vector[i] = is_point ? found->sample.points[k * n + i] : i == k - found->sample.count;
        }
        tr_scores_gradient(&found->scores, vector);
        for (size_t i = 0; i < n; i++) {
            /* The unit vectors take off the scatter that there is anyway. */
            factors[i] += (is_point ? found->sample.weights[k] : -1) * vector[i] * vector[i];
        }
    }
    for (size_t i = 0; i < n; i++) {
        factors[i] = fabs(factors[i]);
    }
}

static void weigh_variables(const diagnosis *found, tr_importance *importance) {
    const size_t n = importance->dimension;
    if (importance->is_diffuse) {
        weigh_by_scatter(found, importance->factors);
    }
    for (size_t r = 0; r < importance->region_count && !importance->is_diffuse; r++) {
        const failure_region *region = &importance->regions[r];
        for (size_t i = 0; i < n && !isnan(region->alpha[0]); i++) {
            importance->factors[i] += region->share * region->alpha[i] * region->alpha[i];
        }
    }
    double total = 0;
    for (size_t i = 0; i < n; i++) {
        total += importance->factors[i];
    }
    for (size_t i = 0; i < n; i++) {
        importance->factors[i] /= total;
    }
}

static bool has_discrete(const tr_joint *joint, size_t dimension) {
    for (size_t i = 0; joint != NULL && i < dimension; i++) {
        if (tr_distribution_is_discrete(tr_joint_distribution(joint, i))) {
            return true;
        }
    }
    return false;
}

static tr_status diagnose(diagnosis *found, const double *u, const double *weights,
                          tr_importance *importance) {
    tr_status status = take_weights(weights, &found->sample);
    status = status == TR_OK ? take_points(&found->scores, u, &found->sample) : status;
    status = status == TR_OK ? tr_regions_find(&found->sample, &found->mixture) : status;
    status = status == TR_OK ? locate_regions(found, importance) : status;
    if (status == TR_OK) {
        qsort(importance->regions, importance->region_count, sizeof *importance->regions,
              compare_shares);
        for (size_t r = 0; r < importance->region_count; r++) {
            conclude_region(found, &importance->regions[r]);
        }
        weigh_variables(found, importance);
    }
    return status;
}

static tr_status check_arguments(size_t dimension, size_t count, double pf,
                                 const tr_model *limit_state) {
    if (dimension == 0 || count == 0) {
        return TR_FAIL(TR_INVALID, "importance needs failed points, but has %zu of %zu variables",
                       count, dimension);
    }
    if (!(pf > 0 && pf < 1)) {
        return TR_FAIL(TR_INVALID, "the probability %g is not between 0 and 1", pf);
    }
    if (limit_state != NULL && (limit_state->inputs != dimension || limit_state->outputs != 1)) {
        return TR_FAIL(TR_INVALID, "the limit state has %zu inputs and %zu outputs, not %zu and 1",
                       limit_state->inputs, limit_state->outputs, dimension);
    }
    return TR_OK;
}

tr_status tr_importance_create(const tr_joint *joint, size_t dimension, size_t count,
                               const double *u, const double *weights, double pf,
                               const tr_model *limit_state, tr_importance **importance) {
    *importance = NULL;
    tr_status status = check_arguments(dimension, count, pf, limit_state);
    if (status != TR_OK) {
        return status;
    }
    tr_libraries_prepare();
    diagnosis found = {.sample = {.dimension = dimension, .count = count, .pf = pf},
                       .boundary = {&found.scores, limit_state},
                       .is_smooth = limit_state != NULL && !has_discrete(joint, dimension)};
    status = tr_scores_create(joint, dimension, &found.scores);
    double *scratch = TR_NEW_BLOCK(dimension + 1, count + TR_MAX_REGIONS + 2);
    double *storage = TR_NEW_BLOCK(2 * TR_MAX_REGIONS + 1, dimension);
    tr_importance *made = TR_NEW(tr_importance, 1);
    if (scratch == NULL || storage == NULL || made == NULL) {
        status = TR_FAIL_MEMORY();
    }
    if (status == TR_OK) {
        double *rest = scratch;
        found.sample.points = tr_carve(&rest, dimension * count);
        found.sample.weights = tr_carve(&rest, count);
        found.mixture.centres = tr_carve(&rest, dimension * TR_MAX_REGIONS);
        found.spare = rest;
        *made = (tr_importance){.dimension = dimension,
                                .factors = storage + dimension * 2 * TR_MAX_REGIONS,
                                .storage = storage};
        status = diagnose(&found, u, weights, made);
    }
    tr_scores_clear(&found.scores);
    free(scratch);
    if (status == TR_OK) {
        *importance = made;
    } else {
        free(storage);
        free(made);
    }
    return status;
}

void tr_importance_free(tr_importance *importance) {
    if (importance != NULL) {
        free(importance->storage);
        free(importance);
    }
}

size_t tr_importance_region_count(const tr_importance *importance) {
    return importance->region_count;
}

double tr_importance_share(const tr_importance *importance, size_t region) {
    return importance->regions[region].share;
}

bool tr_importance_is_diffuse(const tr_importance *importance) {
    return importance->is_diffuse;
}

tr_point_kind tr_importance_point_kind(const tr_importance *importance, size_t region) {
    return importance->regions[region].kind;
}

const double *tr_importance_point(const tr_importance *importance, size_t region) {
    return importance->regions[region].point;
}

double tr_importance_alpha(const tr_importance *importance, size_t region, size_t variable) {
    return importance->regions[region].alpha[variable];
}

double tr_importance_alpha_error(const tr_importance *importance, size_t region) {
    return importance->regions[region].alpha_error;
}

double tr_importance_factor(const tr_importance *importance, size_t variable) {
    return importance->factors[variable];
}
