#include "surrogate/normal_equations.h"

#include <float.h>

/* A pivot below this share of the diagonal is mostly rounding. */
static const double LEAST_PIVOT = 1e-12;

/* L D L^T, with the inverse of D on the diagonal and zero there for a dependent column: Golub and
 * Van Loan (2013), section 4.2.8. It keeps the columns' order, so the lower degrees are the ones
 * that stay. At these sizes a call of LAPACK would cost more than the work. */
static void factorise(size_t size, double *gram) {
    double largest = DBL_MIN / LEAST_PIVOT;
    for (size_t i = 0; i < size; i++) {
        double *row = gram + i * size;
        for (size_t j = 1; j < i; j++) {
            double entry = row[j];
            for (size_t k = 0; k < j; k++) {
                entry -= row[k] * gram[j * size + k];
            }
            row[j] = entry;
        }
        double pivot = row[i];
        largest = pivot > largest ? pivot : largest;
        for (size_t j = 0; j < i; j++) {
            const double multiplier = row[j] * gram[j * size + j];
            pivot -= multiplier * row[j];
            row[j] = multiplier;
        }
        row[i] = pivot > LEAST_PIVOT * largest ? 1 / pivot : 0;
    }
}

double tr_normal_equations_solve(size_t size, double *gram, double *right) {
    factorise(size, gram);
    double explained = 0;
    for (size_t i = 0; i < size; i++) {
        double entry = right[i];
        for (size_t j = 0; j < i; j++) {
            entry -= gram[i * size + j] * right[j];
        }
        right[i] = entry;
        explained += entry * gram[i * size + i] * entry;
    }
    for (size_t i = size; i-- > 0;) {
        double entry = right[i] * gram[i * size + i];
        for (size_t j = i + 1; j < size; j++) {
            entry -= gram[j * size + i] * right[j];
        }
        right[i] = entry;
    }
    return explained;
}

/* The sum of x p[i - 1] p[j] can be expanded by the recurrence of either polynomial. Equating the
 * two gives the whole matrix from its two main diagonals, so the work at each point is linear in
 * the degree. */
static void complete_gram(const tr_weighted_sums *sums, const tr_series *series, double *gram) {
    const size_t size = series->degree + 1;
    const double *beta = series->recurrence->beta;
    gram[0] = sums->squares[0];
    for (size_t i = 1; i < size; i++) {
        double *row = gram + i * size;
        const double *above = row - size;
        for (size_t j = 0; j + 1 < i; j++) {
            row[j] = above[j + 1] + (j > 0 ? beta[j] * above[j - 1] : 0) -
                     beta[i - 1] * gram[(i - 2) * size + j];
        }
        row[i - 1] = sums->neighbours[i];
        row[i] = sums->squares[i];
    }
}

double tr_normal_equations_fit_series(const tr_weighted_sums *sums, const tr_series *series) {
    const size_t size = series->degree + 1;
    const double *scale = series->recurrence->scale;
    double gram[TR_MAX_ORDERS * TR_MAX_ORDERS];
    complete_gram(sums, series, gram);
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j <= i; j++) {
            gram[i * size + j] *= scale[i] * scale[j];
        }
        series->coefficients[i] = sums->targets[i] * scale[i];
    }
    return tr_normal_equations_solve(size, gram, series->coefficients);
}
