#include "surrogate/candidates.h"

#include "core/error.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>

/* Keeps the terms whose norm is exactly the degree, such as (1, 1) at degree 4 and q = 1/2. */
static const double NORM_SLACK = 1e-12;

typedef struct {
    tr_candidates *candidates;
    size_t limit;
    double costs[TR_MAX_DEGREE + 1]; /* degree^q */
    tr_pce_factor stem[TR_MAX_DEGREE];
} walk;

static void add_family(const walk *state, size_t stem_size, uint32_t first_input, uint32_t degree) {
    tr_candidates *candidates = state->candidates;
    const tr_term_family family = {0, candidates->stem_factors, stem_size, first_input, degree};
    if (candidates->families != NULL) {
        candidates->families[candidates->family_count] = family;
        memcpy(candidates->stems + family.stem_start, state->stem,
               stem_size * sizeof(tr_pce_factor));
    }
    candidates->family_count++;
    candidates->stem_factors += stem_size;
    candidates->terms += tr_term_family_size(candidates, &family);
}

/* Visits the family of a stem and of all that extend it. `room` is what it leaves of the norm. */
static void visit(walk *state, size_t stem_size, uint32_t first_input, double room) {
    const tr_candidates *candidates = state->candidates;
    uint32_t highest = 1;
    while (highest < candidates->degree && state->costs[highest + 1] <= room) {
        highest++;
    }
    add_family(state, stem_size, first_input, highest);
    for (uint32_t degree = 1; degree <= highest && room - state->costs[degree] >= 1; degree++) {
        for (uint32_t input = first_input;
             input + 1 < candidates->dimension && candidates->terms <= state->limit; input++) {
            state->stem[stem_size] = (tr_pce_factor){input, degree};
            visit(state, stem_size + 1, input + 1, room - state->costs[degree]);
        }
    }
}

static void visit_all(tr_candidates *candidates, size_t limit) {
    walk state = {.candidates = candidates, .limit = limit};
    for (size_t degree = 1; degree <= candidates->degree; degree++) {
        state.costs[degree] = pow((double)degree, candidates->q);
    }
    candidates->terms = candidates->family_count = candidates->stem_factors = 0;
    visit(&state, 0, 0, state.costs[candidates->degree] * (1 + NORM_SLACK));
}

tr_candidates tr_candidates_count(size_t dimension, size_t degree, double q, size_t limit) {
    tr_candidates candidates = {.dimension = dimension, .degree = degree, .q = q};
    visit_all(&candidates, limit);
    return candidates;
}

static int compare_families(const void *left, const void *right) {
    const tr_term_family *a = left;
    const tr_term_family *b = right;
    if (a->degree != b->degree) {
        return a->degree > b->degree ? -1 : 1;
    }
    if (a->first_input != b->first_input) {
        return a->first_input < b->first_input ? -1 : 1;
    }
    return (a->stem_start > b->stem_start) - (a->stem_start < b->stem_start);
}

tr_status tr_candidates_list(tr_candidates *candidates) {
    candidates->families = TR_NEW(tr_term_family, candidates->family_count);
    candidates->stems = TR_NEW(tr_pce_factor, candidates->stem_factors);
    if (candidates->families == NULL || candidates->stems == NULL) {
        return TR_FAIL_MEMORY();
    }
    visit_all(candidates, SIZE_MAX);
    qsort(candidates->families, candidates->family_count, sizeof(tr_term_family), compare_families);
    size_t term = 0;
    for (size_t f = 0; f < candidates->family_count; f++) {
        candidates->families[f].first_term = term;
        term += tr_term_family_size(candidates, &candidates->families[f]);
    }
    return TR_OK;
}

void tr_candidates_clear(tr_candidates *candidates) {
    free(candidates->families);
    free(candidates->stems);
}

size_t tr_candidates_term(const tr_candidates *candidates, size_t term, tr_pce_factor *factors) {
    size_t low = 0;
    for (size_t high = candidates->family_count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (candidates->families[middle].first_term <= term) {
            low = middle;
        } else {
            high = middle;
        }
    }
    const tr_term_family *family = &candidates->families[low];
    memcpy(factors, candidates->stems + family->stem_start,
           family->stem_size * sizeof(tr_pce_factor));
    factors[family->stem_size] = tr_term_family_factor(family, term - family->first_term);
    return family->stem_size + 1;
}
