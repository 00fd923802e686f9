#include "analysis/sizing/candidate.h"

#include "analysis/runs/responses.h"
#include "analysis/sizing/design_range.h"
#include "analysis/sizing/search.h"
#include "base/fault.h"
#include "base/interrupt.h"

#include <math.h>

typedef struct {
    tr_learner *learner;
    size_t event;
} learner_event;

static tr_status evaluate_margins(void *context, size_t count, const double *u, double *margins) {
    const learner_event *asked = context;
    return tr_learner_margins(asked->learner, asked->event, count, u, margins, NULL);
}

/* The surrogate's mean error, in units of beta, at the points that decide a target. */
static tr_status measure_doubt(const design_problem *problem, size_t target,
                               const tail_sample *sample, const size_t *deciding, double *doubt) {
    const size_t dimension = responses_dimension(problem->study);
    g_autofree double *u = g_new(double, dimension *TAIL_DECIDING_POINTS);
    for (size_t k = 0; k < dimension * TAIL_DECIDING_POINTS; k++) {
        u[k] =
            sample
                ->u[k / TAIL_DECIDING_POINTS * sample->count + deciding[k % TAIL_DECIDING_POINTS]];
    }
    double margins[TAIL_DECIDING_POINTS];
    double deviations[TAIL_DECIDING_POINTS];
    const tr_status status =
        tr_learner_margins(problem->learner, target, TAIL_DECIDING_POINTS, u, margins, deviations);
    for (size_t k = 0; k < TAIL_DECIDING_POINTS && status == TR_OK; k++) {
        *doubt +=
            isfinite(deviations[k]) ? deviations[k] / sample->scale / TAIL_DECIDING_POINTS : 0;
    }
    return status;
}

static tr_status measure_reserve(const design_candidate *candidate, size_t target,
                                 double *reserve) {
    const design_problem *problem = candidate->problem;
    const tail_sample *sample = &problem->samples[target];
    g_autofree double *margins = g_new(double, sample->count);
    tr_status status =
        tr_learner_margins(problem->learner, target, sample->count, sample->u, margins, NULL);
    if (status != TR_OK) {
        return status;
    }
    size_t deciding[TAIL_DECIDING_POINTS];
    double doubt = 0;
    *reserve = tail_sample_reserve(sample, margins, deciding) - problem->offsets[target];
    if (candidate->optimism > 0) {
        status = measure_doubt(problem, target, sample, deciding, &doubt);
    }
    *reserve += candidate->optimism * doubt;
    return status;
}

static tr_status draw_samples(const design_candidate *candidate, const study_spec *design,
                              size_t level_size) {
    learner_event asked = {candidate->problem->learner, 0};
    const tr_model margin = {.inputs = responses_dimension(design),
                             .outputs = 1,
                             .evaluate = evaluate_margins,
                             .context = &asked};
    tr_status status = TR_OK;
    for (size_t e = 0; e < design->event_count && status == TR_OK; e++) {
        if (design->events[e].has_target) {
            tail_sample *sample = &candidate->problem->samples[asked.event];
            tail_sample_clear(sample);
            status = tail_sample_draw(&margin, design->events[e].target_beta, level_size,
                                      candidate->problem->stream, sample);
            asked.event++;
        }
    }
    return status;
}

/* With a level size, it draws new samples first. */
static bool assess(const design_candidate *candidate, const double *position, size_t level_size,
                   double *objective, double *reserves) {
    const design_problem *problem = candidate->problem;
    if (!interrupt_check(problem->error)) {
        return false;
    }
    g_autoptr(study_spec) study =
        design_range_study(problem->study, position, false, problem->error);
    if (!study || !design_range_objective(study, objective, problem->error)) {
        return false;
    }
    design_case design = {problem->space, study};
    tr_learner_remove_cases(problem->learner);
    tr_status status = design_case_add(&design, 0, true, problem->learner);
    if (status == TR_OK && level_size > 0) {
        status = draw_samples(candidate, study, level_size);
    }
    for (size_t t = 0; t < problem->target_count && status == TR_OK; t++) {
        status = measure_reserve(candidate, t, &reserves[t]);
    }
    tr_learner_remove_cases(problem->learner);
    return fault_check(status, problem->error);
}

bool candidate_draw(design_candidate *candidate, size_t level_size) {
    return assess(candidate, candidate->position, level_size, &candidate->objective,
                  candidate->reserves);
}

static bool evaluate_design(void *context, const double *position, double *cost, double *reserves) {
    const design_candidate *candidate = context;
    const bool done = assess(candidate, position, 0, cost, reserves);
    *cost = candidate->problem->study->sizing.maximizes ? -*cost : *cost;
    return done;
}

bool candidate_move(design_candidate *candidate, bool anywhere, double tolerance) {
    const design_problem *problem = candidate->problem;
    const size_t dimension = problem->study->sizing.count;
    const search_problem search = {.dimension = dimension,
                                   .constraint_count = problem->target_count,
                                   .evaluate = evaluate_design,
                                   .context = candidate,
                                   .start_count = anywhere ? problem->spread->len / dimension : 0,
                                   .starts = &g_array_index(problem->spread, double, 0),
                                   .tolerance = tolerance};
    return search_cheapest(&search, candidate->position, &candidate->feasible) &&
           candidate_draw(candidate, 0);
}
