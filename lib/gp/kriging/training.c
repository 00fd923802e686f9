#include "gp/kriging/training.h"

#include "core/parallel.h"
#include "gp/kriging/likelihood.h"
#include "gp/kriging/prior.h"

#include <math.h>
#include <string.h>

enum {
    /* The present hypothesis, a noisy one, and each space with and without the logarithm of the
     * response. */
    MAX_CANDIDATES = 2 + 2 * TR_GP_SPACE_COUNT,
    SCREENING_STEPS = 12,
    FINALISTS = 2,
    FINAL_STEPS = 30,
    RIDGE_STEPS = 60,
    MAX_TURNS = 4,
    /* For each input and ridge, and one more ridge. */
    RUNS_PER_COMPONENT = 2,
    FEWEST_RIDGE_RUNS = 30
};

/* Of the log posterior. */
static const double TOLERANCE = 0.03;
static const double LARGE_GAIN = 3;
/* Where runs are predicted to within this much of z, a ridge would only cost time. */
static const double NEGLIGIBLE_ERROR = 5e-4;

typedef struct {
    const tr_observations *observations;
    size_t steps;
    tr_hypothesis candidates[MAX_CANDIDATES];
    double *storage; /* candidate_size for each candidate */
    size_t candidate_size;
} model_selection;

/* Sets up a candidate's likelihood in its own storage; `rest` gets what follows it there. */
static tr_likelihood open_candidate(const model_selection *selection, size_t index, double **rest) {
    const tr_hypothesis *h = &selection->candidates[index];
    const tr_observations *observations = selection->observations;
    *rest = selection->storage + index * selection->candidate_size;
    tr_likelihood l = tr_likelihood_place(observations, h->ridges,
                                          tr_carve(rest, tr_likelihood_size(observations)));
    tr_coordinates_map(h->coordinates, observations->count, observations->u, l.v);
    return l;
}

/* Fills the likelihood's values and bounds, and returns the warp's part of the cost. */
static double apply_warp(const tr_observations *observations, tr_gp_warp *warp, tr_likelihood *l) {
    if (observations->columns == 1) {
        const double cost = tr_warp_standardise(warp, observations, observations->y, l->z);
        tr_warp_bounds(warp, observations, &l->bounds);
        return cost;
    }
    double cost = 0;
    for (size_t column = 0; column < observations->columns; column++) {
        tr_gp_warp own = warp->width > 0 ? observations->logarithms[column] : (tr_gp_warp){0};
        cost += tr_warp_standardise(&own, observations, observations->y + column * l->count,
                                    l->z + column * l->stride);
    }
    return cost / (double)observations->columns;
}

/* The hyperparameters and the warp in turn, while that gains much. */
static tr_status improve(void *context, size_t index, size_t worker) {
    (void)worker;
    model_selection *selection = context;
    const tr_observations *observations = selection->observations;
    tr_hypothesis *h = &selection->candidates[index];
    double *rest = NULL;
    tr_likelihood l = open_candidate(selection, index, &rest);
    const tr_objective objective = tr_likelihood_objective(&l);
    h->cost = INFINITY;
    for (size_t turn = 1;; turn++) {
        const double before = h->cost;
        h->cost = apply_warp(observations, &h->warp, &l);
        h->cost += tr_minimise(&objective, selection->steps, TOLERANCE, h->parameters, rest);
        if (turn == MAX_TURNS || !(h->cost < before - LARGE_GAIN) ||
            !tr_warp_can_improve(observations) || !isfinite(objective.value(&l, h->parameters)) ||
            !tr_warp_improve(&h->warp, observations, l.matrix, l.stride, l.solution)) {
            break;
        }
    }
    h->cost = isfinite(h->cost) ? h->cost : (double)INFINITY;
    return TR_OK;
}

/* Improves the first `count` candidates, and sorts them with the best first. */
static tr_status improve_and_sort(model_selection *selection, size_t count, size_t steps) {
    tr_hypothesis *candidates = selection->candidates;
    selection->steps = steps;
    const tr_status status = tr_parallel_for_blas(count, improve, selection);
    for (size_t i = 1; i < count; i++) {
        for (size_t j = i; j > 0 && candidates[j].cost < candidates[j - 1].cost; j--) {
            const tr_hypothesis better = candidates[j];
            candidates[j] = candidates[j - 1];
            candidates[j - 1] = better;
        }
    }
    return status;
}

/* The first logarithm among the columns, or a warp of width 0. */
static tr_gp_warp any_logarithm(const tr_observations *observations) {
    for (size_t column = 0; column < observations->columns; column++) {
        if (observations->logarithms[column].width > 0) {
            return observations->logarithms[column];
        }
    }
    return (tr_gp_warp){0};
}

/* parameters: `size` for each candidate, all zero. Returns the number of candidates. */
static size_t list_candidates(model_selection *selection, const tr_atlas *atlas,
                              const tr_hypothesis *present, bool review, size_t size,
                              double *parameters) {
    tr_hypothesis *candidates = selection->candidates;
    size_t count = 0;
    if (present->coordinates != NULL) {
        candidates[count++] = *present;
        memcpy(parameters, present->parameters, size * sizeof *parameters);
    }
    /* From a small nugget the gradient does not lead to a large one: the rough kernel takes the
     * noise for shape. */
    if (present->coordinates != NULL && review) {
        candidates[count] =
            (tr_hypothesis){.coordinates = present->coordinates, .warp = present->warp};
        tr_prior_start_noisy(parameters + count++ * size);
    }
    const tr_gp_warp logarithm = any_logarithm(selection->observations);
    for (size_t space = 0; review && space < atlas->count; space++) {
        candidates[count++] = (tr_hypothesis){.coordinates = &atlas->spaces[space]};
        if (logarithm.width > 0) {
            candidates[count++] =
                (tr_hypothesis){.coordinates = &atlas->spaces[space], .warp = logarithm};
        }
    }
    for (size_t index = 0; index < count; index++) {
        candidates[index].parameters = parameters + index * size;
    }
    return count;
}

static tr_status select_model(model_selection *selection, size_t count) {
    const tr_status status =
        count > FINALISTS ? improve_and_sort(selection, count, SCREENING_STEPS) : TR_OK;
    return status == TR_OK ? improve_and_sort(selection, tr_smaller(count, FINALISTS), FINAL_STEPS)
                           : status;
}

/* Gives the best candidate further ridges while each pays for itself: the factor-analysis distance
 * of Rasmussen and Williams (2006), section 5.1. A response that bends along a few combinations of
 * many inputs, such as the largest of several stresses, then costs no more runs than one of few
 * inputs. */
static void grow_ridges(model_selection *selection, double *spare_parameters) {
    tr_hypothesis *best = &selection->candidates[0];
    tr_hypothesis *trial = &selection->candidates[1];
    const size_t inputs = selection->observations->inputs;
    const size_t count = selection->observations->count;
    selection->steps = RIDGE_STEPS;
    while (best->ridges < tr_smaller(TR_GP_MAX_RIDGES, inputs - 1) && count >= FEWEST_RIDGE_RUNS &&
           count >= RUNS_PER_COMPONENT * (best->ridges + 2) * inputs) {
        double *rest = NULL;
        tr_likelihood l = open_candidate(selection, 0, &rest);
        const tr_objective objective = tr_likelihood_objective(&l);
        apply_warp(selection->observations, &best->warp, &l);
        const double cost = objective.value(&l, best->parameters);
        if (!isfinite(cost) || cost < (double)count * log(NEGLIGIBLE_ERROR)) {
            return;
        }
        objective.gradient(&l, best->parameters, rest);
        tr_likelihood_find_ridge(&l, rest);

        *trial = *best;
        trial->parameters =
            memcpy(spare_parameters, best->parameters, objective.size * sizeof(double));
        tr_prior_add_ridge(inputs, trial->ridges++, rest, trial->parameters);
        improve(selection, 1, 0);
        if (!(trial->cost < best->cost)) {
            return;
        }
        spare_parameters = best->parameters;
        *best = *trial;
    }
}

tr_status tr_train(const tr_atlas *atlas, const tr_observations *observations, bool review,
                   tr_hypothesis *hypothesis) {
    const size_t size = tr_prior_size(observations->inputs, TR_GP_MAX_RIDGES);
    model_selection selection = {.observations = observations,
                                 .candidate_size = tr_round_up(tr_likelihood_size(observations) +
                                                                   tr_minimise_workspace_size(size),
                                                               TR_STRIP)};
    const size_t room = review ? 2 + 2 * atlas->count : 1;
    selection.storage = TR_NEW_BLOCK(room, selection.candidate_size + size);
    if (selection.storage == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *parameters = selection.storage + room * selection.candidate_size;
    tr_hypothesis *best = &selection.candidates[0];
    tr_status status = select_model(
        &selection, list_candidates(&selection, atlas, hypothesis, review, size, parameters));
    if (status == TR_OK && isfinite(best->cost)) {
        if (review) {
            grow_ridges(&selection, hypothesis->parameters);
        }
        memmove(hypothesis->parameters, best->parameters, size * sizeof *parameters);
        best->parameters = hypothesis->parameters;
        *hypothesis = *best;
    } else if (status == TR_OK) {
        status =
            TR_FAIL(TR_NUMERICAL, "no Gaussian process fits the %zu runs", observations->count);
    }
    free(selection.storage);
    return status;
}
