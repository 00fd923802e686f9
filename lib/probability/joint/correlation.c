/* From stated correlations to those of the Gaussian copula. */
#include <tailrank/joint.h>

#include <math.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"
#include "probability/distribution.h"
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
    tr_distribution distribution;
    bool of_ranks;         /* the function is the variable's probability, or its mid-rank */
    double mean, std;      /* of that function */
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

static double node_place(size_t node) {
    return ((double)node - HALF_NODES) / NODES_PER_UNIT;
}

static double root_weight(size_t node) {
    return sqrt(exp(tr_normal_log_pdf(node_place(node))) / NODES_PER_UNIT);
}

static tr_status expand_continuous(expansion *series) {
    const tr_distribution *distribution = &series->distribution;
    double u[NODES];
    double root_weights[NODES];
    for (size_t k = 0; k < NODES; k++) {
        u[k] = node_place(k);
        root_weights[k] = root_weight(k);
    }
    if (series->of_ranks) {
        series->mean = 0.5;
        series->std = 1 / sqrt(12);
    } else {
        tr_distribution_moments(distribution, &series->mean, &series->std);
        tr_distribution_to_physical(distribution, NODES, u, series->values);
    }
    for (size_t k = 0; k < NODES; k++) {
        const double value = series->of_ranks ? tr_normal_cdf(u[k]) : series->values[k];
        series->values[k] = (value - series->mean) / series->std * root_weights[k];
    }
    const double norm = sqrt(tr_dot(NODES, series->values, series->values));
    if (!isnormal(norm)) {
        return TR_FAIL(TR_INVALID,
                       "this %s distribution has no finite variance, and so no Pearson "
                       "correlation; use kind: spearman",
                       tr_distribution_family_name(distribution->family));
    }
    for (size_t k = 0; k < NODES; k++) {
        series->values[k] /= norm;
    }
    project(u, root_weights, series);
    return TR_OK;
}

/* A discrete variable is a sum of steps, whose integrals the trapezoidal rule would miss. */

static double step_value(const expansion *series, size_t step) {
    const tr_step *at = &series->distribution.steps[step];
    return series->of_ranks ? tr_normal_cdf(at->end) -
                                  tr_discrete_step_probability(&series->distribution, step) / 2
                            : at->x;
}

/* Of the standardised function, at the end of a step. */
static double rise_after(const expansion *series, size_t step) {
    return (step_value(series, step + 1) - step_value(series, step)) / series->std;
}

static void expand_discrete(expansion *series) {
    const tr_distribution *distribution = &series->distribution;
    tr_distribution_moments(distribution, &series->mean, &series->std);
    if (series->of_ranks) {
        double variance = 0;
        for (size_t i = 0; i < distribution->step_count; i++) {
            variance +=
                tr_discrete_step_probability(distribution, i) * pow(step_value(series, i) - 0.5, 2);
        }
        series->mean = 0.5;
        series->std = sqrt(variance);
    }
    for (size_t i = 0; i + 1 < distribution->step_count; i++) {
        const double u = distribution->steps[i].end;
        double previous = 0;
        double polynomial = rise_after(series, i) * exp(tr_normal_log_pdf(u));
        for (size_t degree = 1; degree <= TERMS && isfinite(u); degree++) {
            const double root = sqrt((double)degree);
            const double next = (u * polynomial - sqrt((double)degree - 1) * previous) / root;
            series->hermite[degree - 1] += polynomial / root;
            previous = polynomial;
            polynomial = next;
        }
    }
}

static tr_status expand(expansion *series) {
    tr_status status = TR_OK;
    if (!series->ready && series->distribution.steps) {
        expand_discrete(series);
    } else if (!series->ready) {
        status = expand_continuous(series);
    }
    series->ready = true;
    return status;
}

/* The correlation where b is a function of `sign` times the u of the discrete a. It sums, over the
 * rises of a, the integral of b up to that rise, which one sweep from below gives for all. */
static double step_limit(const expansion *a, const expansion *b, double sign) {
    const size_t rises = a->distribution.step_count - 1;
    const tr_step *steps = b->distribution.steps;
    double limit = 0;
    double integral = 0; /* over the pieces of b before `piece` */
    size_t piece = 0;
    for (size_t i = 0; i < rises; i++) {
        const size_t rise = sign > 0 ? i : rises - 1 - i;
        const double u = sign * a->distribution.steps[rise].end;
        double part = 0;
        if (steps) {
            for (; steps[piece].end < u; piece++) {
                integral += (step_value(b, piece) - b->mean) / b->std *
                            tr_discrete_step_probability(&b->distribution, piece);
            }
            const double start = piece == 0 ? -(double)INFINITY : steps[piece - 1].end;
            part = (step_value(b, piece) - b->mean) / b->std * exp(tr_normal_log_between(start, u));
        } else {
            /* Each node stands for the cell around it. */
            const double cells = fmin(fmax(u * NODES_PER_UNIT + HALF_NODES + 0.5, 0), NODES - 1);
            for (; (double)piece + 1 <= cells; piece++) {
                integral += b->values[piece] * root_weight(piece);
            }
            part = (cells - (double)piece) * b->values[piece] * root_weight(piece);
        }
        limit -= sign * rise_after(a, rise) * (integral + part);
    }
    return limit;
}

/* The correlation for a copula coefficient of `sign`, which is 1 or -1. */
static double limit_of(const expansion *a, const expansion *b, double sign) {
    if (a->distribution.steps || b->distribution.steps) {
        return a->distribution.steps ? step_limit(a, b, sign) : step_limit(b, a, sign);
    }
    double limit = 0;
    for (size_t k = 0; k < NODES; k++) {
        limit += a->values[k] * b->values[sign > 0 ? k : NODES - 1 - k];
    }
    return limit;
}

/* The sum of coefficients[k] r^(k + 1). */
static double pearson_at(const double *coefficients, size_t count, double r) {
    double sum = 0;
    for (size_t k = count; k-- > 0;) {
        sum = (sum + coefficients[k]) * r;
    }
    return sum;
}

/* The share of the terms after the last that is left at r, where they fall as k^(-3/2), as those of
 * two step functions do. */
static double share_of_step_terms(double r) {
    const double decay = -TERMS * log(fmax(fabs(r), 0.01));
    return exp(-decay) - sqrt(M_PI * decay) * erfc(sqrt(decay));
}

/* Nataf's correction (Liu and Der Kiureghian, 1986), by bisection on Mehler's series. */
static tr_status nataf(const expansion *a, const expansion *b, double stated, double *copula) {
    const double highest = limit_of(a, b, 1);
    const double lowest = limit_of(a, b, -1);
    if (stated <= lowest || stated >= highest) {
        return TR_FAIL(TR_INVALID,
                       "these distributions cannot have a %s correlation of %g: they reach "
                       "only from %.4g to %.4g",
                       a->of_ranks ? "Spearman" : "Pearson", stated, lowest, highest);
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
        const double reached = a->distribution.steps && b->distribution.steps
                                   ? pearson_at(series, TERMS, r) +
                                         (r > 0 ? rest_high : rest_low) * share_of_step_terms(r)
                                   : pearson_at(series, TERMS + 2, r);
        r += ldexp(reached < stated ? 1 : -1, -bit);
    }
    *copula = r;
    return TR_OK;
}

static bool is_plain_normal(const tr_distribution *distribution) {
    return distribution->family == TR_DISTRIBUTION_NORMAL && distribution->draws == 1 &&
           isinf(distribution->truncation.lower) && isinf(distribution->truncation.upper);
}

static void start_expansion(tr_correlation_kind kind, const tr_distribution *distribution,
                            expansion *series) {
    series->distribution = tr_distribution_without_allowance(distribution);
    series->of_ranks = kind == TR_SPEARMAN;
}

static tr_status convert(tr_correlation_kind kind, expansion *a, expansion *b, double stated,
                         double *copula) {
    if (!(fabs(stated) < 1)) {
        return TR_FAIL(TR_INVALID, "a correlation must lie strictly between -1 and 1, not %g",
                       stated);
    }
    /* The rank correlations of a normal pair: Kruskal (1958). */
    *copula = kind == TR_SPEARMAN  ? 2 * sin(M_PI * stated / 6)
              : kind == TR_KENDALL ? sin(M_PI * stated / 2)
                                   : stated;
    const bool has_ties = a->distribution.steps || b->distribution.steps;
    if (stated == 0 || kind == TR_COPULA || (kind != TR_PEARSON && !has_ties) ||
        (is_plain_normal(&a->distribution) && is_plain_normal(&b->distribution))) {
        return TR_OK;
    }
    if (kind == TR_KENDALL) {
        return TR_FAIL(TR_INVALID, "Kendall's tau has no single meaning for a discrete variable; "
                                   "use kind: spearman, pearson or copula");
    }
    tr_status status = expand(a);
    if (status == TR_OK) {
        status = expand(b);
    }
    return status == TR_OK ? nataf(a, b, stated, copula) : status;
}

tr_status tr_correlation_convert(tr_correlation_kind kind, size_t dimension,
                                 const tr_distribution *const *distributions, double *matrix,
                                 size_t *culprits) {
    expansion *series = TR_NEW(expansion, dimension);
    tr_status status = series ? TR_OK : TR_FAIL_MEMORY();
    for (size_t j = 0; status == TR_OK && j < dimension; j++) {
        start_expansion(kind, distributions[j], &series[j]);
        for (size_t i = 0; status == TR_OK && i < j; i++) {
            double *entry = &matrix[j * dimension + i];
            status = convert(kind, &series[i], &series[j], *entry, entry);
            matrix[i * dimension + j] = *entry;
            culprits[0] = i;
            culprits[1] = j;
        }
    }
    free(series);
    return status;
}

tr_status tr_correlation_to_copula(tr_correlation_kind kind, const tr_marginal *a,
                                   const tr_marginal *b, double stated, double *copula) {
    const tr_distribution pair[] = {tr_distribution_of_marginal(a), tr_distribution_of_marginal(b)};
    expansion series[2] = {0};
    start_expansion(kind, &pair[0], &series[0]);
    start_expansion(kind, &pair[1], &series[1]);
    return convert(kind, &series[0], &series[1], stated, copula);
}

tr_status tr_correlation_matrix_to_copula(tr_correlation_kind kind, size_t dimension,
                                          const tr_marginal *marginals, double *matrix,
                                          size_t *culprits) {
    const tr_distribution **handles = tr_distributions_of_marginals(dimension, marginals);
    if (!handles) {
        return TR_FAIL_MEMORY();
    }
    const tr_status status = tr_correlation_convert(kind, dimension, handles, matrix, culprits);
    free(handles);
    return status;
}
