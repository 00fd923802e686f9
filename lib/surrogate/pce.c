#include "core/error.h"
#include "core/memory.h"
#include "surrogate/polynomials.h"

#include <tailrank/pce.h>

tr_pce_options tr_pce_defaults(void) {
    static const double norms[] = {0.25, 0.5, 0.75, 1};
    return (tr_pce_options){.min_degree = 1,
                            .max_degree = 15,
                            .q_count = sizeof norms / sizeof norms[0],
                            .q = norms,
                            .max_bytes = (size_t)512 << 20};
}

tr_status tr_pce_create(size_t dimension, size_t terms, size_t factors, tr_pce **pce) {
    *pce = NULL;
    if (dimension == 0 || terms == 0) {
        return TR_FAIL(TR_INVALID, "a PCE of %zu inputs and %zu terms is empty", dimension, terms);
    }
    tr_pce *created = TR_NEW(tr_pce, 1);
    if (created == NULL) {
        return TR_FAIL_MEMORY();
    }
    *created = (tr_pce){.dimension = dimension,
                        .terms = terms,
                        .bases = TR_NEW(tr_basis, dimension),
                        .coefficients = TR_NEW(double, terms),
                        .starts = TR_NEW(size_t, terms + 1),
                        .factors = TR_NEW(tr_pce_factor, factors)};
    if (created->bases == NULL || created->coefficients == NULL || created->starts == NULL ||
        created->factors == NULL) {
        tr_pce_free(created);
        return TR_FAIL_MEMORY();
    }
    *pce = created;
    return TR_OK;
}

void tr_pce_free(tr_pce *pce) {
    if (pce != NULL) {
        free(pce->bases);
        free(pce->coefficients);
        free(pce->starts);
        free(pce->factors);
        free(pce);
    }
}

static tr_status evaluate(void *context, size_t count, const double *u, double *y) {
    TR_KERNEL_SELECT(tr_evaluation)->pce(context, count, u, y);
    return TR_OK;
}

tr_model tr_pce_model(const tr_pce *pce) {
    return tr_surrogate_model(pce, pce->dimension, evaluate);
}
