#include "analysis/sizing/sweep.h"

#include "analysis/adaptive/adaptive.h"
#include "analysis/judge/judge.h"
#include "analysis/methods/reliability.h"
#include "analysis/results/rows.h"
#include "analysis/sizing/shared_learning.h"

#include <math.h>

enum {
    /* Near each point, as coverage_gap counts them. */
    RUNS_FOR_OK = 2,
    RUNS_TO_STOP = 3,
    /* A surrogate learns how sure to be from its runs. Where most are of one design, as after a
     * plain study, it is far too sure of the others, until they have so many runs together or each.
     */
    OTHER_RUNS = 16,
    OWN_RUNS = 8
};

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

typedef struct {
    const tr_learner *learner;
    GPtrArray *cases; /* study_spec */
    run_coverage coverage;
    learning_outcome outcome;
    bool is_lopsided;
} adaptive_sweep;

static bool has_runs_near(const adaptive_sweep *sweep, const study_spec *design, size_t runs) {
    return coverage_gap(&sweep->coverage, design, runs) <= 1 &&
           (!sweep->is_lopsided || coverage_count_near(&sweep->coverage, design) >= OWN_RUNS);
}

/* Short of a `precision` that the user chose, no budget is saved while more runs may decide a
 * point's target. */
static bool straddles_a_target(const adaptive_sweep *sweep, size_t index) {
    const study_spec *design = sweep->cases->pdata[index];
    for (size_t e = 0; e < design->event_count && design->adaptive.precision == 0; e++) {
        const tr_estimate estimate =
            tr_learner_estimate(sweep->learner, index * design->event_count + e);
        if (estimate.pf > 0 && judge_target(&design->events[e], &estimate) == TARGET_UNDECIDED) {
            return true;
        }
    }
    return false;
}

static bool after_step(void *context, bool *settled, GError **error) {
    (void)error;
    adaptive_sweep *sweep = context;
    coverage_update(&sweep->coverage, sweep->outcome.latest);
    size_t most = 0;
    for (size_t c = 0; c < sweep->cases->len; c++) {
        const size_t near = coverage_count_near(&sweep->coverage, sweep->cases->pdata[c]);
        most = MAX(most, near);
    }
    sweep->is_lopsided =
        sweep->coverage.run_count - MIN(most, sweep->coverage.run_count) < MIN(most, OTHER_RUNS);
    double widest = 1;
    for (size_t c = 0; c < sweep->cases->len; c++) {
        const double gap = coverage_gap(&sweep->coverage, sweep->cases->pdata[c], RUNS_FOR_OK);
        *settled &= has_runs_near(sweep, sweep->cases->pdata[c], RUNS_TO_STOP) &&
                    !straddles_a_target(sweep, c);
        sweep->coverage.unseen = gap > widest ? sweep->cases->pdata[c] : sweep->coverage.unseen;
        widest = fmax(widest, gap);
    }
    return true;
}

static void add_adaptive_rows(const analysis_context *analysis, adaptive_sweep *sweep,
                              sizing_results *results) {
    const study_spec *study = analysis->study;
    for (size_t d = 1, next = 1; d < results->designs->len; d++) {
        const study_spec *design = results->designs->pdata[d];
        const size_t first = (is_same_design(design, study) ? 0 : next++) * study->event_count;
        sweep->outcome.is_far_from_runs = !has_runs_near(sweep, design, RUNS_FOR_OK);
        for (size_t e = 0; e < study->event_count; e++) {
            reliability_row row = adaptive_estimate(analysis->learner, first + e, &sweep->outcome);
            row.event = e;
            add_row(results, design, row, judge_target(&design->events[e], &row.estimate));
        }
    }
}

/* A point that is the study's own design shares its case, so that the tables agree. */
static bool sweep_adaptively(analysis_context *analysis, sizing_results *results) {
    g_autoptr(GPtrArray) cases = g_ptr_array_new();
    for (size_t d = 0; d < results->designs->len; d++) {
        if (d == 0 || !is_same_design(results->designs->pdata[d], analysis->study)) {
            g_ptr_array_add(cases, results->designs->pdata[d]);
        }
    }
    if (!shared_learning_start(analysis, results, cases->len, (study_spec **)cases->pdata)) {
        return false;
    }
    adaptive_sweep sweep = {
        .learner = analysis->learner, .cases = cases, .coverage = {.space = results->space}};
    const learning_guide guide = {&sweep.coverage, after_step, &sweep};
    bool done = shared_learning_run(analysis, results, cases->len, &guide, &sweep.outcome);
    sweep.outcome.is_far_from_runs = done && !has_runs_near(&sweep, analysis->study, RUNS_FOR_OK);
    done = done && shared_learning_record(analysis, results, &sweep.outcome);
    if (done) {
        add_adaptive_rows(analysis, &sweep, results);
    }
    coverage_clear(&sweep.coverage);
    learning_outcome_clear(&sweep.outcome);
    return done;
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
