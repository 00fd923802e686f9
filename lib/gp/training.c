#include "gp/training.h"

#include "core/parallel.h"
#include "core/scratch.h"
#include "gp/likelihood.h"
#include "gp/prior.h"

#include <math.h>
#include <string.h>

enum {
    /* The present hypothesis, and each space with and without the logarithm of the response. */
    MAX_RIVALS = 1 + 2 * TR_GP_SPACE_COUNT,
    HEAT_STEPS = 12,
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

typedef struct {
    const double *u;
    const tr_responses *responses;
    size_t steps;
    tr_hypothesis rivals[MAX_RIVALS];
    double *storage; /* rival_size for each rival */
    size_t rival_size;
} contest;

/* Sets up a rival's likelihood in its own storage; `work` gets what follows it there. */
static tr_likelihood open_rival(const contest *c, size_t index, double **work) {
    const tr_hypothesis *h = &c->rivals[index];
    const size_t inputs = h->coordinates->inputs;
    const size_t count = c->responses->count;
    *work = c->storage + index * c->rival_size;
    tr_likelihood l = tr_likelihood_place(inputs, h->ridges, count,
                                          tr_carve(work, tr_likelihood_size(inputs, count)));
    tr_coordinates_map(h->coordinates, count, c->u, l.v);
    return l;
}

/* The hyperparameters and the warp in turn, while that gains much. */
static tr_status improve(void *context, size_t index, size_t worker) {
    (void)worker;
    contest *c = context;
    tr_hypothesis *h = &c->rivals[index];
    double *work = NULL;
    tr_likelihood l = open_rival(c, index, &work);
    const tr_objective objective = tr_likelihood_objective(&l);
    h->cost = INFINITY;
    for (size_t turn = 1;; turn++) {
        const double before = h->cost;
        h->cost = tr_warp_standardise(&h->warp, c->responses, l.z);
        h->cost += tr_minimise(&objective, c->steps, TOLERANCE, h->parameters, work);
        if (turn == MAX_TURNS || !(h->cost < before - LARGE_GAIN) ||
            !isfinite(objective.value(&l, h->parameters)) ||
            !tr_warp_improve(&h->warp, c->responses, l.matrix, l.stride, l.solution)) {
            break;
        }
    }
    h->cost = isfinite(h->cost) ? h->cost : (double)INFINITY;
    return TR_OK;
}

/* Improves the first `count` rivals, and sorts them with the best first. */
static tr_status hold_round(contest *c, size_t count, size_t steps) {
    c->steps = steps;
    const tr_status status = tr_parallel_for_blas(count, improve, c);
    for (size_t i = 1; i < count; i++) {
        for (size_t j = i; j > 0 && c->rivals[j].cost < c->rivals[j - 1].cost; j--) {
            const tr_hypothesis better = c->rivals[j];
            c->rivals[j] = c->rivals[j - 1];
            c->rivals[j - 1] = better;
        }
    }
    return status;
}

/* parameters: `size` for each rival, all zero. Returns the number of rivals. */
static size_t enter_rivals(contest *c, const tr_atlas *atlas, const tr_hypothesis *present,
                           bool review, size_t size, double *parameters) {
    size_t count = 0;
    if (present->coordinates != NULL) {
        c->rivals[count++] = *present;
        memcpy(parameters, present->parameters, size * sizeof *parameters);
    }
    tr_gp_warp logarithm;
    const bool one_sign = tr_warp_logarithm(c->responses, &logarithm);
    for (size_t space = 0; review && space < atlas->count; space++) {
        c->rivals[count++] = (tr_hypothesis){.coordinates = &atlas->spaces[space]};
        if (one_sign) {
            c->rivals[count++] =
                (tr_hypothesis){.coordinates = &atlas->spaces[space], .warp = logarithm};
        }
    }
    for (size_t index = 0; index < count; index++) {
        c->rivals[index].parameters = parameters + index * size;
    }
    return count;
}

static tr_status hold_contest(contest *c, size_t count) {
    tr_status status = count > FINALISTS ? hold_round(c, count, HEAT_STEPS) : TR_OK;
    if (status == TR_OK) {
        status = hold_round(c, tr_smaller(count, FINALISTS), FINAL_STEPS);
    }
    if (status == TR_OK && !isfinite(c->rivals[0].cost)) {
        return TR_FAIL(TR_NUMERICAL, "no Gaussian process fits the %zu runs", c->responses->count);
    }
    return status;
}

/* Gives the leader further ridges while each pays for itself: the factor-analysis distance of
 * Rasmussen and Williams (2006), section 5.1. A response that bends along a few combinations of
 * many inputs, such as the largest of several stresses, then costs no more runs than one of few
 * inputs. */
static void grow_ridges(contest *c, double *spare_parameters) {
    tr_hypothesis *leader = &c->rivals[0];
    tr_hypothesis *trial = &c->rivals[1];
    const size_t inputs = leader->coordinates->inputs;
    const size_t count = c->responses->count;
    c->steps = RIDGE_STEPS;
    while (leader->ridges < tr_smaller(TR_GP_MAX_RIDGES, inputs - 1) &&
           count >= FEWEST_RIDGE_RUNS &&
           count >= RUNS_PER_COMPONENT * (leader->ridges + 2) * inputs) {
        double *work = NULL;
        tr_likelihood l = open_rival(c, 0, &work);
        const tr_objective objective = tr_likelihood_objective(&l);
        tr_warp_standardise(&leader->warp, c->responses, l.z);
        objective.value(&l, leader->parameters);
        objective.gradient(&l, leader->parameters, work);
        tr_likelihood_find_ridge(&l, work);

        *trial = *leader;
        trial->parameters =
            memcpy(spare_parameters, leader->parameters, objective.size * sizeof(double));
        tr_prior_add_ridge(inputs, trial->ridges++, work, trial->parameters);
        improve(c, 1, 0);
        if (!(trial->cost < leader->cost)) {
            return;
        }
        spare_parameters = leader->parameters;
        *leader = *trial;
    }
}

tr_status tr_train(const tr_atlas *atlas, const double *u, const tr_responses *responses,
                   bool review, tr_hypothesis *hypothesis) {
    const size_t inputs = atlas->spaces[0].inputs;
    const size_t size = tr_prior_size(inputs, TR_GP_MAX_RIDGES);
    const size_t rival_size = tr_round_up(
        tr_likelihood_size(inputs, responses->count) + tr_minimise_work_size(size), TR_STRIP);
    contest c = {.u = u, .responses = responses, .rival_size = rival_size};
    const size_t rivals = review ? 1 + 2 * atlas->count : 1;
    c.storage = TR_NEW_BLOCK(rivals, rival_size + size);
    if (c.storage == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *parameters = c.storage + rivals * rival_size;
    const tr_status status =
        hold_contest(&c, enter_rivals(&c, atlas, hypothesis, review, size, parameters));
    if (status == TR_OK && review) {
        grow_ridges(&c, hypothesis->parameters);
    }
    if (status == TR_OK) {
        memmove(hypothesis->parameters, c.rivals[0].parameters, size * sizeof *parameters);
        c.rivals[0].parameters = hypothesis->parameters;
        *hypothesis = c.rivals[0];
    }
    free(c.storage);
    return status;
}
