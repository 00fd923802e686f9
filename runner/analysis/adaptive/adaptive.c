#include "analysis/adaptive/adaptive.h"

#include "analysis/adaptive/kept_run.h"
#include "analysis/judge/judge.h"
#include "analysis/results/rows.h"
#include "analysis/runs/model_runs.h"
#include "analysis/runs/responses.h"
#include "analysis/surrogates/view.h"
#include "base/fault.h"

#include <math.h>

static estimate_cause convert_cause(tr_cause cause) {
    static const estimate_cause CAUSES[] = {[TR_CAUSE_NONE] = CAUSE_NONE,
                                            [TR_CAUSE_FEW_RUNS] = CAUSE_FEW_RUNS,
                                            [TR_CAUSE_WIDE] = CAUSE_WIDE,
                                            [TR_CAUSE_NOT_REACHED] = CAUSE_NOT_REACHED,
                                            [TR_CAUSE_UNEXPLORED] = CAUSE_UNEXPLORED,
                                            [TR_CAUSE_NO_RESULTS] = CAUSE_NO_RESULTS,
                                            [TR_CAUSE_MANY_MODES] = CAUSE_MANY_MODES,
                                            [TR_CAUSE_ROUNDED] = CAUSE_ROUNDED,
                                            [TR_CAUSE_JUMP] = CAUSE_JUMP,
                                            [TR_CAUSE_NOISE] = CAUSE_NOISE,
                                            [TR_CAUSE_CONTRADICTED] = CAUSE_MISPREDICTED,
                                            [TR_CAUSE_CONSTANT] = CAUSE_CONSTANT,
                                            [TR_CAUSE_NEW_REGION] = CAUSE_NEW_REGION,
                                            [TR_CAUSE_ERRATIC] = CAUSE_ERRATIC};
    return (size_t)cause < G_N_ELEMENTS(CAUSES) ? CAUSES[cause] : CAUSE_WIDE;
}

reliability_row adaptive_estimate(const tr_learner *learner, size_t event,
                                  const learning_outcome *outcome) {
    reliability_row row = {.event = event,
                           .source = {SOURCE_ADAPTIVE, outcome->all_runs},
                           .estimator = ESTIMATOR_ADAPTIVE,
                           .estimate = tr_learner_estimate(learner, event),
                           .evaluations = outcome->runs,
                           .is_far_from_runs = outcome->is_far_from_runs,
                           .cause = convert_cause(tr_learner_cause(learner, event))};
    row.estimate.runs = outcome->runs;
    row.estimate.failed_runs = outcome->without_result;
    judge_own_status(&row);
    return row;
}

/* Where too few runs gave outputs, as when most collapse, there are none. */
static tr_status record_surrogates(const analysis_context *analysis,
                                   const learning_outcome *outcome) {
    GArray *rows = analysis->results->surrogates;
    const guint before = rows->len;
    tr_status status = TR_OK;
    for (size_t output = 0; output < analysis->study->output_count && status == TR_OK; output++) {
        surrogate_row row =
            analysis_surrogate_row(output, (result_source){SOURCE_ADAPTIVE, outcome->all_runs});
        status = tr_learner_surrogate(analysis->learner, output, &row.surrogate.gp);
        if (status == TR_OK) {
            row.err_design = tr_gp_error(row.surrogate.gp);
            row.collapsed_runs = outcome->collapsed;
            row.failed_runs = outcome->without_result + outcome->collapsed;
            surrogate_view_attach(analysis, &row);
            g_array_append_val(rows, row);
        }
    }
    if (status == TR_NUMERICAL) {
        g_array_set_size(rows, before);
        return TR_OK;
    }
    return status;
}

/* Only a limit state needs the outputs there, to tell its modes apart. */
static tr_status sample_failures(const analysis_context *analysis, reliability_row *row) {
    const study_spec *study = analysis->study;
    const size_t most = failure_sample_limit(study);
    const size_t dimension =
        analysis->learner_map ? study->inputs.dimension : responses_dimension(study);
    g_autofree double *u = g_malloc_n(most, dimension * sizeof *u);
    g_autofree double *weights = g_new(double, most);
    size_t count = 0;
    tr_status status =
        tr_learner_sample_failures(analysis->learner, row->event, most, u, weights, &count);
    if (status != TR_OK || count == 0) {
        return status;
    }
    row->failures = failure_sample_new(study, count, dimension, u, weights);
    if (!is_limit_state(study, row->event)) {
        return TR_OK;
    }
    tr_model outputs;
    status = tr_learner_model(analysis->learner, &outputs);
    return status == TR_OK
               ? surrogate_evaluate_mapped(analysis, &outputs, dimension, count, u, row->failures.y)
           : status == TR_NUMERICAL ? TR_OK
                                    : status;
}

static tr_status record_series(const analysis_context *analysis, size_t event,
                               const learning_outcome *outcome) {
    const size_t length = tr_learner_series_length(analysis->learner, event);
    if (length == 0 || is_limit_state(analysis->study, event)) {
        return TR_OK;
    }
    g_autofree double *pf = g_new(double, length);
    g_autofree double *cumulative = g_new(double, length);
    const tr_status status =
        tr_learner_series_probabilities(analysis->learner, event, pf, cumulative);
    const GArray *along = outcome->along->pdata[analysis->study->events[event].event.output];
    for (size_t k = 0; k < length && status == TR_OK; k++) {
        const series_row row = {
            event, k + 1, along->len == length ? g_array_index(along, double, k) : (double)NAN,
            pf[k], cumulative[k]};
        g_array_append_val(analysis->results->series, row);
    }
    return status;
}

static tr_status record_event(const analysis_context *analysis, size_t event,
                              const learning_outcome *outcome) {
    study_results *results = analysis->results;
    reliability_row row = adaptive_estimate(analysis->learner, event, outcome);
    row.nearest_failure = observed_failures_nearest(analysis->failures, event);
    FOR_EACH(adaptive_row, step, outcome->history) {
        if (step->event == event) {
            g_array_append_vals(results->adaptive, step, 1);
        }
    }
    const adaptive_row last = {event, row.estimate};
    g_array_append_val(results->adaptive, last);
    const bool ready = tr_learner_is_ready(analysis->learner);
    const tr_status status = ready ? sample_failures(analysis, &row) : TR_OK;
    g_array_append_val(results->reliability, row);
    return ready && status == TR_OK ? record_series(analysis, event, outcome) : status;
}

static void record_runs(const analysis_context *analysis, const learning_outcome *outcome) {
    g_array_set_size(analysis->results->model_runs, 0);
    for (guint i = 0; i < outcome->latest->len; i++) {
        const known_run *run = &((const kept_run *)outcome->latest->pdata[i])->run;
        run_row *row = model_runs_add(analysis, run);
        tr_learner_prediction(analysis->learner, run->position, row->predicted);
    }
}

bool adaptive_record(const analysis_context *analysis, const learning_outcome *outcome) {
    const study_spec *study = analysis->study;
    tr_status status = tr_learner_sample_closely(analysis->learner);
    if (status == TR_OK && !tr_learner_is_ready(analysis->learner) && outcome->without_result > 0) {
        return FAULT(analysis->error, FAULT_MODEL,
                     "%s: %zu of the %zu runs gave no result, which leaves too few for a surrogate",
                     study->path, outcome->without_result, outcome->runs);
    }
    if (!fault_check(status, analysis->error) || !model_runs_observe_stored(analysis)) {
        return false;
    }
    status = tr_learner_is_ready(analysis->learner) ? record_surrogates(analysis, outcome) : TR_OK;
    for (size_t e = 0; e < study->event_count && status == TR_OK; e++) {
        status = record_event(analysis, e, outcome);
    }
    record_runs(analysis, outcome);
    analysis_record_time(analysis, "adaptive", (result_source){SOURCE_ADAPTIVE, outcome->all_runs},
                         outcome->started);
    return fault_check(status, analysis->error);
}

tr_status adaptive_create_learner(const study_spec *study, uint64_t seed, tr_learner **learner) {
    tr_status status =
        tr_learner_create(study->inputs.model_dimension, study->output_count, study->inputs.joint,
                          analysis_stream(seed, STREAM_ADAPTIVE), learner);
    const tr_limit_states limit_states = responses_limit_states(study);
    if (status == TR_OK) {
        status = tr_learner_add_case(*learner, responses_dimension(study), NULL, NULL,
                                     study->limit_state_count > 0 ? &limit_states : NULL);
    }
    for (size_t e = 0; e < study->event_count && status == TR_OK; e++) {
        status = tr_learner_add_event(*learner, 0, study->events[e].event);
    }
    return status;
}

bool adaptive_may_stop(const study_spec *study, const tr_learner *learner) {
    for (size_t e = 0; e < study->event_count && study->adaptive.precision == 0; e++) {
        const tr_estimate estimate = tr_learner_estimate(learner, e);
        if (judge_target(&study->events[e], &estimate) == TARGET_UNDECIDED) {
            return false;
        }
    }
    return true;
}

static bool check_targets(void *context, bool *settled, GError **error) {
    (void)error;
    const analysis_context *analysis = context;
    *settled = adaptive_may_stop(analysis->study, analysis->learner);
    return true;
}

bool adaptive_spend_budget(analysis_context *analysis) {
    if (!analysis->study->adaptive.asked) {
        return model_runs_observe_stored(analysis);
    }
    if (!fault_check(
            adaptive_create_learner(analysis->study, analysis->results->seed, &analysis->learner),
            analysis->error)) {
        return false;
    }
    const learning_task task = {
        .learner = analysis->learner, .after_step = check_targets, .context = analysis};
    g_auto(learning_outcome) outcome = {0};
    return learning_run(analysis, &task, &outcome) && adaptive_record(analysis, &outcome);
}
