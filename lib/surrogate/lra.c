#include "core/error.h"
#include "core/memory.h"
#include "surrogate/polynomials.h"

#include <tailrank/lra.h>

/* The limits that Konakli and Sudret (2016) use. */
tr_lra_options tr_lra_defaults(void) {
    return (tr_lra_options){.min_rank = 1,
                            .max_rank = 10,
                            .min_degree = 1,
                            .max_degree = 10,
                            .max_iterations = 50,
                            .tolerance = 1e-6};
}

tr_status tr_lra_create(size_t dimension, size_t rank, size_t degree, tr_lra **lra) {
    *lra = NULL;
    if (dimension == 0 || rank == 0) {
        return TR_FAIL(TR_INVALID, "an LRA of %zu inputs and rank %zu is empty", dimension, rank);
    }
    if (degree > TR_MAX_DEGREE) {
        return TR_FAIL(TR_INVALID, "the degree is %zu, above the limit of %d", degree,
                       TR_MAX_DEGREE);
    }
    tr_lra *created = TR_NEW(tr_lra, 1);
    if (created == NULL) {
        return TR_FAIL_MEMORY();
    }
    *created =
        (tr_lra){.dimension = dimension,
                 .rank = rank,
                 .degree = degree,
                 .bases = TR_NEW(tr_basis, dimension),
                 .weights = TR_NEW(double, rank),
                 .coefficients = tr_allocate(rank, dimension, (degree + 1) * sizeof(double))};
    if (created->bases == NULL || created->weights == NULL || created->coefficients == NULL) {
        tr_lra_free(created);
        return TR_FAIL_MEMORY();
    }
    *lra = created;
    return TR_OK;
}

void tr_lra_free(tr_lra *lra) {
    if (lra != NULL) {
        free(lra->bases);
        free(lra->weights);
        free(lra->coefficients);
        free(lra);
    }
}

static tr_status evaluate(void *context, size_t count, const double *u, double *y) {
    TR_KERNEL_SELECT(tr_evaluation)->lra(context, count, u, y);
    return TR_OK;
}

tr_model tr_lra_model(const tr_lra *lra) {
    return tr_surrogate_model(lra, lra->dimension, evaluate);
}
