/* The eigenvectors of the nodes' correlations, in a form that does not depend on the eigensolver.
 *
 * A solver may turn the eigenvectors of a repeated eigenvalue at will, and choose each one's sign.
 * Only the space that they span is fixed. So fixed random vectors are projected onto that space and
 * made orthonormal. Turning independent standard normal variables leaves them so, which makes this
 * exact for eigenvalues that are merely close too. */
#include "field/nodes.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <tailrank/random.h>

#include "core/dot.h"
#include "core/scratch.h"

/* An eigenvector's rounding error is that of the largest eigenvalue over the gap to the next.
 * Eigenvalues count as one if their gap is under this share of their own size, or of the largest.
 */
static const double LEAST_GAP = 1e-4;
static const double LEAST_GAP_OF_LARGEST = 1e-12;
/* Of the largest eigenvalue. */
static const double LEAST_EIGENVALUE = 1e-10;

typedef struct {
    size_t size;
    double *values;  /* falling */
    double *vectors; /* one in each row */
} spectrum;

static tr_status solve(const tr_nodes *nodes, const spectrum *eigen) {
    const size_t n = eigen->size;
    const size_t real_count = 1 + 6 * n + 2 * n * n;
    const size_t integer_count = 3 + 5 * n;
    double *reals = TR_NEW(double, real_count);
    lapack_int *integers = TR_NEW(lapack_int, integer_count);
    tr_status status = reals && integers ? TR_OK : TR_FAIL_MEMORY();
    for (size_t i = 0; status == TR_OK && i < n; i++) {
        double *row = eigen->vectors + i * n;
        tr_nodes_correlate(nodes, nodes->places[i], row);
        /* Negated, since LAPACK sorts upwards. */
        for (size_t j = 0; j < n; j++) {
            row[j] *= -nodes->root_weights[i] * nodes->root_weights[j];
        }
    }
    if (status == TR_OK &&
        LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'L', (lapack_int)n, eigen->vectors,
                            (lapack_int)n, eigen->values, reals, (lapack_int)real_count, integers,
                            (lapack_int)integer_count) != 0) {
        status =
            TR_FAIL(TR_NUMERICAL, "the eigenvalues of a field's correlations did not converge");
    }
    for (size_t i = 0; i < n; i++) {
        eigen->values[i] = -eigen->values[i];
    }
    free(reals);
    free(integers);
    return status;
}

static size_t cluster_size(const spectrum *eigen, size_t first) {
    const double *values = eigen->values;
    size_t end = first + 1;
    while (end < eigen->size &&
           values[end - 1] - values[end] <
               fmax(LEAST_GAP * values[end], LEAST_GAP_OF_LARGEST * values[0])) {
        end++;
    }
    return end - first;
}

/* Gram and Schmidt, twice over, which is enough for any rounding. */
static void orthonormalise(size_t size, size_t row, double *rows) {
    double *last = rows + row * size;
    for (size_t step = 0; step < 2 * row; step++) {
        const double *earlier = rows + step % row * size;
        cblas_daxpy((int)size, -cblas_ddot((int)size, earlier, 1, last, 1), earlier, 1, last, 1);
    }
    cblas_dscal((int)size, 1 / sqrt(tr_dot(size, last, last)), last, 1);
}

/* Adds the terms of the `size` eigenvectors from basis->terms on, but only `kept` of them. turns:
 * room for kept x size, then for one value of each node. */
static void add_cluster(const tr_nodes *nodes, const spectrum *eigen, size_t size, size_t kept,
                        double *turns, tr_node_basis *basis) {
    const size_t n = eigen->size;
    const double *values = eigen->values + basis->terms;
    const double *vectors = eigen->vectors + basis->terms * n;
    double *scratch = turns + kept * size;
    for (size_t k = 0; k < kept; k++) {
        const size_t term = basis->terms++;
        double *turn = turns + k * size;
        double *weights = basis->weights + term * n;
        tr_random_normal(tr_stream_from_seed(term), 1, 0, n, scratch);
        cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)size, (int)n, 1, vectors, (int)n, scratch, 1,
                    0, turn, 1);
        orthonormalise(size, k, turns);
        basis->shares[term] = 0;
        for (size_t j = 0; j < size; j++) {
            basis->shares[term] += turn[j] * turn[j] * values[j];
            scratch[j] = turn[j] / sqrt(values[j]);
        }
        cblas_dgemv(CblasRowMajor, CblasTrans, (int)size, (int)n, 1, vectors, (int)n, scratch, 1, 0,
                    weights, 1);
        for (size_t node = 0; node < n; node++) {
            weights[node] *= nodes->root_weights[node];
        }
    }
}

tr_status tr_nodes_decompose(const tr_nodes *nodes, size_t max_terms, tr_node_basis *basis) {
    const size_t n = nodes->count;
    const size_t most = tr_smaller(max_terms, n);
    const spectrum eigen = {n, TR_NEW(double, n), TR_NEW_BLOCK(n, n)};
    double *turns = TR_NEW_BLOCK(most + 1, n);
    basis->terms = 0;
    basis->weights = TR_NEW_BLOCK(most, n);
    tr_status status =
        eigen.values && eigen.vectors && turns && basis->weights ? TR_OK : TR_FAIL_MEMORY();
    if (status == TR_OK) {
        status = solve(nodes, &eigen);
    }
    while (status == TR_OK && basis->terms < most) {
        const size_t size = cluster_size(&eigen, basis->terms);
        if (!(eigen.values[basis->terms + size - 1] > LEAST_EIGENVALUE * eigen.values[0])) {
            break;
        }
        add_cluster(nodes, &eigen, size, tr_smaller(size, most - basis->terms), turns, basis);
    }
    free(eigen.values);
    free(eigen.vectors);
    free(turns);
    return status;
}
