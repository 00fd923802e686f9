#include "analysis/analysis.h"

#include "analysis/adaptive/adaptive.h"
#include "analysis/alternatives/alternatives.h"
#include "analysis/cost/question.h"
#include "analysis/importance/importance.h"
#include "analysis/judge/judge.h"
#include "analysis/methods/reliability.h"
#include "analysis/results/estimate_text.h"
#include "analysis/results/rows.h"
#include "analysis/runs/design.h"
#include "analysis/sizing/sizing.h"
#include "analysis/surrogates/distribution.h"
#include "analysis/surrogates/fit.h"
#include "analysis/surrogates/validation.h"
#include "base/console.h"
#include "base/interrupt.h"

#include <math.h>

static bool use_surrogates(const analysis_context *analysis) {
    const GArray *surrogates = analysis->results->surrogates;
    for (size_t s = 0; s < surrogates->len; s++) {
        const surrogate_row *row = &g_array_index(surrogates, surrogate_row, s);
        /* Each source has a surrogate of every output, and is used once. */
        if (row->output > 0) {
            continue;
        }
        if (!distribution_of_surrogates(analysis, row->source) ||
            !reliability_estimate(analysis, row->source)) {
            return false;
        }
    }
    return true;
}

static void publish_answers(const study_results *results) {
    g_autoptr(GString) lines = g_string_new(NULL);
    FOR_EACH(answer_row, answer, results->answers) {
        const reliability_row *row = answer->row;
        tr_estimate estimate = row->estimate;
        if (estimate_trusts_surrogate(row)) {
            estimate.pf_low = NAN;
        }
        estimate_append_line(lines, results->study, row->event, &estimate, row->status);
        g_string_append_printf(lines, ", %s", evidence_name(row->evidence));
        if (answer->verdict != TARGET_NONE) {
            g_string_append_printf(lines, ", target %s", verdict_name(answer->verdict));
        }
    }
    console_estimates(lines->len > 0 ? lines->str : NULL);
}

/* An optimum comes first, since all the other steps are for that design. */
static bool run_steps(analysis_context *analysis) {
    const sizing_kind sizing = analysis->study->sizing.kind;
    return (sizing != SIZING_OPTIMIZE || sizing_run(analysis)) && design_run(analysis) &&
           fit_surrogates(analysis) && (sizing != SIZING_NONE || adaptive_spend_budget(analysis)) &&
           (sizing != SIZING_SWEEP || sizing_run(analysis)) && validation_run(analysis) &&
           reliability_estimate(analysis, (result_source){SOURCE_ORIGINAL, 0}) &&
           use_surrogates(analysis) && interrupt_check(analysis->error);
}

static bool conclude(analysis_context *analysis) {
    study_results *results = analysis->results;
    study_results_sort(results);
    results->runs = simulator_counts(analysis->simulator);
    /* A later step may have asked for the runs that the adaptive design took unasked. */
    if (analysis->free_runs > 0) {
        results->runs.reused =
            MIN(results->runs.reused + analysis->free_runs, analysis->stored_runs);
    }
    judge_results(analysis);
    sizing_share_evidence(results);
    publish_answers(results);
    return alternatives_assess(analysis) && importance_find(analysis);
}

study_results *analysis_run(const study_spec *study, simulator *model, uint64_t seed,
                            const char *folder, GError **error) {
    g_autoptr(study_results) results = study_results_new(study, seed);
    results->model_version = simulator_version(model);
    g_autofree char *payer = question_payer(study, seed);
    simulator_set_payer(model, payer);
    analysis_context analysis = {.study = study,
                                 .simulator = model,
                                 .folder = folder,
                                 .payer = payer,
                                 .results = results,
                                 .failures = observed_failures_new(study),
                                 .learnt = g_hash_table_new(NULL, NULL),
                                 .error = error};
    bool done = run_steps(&analysis);
    console_step_end();
    done = done && conclude(&analysis);
    tr_learner_free(analysis.learner);
    g_hash_table_unref(analysis.learnt);
    observed_failures_free(analysis.failures);
    g_clear_pointer(&analysis.design_series, g_ptr_array_unref);
    g_free(analysis.design_u);
    g_free(analysis.design_y);
    g_free(analysis.design_collapsed);
    return done ? g_steal_pointer(&results) : NULL;
}
