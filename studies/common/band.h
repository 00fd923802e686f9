/* Symmetric positive definite systems whose entries lie near the diagonal. */
#ifndef STUDIES_COMMON_BAND_H
#define STUDIES_COMMON_BAND_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t size;
    size_t width;    /* of the band's lower half, with the diagonal */
    double *entries; /* width x size; each column starts at its diagonal */
} band_matrix;

/* Where an entry with row >= column is kept. */
static inline size_t band_index(const band_matrix *matrix, size_t row, size_t column) {
    return column * matrix->width + (row - column);
}

/* Turns the right-hand side `x` into the solution, and overwrites the matrix. False if the matrix
 * is not positive definite. */
bool band_solve(const band_matrix *matrix, double *x);

#endif
