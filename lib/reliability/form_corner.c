/* The nearest point of a limit state with a kink there, as a parallel system has, by Kelley's
 * (1960) cutting planes: each step goes to the nearest point beyond all the tangent planes. */
#include "reliability/form_search.h"

#include <math.h>
#include <string.h>

#include "core/dot.h"
#include "probability/normal.h"

enum {
    MAX_CUTS = 2 * TR_MAX_PLANES,
    SWEEPS = 2000
};

/* Normals with a larger cosine belong to one face, and the newer replaces the older. */
static const double SAME_FACE = 0.98;

/* Plane p has the normal search->planes[p], and the failure side normal . u >= offsets[p]. */
typedef struct {
    size_t count;
    double offsets[TR_MAX_PLANES];
} bundle;

static bool add_plane(const tr_search *search, bundle *cuts) {
    const size_t n = search->inputs;
    size_t p = 0;
    while (p < cuts->count &&
           -tr_dot(n, &search->planes[p * n], search->gradient) < SAME_FACE * search->slope) {
        p++;
    }
    if (p == TR_MAX_PLANES) {
        return false;
    }
    cuts->count += p == cuts->count;
    double *normal = &search->planes[p * n];
    for (size_t i = 0; i < n; i++) {
        normal[i] = -search->gradient[i] / search->slope;
    }
    cuts->offsets[p] = tr_dot(n, normal, search->u) + search->g / search->slope;
    return true;
}

/* Sets the trial point by Hildreth's (1957) method, and returns how many planes it lies on. */
static size_t project_origin(const tr_search *search, const bundle *cuts) {
    const size_t n = search->inputs;
    double multipliers[TR_MAX_PLANES] = {0};
    memset(search->trial, 0, n * sizeof *search->trial);
    size_t active = 0;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        active = 0;
        for (size_t p = 0; p < cuts->count; p++) {
            const double *normal = &search->planes[p * n];
            const double change =
                fmax(cuts->offsets[p] - tr_dot(n, normal, search->trial), -multipliers[p]);
            multipliers[p] += change;
            active += multipliers[p] > 0;
            for (size_t i = 0; i < n; i++) {
                search->trial[i] += change * normal[i];
            }
        }
    }
    return active;
}

tr_search_end tr_search_corner(tr_search *search) {
    const size_t n = search->inputs;
    bundle cuts = {0};
    for (int cut = 0; cut < MAX_CUTS && add_plane(search, &cuts); cut++) {
        const size_t active = project_origin(search, &cuts);
        search->beta = sqrt(tr_dot(n, search->trial, search->trial));
        const double g =
            search->beta < TR_NORMAL_EDGE ? tr_search_value(search, search->trial) : (double)NAN;
        if (!isfinite(g)) {
            break;
        }
        memcpy(search->u, search->trial, n * sizeof *search->u);
        search->g = g;
        const bool arrived = fabs(g) / search->slope <= tr_search_reach(search);
        if (arrived && active > 1) {
            for (size_t i = 0; i < n; i++) {
                search->alpha[i] = search->u[i] / search->beta;
            }
            return TR_SEARCH_CORNER;
        }
        if (arrived || !tr_search_differentiate(search)) {
            break;
        }
    }
    return TR_SEARCH_LOST;
}
