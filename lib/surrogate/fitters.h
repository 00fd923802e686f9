/* What stands behind the fitters' handles. The public structs inside are frozen, so a new setting
 * or figure goes beside them. */
#ifndef TR_SURROGATE_FITTERS_H
#define TR_SURROGATE_FITTERS_H

#include <tailrank/lra.h>
#include <tailrank/pce.h>

struct tr_lra_fitter {
    tr_lra_options options;
    tr_lra_quality quality;
};

typedef struct {
    tr_pce_quality quality;
    size_t points;
} tr_pce_outcome;

struct tr_pce_fitter {
    tr_pce_options options;
    double *norms; /* what options.q borrows, once they have been set */
    tr_pce_outcome outcome;
};

#endif
