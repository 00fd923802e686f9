/* What the printed values show of clamps, rounding and flags. A value that several runs share is a
 * bound on a smooth quantity: fitted as exact, it bends the surrogate and leaves it sure. */
#ifndef TR_GP_OUTPUT_TIES_H
#define TR_GP_OUTPUT_TIES_H

#include "gp/responses.h"
#include "gp/surrogate/steps.h"

typedef struct {
    /* Its range ends at the lowest or highest value where runs are tied there. */
    tr_steps steps;
    bool constant;   /* every run gave the same */
    bool two_valued; /* as a flag is */
    bool coarse;     /* the rounding is too coarse to be left to the nugget */
} tr_ties;

/* sorted: room for the responses. */
tr_ties tr_ties_find(const tr_responses *responses, double *sorted);

/* The bounds that a value puts on the smooth quantity; equal where it is taken as exact. */
void tr_ties_bound(const tr_ties *ties, double y, double *low, double *high);

#endif
