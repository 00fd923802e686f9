#include "analysis/analysis.h"

#include "analysis/adaptive.h"
#include "analysis/cross_check.h"
#include "analysis/design.h"
#include "analysis/distribution.h"
#include "analysis/estimates.h"
#include "analysis/fit.h"
#include "analysis/reliability.h"
#include "analysis/validation.h"
#include "base/console.h"
#include "base/interrupt.h"

#include <string.h>

/* Every table's row starts with its output or event, and then its source. */
typedef struct {
    size_t subject;
    result_source source;
} row_key;

#define STARTS_WITH_KEY(type) G_STATIC_ASSERT(offsetof(type, source) == offsetof(row_key, source))
STARTS_WITH_KEY(surrogate_row);
STARTS_WITH_KEY(reliability_row);
STARTS_WITH_KEY(conditional_row);
STARTS_WITH_KEY(design_point_row);
STARTS_WITH_KEY(moment_row);
STARTS_WITH_KEY(sensitivity_row);
STARTS_WITH_KEY(quantile_row);
STARTS_WITH_KEY(result_curve);

static int compare_rows(const void *left, const void *right) {
    row_key a;
    row_key b;
    memcpy(&a, left, sizeof a);
    memcpy(&b, right, sizeof b);
    if (a.subject != b.subject) {
        return a.subject < b.subject ? -1 : 1;
    }
    if (a.source.kind != b.source.kind) {
        return a.source.kind < b.source.kind ? -1 : 1;
    }
    return (a.source.n > b.source.n) - (a.source.n < b.source.n);
}

/* The sort is stable, so methods, inputs and probabilities stay in the study's order. */
static void sort_rows(const study_results *results) {
    GArray *const tables[] = {results->surrogates,    results->reliability, results->conditional,
                              results->design_points, results->moments,     results->sensitivity,
                              results->quantiles,     results->densities,   results->tails};
    for (size_t t = 0; t < G_N_ELEMENTS(tables); t++) {
        g_array_sort(tables[t], compare_rows);
    }
}

static bool use_surrogates(const analysis_context *analysis) {
    const GArray *surrogates = analysis->results->surrogates;
    for (size_t s = 0; s < surrogates->len; s++) {
        const surrogate_row *row = &g_array_index(surrogates, surrogate_row, s);
        /* Each source has a surrogate of every output, and is used once. */
        if (row->output > 0) {
            continue;
        }
        /* The adaptive design has given its own estimates, with its own error in them. */
        const bool estimated = row->source.kind == SOURCE_ADAPTIVE;
        if (!distribution_of_surrogates(analysis, row->source) ||
            !(estimated || reliability_estimate(analysis, row->source))) {
            return false;
        }
    }
    return true;
}

study_results *analysis_run(const study_spec *study, simulator *model, uint64_t seed,
                            GError **error) {
    g_autoptr(study_results) results = study_results_new(study, seed);
    analysis_context analysis = {
        .study = study, .simulator = model, .results = results, .error = error};
    const bool done = design_run(&analysis) && fit_surrogates(&analysis) &&
                      adaptive_spend_budget(&analysis) && validation_run(&analysis) &&
                      reliability_estimate(&analysis, (result_source){SOURCE_ORIGINAL, 0}) &&
                      use_surrogates(&analysis) && interrupt_check(error);
    console_step_end();
    if (done) {
        sort_rows(results);
        cross_check_results(&analysis);
        results->runs = simulator_counts(model);
    }
    g_free(analysis.design_u);
    g_free(analysis.design_y);
    return done ? g_steal_pointer(&results) : NULL;
}

size_t analysis_unconverged(const study_results *results) {
    size_t count = 0;
    for (size_t r = 0; r < results->reliability->len; r++) {
        const reliability_row *row = &g_array_index(results->reliability, reliability_row, r);
        count += !estimate_is_finished(&row->estimate);
    }
    return count;
}
