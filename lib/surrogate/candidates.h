/* The candidate terms of a PCE: a hyperbolic basis (Blatman and Sudret, 2011) without its constant.
 */
#ifndef TR_SURROGATE_CANDIDATES_H
#define TR_SURROGATE_CANDIDATES_H

#include <tailrank/pce.h>

/* The terms that share all their factors but the last. That one has each input from `first_input`
 * on, and for each input the degrees from 1 to `degree`. */
typedef struct {
    size_t first_term;
    size_t stem_start, stem_size; /* the shared factors, in `stems` */
    uint32_t first_input, degree;
} tr_term_family;

typedef struct {
    size_t dimension, degree;
    double q;
    size_t terms, family_count, stem_factors;
    tr_term_family *families; /* by falling degree, then by first input */
    tr_pce_factor *stems;     /* stem_factors */
} tr_candidates;

/* Sets the sizes, and allocates nothing. It gives up soon after `limit` terms. */
tr_candidates tr_candidates_count(size_t dimension, size_t degree, double q, size_t limit);
/* Lists the terms, which must have been counted in full. Clear them after a failure too. */
tr_status tr_candidates_list(tr_candidates *candidates);
void tr_candidates_clear(tr_candidates *candidates);

static inline size_t tr_term_family_size(const tr_candidates *candidates,
                                         const tr_term_family *family) {
    return (candidates->dimension - family->first_input) * family->degree;
}

static inline tr_pce_factor tr_term_family_factor(const tr_term_family *family, size_t member) {
    return (tr_pce_factor){family->first_input + (uint32_t)(member / family->degree),
                           1 + (uint32_t)(member % family->degree)};
}

/* Writes a term's factors, at most TR_MAX_DEGREE, and returns how many there are. */
size_t tr_candidates_term(const tr_candidates *candidates, size_t term, tr_pce_factor *factors);

#endif
