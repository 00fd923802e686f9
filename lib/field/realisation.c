/* From the terms' variables to a field's values, and back. Not by BLAS, whose order of summation
 * depends on the size of the block. */
#include "field/expansion.h"

#include <math.h>
#include <string.h>

#include "core/scratch.h"

enum {
    LANES = 8 /* realisations that go through the modes together */
};

typedef struct {
    double lane[LANES];
} lanes;

static lanes load(const double *row, size_t used) {
    lanes loaded = {0};
    memcpy(loaded.lane, row, used * sizeof *row);
    return loaded;
}

static lanes combine(size_t count, const double *weights, const lanes *parts) {
    lanes sum = {0};
    for (size_t i = 0; i < count; i++) {
#pragma omp simd
        for (size_t k = 0; k < LANES; k++) {
            sum.lane[k] += weights[i] * parts[i].lane[k];
        }
    }
    return sum;
}

static void add_to_each(size_t count, const double *weights, double sign, lanes added,
                        lanes *sums) {
    for (size_t i = 0; i < count; i++) {
        const double weight = sign * weights[i];
        for (size_t k = 0; k < LANES; k++) {
            sums[i].lane[k] += weight * added.lane[k];
        }
    }
}

void tr_expansion_evaluate(const tr_expansion *expansion, size_t count, const double *xi,
                           double *values) {
    const size_t terms = expansion->terms;
    lanes variables[TR_EXPANSION_MAX_TERMS];
    for (size_t first = 0; first < count; first += LANES) {
        const size_t used = tr_smaller(LANES, count - first);
        for (size_t term = 0; term < terms; term++) {
            variables[term] = load(xi + term * count + first, used);
        }
        for (size_t p = 0; p < expansion->points; p++) {
            const lanes sum = combine(terms, expansion->modes + p * terms, variables);
            memcpy(values + p * count + first, sum.lane, used * sizeof *values);
        }
    }
}

/* The normal equations, in place. */
static void solve(const tr_expansion *expansion, lanes *variables) {
    const size_t terms = expansion->terms;
    for (size_t term = 0; term < terms; term++) {
        const double *row = expansion->factor + term * terms;
        const lanes known = combine(term, row, variables);
        for (size_t k = 0; k < LANES; k++) {
            variables[term].lane[k] = (variables[term].lane[k] - known.lane[k]) / row[term];
        }
    }
    for (size_t term = terms; term-- > 0;) {
        const double *row = expansion->factor + term * terms;
        for (size_t k = 0; k < LANES; k++) {
            variables[term].lane[k] /= row[term];
        }
        add_to_each(term, row, -1, variables[term], variables);
    }
}

static void measure_misfit(const tr_expansion *expansion, const lanes *variables, size_t used,
                           size_t count, const double *values, double *misfit) {
    memset(misfit, 0, used * sizeof *misfit);
    for (size_t p = 0; p < expansion->points; p++) {
        const lanes fit =
            combine(expansion->terms, expansion->modes + p * expansion->terms, variables);
        for (size_t k = 0; k < used; k++) {
            const double distance = fabs(values[p * count + k] - fit.lane[k]);
            misfit[k] = distance <= misfit[k] ? misfit[k] : distance;
        }
    }
}

void tr_expansion_project(const tr_expansion *expansion, size_t count, const double *values,
                          double *xi, double *misfit) {
    const size_t terms = expansion->terms;
    lanes variables[TR_EXPANSION_MAX_TERMS];
    for (size_t first = 0; first < count; first += LANES) {
        const size_t used = tr_smaller(LANES, count - first);
        memset(variables, 0, terms * sizeof *variables);
        for (size_t p = 0; p < expansion->points; p++) {
            add_to_each(terms, expansion->modes + p * terms, 1,
                        load(values + p * count + first, used), variables);
        }
        solve(expansion, variables);
        for (size_t term = 0; term < terms; term++) {
            memcpy(xi + term * count + first, variables[term].lane, used * sizeof *xi);
        }
        if (misfit) {
            measure_misfit(expansion, variables, used, count, values + first, misfit + first);
        }
    }
}
