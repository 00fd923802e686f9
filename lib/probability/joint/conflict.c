/* Which correlations keep a matrix from being positive definite. */
#include <tailrank/joint.h>

#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "probability/joint/pivot.h"

/* Goodnight's (1979) sweep, which brings a variable into a regression, or takes it out again. */
static void sweep(size_t size, double *matrix, size_t pivot) {
    double *pivot_row = &matrix[pivot * size];
    const double inverse = 1 / pivot_row[pivot];
    pivot_row[pivot] = 1;
    for (size_t j = 0; j < size; j++) {
        pivot_row[j] *= inverse;
    }
    for (size_t i = 0; i < size; i++) {
        double *row = &matrix[i * size];
        const double multiple = row[pivot];
        if (i != pivot && multiple != 0) {
            row[pivot] = 0;
            for (size_t j = 0; j < size; j++) {
                row[j] -= multiple * pivot_row[j];
            }
        }
    }
}

tr_status tr_correlation_conflict(size_t dimension, const double *matrix, size_t *culprits,
                                  size_t *count) {
    double *swept = TR_NEW_BLOCK(dimension, dimension);
    if (!swept) {
        return TR_FAIL_MEMORY();
    }
    memcpy(swept, matrix, dimension * dimension * sizeof *swept);
    size_t last = 0;
    while (last < dimension && swept[last * dimension + last] > TR_LEAST_PIVOT) {
        sweep(dimension, swept, last++);
    }
    *count = 0;
    if (last < dimension) {
        /* Those before `last` leave it no variance. Drop each without which that is still so. */
        const double *row = &swept[last * dimension];
        for (size_t j = 0; j < last; j++) {
            if (row[last] + row[j] * row[j] / swept[j * dimension + j] > TR_LEAST_PIVOT) {
                culprits[(*count)++] = j;
            } else {
                sweep(dimension, swept, j);
            }
        }
        culprits[(*count)++] = last;
    }
    free(swept);
    return TR_OK;
}
