#include <tailrank/design.h>

#include "core/error.h"
#include "sampling/cube.h"

/* Sobol' points have 32 bits, and a Latin hypercube's strata must stay wide against rounding. */
static const size_t MAX_SIZE = INT32_MAX;

static tr_status check_sizes(size_t size_count, const size_t *sizes) {
    if (size_count == 0) {
        return TR_FAIL(TR_INVALID, "a design needs at least one size");
    }
    for (size_t s = 0; s < size_count; s++) {
        if (sizes[s] == 0 || sizes[s] > MAX_SIZE) {
            return TR_FAIL(TR_INVALID, "a design has 1 to %zu points, not %zu", MAX_SIZE, sizes[s]);
        }
        if (s > 0 && sizes[s] <= sizes[s - 1]) {
            return TR_FAIL(TR_INVALID, "design sizes must rise, but %zu follows %zu", sizes[s],
                           sizes[s - 1]);
        }
    }
    return TR_OK;
}

tr_status tr_design_generate(tr_design_method method, tr_stream stream, size_t dimension,
                             size_t size_count, const size_t *sizes, double *u) {
    tr_status status = check_sizes(size_count, sizes);
    if (status != TR_OK) {
        return status;
    }
    const size_t count = sizes[size_count - 1];
    switch (method) {
    case TR_DESIGN_RANDOM:
        tr_random_normal(stream, dimension, 0, count, u);
        return TR_OK;
    case TR_DESIGN_SOBOL:
        status = tr_cube_sobol(dimension, count, u);
        break;
    case TR_DESIGN_LHS:
        status = tr_cube_latin(stream, dimension, size_count, sizes, u);
        break;
    default:
        return TR_FAIL(TR_INVALID, "there is no design method %d", (int)method);
    }
    if (status == TR_OK) {
        tr_cube_to_standard(dimension * count, u);
    }
    return status;
}
