#include "analysis/judge/warnings.h"

#include "analysis/judge/evidence.h"
#include "analysis/results/estimate_text.h"
#include "analysis/results/rows.h"
#include "base/console.h"

#include <math.h>

/* Estimates disagree when even the near ends of their intervals are this factor apart. */
static const double DISAGREEMENT = 2;

static const reliability_row *row_at(const analysis_context *analysis, size_t index) {
    return &g_array_index(analysis->results->reliability, reliability_row, index);
}

/* Smaller designs are expected to be further off. */
static bool is_final_answer(const analysis_context *analysis, const reliability_row *row) {
    return !has_larger_design(analysis->study, row->source) && !isnan(row->estimate.pf);
}

static char *describe(const reliability_row *row) {
    const bool bound = !(row->estimate.pf > 0) && row->estimate.pf_high > 0;
    g_autofree char *figure = g_strdup_printf("%s%.2g", bound ? "at most " : "",
                                              bound ? row->estimate.pf_high : row->estimate.pf);
    switch (row->estimator) {
    case ESTIMATOR_ADAPTIVE:
        return g_strdup_printf("%s by the adaptive design", figure);
    case ESTIMATOR_VALIDATION:
        return g_strdup_printf("%s in the validation set", figure);
    case ESTIMATOR_DESIGN:
        return g_strdup_printf("%s in the design", figure);
    default:
        return g_strdup_printf("%s by %s on %s", figure, estimator_name(row->estimator),
                               row->source.kind == SOURCE_ORIGINAL ? "the model"
                                                                   : source_name(row->source.kind));
    }
}

static void warn_of_disagreement(const analysis_context *analysis, const reliability_row *low,
                                 const reliability_row *high) {
    g_autofree char *event = event_in_words(analysis->study, low->event);
    g_autofree char *lower = describe(low);
    g_autofree char *higher = describe(high);
    console_warn("the estimates for %s disagree beyond their sampling error: %s, but %s. At "
                 "least one of them is wrong.",
                 event, lower, higher);
}

static const char *how_to_learn(const study_spec *study, const reliability_row *answer) {
    if (!study->adaptive.asked) {
        return is_ok(answer) && answer->evidence == EVIDENCE_BOUNDED
                   ? ""
                   : " For a bounded estimate from few runs, add `adaptive`.";
    }
    return study->validation_size > 0 && !study->stores_validation
               ? " To let the adaptive design learn from those runs, run once with `store: true` "
                 "under `validation`, and then raise `adaptive.budget`."
               : " Once `adaptive.budget` is raised, the adaptive design learns from those runs "
                 "too.";
}

/* Only the first threshold of each output is named. */
static void check_contradictions(const analysis_context *analysis) {
    const study_spec *study = analysis->study;
    g_autofree bool *named = g_new0(bool, study->output_count + study->limit_state_count);
    FOR_EACH(answer_row, answer, analysis->results->answers) {
        const bool stands = answer->row->evidence == EVIDENCE_CONTRADICTED;
        const reliability_row *wrong = stands ? answer->row : answer->overruled;
        if (!wrong || named[study->events[wrong->event].event.output]) {
            continue;
        }
        named[study->events[wrong->event].event.output] = true;
        g_autofree char *event = event_in_words(study, wrong->event);
        g_autofree char *claim = describe(wrong);
        g_autofree char *better = describe(answer->row);
        g_autofree char *instead = g_strdup_printf("The answer is %s instead.", better);
        console_warn("for %s, runs of the model contradict the estimate of %s. %s%s", event, claim,
                     stands ? "Do not rely on it." : instead, how_to_learn(study, answer->row));
    }
}

/* Names the widest gap of one output or limit state, so that six thresholds give one warning. */
static void check_agreement(const analysis_context *analysis, size_t response) {
    const size_t count = analysis->results->reliability->len;
    const reliability_row *low = NULL;
    const reliability_row *high = NULL;
    double widest = DISAGREEMENT;
    for (size_t first = 0, end = 0; first < count; first = end) {
        const size_t event = row_at(analysis, first)->event;
        while (end < count && row_at(analysis, end)->event == event) {
            end++;
        }
        for (size_t i = first; i < end && analysis->study->events[event].event.output == response;
             i++) {
            for (size_t j = first; j < end; j++) {
                const reliability_row *a = row_at(analysis, i);
                const reliability_row *b = row_at(analysis, j);
                const double gap = estimate_gap(&a->estimate, &b->estimate);
                if (gap > widest && is_final_answer(analysis, a) && is_final_answer(analysis, b)) {
                    widest = gap;
                    low = a;
                    high = b;
                }
            }
        }
    }
    if (low) {
        warn_of_disagreement(analysis, low, high);
    }
}

static bool design_reaches(const analysis_context *analysis, const tr_event *event) {
    const size_t first = event->output * analysis->design_count;
    for (size_t k = 0; k < analysis->design_count; k++) {
        if (tr_event_margin(event, analysis->design_y[first + k]) <= 0) {
            return true;
        }
    }
    return false;
}

/* A limit state may have inputs that the design has not, so its probability must tell. */
static bool design_may_reach(const analysis_context *analysis, const reliability_row *row) {
    return is_limit_state(analysis->study, row->event)
               ? row->estimate.pf * (double)analysis->design_count >= 1
               : design_reaches(analysis, &analysis->study->events[row->event].event);
}

static bool needs_surrogates(const study_spec *study, size_t event) {
    for (size_t output = 0; output < study->output_count; output++) {
        if (event_uses_output(study, event, output)) {
            return true;
        }
    }
    return false;
}

/* Only where nothing else in the study has seen the model's own tail. */
static void check_extrapolation(const analysis_context *analysis) {
    const study_spec *study = analysis->study;
    g_autofree bool *seen = g_new0(bool, study->event_count);
    FOR_EACH(reliability_row, count, analysis->results->counts) {
        seen[count->event] = seen[count->event] || is_ok(count);
    }
    FOR_EACH(reliability_row, row, analysis->results->reliability) {
        seen[row->event] = seen[row->event] || row->source.kind == SOURCE_ADAPTIVE ||
                           (row->source.kind == SOURCE_ORIGINAL && is_ok(row));
    }
    FOR_EACH(reliability_row, row, analysis->results->reliability) {
        if (seen[row->event] || row->source.kind == SOURCE_ORIGINAL ||
            !is_final_answer(analysis, row) || !needs_surrogates(study, row->event) ||
            design_may_reach(analysis, row)) {
            continue;
        }
        console_warn(is_limit_state(study, row->event)
                         ? "%s fails too rarely for the design to show it, so the surrogates may "
                           "extrapolate, with an error that their intervals leave out. `adaptive` "
                           "puts runs there."
                         : "some thresholds of %s lie beyond every run of the design, so the "
                           "surrogates extrapolate, with an error that their intervals leave out. "
                           "`adaptive` puts runs there.",
                     study->events[row->event].name);
    }
}

static void check_surrogates(const analysis_context *analysis) {
    FOR_EACH(surrogate_row, row, analysis->results->surrogates) {
        const char *output = analysis->study->outputs[row->output].name;
        if (row->failed_runs > row->collapsed_runs && row->source.kind != SOURCE_ADAPTIVE) {
            console_warn("the surrogates of %s leave out runs without a result. If the solver "
                         "stops because the structure gives way, their probabilities are too low: "
                         "say so with `collapse` under `model`, and use `adaptive`.",
                         output);
        }
        if (surrogate_is_poor(row) && !has_larger_design(analysis->study, row->source)) {
            console_warn("the %s surrogate of %s (n = %zu) fits poorly overall, with a relative "
                         "error of %.2g. Do not rely on its moments, quantiles or Sobol' indices.",
                         source_name(row->source.kind), output, row->source.n,
                         surrogate_error(row));
        }
    }
}

static bool has_collapsed_design(const study_results *results) {
    FOR_EACH(surrogate_row, row, results->surrogates) {
        if (row->collapsed_runs > 0) {
            return true;
        }
    }
    return false;
}

static void check_collapses(const analysis_context *analysis) {
    bool left_out = false;
    FOR_EACH(moment_row, row, analysis->results->moments) {
        left_out = left_out || row->failed_runs > 0;
    }
    if (left_out &&
        (analysis->results->runs.collapsed > 0 || has_collapsed_design(analysis->results))) {
        console_warn("a collapsed run fails every event, but gives no outputs. The moments, "
                     "quantiles and Sobol' indices leave such runs out.");
    }
}

static bool design_is_constant(const analysis_context *analysis, size_t output, size_t count) {
    double lowest = NAN;
    double highest = NAN;
    for (size_t k = 0; k < count; k++) {
        lowest = fmin(lowest, analysis->design_y[output * analysis->design_count + k]);
        highest = fmax(highest, analysis->design_y[output * analysis->design_count + k]);
    }
    return lowest == highest;
}

/* Its errors are zero, yet a response that is flat until it fails looks just the same. */
static void check_constant_surrogates(const analysis_context *analysis) {
    FOR_EACH(moment_row, row, analysis->results->moments) {
        const bool is_fitted = row->source.kind == SOURCE_LRA || row->source.kind == SOURCE_PCE;
        if (!is_fitted || row->std != 0 || has_larger_design(analysis->study, row->source)) {
            continue;
        }
        if (!design_is_constant(analysis, row->output, row->source.n)) {
            console_warn("the %s surrogate of %s is only its mean: the runs show no dependence on "
                         "the inputs.",
                         source_name(row->source.kind), analysis->study->outputs[row->output].name);
        } else {
            const tr_tally design = {.samples = row->source.n - row->failed_runs};
            console_warn(
                "%s is %g at every run of the design, so its surrogates are constant. "
                "Those runs cannot rule out other values with a probability of up to %.2g.",
                analysis->study->outputs[row->output].name, row->mean,
                tr_tally_estimate(&design).pf_high);
        }
    }
}

static void check_methods(const analysis_context *analysis) {
    if (analysis->study->event_count > 0 && analysis->results->answers->len == 0) {
        console_warn("the study has thresholds, but nothing estimates their probabilities. Add "
                     "`adaptive`, a surrogate, or a method under `reliability.on_model`.");
    }
}

static void check_undefined(const analysis_context *analysis) {
    FOR_EACH(reliability_row, row, analysis->results->reliability) {
        if (row->undefined > 0 && !isnan(row->estimate.pf_high)) {
            console_warn("%s has no value at some points of the %s surrogate (n = %zu). Its "
                         "interval counts them both ways.",
                         analysis->study->events[row->event].name, source_name(row->source.kind),
                         row->source.n);
        }
    }
}

static void check_series(const analysis_context *analysis) {
    const study_spec *study = analysis->study;
    g_autofree bool *has_rows = g_new0(bool, study->event_count);
    FOR_EACH(series_row, row, analysis->results->series) {
        has_rows[row->event] = true;
    }
    for (size_t e = 0; e < study->event_count; e++) {
        if (!has_rows[e] && !is_limit_state(study, e) &&
            study->outputs[study->events[e].event.output].along) {
            console_warn(
                "series.csv has no probabilities along %s. They need `adaptive`, series of "
                "one length whose elements are smoother than their extreme, and a "
                "threshold that any one element can pass.",
                study->events[e].name);
        }
    }
}

static void check_unrun_values(const analysis_context *analysis) {
    FOR_EACH(reliability_row, row, analysis->results->reliability) {
        if (row->cause == CAUSE_UNRUN_VALUE && is_final_answer(analysis, row)) {
            const unrun_value unrun = evidence_of_unrun_value(analysis, row);
            console_warn("%s is %g with a probability of %.2g, but in no run of the design. The "
                         "surrogates cannot know what the model does then.",
                         unrun.input->name, unrun.value, unrun.probability);
        }
    }
}

void warnings_give(const analysis_context *analysis) {
    check_contradictions(analysis);
    for (size_t r = 0; r < analysis->study->output_count + analysis->study->limit_state_count;
         r++) {
        check_agreement(analysis, r);
    }
    check_extrapolation(analysis);
    check_surrogates(analysis);
    check_collapses(analysis);
    check_constant_surrogates(analysis);
    check_undefined(analysis);
    check_unrun_values(analysis);
    check_series(analysis);
    check_methods(analysis);
}
