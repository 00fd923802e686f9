#include "surrogate/regressors.h"

#include "core/error.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

enum {
    SPAN = 15 * TR_ROW_MULTIPLE /* points whose stems stay in the first-level cache */
};

/* A term whose variance at the points is below this, or this share of its mean square, is constant
 * there. */
static const double LEAST_VARIANCE = 1e-12;

static double *table_row(const tr_regressors *regressors, tr_pce_factor factor) {
    return regressors->table +
           ((factor.degree - 1) * regressors->candidates.dimension + factor.input) *
               regressors->regression->length;
}

static void fill_table(const tr_regressors *regressors, bool squared) {
    const tr_regression *regression = regressors->regression;
    const size_t length = regression->length;
    for (uint32_t degree = 1; degree <= regressors->candidates.degree; degree++) {
        double unit[TR_MAX_ORDERS] = {0};
        unit[degree] = 1;
        for (uint32_t i = 0; i < regression->data->dimension; i++) {
            const tr_series series = {&tr_recurrences()[regression->data->bases[i]], degree, unit};
            double *row = table_row(regressors, (tr_pce_factor){i, degree});
            regression->kernels->multiply_series(length, &series, regression->x + i * length, 1,
                                                 regressors->ones, row);
            if (squared) {
                regression->kernels->multiply(length, 2, (const double *[]){row, row}, row);
            }
        }
    }
}

/* Leaves the table filled. `sums` is room for a number for each term. */
static void measure_terms(const tr_regressors *regressors, double *sums) {
    const size_t count = regressors->regression->data->count;
    for (size_t k = 0; k < count; k++) {
        regressors->ones[k] = 1;
    }
    fill_table(regressors, true);
    tr_regressors_correlate(regressors, regressors->ones, regressors->spreads);
    fill_table(regressors, false);
    tr_regressors_correlate(regressors, regressors->ones, sums);
    for (size_t t = 0; t < regressors->candidates.terms; t++) {
        const double squares = regressors->spreads[t];
        const double spread = squares - sums[t] * sums[t] / (double)count;
        regressors->spreads[t] =
            spread > LEAST_VARIANCE * fmax(squares, (double)count) ? sqrt(spread) : 0;
    }
}

tr_status tr_regressors_init(tr_regressors *regressors, const tr_regression *regression,
                             tr_candidates candidates) {
    const size_t factors = candidates.degree * candidates.dimension;
    *regressors = (tr_regressors){.regression = regression,
                                  .candidates = candidates,
                                  .table = TR_NEW_BLOCK(factors, regression->length),
                                  .ones = TR_NEW(double, regression->length),
                                  .spreads = TR_NEW(double, candidates.terms),
                                  .stems = TR_NEW_BLOCK(TR_PRODUCT_ROWS, SPAN),
                                  .factors = TR_NEW(const double *, factors),
                                  .products = TR_NEW_BLOCK(TR_PRODUCT_ROWS, factors)};
    double *sums = TR_NEW(double, candidates.terms);
    const tr_status status = regressors->table == NULL || regressors->ones == NULL ||
                                     regressors->spreads == NULL || regressors->stems == NULL ||
                                     regressors->factors == NULL || regressors->products == NULL ||
                                     sums == NULL
                                 ? (tr_status)TR_FAIL_MEMORY()
                                 : tr_candidates_list(&regressors->candidates);
    if (status == TR_OK) {
        measure_terms(regressors, sums);
    }
    free(sums);
    return status;
}

void tr_regressors_clear(tr_regressors *regressors) {
    tr_candidates_clear(&regressors->candidates);
    free(regressors->table);
    free(regressors->ones);
    free(regressors->spreads);
    free(regressors->stems);
    free(regressors->factors);
    free(regressors->products);
}

/* Some of the points. */
typedef struct {
    size_t start, length;
} span;

/* out, which holds the span alone, is the row times the factors. */
static void multiply_factors(const tr_regressors *regressors, span points, size_t count,
                             const tr_pce_factor *factors, const double *row, double *out) {
    const double *rows[TR_MAX_DEGREE + 1];
    rows[0] = row + points.start;
    for (size_t f = 0; f < count; f++) {
        rows[f + 1] = table_row(regressors, factors[f]) + points.start;
    }
    regressors->regression->kernels->multiply(points.length, count + 1, rows, out);
}

void tr_regressors_row(const tr_regressors *regressors, size_t term, double *row) {
    tr_pce_factor factors[TR_MAX_DEGREE];
    const size_t count = tr_candidates_term(&regressors->candidates, term, factors);
    multiply_factors(regressors, (span){0, regressors->regression->length}, count, factors,
                     regressors->ones, row);
}

/* Families of one degree have their last factors in common, so that their products form one small
 * matrix product: the row times each stem, against those factors. */
static void correlate_families(const tr_regressors *regressors, span points, size_t count,
                               const tr_term_family *families, const double *row, double *out) {
    const tr_candidates *candidates = &regressors->candidates;
    const tr_fitting_kernels *kernels = regressors->regression->kernels;
    for (size_t f = 0; f < count; f++) {
        multiply_factors(regressors, points, families[f].stem_size,
                         candidates->stems + families[f].stem_start, row,
                         regressors->stems + f * points.length);
    }
    const size_t columns = tr_term_family_size(candidates, families);
    const double **factor = regressors->factors;
    for (uint32_t input = families->first_input; input < candidates->dimension; input++) {
        for (uint32_t degree = 1; degree <= families->degree; degree++) {
            *factor++ = table_row(regressors, (tr_pce_factor){input, degree}) + points.start;
        }
    }
    if (count > 1) {
        kernels->products(points.length, regressors->stems, columns, regressors->factors,
                          regressors->products);
    } else {
        for (size_t j = 0; j < columns; j++) {
            regressors->products[j] =
                kernels->dot(points.length, regressors->stems, regressors->factors[j]);
        }
    }
    for (size_t f = 0; f < count; f++) {
        /* A later family may start at a later input, and so want only the end of its row. */
        const size_t size = tr_term_family_size(candidates, &families[f]);
        const double *wanted = regressors->products + (f + 1) * columns - size;
        for (size_t j = 0; j < size; j++) {
            out[families[f].first_term + j] += wanted[j];
        }
    }
}

static void correlate_span(const tr_regressors *regressors, span points, const double *row,
                           double *out) {
    const tr_term_family *family = regressors->candidates.families;
    const tr_term_family *end = family + regressors->candidates.family_count;
    while (family < end) {
        size_t count = 1;
        while (count < TR_PRODUCT_ROWS && family + count < end &&
               family[count].degree == family->degree) {
            count++;
        }
        correlate_families(regressors, points, count, family, row, out);
        family += count;
    }
}

void tr_regressors_correlate(const tr_regressors *regressors, const double *row, double *out) {
    const size_t length = regressors->regression->length;
    memset(out, 0, regressors->candidates.terms * sizeof(double));
    for (size_t start = 0; start < length; start += SPAN) {
        const size_t left = length - start;
        correlate_span(regressors, (span){start, left < SPAN ? left : SPAN}, row, out);
    }
}
