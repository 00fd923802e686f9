/* Sobol' indices of a surrogate, at a cost in proportion to its inputs. A prediction needs a point
 * only through sums over its coordinates, so taking one input from another point changes one term
 * of each sum, where a new prediction would add them all up again. */
#include "statistics/sensitivity.h"
#include "core/scratch.h"
#include "gp/surrogate/evaluate.h"

#include <string.h>

typedef struct {
    size_t groups;
    const size_t *ends; /* or NULL */
    size_t count;
    const double *a, *b;
} mixtures;

/* A strip of points from each sample, and a mixture of them. */
typedef struct {
    const tr_gp *gp;
    double *u_a, *u_b; /* inputs x TR_STRIP */
    double *v;         /* inputs x TR_STRIP */
    tr_strip a, b, mixed;
    double along_a[TR_GP_MAX_RIDGES][TR_STRIP];
    tr_gp_strip sums_a, sums;
    double *workspace;
} mixer;

static void load(const mixer *m, const double *u, tr_strip *strip) {
    tr_coordinates_map(&m->gp->coordinates, TR_STRIP, u, m->v);
    tr_strip_load(strip, m->gp->parts.inputs, m->gp->parts.metric, TR_STRIP, m->v, 0);
}

static void load_samples(mixer *m, const mixtures *all, size_t first, size_t taken) {
    const tr_gp_parts *parts = &m->gp->parts;
    for (size_t i = 0; i < parts->inputs; i++) {
        memcpy(m->u_a + i * TR_STRIP, all->a + i * all->count + first, taken * sizeof *m->u_a);
        memcpy(m->u_b + i * TR_STRIP, all->b + i * all->count + first, taken * sizeof *m->u_b);
    }
    load(m, m->u_a, &m->a);
    load(m, m->u_b, &m->b);
    tr_gp_strip_fill(m->gp, &m->a, m->sums_a);
    for (size_t ridge = 0; ridge < parts->metric.ridges; ridge++) {
        tr_covariance_kernels_get()->sum_rows(parts->inputs,
                                              parts->metric.directions + ridge * parts->inputs,
                                              false, m->a.features, m->along_a[ridge]);
    }
}

/* sums (rows x TR_STRIP) += a column of factors, `stride` apart, times a row of changes. */
static void add_outer(size_t rows, const double *factors, size_t stride,
                      const double *restrict changes, double *restrict sums) {
    for (size_t row = 0; row < rows; row++) {
        const double factor = factors[row * stride];
        for (size_t k = 0; k < TR_STRIP; k++) {
            sums[row * TR_STRIP + k] += factor * changes[k];
        }
    }
}

static void mix_independent(mixer *m, size_t start, size_t end) {
    const tr_gp *gp = m->gp;
    const tr_gp_metric *metric = &gp->parts.metric;
    const size_t inputs = gp->parts.inputs;
    double along[TR_GP_MAX_RIDGES][TR_STRIP];
    memcpy(along, m->along_a, sizeof along);
    memcpy(m->sums.products, m->sums_a.products, tr_gp_strip_size(gp) * sizeof *m->workspace);
    memcpy(m->mixed.norms, m->a.norms, sizeof m->a.norms);
    for (size_t i = start; i < end; i++) {
        double changes[TR_STRIP];
        /* The coordinate itself comes last, and its changes are kept. */
        for (size_t degree = TR_GP_DEGREE; degree-- > 0;) {
            const size_t feature = degree * inputs + i;
            for (size_t k = 0; k < TR_STRIP; k++) {
                changes[k] =
                    m->b.features[feature * TR_STRIP + k] - m->a.features[feature * TR_STRIP + k];
            }
            add_outer(gp->functions.count, gp->functions.effects + feature, TR_GP_DEGREE * inputs,
                      changes, m->sums.sums);
        }
        add_outer(gp->rows, gp->weighted + i, inputs, changes, m->sums.products);
        add_outer(metric->ridges, metric->directions + i, inputs, changes, &along[0][0]);
        for (size_t k = 0; k < TR_STRIP; k++) {
            m->mixed.norms[k] += metric->weights[i] * changes[k] *
                                 (changes[k] + 2 * m->a.features[i * TR_STRIP + k]);
        }
    }
    for (size_t ridge = 0; ridge < metric->ridges; ridge++) {
        for (size_t k = 0; k < TR_STRIP; k++) {
            m->mixed.norms[k] +=
                along[ridge][k] * along[ridge][k] - m->along_a[ridge][k] * m->along_a[ridge][k];
        }
    }
}

static void swap_inputs(const mixer *m, size_t start, size_t end) {
    for (size_t k = start * TR_STRIP; k < end * TR_STRIP; k++) {
        const double kept = m->u_a[k];
        m->u_a[k] = m->u_b[k];
        m->u_b[k] = kept;
    }
}

/* An input that is correlated moves other coordinates too, so its points are mapped afresh. */
static void mix(mixer *m, size_t start, size_t end) {
    const tr_coordinates *coordinates = &m->gp->coordinates;
    size_t i = start;
    while (i < end && (coordinates->space == TR_GP_STANDARD ||
                       tr_joint_is_independent(coordinates->joint, i))) {
        i++;
    }
    if (i == end) {
        mix_independent(m, start, end);
        return;
    }
    swap_inputs(m, start, end);
    load(m, m->u_a, &m->mixed);
    swap_inputs(m, start, end);
    tr_gp_strip_fill(m->gp, &m->mixed, m->sums);
}

static tr_status predict_mixtures(const tr_gp *gp, const void *points, double *y) {
    const mixtures *all = points;
    const size_t inputs = gp->parts.inputs;
    double *storage =
        TR_NEW_BLOCK(3, inputs * TR_STRIP + tr_strip_size(inputs) + tr_gp_strip_size(gp));
    if (storage == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *rest = storage;
    mixer m = {.gp = gp};
    m.u_a = tr_carve(&rest, inputs * TR_STRIP);
    m.u_b = tr_carve(&rest, inputs * TR_STRIP);
    m.v = tr_carve(&rest, inputs * TR_STRIP);
    m.a.features = tr_carve(&rest, tr_strip_size(inputs));
    m.b.features = tr_carve(&rest, tr_strip_size(inputs));
    m.mixed.features = tr_carve(&rest, tr_strip_size(inputs));
    m.sums_a = tr_gp_strip_place(gp, tr_carve(&rest, tr_gp_strip_size(gp)));
    m.sums = tr_gp_strip_place(gp, tr_carve(&rest, tr_gp_strip_size(gp)));
    m.workspace = rest;
    for (size_t first = 0; first < all->count; first += TR_STRIP) {
        const size_t taken = tr_smaller(TR_STRIP, all->count - first);
        load_samples(&m, all, first, taken);
        for (size_t group = 0, start = 0; group < all->groups; group++) {
            const size_t end = all->ends != NULL ? all->ends[group] : group + 1;
            mix(&m, start, end);
            tr_gp_strip_predict(gp, m.sums, m.mixed.norms, m.workspace, taken,
                                y + group * all->count + first);
            start = end;
        }
    }
    free(storage);
    return TR_OK;
}

static tr_status mix_samples(void *gp, size_t groups, const size_t *ends, size_t count,
                             const double *a, const double *b, double *y) {
    return tr_gp_predict_pieces(gp, predict_mixtures, &(mixtures){groups, ends, count, a, b},
                                groups * count, y);
}

tr_status tr_gp_sensitivity(const tr_gp *gp, size_t groups, const size_t *ends, tr_stream stream,
                            uint64_t samples, tr_progress progress, tr_sensitivity *sensitivity) {
    const tr_model model = tr_gp_model(gp);
    return tr_sensitivity_sample_mixed(&model, mix_samples, groups, ends, stream, samples, progress,
                                       sensitivity);
}
