/* What a learner gives back. */
#include "adaptive/exploring/probes.h"
#include "adaptive/learner.h"
#include "adaptive/verdict.h"

#include <math.h>

enum {
    POINTS_AT_ONCE = 256
};

/* A sample assumes less, so it stands unless the surrogate has become ok, narrower, and agrees. */
bool tr_learner_samples_model(const tr_learner *learner, size_t event) {
    if (learner->sampling.method == TR_NOT_SAMPLING || event >= learner->events.count) {
        return false;
    }
    const tr_estimate *sampled = &learner->sampling.estimates[event];
    tr_cause cause = TR_CAUSE_NONE;
    const tr_estimate other =
        tr_verdict_estimate(&learner->events.states[event], learner->tested, &cause);
    const bool superseded = cause == TR_CAUSE_NONE && other.pf_low >= sampled->pf_low &&
                            other.pf_high <= sampled->pf_high;
    return sampled->pf > 0 && !superseded;
}

static tr_estimate judge_event(const tr_learner *learner, size_t event, tr_cause *cause) {
    if (!learner->has_estimates || event >= learner->events.count) {
        *cause = tr_runs_without_result(&learner->emulator.runs) > learner->emulator.runs.results
                     ? TR_CAUSE_NO_RESULTS
                     : TR_CAUSE_FEW_RUNS;
        return (tr_estimate){
            .pf = NAN, .beta = NAN, .cov = NAN, .pf_high = 1, .verdict = TR_VERDICT_UNCONVERGED};
    }
    if (!tr_learner_samples_model(learner, event)) {
        return tr_verdict_estimate(&learner->events.states[event], learner->tested, cause);
    }
    tr_estimate estimate = learner->sampling.estimates[event];
    const tr_event_state *state = &learner->events.states[event];
    const bool narrow = estimate.verdict == TR_VERDICT_OK && tr_estimate_is_narrow(&estimate);
    *cause = !narrow                                            ? TR_CAUSE_MANY_MODES
             : state->unexplored > tr_probes_goal(state, false) ? TR_CAUSE_UNEXPLORED
                                                                : TR_CAUSE_NONE;
    estimate.verdict = *cause == TR_CAUSE_NONE ? TR_VERDICT_OK : TR_VERDICT_UNCONVERGED;
    return estimate;
}

tr_estimate tr_learner_estimate(const tr_learner *learner, size_t event) {
    tr_cause cause = TR_CAUSE_NONE;
    tr_estimate estimate = judge_event(learner, event, &cause);
    estimate.runs = learner->emulator.runs.count;
    estimate.failed_runs = tr_runs_without_result(&learner->emulator.runs);
    return estimate;
}

tr_cause tr_learner_cause(const tr_learner *learner, size_t event) {
    tr_cause cause = TR_CAUSE_NONE;
    judge_event(learner, event, &cause);
    return cause;
}

void tr_learner_prediction(const tr_learner *learner, size_t run, double *y) {
    const tr_runs *runs = &learner->emulator.runs;
    for (size_t output = 0; output < runs->outputs; output++) {
        y[output] = run < runs->count ? tr_runs_prediction(runs, run)[output] : (double)NAN;
    }
}

tr_status tr_learner_require_surrogates(tr_learner *learner, bool all) {
    const tr_runs *runs = &learner->emulator.runs;
    const tr_status status = tr_learner_fit(learner, all);
    if (status == TR_OK && !learner->fitted) {
        return TR_FAIL(TR_NUMERICAL,
                       "%zu of the %zu runs gave no result, and a surrogate needs at least %d",
                       runs->count - runs->results, runs->count, TR_ADAPTIVE_MIN_RUNS);
    }
    return status;
}

tr_status tr_learner_find_event(tr_learner *learner, size_t event, const tr_event_state **state) {
    if (event >= learner->events.count) {
        return TR_FAIL(TR_INVALID, "there is no event %zu among %zu", event, learner->events.count);
    }
    *state = &learner->events.states[event];
    return tr_learner_require_surrogates(learner, false);
}

/* A collapse's margin is scaled so that, like the response's, it is about one reach at the median.
 */
static double margin_of(const tr_event_state *state, const tr_forecast *f, double collapse_scale,
                        double *deviation) {
    const double excess = tr_event_state_excess(state, f, deviation);
    const double margin = state->survival ? excess : -excess;
    const double standing = -collapse_scale * f->regions[TR_REGION_COLLAPSE].excess;
    if (standing < margin) {
        *deviation = collapse_scale * f->regions[TR_REGION_COLLAPSE].deviation;
        return standing;
    }
    return margin;
}

/* u: dimension x count, in a block of `stride` points. */
static tr_status forecast_part(tr_event_set *set, const tr_event_state *state, size_t count,
                               const double *u, size_t stride, bool centres_only,
                               tr_forecast *forecasts) {
    const size_t dimension = state->quantity.domain.dimension;
    tr_points points;
    tr_status status = tr_scratch_reserve(&set->blocks, dimension * count);
    for (size_t i = 0; i < dimension && status == TR_OK; i++) {
        for (size_t k = 0; k < count; k++) {
            set->blocks.values[i * count + k] = u == NULL ? 0 : u[i * stride + k];
        }
    }
    if (status == TR_OK) {
        status = tr_quantity_locate(&state->quantity, count, set->blocks.values, false,
                                    &set->scratch, &points);
        points.centres_only = centres_only;
    }
    return status == TR_OK
               ? tr_quantity_forecast(&state->quantity, &points, &set->scratch, forecasts)
               : status;
}

tr_status tr_learner_margins(tr_learner *learner, size_t event, size_t count, const double *u,
                             double *margins, double *deviations) {
    const tr_event_state *state = NULL;
    tr_forecast forecasts[POINTS_AT_ONCE];
    double scale = 1;
    tr_status status = tr_learner_find_event(learner, event, &state);
    if (status == TR_OK && learner->emulator.has_region[TR_REGION_COLLAPSE]) {
        status = forecast_part(&learner->events, state, 1, NULL, 1, true, forecasts);
        scale = status == TR_OK ? state->reach / fabs(forecasts->regions[TR_REGION_COLLAPSE].excess)
                                : 1;
        scale = scale > 0 && isfinite(scale) ? scale : 1;
    }
    for (size_t first = 0; first < count && status == TR_OK; first += POINTS_AT_ONCE) {
        const size_t part = tr_smaller(POINTS_AT_ONCE, count - first);
        status = forecast_part(&learner->events, state, part, u + first, count, deviations == NULL,
                               forecasts);
        for (size_t k = 0; k < part && status == TR_OK; k++) {
            double deviation = 0;
            margins[first + k] = margin_of(state, &forecasts[k], scale, &deviation);
            if (deviations != NULL) {
                deviations[first + k] = deviation;
            }
        }
    }
    return status;
}

double tr_learner_noise(const tr_learner *learner, size_t event) {
    const tr_event_state *state =
        event < learner->events.count ? &learner->events.states[event] : NULL;
    return state != NULL && tr_quantity_is_output(&state->quantity) ? state->traits.noise : 0;
}

static tr_status evaluate_outputs(void *context, size_t count, const double *u, double *y) {
    const tr_processes *processes = context;
    tr_scratch scratch = {0};
    double *deviations = TR_NEW_BLOCK(processes->count, count);
    if (deviations == NULL) {
        return TR_FAIL_MEMORY();
    }
    const tr_status status = tr_processes_forecast(processes, count, u, &scratch, y, deviations);
    for (size_t k = 0; k < processes->count * count && status == TR_OK; k++) {
        y[k] = tr_process_value(&processes->each[k / count], y[k]);
    }
    free(scratch.values);
    free(deviations);
    return status;
}

tr_status tr_learner_model(tr_learner *learner, tr_model *model) {
    tr_emulator *emulator = &learner->emulator;
    *model = (tr_model){emulator->runs.inputs, emulator->runs.outputs, evaluate_outputs,
                        &emulator->outputs, true};
    return tr_learner_require_surrogates(learner, true);
}

tr_status tr_learner_surrogate(tr_learner *learner, size_t output, tr_gp **surrogate) {
    *surrogate = NULL;
    if (output >= learner->emulator.runs.outputs) {
        return TR_FAIL(TR_INVALID, "there is no output %zu among %zu", output,
                       learner->emulator.runs.outputs);
    }
    const tr_status status = tr_learner_require_surrogates(learner, true);
    return status == TR_OK ? tr_process_export(&learner->emulator.outputs.each[output], surrogate)
                           : status;
}
