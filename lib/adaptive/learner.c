/* The handle: what it is told, and its updates. */
#include "adaptive/learner.h"

#include "adaptive/exploring/lone_failures.h"
#include "adaptive/exploring/probes.h"
#include "adaptive/exploring/space_filling.h"
#include "adaptive/review.h"
#include "adaptive/verdict.h"
#include "core/parallel.h"

#include <math.h>

enum {
    /* A surrogate gets so many runs, and more for each input, before the model itself is sampled.
     */
    RUNS_BEFORE_SAMPLING = 300,
    RUNS_PER_INPUT_BEFORE_SAMPLING = 2
};

/* The index that is assumed until there is an estimate. */
static const double USUAL_INDEX = 3.5;
/* A precision must hold over this growth in the runs, so that one lucky step does not end them. */
static const double CONFIRMING_GROWTH = 1.2;
static const double CONFIRMING_RUNS = 6;
/* A surrogate whose interval is still this wide by then will not become ok. */
static const double HOPELESS_HALFWIDTH = 0.05;

tr_status tr_learner_create(size_t inputs, size_t outputs, const tr_joint *joint, tr_stream stream,
                            tr_learner **learner) {
    *learner = NULL;
    if (inputs == 0 || outputs == 0) {
        return TR_FAIL(TR_INVALID, "an adaptive design needs a model with inputs and outputs");
    }
    tr_libraries_prepare();
    tr_learner *made = TR_NEW(tr_learner, 1);
    if (made == NULL) {
        return TR_FAIL_MEMORY();
    }
    made->stream = stream;
    made->events.emulator = &made->emulator;
    made->index = USUAL_INDEX;
    made->stopping_runs = INFINITY;
    made->fitted_counts = TR_NEW(size_t, outputs);
    tr_emulator *emulator = &made->emulator;
    tr_status status = made->fitted_counts == NULL ? TR_FAIL_MEMORY() : TR_OK;
    status = status == TR_OK ? tr_runs_create(inputs, outputs, joint, &emulator->runs) : status;
    status = status == TR_OK ? tr_processes_create(outputs, &emulator->outputs) : status;
    status = status == TR_OK ? tr_atlas_create(inputs, joint, &emulator->atlas) : status;
    if (status == TR_OK) {
        *learner = made;
    } else {
        tr_learner_free(made);
    }
    return status;
}

void tr_learner_free(tr_learner *learner) {
    if (learner == NULL) {
        return;
    }
    tr_model_sampling_clear(&learner->sampling);
    tr_event_set_clear(&learner->events);
    for (tr_region region = 0; region < TR_REGION_COUNT; region++) {
        tr_process_clear(&learner->emulator.classifiers[region]);
    }
    tr_processes_clear(&learner->emulator.outputs);
    free(learner->emulator.atlas.storage);
    tr_runs_clear(&learner->emulator.runs);
    free(learner->fitted_counts);
    free(learner);
}

void tr_learner_set_progress(tr_learner *learner, tr_progress progress) {
    learner->events.progress = progress;
}

void tr_learner_set_budget(tr_learner *learner, size_t budget) {
    learner->budget = budget;
    learner->events.total = (double)budget;
}

tr_status tr_learner_set_precision(tr_learner *learner, double precision) {
    if (!(precision >= 0)) {
        return TR_FAIL(TR_INVALID, "the precision %g is not 0 or more", precision);
    }
    learner->precision = precision;
    return TR_OK;
}

tr_status tr_learner_add_case(tr_learner *learner, size_t dimension, tr_case_map map, void *context,
                              const tr_limit_states *limit_states) {
    const size_t least = map == NULL ? learner->emulator.runs.inputs : 1;
    if (dimension < least) {
        return TR_FAIL(TR_INVALID, "a case has %zu variables, fewer than the %zu that it needs",
                       dimension, least);
    }
    if (limit_states != NULL && limit_states->inputs > dimension) {
        return TR_FAIL(TR_INVALID, "the limit states have %zu inputs, more than the case's %zu",
                       limit_states->inputs, dimension);
    }
    const tr_case domain = {dimension, map, context,
                            limit_states == NULL ? (tr_limit_states){0} : *limit_states};
    return tr_event_set_add_case(&learner->events, &domain);
}

static void forget_estimates(tr_learner *learner) {
    learner->has_estimates = learner->precise = false;
    tr_model_sampling_clear(&learner->sampling);
}

tr_status tr_learner_add_event(tr_learner *learner, size_t case_index, tr_event event) {
    const tr_event_set *set = &learner->events;
    if (case_index >= set->case_count) {
        return TR_FAIL(TR_INVALID, "event %zu names case %zu, but there are %zu", set->count,
                       case_index, set->case_count);
    }
    const size_t quantities =
        learner->emulator.runs.outputs + set->cases[case_index].limit_states.functions;
    if (event.output >= quantities) {
        return TR_FAIL(TR_INVALID, "event %zu names output %zu, but there are %zu", set->count,
                       event.output, quantities);
    }
    if (!isfinite(event.threshold)) {
        return TR_FAIL(TR_INVALID, "event %zu has the threshold %g", set->count, event.threshold);
    }
    forget_estimates(learner);
    return tr_event_set_add(&learner->events, case_index, event);
}

void tr_learner_remove_cases(tr_learner *learner) {
    forget_estimates(learner);
    tr_event_set_remove_all(&learner->events);
}

tr_status tr_learner_add_run(tr_learner *learner, const double *u, const double *y,
                             tr_run_outcome outcome) {
    if (outcome != TR_RUN_RESULT && outcome != TR_RUN_NO_RESULT && outcome != TR_RUN_COLLAPSED) {
        return TR_FAIL(TR_INVALID, "%d is not an outcome of a run", (int)outcome);
    }
    return tr_runs_add(&learner->emulator.runs, u, y, outcome);
}

tr_status tr_learner_add_series(tr_learner *learner, size_t output, tr_take take, size_t length,
                                const double *values) {
    tr_runs *runs = &learner->emulator.runs;
    if (runs->count == learner->learnt) {
        return TR_FAIL(TR_INVALID, "a series must follow its run, before the next update");
    }
    if (output >= runs->outputs) {
        return TR_FAIL(TR_INVALID, "a series names output %zu, but there are %zu", output,
                       runs->outputs);
    }
    return tr_runs_add_series(runs, output, take, length, values);
}

static tr_status estimate_coarsely(tr_learner *learner) {
    tr_event_set *set = &learner->events;
    tr_status status =
        tr_event_set_sample_coarsely(set, tr_learner_stream(learner, TR_STREAM_COARSE));
    double index = 0;
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        status = tr_review_event(set, &set->states[e]);
        index = fmax(index, set->states[e].coarse_index);
    }
    learner->index = index > 0 ? index : learner->index;
    status = status == TR_OK ? tr_probes_assess(set) : status;
    status = status == TR_OK ? tr_lone_failures_assess(set) : status;
    learner->has_estimates = status == TR_OK;
    learner->sampled_closely = false;
    learner->estimated = learner->emulator.runs.count;
    return status;
}

/* Whether the surrogates are precise enough, leaving the error of the coarse sampling aside. */
static bool looks_precise(const tr_learner *learner) {
    for (size_t e = 0; e < learner->events.count; e++) {
        const tr_event_state *state = &learner->events.states[e];
        const tr_estimate estimate = tr_learner_estimate(learner, e);
        const bool precise =
            tr_learner_samples_model(learner, e)
                ? tr_estimate_is_within(&estimate, learner->precision, 1)
                : state->approached && state->coarse_halfwidth <= learner->precision;
        if (!precise) {
            return false;
        }
    }
    return learner->events.count > 0 && learner->precision > 0;
}

static bool is_explored(const tr_learner *learner) {
    for (size_t e = 0; e < learner->events.count; e++) {
        const tr_event_state *state = &learner->events.states[e];
        if (state->unexplored > tr_learner_exploring_goal(learner, state)) {
            return false;
        }
    }
    return true;
}

/* Runs that were there from the start have done the confirming, as they were learnt in stages. */
static tr_status check_precision(tr_learner *learner) {
    const tr_runs *runs = &learner->emulator.runs;
    const double own = (double)tr_learner_own_runs(learner);
    const double handed = (double)runs->count - own - (double)tr_first_design_size(runs->inputs);
    const double confirmed = CONFIRMING_GROWTH * own + CONFIRMING_RUNS;
    learner->precise = false;
    learner->stopping_runs = looks_precise(learner) ? fmin(learner->stopping_runs,
                                                           fmax(own, confirmed - fmax(0, handed)))
                                                    : (double)INFINITY;
    if (own < learner->stopping_runs || !is_explored(learner)) {
        return TR_OK;
    }
    learner->stopping_runs = fmax(CONFIRMING_GROWTH * own, confirmed - fmax(0, handed));
    const tr_status status = tr_learner_sample_closely(learner);
    learner->precise = status == TR_OK;
    for (size_t e = 0; e < learner->events.count && learner->precise; e++) {
        const tr_estimate estimate = tr_learner_estimate(learner, e);
        learner->precise = estimate.verdict == TR_VERDICT_OK &&
                           tr_estimate_is_within(&estimate, learner->precision, 1);
    }
    return status;
}

/* Sampling serves one group of events, and leaves no runs for other cases. */
static tr_status consider_sampling_the_model(tr_learner *learner) {
    tr_event_set *set = &learner->events;
    const tr_runs *runs = &learner->emulator.runs;
    const size_t spent = tr_larger(learner->proposed, tr_learner_own_runs(learner));
    if (learner->sampling.method != TR_NOT_SAMPLING || set->case_count != 1 ||
        learner->budget <= spent ||
        tr_learner_own_runs(learner) <
            RUNS_BEFORE_SAMPLING + RUNS_PER_INPUT_BEFORE_SAMPLING * runs->inputs) {
        return TR_OK;
    }
    size_t worst = set->count;
    double widest = HOPELESS_HALFWIDTH;
    for (size_t e = 0; e < set->count; e++) {
        const tr_event_state *state = &set->states[e];
        const double width = state->contradicted || state->has_jump ? 1 : state->coarse_halfwidth;
        if (width > widest && !state->survival && state->traits.noise == 0 &&
            tr_learner_cause(learner, e) != TR_CAUSE_NO_RESULTS &&
            tr_event_set_is_farthest(set, state)) {
            worst = e;
            widest = width;
        }
    }
    if (worst == set->count) {
        return TR_OK;
    }
    const tr_status status =
        tr_model_sampling_plan(&learner->sampling, set, worst, learner->budget - spent,
                               tr_learner_stream(learner, TR_STREAM_MODEL));
    return status == TR_OK && learner->sampling.method != TR_NOT_SAMPLING
               ? tr_model_sampling_start(&learner->sampling, set)
               : status;
}

static tr_status learn_and_estimate(tr_learner *learner) {
    tr_status status = tr_learner_fit(learner, false);
    status = status == TR_OK && learner->fitted ? estimate_coarsely(learner) : status;
    return status == TR_OK ? tr_model_sampling_advance(&learner->sampling, &learner->events)
                           : status;
}

static bool is_up_to_date(const tr_learner *learner) {
    return learner->has_estimates && learner->estimated == learner->emulator.runs.count;
}

tr_status tr_learner_update(tr_learner *learner) {
    if (is_up_to_date(learner)) {
        return TR_OK;
    }
    learner->events.done = (double)learner->proposed;
    tr_status status = tr_model_sampling_advance(&learner->sampling, &learner->events);
    /* While the model is sampled the next points are settled, and the surrogates can wait. */
    if (status != TR_OK || tr_model_sampling_is_waiting(&learner->sampling)) {
        return status;
    }
    status = learn_and_estimate(learner);
    if (status != TR_OK || !learner->fitted) {
        return status;
    }
    status = check_precision(learner);
    status =
        status == TR_OK ? tr_model_sampling_renew(&learner->sampling, &learner->events) : status;
    return status == TR_OK ? consider_sampling_the_model(learner) : status;
}

bool tr_learner_is_ready(const tr_learner *learner) {
    return learner->has_estimates;
}

bool tr_learner_is_precise(const tr_learner *learner) {
    return learner->precise;
}

tr_status tr_learner_sample_closely(tr_learner *learner) {
    tr_status status = is_up_to_date(learner) ? TR_OK : learn_and_estimate(learner);
    if (status == TR_OK && learner->has_estimates && !learner->sampled_closely) {
        status = tr_event_set_sample_closely(&learner->events,
                                             tr_learner_stream(learner, TR_STREAM_CLOSE));
        learner->sampled_closely = status == TR_OK;
    }
    return status;
}
