#include "adaptive/training.h"

#include "adaptive/likelihood.h"
#include "adaptive/prior.h"
#include "adaptive/scratch.h"
#include "core/parallel.h"

#include <math.h>
#include <string.h>

enum {
    /* The present hypothesis, and each space with and without the logarithm of the response. */
    MAX_RIVALS = 1 + 2 * TR_GP_SPACE_COUNT,
    HEAT_STEPS = 12,
    FINALISTS = 2,
    FINAL_STEPS = 30
};

/* Of the log posterior. */
static const double TOLERANCE = 0.03;

typedef struct {
    const double *u;
    const tr_responses *responses;
    size_t steps;
    tr_hypothesis rivals[MAX_RIVALS];
    double *storage; /* rival_size for each rival */
    size_t rival_size;
} contest;

/* The hyperparameters, then the warp, and the hyperparameters again if that changed. */
static tr_status improve(void *context, size_t index, size_t worker) {
    (void)worker;
    contest *c = context;
    tr_hypothesis *h = &c->rivals[index];
    const size_t inputs = h->coordinates->inputs;
    const size_t count = c->responses->count;
    double *work = c->storage + index * c->rival_size;
    tr_likelihood l =
        tr_likelihood_place(inputs, count, tr_carve(&work, tr_likelihood_size(inputs, count)));
    const tr_objective objective = tr_likelihood_objective(&l);
    tr_coordinates_map(h->coordinates, count, c->u, l.v);

    h->cost = tr_warp_standardise(&h->warp, c->responses, l.z);
    h->cost += tr_minimise(&objective, c->steps, TOLERANCE, h->parameters, work);
    if (isfinite(objective.value(&l, h->parameters)) &&
        tr_warp_improve(&h->warp, c->responses, l.matrix, l.stride, l.solution)) {
        h->cost = tr_warp_standardise(&h->warp, c->responses, l.z);
        h->cost += tr_minimise(&objective, c->steps, TOLERANCE, h->parameters, work);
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

tr_status tr_train(const tr_atlas *atlas, const double *u, const tr_responses *responses,
                   bool review, tr_hypothesis *hypothesis) {
    const size_t inputs = atlas->spaces[0].inputs;
    const size_t size = tr_prior_size(inputs);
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
    if (status == TR_OK) {
        memcpy(hypothesis->parameters, c.rivals[0].parameters, size * sizeof *parameters);
        c.rivals[0].parameters = hypothesis->parameters;
        *hypothesis = c.rivals[0];
    }
    free(c.storage);
    return status;
}
