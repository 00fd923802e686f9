/* What the pieces of an output predict together. */
#include "gp/output/pieces.h"

enum {
    FIRST,
    SECOND,
    LABELLING_ARRAYS = 5
};

/* Without a level, the deviation is this many times the root mean square error that the choice of
 * regime makes. The error is the whole jump or nothing, which a normal one of its size understates.
 */
static const double JUMP_DOUBT = 2;
/* The deviation of branches reaches the one that is the most extreme at this many of its own. */
static const double REACH = 2;
/* A regime's distance from a level, in spreads, is cut off here; a constant's is this far. */
static const double FAR = 1e3;

/* Each piece's forecasts. */
typedef struct {
    double *means[TR_GP_MAX_PIECES], *deviations[TR_GP_MAX_PIECES];
    double *extremes;              /* of branches, as outputs */
    double cuts[TR_GP_MAX_PIECES]; /* the boundary, and the level, on each piece's scale */
} forecasts;

/* The forecast at a point, and the piece that its error comes from. */
typedef struct {
    double mean, deviation;
    size_t piece;
    double sign;
} decision;

size_t tr_pieces_forecast_size(const tr_pieces *pieces, size_t count) {
    size_t size = 0;
    for (size_t piece = 0; piece < pieces->count; piece++) {
        size = tr_larger(size, tr_surface_forecast_size(&pieces->surfaces[piece], count));
    }
    return size + tr_larger(LABELLING_ARRAYS, 2 * pieces->count + 1) * count;
}

size_t tr_pieces_correlation_size(const tr_pieces *pieces, size_t count) {
    size_t size = tr_pieces_forecast_size(pieces, count);
    for (size_t piece = 0; piece < pieces->count; piece++) {
        size = tr_larger(size, tr_surface_correlation_size(&pieces->surfaces[piece], count));
    }
    return size + pieces->count * count;
}

static double side_of(const tr_pieces *pieces) {
    return pieces->joining == TR_GP_GREATEST ? 1 : -1;
}

/* Finds the extreme of the branches, and cuts short the tails of those that it hides. */
static void hide_branches(const tr_pieces *pieces, size_t count, const forecasts *f) {
    const double side = side_of(pieces);
    for (size_t k = 0; k < count; k++) {
        double extreme = -INFINITY;
        for (size_t piece = 0; piece < pieces->count; piece++) {
            extreme = fmax(extreme,
                           side * tr_surface_value(&pieces->surfaces[piece], f->means[piece][k]));
        }
        f->extremes[k] = side * extreme;
        for (size_t piece = 0; piece < pieces->count; piece++) {
            const tr_surface *surface = &pieces->surfaces[piece];
            const double depth =
                side * (tr_warp_apply(&surface->warp, side * extreme) - f->means[piece][k]);
            f->deviations[piece][k] *=
                tr_tail_factor(depth * tr_surface_widening(surface) / f->deviations[piece][k]);
        }
    }
}

static forecasts forecast_pieces(const tr_pieces *pieces, const tr_query *query,
                                 double *workspace) {
    forecasts f = {.extremes = tr_carve(&workspace, query->count)};
    /* The static analyser cannot see that regimes always come with their classifier. */
    f.means[FIRST] = f.means[SECOND] = f.means[TR_BOUNDARY] = f.extremes;
    f.deviations[FIRST] = f.deviations[SECOND] = f.deviations[TR_BOUNDARY] = f.extremes;
    for (size_t piece = 0; piece < pieces->count; piece++) {
        f.means[piece] = tr_carve(&workspace, query->count);
        f.deviations[piece] = tr_carve(&workspace, query->count);
    }
    for (size_t piece = 0; piece < pieces->count; piece++) {
        const tr_surface *surface = &pieces->surfaces[piece];
        tr_surface_forecast(surface, query, workspace, f.means[piece], f.deviations[piece]);
        f.cuts[piece] = tr_surface_scale(surface, piece >= tr_pieces_with_runs(pieces)
                                                      ? (tr_gp_level){0.5, true}
                                                      : query->level);
    }
    if (pieces->joining != TR_GP_BY_BOUNDARY) {
        hide_branches(pieces, query->count, &f);
    }
    return f;
}

/* How far a condition is from holding: in spreads, and in deviations. Both have the same sign. */
typedef struct {
    double distance, certainty;
    size_t piece;
    double sign;
} margin;

static margin margin_of(const tr_pieces *pieces, const forecasts *f, size_t piece, size_t k,
                        tr_gp_level level) {
    const tr_surface *surface = &pieces->surfaces[piece];
    const double excess = f->means[piece][k] - f->cuts[piece];
    if (surface->ties.constant) {
        const double far = excess > 0 || (excess == 0 && level.above) ? FAR : -FAR;
        return (margin){far, far * (double)INFINITY, piece, 1};
    }
    return (margin){fmax(-FAR, fmin(FAR, excess / surface->spread)),
                    excess / f->deviations[piece][k], piece, 1};
}

static margin both(margin a, margin b) {
    margin least = a.certainty < b.certainty ? a : b;
    least.distance = fmin(a.distance, b.distance);
    return least;
}

static margin either(margin a, margin b) {
    margin most = a.certainty > b.certainty ? a : b;
    most.distance = fmax(a.distance, b.distance);
    return most;
}

/* The output is above the level where a regime holds and is above it, or where both are. */
static decision decide_at_level(const tr_pieces *pieces, const forecasts *f, size_t k,
                                tr_gp_level level) {
    const margin in_second = margin_of(pieces, f, TR_BOUNDARY, k, level);
    const margin in_first = {-in_second.distance, -in_second.certainty, TR_BOUNDARY, -1};
    const margin first = margin_of(pieces, f, FIRST, k, level);
    const margin second = margin_of(pieces, f, SECOND, k, level);
    const margin above =
        either(either(both(in_first, first), both(in_second, second)), both(first, second));
    const double deviation =
        above.certainty != 0 ? above.distance / above.certainty
                             : f->deviations[above.piece][k] / pieces->surfaces[above.piece].spread;
    return (decision){above.distance, deviation, above.piece, above.sign};
}

static double rescale(const tr_pieces *pieces, size_t piece, double z) {
    return tr_warp_apply(&pieces->warp, tr_surface_value(&pieces->surfaces[piece], z));
}

static decision decide_value(const tr_pieces *pieces, const forecasts *f, size_t k) {
    const double certainty =
        (f->means[TR_BOUNDARY][k] - f->cuts[TR_BOUNDARY]) / f->deviations[TR_BOUNDARY][k];
    const double first = rescale(pieces, FIRST, f->means[FIRST][k]);
    const double second = rescale(pieces, SECOND, f->means[SECOND][k]);
    const size_t piece = certainty > 0 ? SECOND : FIRST;
    const double z = f->means[piece][k];
    const double own = (rescale(pieces, piece, z + f->deviations[piece][k]) -
                        rescale(pieces, piece, z - f->deviations[piece][k])) /
                       2;
    const double by_jump =
        JUMP_DOUBT * (second - first) * sqrt(erfc(fabs(certainty) * M_SQRT1_2) / 2);
    const bool jump_matters = fabs(by_jump) > own;
    return (decision){certainty > 0 ? second : first, hypot(own, by_jump),
                      jump_matters ? TR_BOUNDARY : piece, jump_matters ? copysign(1, by_jump) : 1};
}

/* Where the extreme is past the level, the surest branch keeps it there, however vague the rest. */
static decision decide_past_level(const tr_pieces *pieces, const forecasts *f, size_t k,
                                  tr_gp_level level) {
    const double extreme = tr_warp_apply(&pieces->warp, f->extremes[k]);
    double surest = 0;
    size_t leader = 0;
    for (size_t piece = 0; piece < pieces->count; piece++) {
        const double certainty =
            side_of(pieces) * (f->means[piece][k] - f->cuts[piece]) / f->deviations[piece][k];
        leader = certainty > surest ? piece : leader;
        surest = fmax(surest, certainty);
    }
    const double distance = fabs(extreme - tr_warp_apply(&pieces->warp, level.y));
    return (decision){extreme, surest > 0 ? distance / surest : 0, leader, 1};
}

static decision decide_branch(const tr_pieces *pieces, const forecasts *f, size_t k) {
    const double side = side_of(pieces);
    const double extreme = side * tr_warp_apply(&pieces->warp, f->extremes[k]);
    double farthest = -INFINITY;
    size_t leader = 0;
    for (size_t piece = 0; piece < pieces->count; piece++) {
        const double z = f->means[piece][k];
        const double reach =
            side * rescale(pieces, piece, z + side * REACH * f->deviations[piece][k]);
        leader = reach > farthest ? piece : leader;
        farthest = fmax(farthest, reach);
    }
    return (decision){side * extreme, fmax(0, farthest - extreme) / REACH, leader, 1};
}

static decision decide(const tr_pieces *pieces, const forecasts *f, size_t k, tr_gp_level level) {
    if (pieces->joining != TR_GP_BY_BOUNDARY) {
        return side_of(pieces) * (f->extremes[k] - level.y) > 0
                   ? decide_past_level(pieces, f, k, level)
                   : decide_branch(pieces, f, k);
    }
    return isnan(level.y) ? decide_value(pieces, f, k) : decide_at_level(pieces, f, k, level);
}

void tr_pieces_forecast(const tr_pieces *pieces, const tr_query *query, double *workspace,
                        double *means, double *deviations) {
    const forecasts f = forecast_pieces(pieces, query, workspace);
    const double origin = isnan(query->level.y) || pieces->joining != TR_GP_BY_BOUNDARY
                              ? 0
                              : tr_warp_apply(&pieces->warp, query->level.y);
    for (size_t k = 0; k < query->count; k++) {
        const decision d = decide(pieces, &f, k, query->level);
        means[k] = origin + d.mean;
        deviations[k] = d.deviation;
    }
}

void tr_pieces_correlate(const tr_pieces *pieces, const tr_query *query, const double *loadings,
                         double *workspace, double *correlations) {
    const size_t count = query->count;
    double *piece_loadings = tr_carve(&workspace, pieces->count * count);
    const forecasts f = forecast_pieces(pieces, query, workspace);
    for (size_t k = 0; k < count; k++) {
        const decision d = decide(pieces, &f, k, query->level);
        for (size_t piece = 0; piece < pieces->count; piece++) {
            piece_loadings[piece * count + k] = piece == d.piece ? d.sign * loadings[k] : 0;
        }
    }
    for (size_t piece = 0; piece < pieces->count; piece++) {
        tr_surface_correlate(&pieces->surfaces[piece], query, piece_loadings + piece * count,
                             workspace, correlations);
    }
}

/* A run tells of a branch only where that branch is the output, and otherwise just bounds it. */
void tr_pieces_information(const tr_pieces *pieces, const tr_query *query, double *workspace,
                           double *shares) {
    const forecasts f = forecast_pieces(pieces, query, workspace);
    for (size_t k = 0; k < query->count; k++) {
        const decision d = decide(pieces, &f, k, query->level);
        const tr_surface *surface = &pieces->surfaces[d.piece];
        const double mean = f.means[d.piece][k];
        const double deviation = f.deviations[d.piece][k];
        shares[k] = tr_surface_information_at(surface, mean, deviation);
        for (size_t piece = 0; pieces->joining != TR_GP_BY_BOUNDARY && piece < pieces->count;
             piece++) {
            const double other = tr_surface_value(&pieces->surfaces[piece], f.means[piece][k]);
            const double cut = (tr_warp_apply(&surface->warp, other) - mean) / deviation;
            const double hidden = pieces->joining == TR_GP_GREATEST
                                      ? tr_hidden_variance(-INFINITY, cut)
                                      : tr_hidden_variance(cut, INFINITY);
            shares[k] = piece == d.piece ? shares[k] : fmin(shares[k], 1 - hidden);
        }
    }
}
