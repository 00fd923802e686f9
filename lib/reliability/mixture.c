#include "reliability/mixture.h"

#include <math.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"

tr_status tr_mixture_open(size_t inputs, tr_mixture *mixture) {
    *mixture = (tr_mixture){
        .inputs = inputs, .centres = TR_NEW_BLOCK(TR_MAX_CENTRES, inputs), .nearest = INFINITY};
    return mixture->centres ? TR_OK : TR_FAIL_MEMORY();
}

void tr_mixture_close(const tr_mixture *mixture) {
    free(mixture->centres);
}

void tr_mixture_add(tr_mixture *mixture, const double *vector, double factor, double radius) {
    for (size_t i = 0; i < mixture->inputs; i++) {
        mixture->centres[mixture->count * mixture->inputs + i] = factor * vector[i];
    }
    mixture->radii[mixture->count++] = radius;
    mixture->nearest = fmin(mixture->nearest, radius);
}

const double *tr_mixture_centre(const tr_mixture *mixture, size_t index) {
    return &mixture->centres[index * mixture->inputs];
}

void tr_mixture_draw(const tr_mixture *mixture, tr_stream stream, uint64_t first, size_t count,
                     double spread, double *u, double *choices) {
    const size_t n = mixture->inputs;
    const double others = (double)mixture->count - 1;
    tr_random_normal(stream, n, first, count, u);
    if (others > 0) {
        tr_random_uniform(stream, 1, first, count, choices);
    }
    for (size_t i = 0; i < n; i++) {
        double *row = &u[i * count];
        for (size_t k = 0; k < count; k++) {
            const bool other = others > 0 && choices[k] < 0.5;
            const size_t c = other ? 1 + (size_t)(2 * choices[k] * others) : 0;
            row[k] = spread * row[k] + mixture->centres[c * n + i];
        }
    }
}

double tr_mixture_weight(const tr_mixture *mixture, const double *u) {
    const double others = (double)mixture->count - 1;
    double density = 0;
    for (size_t c = 0; c < mixture->count; c++) {
        const double share = others == 0 ? 1 : c == 0 ? 0.5 : 0.5 / others;
        const double offset =
            (mixture->radii[c] * mixture->radii[c] + mixture->nearest * mixture->nearest) / 2;
        density += share * exp(tr_dot(mixture->inputs, tr_mixture_centre(mixture, c), u) - offset);
    }
    return 1 / density;
}

double tr_mixture_unit(const tr_mixture *mixture) {
    return exp(-0.5 * mixture->nearest * mixture->nearest);
}
