/* Fitting pieces, and choosing between them and a single surface. */
#include "gp/output/pieces.h"

#include "gp/output/labelling.h"
#include "gp/surrogate/gp.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

enum {
    MAX_RELABELLINGS = 4,
    MAX_NEW_BRANCHES = 3 /* in one review */
};

/* What a further piece must gain in log probability. It has a warp and hyperparameters of its own,
 * for whose fitting the posterior's peak does not pay, so with few runs it would win on any output.
 */
static const double PIECE_COST = 10;
/* Or this for each run, as much as a piece gains that only takes the hardest runs off a surface, or
 * the tails of noise that is not normal. */
static const double PIECE_COST_PER_RUN = 0.4;
/* Where the runs allow either, branches are preferred by this much: a run tells them more. */
static const double BOUNDARY_COST = 4;
static const double LOOSE_NUGGET = 0.3; /* of the spread */
/* A clamped surface with such a misfit probably jumps to its clamp. Its doubt draws the runs to the
 * clamp, where regimes would never prove themselves, so they get the benefit of the doubt. */
static const double JUMP_MISFIT = 1;
/* Of the range of the values: the width that an exact one stands for, beside tied ones. */
static const double RESOLUTION = 1e-9;

void tr_pieces_clear(tr_pieces *pieces) {
    for (size_t piece = 0; piece < TR_GP_MAX_PIECES; piece++) {
        tr_surface_clear(&pieces->surfaces[piece]);
    }
    *pieces = (tr_pieces){0};
}

/* Pieces while they are fitted. */
typedef struct {
    const tr_atlas *atlas;
    tr_gp_runs runs;
    size_t count;
    double resolution, piece_cost;
    bool may_branch;
    tr_steps rounding;
    double *labels, *spare_labels; /* of the pieces that are being fitted */
    tr_scratch scratch;

    tr_pieces *best;
    double best_cost;
    double *best_labels;
} fitting;

static tr_status relabel(fitting *f, tr_pieces *pieces, double *labels) {
    const tr_status status =
        tr_scratch_reserve(&f->scratch, tr_pieces_forecast_size(pieces, f->count));
    if (status == TR_OK) {
        pieces->error = tr_pieces_label(pieces, &f->runs, f->scratch.values, labels) /
                        gsl_stats_tss(f->runs.responses.y, 1, f->count);
    }
    return status;
}

static size_t count_label(const fitting *f, const double *labels, size_t piece) {
    size_t count = 0;
    for (size_t k = 0; k < f->count; k++) {
        count += labels[k] == (double)piece ? 1 : 0;
    }
    return count;
}

/* Clears the pieces altogether if fewer than two are left. */
static void drop_empty(fitting *f, tr_pieces *pieces) {
    size_t left = tr_pieces_with_runs(pieces);
    for (size_t piece = left; piece-- > 0;) {
        if (count_label(f, f->labels, piece) == 0) {
            left--;
            pieces->count--;
            tr_surface_clear(&pieces->surfaces[piece]);
            pieces->surfaces[piece] = pieces->surfaces[pieces->count];
            pieces->surfaces[pieces->count] = (tr_surface){0};
            for (size_t k = 0; k < f->count; k++) {
                f->labels[k] = f->labels[k] == (double)pieces->count ? (double)piece : f->labels[k];
            }
        }
    }
    if (left < 2) {
        tr_pieces_clear(pieces);
    }
}

/* Logarithmic if the runs allow, and if no branch may predict a value of the other sign. */
static void choose_scale(fitting *f, tr_pieces *pieces) {
    const tr_responses *all = &f->runs.responses;
    pieces->warp =
        tr_warp_logarithm(all->count, all->y, all->lowest_threshold, all->highest_threshold);
    for (size_t piece = 0; pieces->joining != TR_GP_BY_BOUNDARY && piece < pieces->count; piece++) {
        const tr_gp_warp *own = &pieces->surfaces[piece].warp;
        pieces->warp.width = own->width > 0 && own->centre == 0 ? pieces->warp.width : 0;
    }
    tr_warp_standardise(&pieces->warp, &(tr_observations){.count = all->count}, all->y,
                        f->spare_labels);
}

static tr_status fit_piece(fitting *f, tr_pieces *pieces, size_t piece) {
    tr_surface *surface = &pieces->surfaces[piece];
    if (pieces->joining != TR_GP_BY_BOUNDARY) {
        const tr_branch branch = {f->labels, (double)piece, pieces->joining == TR_GP_GREATEST};
        return tr_surface_update(surface, f->atlas, &f->runs,
                                 (tr_surface_options){.train = true, .branch = &branch});
    }
    tr_gp_runs own;
    const tr_status status =
        tr_gp_runs_with_label(&f->runs, f->labels, (double)piece, &f->scratch, &own);
    return status == TR_OK
               ? tr_surface_update(surface, f->atlas, &own,
                                   (tr_surface_options){.train = true, .fallback = &pieces->warp})
               : status;
}

static tr_status fit_pieces(fitting *f, tr_pieces *pieces, bool retrain) {
    drop_empty(f, pieces);
    choose_scale(f, pieces);
    tr_status status = TR_OK;
    for (size_t piece = 0; piece < tr_pieces_with_runs(pieces) && status == TR_OK; piece++) {
        if (retrain) {
            tr_kriging_retrain(&pieces->surfaces[piece].own, false);
        }
        status = fit_piece(f, pieces, piece);
    }
    choose_scale(f, pieces);
    return status;
}

/* Fits the classifier of regimes, and finds the error of all. */
static tr_status finish(fitting *f, tr_pieces *pieces, bool retrain) {
    if (pieces->count == 0) {
        return TR_OK;
    }
    tr_status status = TR_OK;
    if (pieces->joining == TR_GP_BY_BOUNDARY) {
        tr_surface *boundary = &pieces->surfaces[TR_BOUNDARY];
        const tr_gp_runs labelled = {
            f->runs.inputs,
            f->runs.u,
            {.count = f->count, .y = f->labels, .lowest_threshold = 0.5, .highest_threshold = 0.5}};
        if (retrain) {
            tr_kriging_retrain(&boundary->own, false);
        }
        pieces->count = TR_BOUNDARY + 1;
        status =
            tr_surface_update(boundary, f->atlas, &labelled, (tr_surface_options){.train = true});
    }
    return status == TR_OK ? relabel(f, pieces, f->spare_labels) : status;
}

static tr_status update(fitting *f, tr_pieces *pieces, bool retrain) {
    tr_status status = relabel(f, pieces, f->labels);
    status = status == TR_OK ? fit_pieces(f, pieces, retrain) : status;
    return status == TR_OK ? finish(f, pieces, retrain) : status;
}

/* A branch can pass for the far side of a jump, by taking the runs that contradict it for noise. It
 * then stays vague for good. */
static bool has_loose_branch(const tr_pieces *pieces) {
    for (size_t piece = 0; pieces->joining != TR_GP_BY_BOUNDARY && piece < pieces->count; piece++) {
        const tr_surface *surface = &pieces->surfaces[piece];
        if (sqrt(surface->own.covariance.nugget) > LOOSE_NUGGET * surface->spread &&
            surface->noise.size == 0) {
            return true;
        }
    }
    return false;
}

static double cost_of(const fitting *f, const tr_pieces *pieces) {
    double cost = pieces->count > 0 ? f->piece_cost * (double)(tr_pieces_with_runs(pieces) - 1)
                                    : (double)INFINITY;
    cost += pieces->joining == TR_GP_BY_BOUNDARY ? BOUNDARY_COST : 0;
    for (size_t piece = 0; piece < pieces->count; piece++) {
        const tr_surface *surface = &pieces->surfaces[piece];
        cost += tr_surface_cost(
            surface, pieces->joining == TR_GP_BY_BOUNDARY ? &surface->steps : &f->rounding,
            f->resolution);
    }
    return cost;
}

/* The trial takes the place of the best, or is cleared. Returns whether it won. */
static bool keep_if_best(fitting *f, tr_pieces *trial) {
    const double cost = cost_of(f, trial);
    if (!(cost < f->best_cost)) {
        tr_pieces_clear(trial);
        return false;
    }
    tr_pieces_clear(f->best);
    *f->best = *trial;
    f->best_cost = cost;
    memcpy(f->best_labels, f->labels, f->count * sizeof *f->labels);
    return true;
}

/* Fits `count` pieces from the labels as they stand. A boundary costs the most, and is fitted only
 * if the regimes leave it a chance. */
static tr_status try_pieces(fitting *f, tr_gp_joining joining, size_t count, bool *won) {
    const size_t bytes = f->count * sizeof(double);
    tr_pieces trial = {.joining = joining, .count = count};
    tr_status status = fit_pieces(f, &trial, true);
    double before = INFINITY;
    for (size_t turn = 0; turn < MAX_RELABELLINGS && status == TR_OK && cost_of(f, &trial) < before;
         turn++) {
        before = cost_of(f, &trial) - 1;
        status = relabel(f, &trial, f->spare_labels);
        if (status == TR_OK && memcmp(f->labels, f->spare_labels, bytes) != 0) {
            memcpy(f->labels, f->spare_labels, bytes);
            status = fit_pieces(f, &trial, true);
        }
    }
    if (status == TR_OK && cost_of(f, &trial) < f->best_cost) {
        status = finish(f, &trial, true);
    }
    if (status != TR_OK) {
        tr_pieces_clear(&trial);
    }
    *won = keep_if_best(f, &trial);
    return status == TR_NUMERICAL ? TR_OK : status;
}

static bool has_branches(const tr_pieces *pieces) {
    return pieces->count > 0 && pieces->joining != TR_GP_BY_BOUNDARY;
}

static bool is_tried(const fitting *f, const tr_labelling *labelling) {
    if (f->best->count == 0 || f->best->joining != labelling->joining ||
        tr_pieces_with_runs(f->best) > 2) {
        return false;
    }
    size_t same = 0;
    for (size_t k = 0; k < f->count; k++) {
        same += labelling->labels[k] == f->best_labels[k] ? 1 : 0;
    }
    return same == 0 || same == f->count;
}

static tr_status try_two_pieces(fitting *f, const tr_surface *single) {
    tr_labellings suggested;
    tr_status status = tr_labellings_suggest(f->atlas, &f->runs, single, &suggested);
    for (size_t s = 0; s < suggested.count && status == TR_OK; s++) {
        bool won = false;
        if (!is_tried(f, &suggested.each[s])) {
            memcpy(f->labels, suggested.each[s].labels, f->count * sizeof *f->labels);
            status = try_pieces(f, suggested.each[s].joining, 2, &won);
        }
    }
    free(suggested.storage);
    return status;
}

/* The branch with the largest sum of squared errors. */
static size_t worst_branch(const tr_pieces *pieces) {
    size_t worst = 0;
    double most = 0;
    for (size_t piece = 0; piece < tr_pieces_with_runs(pieces); piece++) {
        const tr_surface *surface = &pieces->surfaces[piece];
        const double squares =
            pow(tr_surface_error(surface, &pieces->warp), 2) * (double)surface->runs;
        if (surface->runs > surface->inputs + 1 && squares > most) {
            most = squares;
            worst = piece;
        }
    }
    return worst;
}

static tr_status try_further_branch(fitting *f, bool *won) {
    const size_t worst = worst_branch(f->best);
    const size_t count = tr_pieces_with_runs(f->best);
    tr_labellings suggested = {0};
    tr_gp_runs own;
    tr_status status =
        tr_gp_runs_with_label(&f->runs, f->best_labels, (double)worst, &f->scratch, &own);
    if (status == TR_OK) {
        status = tr_labellings_suggest(f->atlas, &own, &f->best->surfaces[worst], &suggested);
    }
    if (status == TR_OK && has_branches(f->best)) {
        status = tr_labellings_add_by_direction(&own, &f->best->surfaces[worst], f->best->joining,
                                                &suggested);
    }
    *won = false;
    for (size_t s = 0; s < suggested.count && status == TR_OK && !*won; s++) {
        const tr_gp_joining joining = suggested.each[s].joining;
        if (joining != TR_GP_BY_BOUNDARY &&
            (joining == f->best->joining || !has_branches(f->best))) {
            const double *split = suggested.each[s].labels;
            for (size_t k = 0; k < f->count; k++) {
                const bool moves = f->best_labels[k] == (double)worst && *split++ > 0;
                f->labels[k] = moves ? (double)count : f->best_labels[k];
            }
            status = try_pieces(f, joining, count + 1, won);
        }
    }
    free(suggested.storage);
    return status;
}

static tr_status try_further_branches(fitting *f) {
    tr_status status = TR_OK;
    bool won = true;
    for (size_t added = 0; added < MAX_NEW_BRANCHES && won && status == TR_OK && f->may_branch &&
                           f->best->count > 0 && f->best->count < TR_GP_MAX_PIECES;
         added++) {
        status = try_further_branch(f, &won);
    }
    return status;
}

/* A branch that began at an outlier may have found no more runs since. Its runs go to the branches
 * that predict them best. */
static tr_status try_fewer_branches(fitting *f) {
    const tr_pieces *best = f->best;
    size_t least = 0;
    for (size_t piece = 1; piece < best->count; piece++) {
        least = best->surfaces[piece].runs < best->surfaces[least].runs ? piece : least;
    }
    if (!has_branches(best) || best->count < 3 || best->surfaces[least].runs > f->runs.inputs) {
        return TR_OK;
    }
    tr_pieces others = *best;
    others.surfaces[least] = best->surfaces[--others.count];
    bool won = false;
    const tr_status status = relabel(f, &others, f->labels);
    return status == TR_OK ? try_pieces(f, best->joining, others.count, &won) : status;
}

/* A few runs of a steep mode fit a regime better than a branch, and more runs show that it is one.
 */
static tr_status try_as_branches(fitting *f) {
    const tr_responses *all = &f->runs.responses;
    if (!f->may_branch || f->best->count == 0 || has_branches(f->best) ||
        isnan(all->highest_threshold)) {
        return TR_OK;
    }
    size_t below = 0;
    for (size_t k = 0; k < f->count; k++) {
        below += all->y[k] < all->highest_threshold ? 1 : 0;
    }
    bool won = false;
    memcpy(f->labels, f->best_labels, f->count * sizeof *f->labels);
    return try_pieces(f, 2 * below > f->count ? TR_GP_GREATEST : TR_GP_LEAST, 2, &won);
}

static tr_status review(fitting *f, const tr_surface *single) {
    size_t unclamped = 0;
    for (size_t k = 0; k < f->count; k++) {
        const double y = f->runs.responses.y[k];
        unclamped += y > single->steps.lowest && y < single->steps.highest;
    }
    f->piece_cost = fmax(PIECE_COST, PIECE_COST_PER_RUN * (double)unclamped);
    const bool jumps_to_clamp =
        unclamped < f->count && tr_calibration_misfit(&single->calibration) > JUMP_MISFIT;
    const double single_cost = tr_surface_cost(single, &single->steps, f->resolution) +
                               (jumps_to_clamp ? 2 * f->piece_cost : 0);
    tr_pieces present = *f->best;
    *f->best = (tr_pieces){0};
    tr_status status = present.count > 0 ? update(f, &present, true) : TR_OK;
    if (status != TR_OK) {
        tr_pieces_clear(&present);
        return status;
    }
    /* Branches that have met a further mode fit badly until they have one for it. */
    f->best_cost = INFINITY;
    keep_if_best(f, &present);
    status = try_fewer_branches(f);
    status = status == TR_OK ? try_as_branches(f) : status;
    status = status == TR_OK ? try_further_branches(f) : status;
    if (!(f->best_cost < single_cost)) {
        tr_pieces_clear(f->best);
        f->best_cost = single_cost;
    }
    if (status == TR_OK && f->best->count == 2 && has_loose_branch(f->best)) {
        bool won = false;
        memcpy(f->labels, f->best_labels, f->count * sizeof *f->labels);
        status = try_pieces(f, TR_GP_BY_BOUNDARY, 2, &won);
    }
    const double before = f->best_cost;
    if (status == TR_OK && tr_pieces_with_runs(f->best) <= 2) {
        status = try_two_pieces(f, single);
    }
    if (status == TR_OK && f->best_cost < before) {
        status = try_further_branches(f);
    }
    f->best->lead = single_cost - f->best_cost;
    return status;
}

/* Reviews where there is a `single` surface to compare with, and otherwise updates. */
static tr_status refit(tr_pieces *pieces, const tr_atlas *atlas, const tr_gp_runs *runs,
                       const tr_surface *single) {
    const size_t count = runs->responses.count;
    double *labels = TR_NEW_BLOCK(3, count);
    if (labels == NULL) {
        return TR_FAIL_MEMORY();
    }
    const double *y = runs->responses.y;
    fitting f = {.atlas = atlas,
                 .runs = *runs,
                 .count = count,
                 .resolution =
                     RESOLUTION * (gsl_stats_max(y, 1, count) - gsl_stats_min(y, 1, count)),
                 .may_branch = single != NULL && tr_labellings_may_branch(single),
                 .rounding = single != NULL ? single->steps : pieces->rounding,
                 .labels = labels,
                 .spare_labels = labels + count,
                 .best = pieces,
                 .best_labels = labels + 2 * count};
    f.runs.responses.length = 0;
    f.rounding.lowest = -INFINITY;
    f.rounding.highest = INFINITY;
    tr_status status = single != NULL ? review(&f, single) : update(&f, pieces, false);
    if (status != TR_OK) {
        tr_pieces_clear(pieces);
    }
    pieces->rounding = f.rounding;
    free(f.scratch.values);
    free(labels);
    return status == TR_NUMERICAL ? TR_OK : status;
}

tr_status tr_pieces_update(tr_pieces *pieces, const tr_atlas *atlas, const tr_gp_runs *runs) {
    return refit(pieces, atlas, runs, NULL);
}

tr_status tr_pieces_review(tr_pieces *pieces, const tr_atlas *atlas, const tr_gp_runs *runs,
                           const tr_surface *single) {
    return refit(pieces, atlas, runs, single);
}

tr_status tr_pieces_export(const tr_pieces *pieces, tr_gp *gp) {
    tr_status status = TR_OK;
    gp->joining = pieces->joining;
    gp->piece_count = pieces->count;
    gp->parts.error = pieces->error;
    for (size_t piece = 0; piece < pieces->count && status == TR_OK; piece++) {
        status = tr_surface_export(&pieces->surfaces[piece], &gp->pieces[piece]);
        if (status == TR_OK && has_branches(pieces)) {
            gp->pieces[piece]->steps = pieces->rounding;
        }
    }
    return status;
}
