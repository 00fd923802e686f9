/* The candidate terms of a PCE: a hyperbolic basis (Blatman and Sudret, 2011) without its constant.
 */
#ifndef TR_SURROGATE_CANDIDATES_H
#define TR_SURROGATE_CANDIDATES_H

#include <tailrank/pce.h>

/* The terms that share all their factors but the last, and the degree of that. Its input runs from
 * `first_input` to the last of all. */
typedef struct {
    size_t first_term;
    size_t stem_start, stem_size; /* the shared factors, in `stems` */
    uint32_t first_input, degree;
} tr_term_family;

typedef struct {
    size_t dimension, degree;
    double q;
    size_t terms, family_count, stem_factors;
    tr_term_family *families; /* by degree, then by first input */
    tr_pce_factor *stems;     /* stem_factors */
} tr_candidates;

/* Sets the sizes, and allocates nothing. It gives up soon after `limit` terms. */
tr_candidates tr_candidates_count(size_t dimension, size_t degree, double q, size_t limit);
/* Lists the terms, which must have been counted in full. Clear them after a failure too. */
tr_status tr_candidates_list(tr_candidates *candidates);
void tr_candidates_clear(tr_candidates *candidates);

/* Writes a term's factors, at most TR_MAX_DEGREE, and returns how many there are. */
size_t tr_candidates_term(const tr_candidates *candidates, size_t term, tr_pce_factor *factors);

#endif
