#include "analysis/sizing/sweep.h"

#include "analysis/adaptive/adaptive.h"
#include "analysis/judge/judge.h"
#include "analysis/methods/reliability.h"
#include "analysis/rows.h"
#include "analysis/sizing/shared_learning.h"

static void add_row(sizing_results *results, const study_spec *design, reliability_row row,
                    target_verdict verdict) {
    row.failures = (failure_sample){0};
    row.design_point = NULL;
    const sweep_row point = {design, row, verdict};
    g_array_append_val(results->sweep, point);
}

static bool is_same_design(const study_spec *a, const study_spec *b) {
    bool same = true;
    for (size_t i = 0; i < a->sizing.count; i++) {
        same &= varied_input(a, i)->value == varied_input(b, i)->value;
    }
    return same;
}

/* A point that is the study's own design shares its case, so that the tables agree. */
static bool sweep_adaptively(analysis_context *analysis, sizing_results *results) {
    const study_spec *study = analysis->study;
    g_autoptr(GPtrArray) cases = g_ptr_array_new();
    for (size_t d = 0; d < results->designs->len; d++) {
        if (d == 0 || !is_same_design(results->designs->pdata[d], study)) {
            g_ptr_array_add(cases, results->designs->pdata[d]);
        }
    }
    g_auto(learning_outcome) outcome = {0};
    if (!shared_learning_start(analysis, results, cases->len, (study_spec **)cases->pdata) ||
        !shared_learning_run(analysis, results, cases->len, NULL, NULL, &outcome) ||
        !shared_learning_record(analysis, results, &outcome)) {
        return false;
    }
    for (size_t d = 1, next = 1; d < results->designs->len; d++) {
        const study_spec *design = results->designs->pdata[d];
        const size_t first = (is_same_design(design, study) ? 0 : next++) * study->event_count;
        for (size_t e = 0; e < study->event_count; e++) {
            reliability_row row = adaptive_estimate(analysis->learner, first + e, &outcome);
            row.event = e;
            add_row(results, design, row, judge_target(&design->events[e], &row.estimate));
        }
    }
    return true;
}

/* A study of its own, with the methods on the model and nothing else. */
static bool estimate_on_model(const analysis_context *whole, sizing_results *results,
                              const study_spec *design) {
    g_autoptr(study_results) found = study_results_new(design, whole->results->seed);
    g_autoptr(observed_failures) failures = observed_failures_new(design);
    const analysis_context analysis = {.study = design,
                                       .simulator = whole->simulator,
                                       .results = found,
                                       .failures = failures,
                                       .error = whole->error};
    if (!reliability_estimate(&analysis, (result_source){SOURCE_ORIGINAL, 0})) {
        return false;
    }
    study_results_sort(found);
    judge_results(&analysis);
    FOR_EACH(answer_row, answer, found->answers) {
        add_row(results, design, *answer->row, answer->verdict);
    }
    return true;
}

bool sweep_run(analysis_context *analysis, sizing_results *results) {
    if (analysis->study->adaptive.asked) {
        return sweep_adaptively(analysis, results);
    }
    bool done = true;
    for (size_t point = 0; point < analysis->study->sizing.point_count && done; point++) {
        done = estimate_on_model(analysis, results, results->designs->pdata[1 + point]);
    }
    return done;
}
