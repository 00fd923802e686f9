/* Shares the next runs out among their purposes. */
#include "adaptive/exploring/lone_failures.h"
#include "adaptive/exploring/probes.h"
#include "adaptive/exploring/space_filling.h"
#include "adaptive/learner.h"
#include "adaptive/refine.h"

#include <cblas.h>
#include <math.h>

enum {
    /* Unless the caller sets their size, batches add this fraction to the runs. */
    BATCH_DIVISOR = 10,
    /* Where few runs give a result, the first design ends after so many times its size. */
    LONGEST_DESIGN = 3,
    /* A threshold that cannot be reached must not take all the runs. */
    FIRST_PURSUITS = 2,
    RUNS_PER_PURSUIT = 8,
    MOST_PROBES_IN_BATCH = 24,
    /* Among more inputs, a run that only keeps away from the others seldom finds anything. */
    FEW_INPUTS = 3
};

/* The share of the runs that explore: early on, when few inputs add to it; while no result can be
 * ok for lack of probes; and once every event's interval is this narrow. */
static const double EARLY_EXPLORING = 0.1;
static const double FEW_INPUTS_EXPLORING = 0.4;
static const double PROBING = 0.4;
static const double LATE_EXPLORING = 0.7;
static const double SMALL_HALFWIDTH = 0.004;

typedef struct {
    tr_learner *learner;
    tr_batch batch;
    tr_filler design, explorers;
    tr_pool pool;
    bool pool_is_open, twin_made;
    size_t retried, probes;
    size_t followed; /* the events that have no further move from a lone failure */
} proposal;

/* The runs that the first design still lacks. */
static size_t design_shortfall(const tr_learner *learner) {
    const tr_runs *runs = &learner->emulator.runs;
    const size_t size = tr_first_design_size(runs->inputs);
    if (runs->results >= TR_ADAPTIVE_MIN_RUNS && runs->count >= LONGEST_DESIGN * size) {
        return 0;
    }
    return size - tr_smaller(size, runs->results);
}

size_t tr_learner_batch_size(const tr_learner *learner) {
    const tr_model_sampling *sampling = &learner->sampling;
    const size_t shortfall = design_shortfall(learner);
    if (tr_model_sampling_is_waiting(sampling)) {
        return tr_larger(1, sampling->asked - sampling->proposed);
    }
    /* Runs from elsewhere do not count: they may be many, and none of them near a threshold. */
    return shortfall > 0 ? shortfall : tr_larger(1, tr_learner_own_runs(learner) / BATCH_DIVISOR);
}

static bool may_pursue(const tr_learner *learner) {
    return learner->pursuits < FIRST_PURSUITS + learner->proposed / RUNS_PER_PURSUIT;
}

static const tr_event_state *least_explored(const tr_event_set *set) {
    const tr_event_state *least = NULL;
    for (const tr_event_state *state = set->states; state < set->states + set->count; state++) {
        if ((least == NULL || state->unexplored > least->unexplored) &&
            tr_event_set_is_farthest(set, state)) {
            least = state;
        }
    }
    return least;
}

/* The widest of the intervals that more runs can narrow. */
static double widest_halfwidth(const tr_learner *learner) {
    const tr_event_set *set = &learner->events;
    double widest = 0;
    for (const tr_event_state *state = set->states; state < set->states + set->count; state++) {
        if (state->candidates.count > 0) {
            const bool pursued = !state->approached && may_pursue(learner);
            widest = fmax(widest, pursued ? (double)INFINITY : state->coarse_halfwidth);
        }
    }
    return widest;
}

/* Probes that ok depends on come ahead of their turn, and later runs explore the less for it. */
static bool is_exploring_due(tr_learner *learner) {
    const tr_event_state *least = least_explored(&learner->events);
    const double widest = widest_halfwidth(learner);
    const double inputs = (double)learner->emulator.runs.inputs;
    learner->exploring_due += widest <= SMALL_HALFWIDTH
                                  ? LATE_EXPLORING
                                  : EARLY_EXPLORING + FEW_INPUTS_EXPLORING / inputs;
    if (least != NULL && least->unexplored > tr_learner_exploring_goal(learner, least)) {
        learner->probing_due += widest <= fmax(SMALL_HALFWIDTH, learner->precision) ? 1 : PROBING;
    }
    if (learner->exploring_due < 1 && learner->probing_due < 1) {
        return false;
    }
    learner->exploring_due -= 1;
    learner->probing_due = fmax(0, learner->probing_due - 1);
    return true;
}

/* Once enough probes were made, they take turns with the search for small regions. */
static tr_status add_explorer(proposal *p) {
    tr_learner *learner = p->learner;
    const tr_event_state *least = least_explored(&learner->events);
    const bool owed =
        least != NULL && least->unexplored > tr_learner_exploring_goal(learner, least);
    const bool worthwhile = least != NULL && least->unexplored >= TR_PROBES_EXHAUSTED;
    const bool preferred =
        worthwhile && least->unexplored > TR_EXPLORED_TO_STOP && p->batch.runs->inputs > FEW_INPUTS;
    if (worthwhile && p->probes < MOST_PROBES_IN_BATCH &&
        (owed || preferred || learner->explorers++ % 2 == 1)) {
        double gain = 0;
        const tr_status status = tr_probes_propose(&learner->events, least, &p->batch, &gain);
        p->probes = gain > 0 ? p->probes + 1 : MOST_PROBES_IN_BATCH;
        if (status != TR_OK || gain > 0) {
            return status;
        }
    }
    return tr_filler_add_explorer(&p->explorers, &learner->events,
                                  tr_learner_stream(learner, TR_STREAM_EXPLORING), &p->batch);
}

static bool add_retry(proposal *p) {
    const tr_retries *retries = &p->learner->retries;
    while (p->retried < retries->count) {
        tr_no_results_retry(p->batch.runs, retries->runs[p->retried++], tr_batch_next(&p->batch));
        if (tr_batch_offer(&p->batch)) {
            return true;
        }
    }
    return false;
}

static bool wants_twin(const tr_event_set *set) {
    for (size_t e = 0; e < set->count; e++) {
        if (set->states[e].traits.wants_twin) {
            return true;
        }
    }
    return false;
}

/* Of the latest fitted run that has none yet. The twin of one far out might be left aside. */
static bool add_twin(proposal *p) {
    const tr_runs *runs = p->batch.runs;
    if (p->twin_made || !wants_twin(&p->learner->events)) {
        return false;
    }
    p->twin_made = true;
    /* An output that is pass or fail names a twin of its own, at its boundary. */
    for (size_t output = 0; output < runs->outputs; output++) {
        double *twin = tr_batch_next(&p->batch);
        const double distance = tr_process_twin(&p->learner->emulator.outputs.each[output], twin);
        if (distance > 0) {
            for (size_t i = 0; i < runs->inputs; i++) {
                twin[i] += distance / sqrt((double)runs->inputs);
            }
            return tr_batch_offer(&p->batch);
        }
    }
    for (size_t run = runs->count; run-- > 0;) {
        if (runs->each[run].fitted && !runs->each[run].far &&
            tr_batch_find_twin(&p->batch, run) == tr_batch_known(&p->batch)) {
            double *twin = tr_batch_next(&p->batch);
            const int inputs = (int)runs->inputs;
            tr_random_normal(tr_learner_stream(p->learner, TR_STREAM_TWINS), runs->inputs, 0, 1,
                             twin);
            cblas_dscal(inputs, TR_TWIN_DISTANCE / cblas_dnrm2(inputs, twin, 1), twin, 1);
            cblas_daxpy(inputs, 1, tr_runs_point(runs, run), 1, twin, 1);
            return tr_batch_offer(&p->batch);
        }
    }
    return false;
}

/* At most half of the runs, since a short budget must still give an estimate. */
static tr_status add_follow_up(proposal *p, bool *added) {
    tr_learner *learner = p->learner;
    tr_event_set *set = &learner->events;
    tr_status status = TR_OK;
    while (p->followed < set->count && status == TR_OK && !*added &&
           2 * learner->follow_ups < p->batch.runs->count) {
        if (set->states[p->followed].lone_failure) {
            status = tr_lone_failures_propose(set, &set->states[p->followed], &p->batch, added);
        }
        p->followed += !*added;
    }
    learner->follow_ups += *added;
    return status;
}

static tr_status add_refinement(proposal *p, bool *added) {
    tr_learner *learner = p->learner;
    if (!p->pool_is_open) {
        p->pool_is_open = true;
        const tr_status status =
            tr_pool_open(&learner->events, &p->batch, may_pursue(learner), &p->pool);
        if (status != TR_OK) {
            return status;
        }
    }
    const bool pursuing = p->pool.pursuing;
    *added = tr_pool_add_best(&p->pool, &p->batch);
    learner->pursuits += pursuing && *added;
    return TR_OK;
}

static tr_status add_point(proposal *p) {
    tr_learner *learner = p->learner;
    if (!learner->has_estimates || design_shortfall(learner) > 0) {
        return tr_filler_add_design_point(&p->design, &learner->events,
                                          tr_stream_branch(learner->stream, TR_STREAM_DESIGN),
                                          &learner->design_drawn, &p->batch);
    }
    if (tr_model_sampling_propose(&learner->sampling, &p->batch) || add_retry(p) || add_twin(p)) {
        return TR_OK;
    }
    bool added = false;
    tr_status status = add_follow_up(p, &added);
    if (status != TR_OK || added) {
        return status;
    }
    if (is_exploring_due(learner)) {
        return add_explorer(p);
    }
    status = add_refinement(p, &added);
    return status != TR_OK || added ? status : add_explorer(p);
}

tr_status tr_learner_propose(tr_learner *learner, size_t pending, const double *pending_u,
                             size_t count, double *u) {
    const tr_runs *runs = &learner->emulator.runs;
    tr_status status = tr_learner_update(learner);
    if (status != TR_OK) {
        return status;
    }
    proposal p = {.learner = learner, .batch = {.runs = runs, .count = pending}};
    p.batch.points = TR_NEW_BLOCK(pending + count, runs->inputs);
    if (p.batch.points == NULL) {
        return TR_FAIL_MEMORY();
    }
    if (pending == 0) {
        tr_model_sampling_reclaim(&learner->sampling);
    }
    for (size_t k = 0; k < pending; k++) {
        tr_copy_point(runs->inputs, pending_u + k, pending, tr_batch_point(&p.batch, k), 1);
    }
    learner->runs_at_start = learner->proposed == 0 ? runs->count : learner->runs_at_start;
    for (size_t k = 0; k < count && status == TR_OK; k++) {
        status = add_point(&p);
        tr_copy_point(runs->inputs, tr_batch_point(&p.batch, pending + k), 1, u + k, count);
        learner->proposed++;
    }
    free(p.pool.storage);
    free(p.explorers.points.values);
    free(p.design.points.values);
    free(p.batch.points);
    return status;
}
