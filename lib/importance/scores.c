#include "importance/scores.h"

#include "core/dot.h"
#include "core/scratch.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>
#include <tailrank/random.h>

enum {
    CORRELATION_POINTS = 8192 /* give the scores' correlations to about 0.01 */
};

static bool is_grouped(const tr_scores *scores, size_t variable) {
    return tr_joint_group(scores->joint, variable) != NULL;
}

/* z: dimension x CORRELATION_POINTS, set for the variables in groups. */
static void sample_scores(const tr_scores *scores, double *z) {
    tr_random_normal(tr_stream_from_seed(1), scores->dimension, 0, CORRELATION_POINTS, z);
    tr_joint_to_physical(scores->joint, scores->dimension, CORRELATION_POINTS, z, z);
    for (size_t i = 0; i < scores->dimension; i++) {
        double *row = z + i * CORRELATION_POINTS;
        tr_distribution_to_standard(tr_joint_distribution(scores->joint, i), CORRELATION_POINTS,
                                    row, row);
    }
}

static double cosine(const double *a, const double *b) {
    return tr_dot(CORRELATION_POINTS, a, b) /
           sqrt(tr_dot(CORRELATION_POINTS, a, a) * tr_dot(CORRELATION_POINTS, b, b));
}

static tr_status replace_groups(tr_scores *scores) {
    const size_t n = scores->dimension;
    const tr_joint *joint = scores->joint;
    double *z = TR_NEW_BLOCK(n, CORRELATION_POINTS);
    double *matrix = TR_NEW_BLOCK(n, n);
    const tr_distribution **marginals = TR_NEW(const tr_distribution *, n);
    tr_status status = z && matrix && marginals ? TR_OK : TR_FAIL_MEMORY();
    if (status == TR_OK) {
        sample_scores(scores, z);
        for (size_t i = 0; i < n; i++) {
            marginals[i] = tr_joint_distribution(joint, i);
            for (size_t j = 0; j < n; j++) {
                const bool together = i != j && is_grouped(scores, i) &&
                                      tr_joint_group(joint, i) == tr_joint_group(joint, j);
                matrix[i * n + j] =
                    together ? cosine(z + i * CORRELATION_POINTS, z + j * CORRELATION_POINTS)
                             : tr_joint_copula(joint, i, j);
            }
        }
        status = tr_joint_compose(n, marginals, matrix, 0, NULL, &scores->gaussian);
    }
    free(z);
    free(matrix);
    free(marginals);
    return status;
}

static tr_status factorise(tr_scores *scores) {
    const tr_joint *gaussian = scores->gaussian ? scores->gaussian : scores->joint;
    const size_t m = scores->dependent_count;
    scores->factor = TR_NEW_BLOCK(m, m);
    if (scores->factor == NULL) {
        return TR_FAIL_MEMORY();
    }
    for (size_t k = 0; k < m * m; k++) {
        scores->factor[k] =
            tr_joint_copula(gaussian, scores->dependent[k / m], scores->dependent[k % m]);
    }
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', (int)m, scores->factor, (int)m) == 0
               ? TR_OK
               : TR_FAIL(TR_NUMERICAL, "the correlations of the normal scores are singular");
}

tr_status tr_scores_create(const tr_joint *joint, size_t dimension, tr_scores *scores) {
    *scores =
        (tr_scores){.joint = joint, .dimension = dimension, .dependent = TR_NEW(size_t, dimension)};
    if (scores->dependent == NULL) {
        return TR_FAIL_MEMORY();
    }
    bool has_groups = false;
    for (size_t i = 0; joint != NULL && i < dimension; i++) {
        has_groups |= is_grouped(scores, i);
        if (!tr_joint_is_independent(joint, i)) {
            scores->dependent[scores->dependent_count++] = i;
        }
    }
    const tr_status status = has_groups ? replace_groups(scores) : TR_OK;
    return status == TR_OK && scores->dependent_count > 0 ? factorise(scores) : status;
}

void tr_scores_clear(tr_scores *scores) {
    tr_joint_free(scores->gaussian);
    free(scores->dependent);
    free(scores->factor);
}

/* Only the variables in groups change. The others are copied, since a discrete one would not come
 * back from physical space as it went. */
static void convert(const tr_scores *scores, const tr_joint *from, const tr_joint *to, size_t count,
                    const double *source, double *target) {
    if (scores->gaussian != NULL) {
        tr_joint_to_physical(from, scores->dimension, count, source, target);
        tr_joint_to_standard(to, scores->dimension, count, target, target);
    }
    for (size_t i = 0; i < scores->dimension; i++) {
        if (scores->gaussian == NULL || !is_grouped(scores, i)) {
            memcpy(target + i * count, source + i * count, count * sizeof *target);
        }
    }
}

void tr_scores_from_standard(const tr_scores *scores, size_t count, const double *u, double *w) {
    convert(scores, scores->joint, scores->gaussian, count, u, w);
}

void tr_scores_to_standard(const tr_scores *scores, size_t count, const double *w, double *u) {
    convert(scores, scores->gaussian, scores->joint, count, w, u);
}

/* Solves L' x = gradient. */
void tr_scores_gradient(const tr_scores *scores, double *gradient) {
    const size_t m = scores->dependent_count;
    for (size_t i = m; i-- > 0;) {
        double *entry = gradient + scores->dependent[i];
        for (size_t j = i + 1; j < m; j++) {
            *entry -= scores->factor[j * m + i] * gradient[scores->dependent[j]];
        }
        *entry /= scores->factor[i * m + i];
    }
}
