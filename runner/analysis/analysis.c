#include "analysis/analysis.h"

#include "analysis/adaptive/adaptive.h"
#include "analysis/design.h"
#include "analysis/importance/importance.h"
#include "analysis/judge/judge.h"
#include "analysis/methods/reliability.h"
#include "analysis/surrogates/distribution.h"
#include "analysis/surrogates/fit.h"
#include "analysis/surrogates/validation.h"
#include "base/console.h"
#include "base/interrupt.h"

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

study_results *analysis_run(const study_spec *study, simulator *model, uint64_t seed,
                            GError **error) {
    g_autoptr(study_results) results = study_results_new(study, seed);
    analysis_context analysis = {.study = study,
                                 .simulator = model,
                                 .results = results,
                                 .failures = observed_failures_new(study),
                                 .error = error};
    bool done = design_run(&analysis) && fit_surrogates(&analysis) &&
                adaptive_spend_budget(&analysis) && validation_run(&analysis) &&
                reliability_estimate(&analysis, (result_source){SOURCE_ORIGINAL, 0}) &&
                use_surrogates(&analysis) && interrupt_check(error);
    console_step_end();
    if (done) {
        study_results_sort(results);
        judge_results(&analysis);
        done = importance_find(&analysis);
        results->runs = simulator_counts(model);
    }
    observed_failures_free(analysis.failures);
    g_free(analysis.design_u);
    g_free(analysis.design_y);
    g_free(analysis.design_collapsed);
    return done ? g_steal_pointer(&results) : NULL;
}
