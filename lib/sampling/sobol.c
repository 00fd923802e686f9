/* Joe and Kuo (2008), Constructing Sobol sequences with better two-dimensional projections. */
#include "core/error.h"
#include "sampling/cube.h"

#include <tailrank/design.h>

enum {
    BITS = 32,
    MAX_POLYNOMIAL_DEGREE = 15
};

typedef struct {
    uint16_t polynomial; /* primitive; bit i is the coefficient of x^i */
    uint16_t initial[MAX_POLYNOMIAL_DEGREE];
} generator;

static const generator generators[] = {
#include "sampling/sobol_table.inc"
};
_Static_assert(sizeof generators / sizeof *generators == TR_SOBOL_MAX_DIMENSION,
               "the table has a row for each dimension");

/* Binary fractions. The first dimension has degree zero, and is van der Corput's sequence. */
static void find_directions(const generator *source, uint32_t directions[BITS]) {
    const int degree = BITS - 1 - __builtin_clz(source->polynomial);
    for (int bit = 0; bit < BITS; bit++) {
        if (degree == 0 || bit < degree) {
            directions[bit] = (degree == 0 ? 1U : source->initial[bit]) << (BITS - 1 - bit);
            continue;
        }
        directions[bit] = directions[bit - degree] >> degree;
        for (int back = 1; back <= degree; back++) {
            if (source->polynomial >> (degree - back) & 1) {
                directions[bit] ^= directions[bit - back];
            }
        }
    }
}

tr_status tr_cube_sobol(size_t dimension, size_t count, double *p) {
    if (dimension > TR_SOBOL_MAX_DIMENSION) {
        return TR_FAIL(TR_INVALID, "a Sobol' design has at most %d dimensions, not %zu",
                       TR_SOBOL_MAX_DIMENSION, dimension);
    }
    for (size_t i = 0; i < dimension; i++) {
        uint32_t directions[BITS];
        find_directions(&generators[i], directions);
        uint32_t fraction = 0;
        for (size_t k = 0; k < count; k++) {
            /* Antonov and Saleev (1979): in Gray-code order each point changes one direction. */
            fraction ^= directions[__builtin_ctzll(k + 1)];
            p[i * count + k] = fraction * 0x1p-32;
        }
    }
    return TR_OK;
}
