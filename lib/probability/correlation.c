/* From stated correlations to those of the Gaussian copula. */
#include <tailrank/joint.h>

#include <math.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"
#include "probability/normal.h"

enum {
    TERMS = 64,
    NODES_PER_UNIT = 16,
    HALF_NODES = 32 * NODES_PER_UNIT, /* far enough for the variance of a heavy tail */
    NODES = 2 * HALF_NODES + 1
};

/* A standardised variable as a function of u. By Mehler's formula, the Pearson coefficient of two
 * is the sum of a_k b_k r^k over their Hermite coefficients, for a copula coefficient r. */
typedef struct {
    bool ready;
    double values[NODES];  /* times the root of the trapezoidal rule's weight */
    double hermite[TERMS]; /* from degree 1 */
} expansion;

static void project(const double *u, double *polynomial, expansion *series) {
    double previous[NODES] = {0};
    for (size_t degree = 1; degree <= TERMS; degree++) {
        const double back = sqrt((double)degree - 1);
        const double scale = 1 / sqrt((double)degree);
        for (size_t k = 0; k < NODES; k++) {
            const double next = (u[k] * polynomial[k] - back * previous[k]) * scale;
            previous[k] = polynomial[k];
            polynomial[k] = next;
        }
        series->hermite[degree - 1] = tr_dot(NODES, series->values, polynomial);
    }
}

static tr_status expand(const tr_marginal *marginal, expansion *series) {
    if (series->ready) {
        return TR_OK;
    }
    double mean = 0;
    double std = 0;
    tr_marginal_moments(marginal, &mean, &std);
    double u[NODES];
    double root_weights[NODES];
    for (size_t k = 0; k < NODES; k++) {
        u[k] = ((double)k - HALF_NODES) / NODES_PER_UNIT;
        root_weights[k] = sqrt(exp(tr_normal_log_pdf(u[k])) / NODES_PER_UNIT);
    }
    tr_marginal_to_physical(marginal, NODES, u, series->values);
    for (size_t k = 0; k < NODES; k++) {
        series->values[k] = (series->values[k] - mean) / std * root_weights[k];
    }
    const double norm = sqrt(tr_dot(NODES, series->values, series->values));
    if (!isnormal(norm)) {
        return TR_FAIL(TR_INVALID,
                       "this %s distribution has no finite variance, and so no Pearson "
                       "correlation; use kind: spearman",
                       tr_family_name(marginal->family));
    }
    for (size_t k = 0; k < NODES; k++) {
        series->values[k] /= norm;
    }
    project(u, root_weights, series);
    series->ready = true;
    return TR_OK;
}

/* The sum of coefficients[k] r^(k + 1). */
static double pearson_at(const double *coefficients, size_t count, double r) {
    double sum = 0;
    for (size_t k = count; k-- > 0;) {
        sum = (sum + coefficients[k]) * r;
    }
    return sum;
}

/* Nataf's correction (Liu and Der Kiureghian, 1986), by bisection on Mehler's series. */
static tr_status nataf(const expansion *a, const expansion *b, double stated, double *copula) {
    const double highest = tr_dot(NODES, a->values, b->values);
    double lowest = 0;
    for (size_t k = 0; k < NODES; k++) {
        lowest += a->values[k] * b->values[NODES - 1 - k];
    }
    if (stated <= lowest || stated >= highest) {
        return TR_FAIL(TR_INVALID,
                       "these distributions cannot have a Pearson correlation of %g: they reach "
                       "only from %.4g to %.4g",
                       stated, lowest, highest);
    }
    double series[TERMS + 2];
    for (size_t k = 0; k < TERMS; k++) {
        series[k] = a->hermite[k] * b->hermite[k];
    }
    /* An odd and an even term stand for all the rest, and make the series exact at -1 and 1. */
    const double rest_high = highest - pearson_at(series, TERMS, 1);
    const double rest_low = lowest - pearson_at(series, TERMS, -1);
    series[TERMS] = 0.5 * (rest_high - rest_low);
    series[TERMS + 1] = 0.5 * (rest_high + rest_low);

    const int bits = 48;
    double r = 0;
    for (int bit = 1; bit <= bits; bit++) {
        r += ldexp(pearson_at(series, TERMS + 2, r) < stated ? 1 : -1, -bit);
    }
    *copula = r;
    return TR_OK;
}

static bool is_plain_normal(const tr_marginal *marginal) {
    return marginal->family == TR_NORMAL && isinf(marginal->lower) && isinf(marginal->upper);
}

static tr_status convert(tr_correlation_kind kind, const tr_marginal *a, const tr_marginal *b,
                         expansion *series_a, expansion *series_b, double stated, double *copula) {
    if (!(fabs(stated) < 1)) {
        return TR_FAIL(TR_INVALID, "a correlation must lie strictly between -1 and 1, not %g",
                       stated);
    }
    /* The rank correlations of a normal pair: Kruskal (1958). */
    *copula = kind == TR_SPEARMAN  ? 2 * sin(M_PI * stated / 6)
              : kind == TR_KENDALL ? sin(M_PI * stated / 2)
                                   : stated;
    if (kind != TR_PEARSON || stated == 0 || (is_plain_normal(a) && is_plain_normal(b))) {
        return TR_OK;
    }
    tr_status status = expand(a, series_a);
    if (status == TR_OK) {
        status = expand(b, series_b);
    }
    return status == TR_OK ? nataf(series_a, series_b, stated, copula) : status;
}

tr_status tr_correlation_to_copula(tr_correlation_kind kind, const tr_marginal *a,
                                   const tr_marginal *b, double stated, double *copula) {
    expansion series[2];
    series[0].ready = series[1].ready = false;
    return convert(kind, a, b, &series[0], &series[1], stated, copula);
}

tr_status tr_correlation_matrix_to_copula(tr_correlation_kind kind, size_t dimension,
                                          const tr_marginal *marginals, double *matrix,
                                          size_t *culprits) {
    expansion *series = TR_NEW(expansion, dimension);
    tr_status status = series ? TR_OK : TR_FAIL_MEMORY();
    for (size_t j = 0; status == TR_OK && j < dimension; j++) {
        for (size_t i = 0; status == TR_OK && i < j; i++) {
            double *entry = &matrix[j * dimension + i];
            status =
                convert(kind, &marginals[i], &marginals[j], &series[i], &series[j], *entry, entry);
            matrix[i * dimension + j] = *entry;
            culprits[0] = i;
            culprits[1] = j;
        }
    }
    free(series);
    return status;
}
