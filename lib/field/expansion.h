/* What an expansion handle holds. */
#ifndef TR_FIELD_EXPANSION_H
#define TR_FIELD_EXPANSION_H

#include <tailrank/field_expansion.h>

struct tr_expansion {
    size_t points, terms;
    double share, least_share;
    double *modes;  /* a row of terms for each point */
    double *factor; /* terms x terms, by rows: the lower Cholesky factor of modes' modes */
};

#endif
