/* Which piece a run belongs to. */
#include "gp/output/pieces.h"

/* The classifier may be wrong about a run: it gives neither regime a lower probability. */
static const double LEAST_PROBABILITY = 0.02;

static double side_of(const tr_pieces *pieces) {
    return pieces->joining == TR_GP_LEAST ? -1 : pieces->joining == TR_GP_GREATEST ? 1 : 0;
}

/* The log density of y, under a Cauchy distribution of z: a piece that is all but exact must keep a
 * run that it misses by many of its tiny deviations. A branch that is predicted beyond the run has
 * to come back to it in any case, so that costs it nothing. */
static double support_of(const tr_surface *surface, double side, double y, double mean,
                         double deviation) {
    if (y == surface->steps.lowest || y == surface->steps.highest) {
        return INFINITY;
    }
    const tr_gp_warp *warp = &surface->warp;
    const double z = tr_warp_apply(warp, y);
    const double step = tr_warp_apply(warp, tr_steps_edge(&surface->steps, y, true)) - z;
    const double width = hypot(deviation, step);
    const double error = (z - mean) / width;
    const double slope = warp->scale * (warp->width > 0 ? hypot(y - warp->centre, warp->width) : 1);
    return -log(width * slope) - (side * error < 0 ? 0 : log1p(error * error));
}

/* The classifier's probabilities of the second regime. */
static void find_chances(const tr_pieces *pieces, const tr_gp_runs *runs, tr_left_out left_out,
                         double *workspace, double *chances) {
    const tr_surface *boundary = &pieces->surfaces[TR_BOUNDARY];
    const bool classified = pieces->count > tr_pieces_with_runs(pieces);
    const double cut = classified ? tr_surface_scale(boundary, (tr_gp_level){0.5, true}) : 0;
    if (classified) {
        tr_surface_left_out(boundary, runs, workspace, left_out);
    }
    for (size_t k = 0; k < runs->responses.count; k++) {
        chances[k] = classified
                         ? erfc((cut - left_out.means[k]) / left_out.deviations[k] * M_SQRT1_2) / 2
                         : 0.5;
    }
}

double tr_pieces_label(const tr_pieces *pieces, const tr_gp_runs *runs, double *workspace,
                       double *labels) {
    const size_t count = runs->responses.count;
    const double *y = runs->responses.y;
    const double side = side_of(pieces);
    tr_left_out left_out;
    left_out.means = tr_carve(&workspace, count);
    left_out.deviations = tr_carve(&workspace, count);
    double *chances = tr_carve(&workspace, count);
    double *supports = tr_carve(&workspace, count);
    double *predictions = tr_carve(&workspace, count);
    find_chances(pieces, runs, left_out, workspace, chances);
    for (size_t piece = 0; piece < tr_pieces_with_runs(pieces); piece++) {
        const tr_surface *surface = &pieces->surfaces[piece];
        tr_surface_left_out(surface, runs, workspace, left_out);
        for (size_t k = 0; k < count; k++) {
            const double chance = piece == 0 ? 1 - chances[k] : chances[k];
            const double value = tr_surface_value(surface, left_out.means[k]);
            const double support =
                surface->ties.constant
                    ? (y[k] == value ? (double)INFINITY : -(double)INFINITY)
                    : support_of(surface, side, y[k], left_out.means[k], left_out.deviations[k]) +
                          log(chance + LEAST_PROBABILITY);
            if (piece == 0 || support > supports[k]) {
                supports[k] = support;
                labels[k] = (double)piece;
            }
            if (piece == 0 || chance > 0.5 || side * (value - predictions[k]) > 0) {
                predictions[k] = value;
            }
        }
    }
    double squares = 0;
    for (size_t k = 0; k < count; k++) {
        squares += (y[k] - predictions[k]) * (y[k] - predictions[k]);
    }
    return squares;
}

void tr_pieces_score(tr_pieces *pieces, const double *u, double y, double weight,
                     double *workspace) {
    double label = 0;
    tr_pieces_label(pieces, &(tr_gp_runs){pieces->surfaces[0].inputs, u, {.count = 1, .y = &y}},
                    workspace, &label);
    tr_surface_score(&pieces->surfaces[(size_t)label], u, y, weight, workspace);
    if (pieces->joining == TR_GP_BY_BOUNDARY) {
        tr_surface_score(&pieces->surfaces[TR_BOUNDARY], u, label, weight, workspace);
    }
}
