/* L D L' in place: Golub and Van Loan, "Matrix Computations", section 4.3. On the truss and the
 * frame, a call to LAPACK would cost more than the arithmetic. */
#include "common/band.h"

static size_t column_length(const band_matrix *matrix, size_t column) {
    const size_t left = matrix->size - column;
    return left < matrix->width ? left : matrix->width;
}

static void subtract_multiple(size_t count, double factor, const double *restrict source,
                              double *restrict target) {
    for (size_t i = 0; i < count; i++) {
        target[i] -= factor * source[i];
    }
}

bool band_solve(const band_matrix *matrix, double *x) {
    for (size_t j = 0; j < matrix->size; j++) {
        double *column = matrix->entries + j * matrix->width;
        if (!(column[0] > 0)) {
            return false;
        }
        const size_t length = column_length(matrix, j);
        const double inverse = 1 / column[0];
        for (size_t i = 1; i < length; i++) {
            if (column[i] != 0) {
                const double factor = column[i] * inverse;
                subtract_multiple(length - i, factor, column + i, column + i * matrix->width);
                x[j + i] -= factor * x[j];
                column[i] = factor;
            }
        }
        x[j] *= inverse;
    }
    for (size_t j = matrix->size; j-- > 0;) {
        const double *column = matrix->entries + j * matrix->width;
        double sum = x[j];
        for (size_t i = column_length(matrix, j) - 1; i > 0; i--) {
            sum -= column[i] * x[j + i];
        }
        x[j] = sum;
    }
    return true;
}
