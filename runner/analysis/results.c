#include "analysis/results.h"

#include <math.h>

static const double POOR_SURROGATE_ERROR = 0.1;

const char *source_name(source_kind kind) {
    static const char *const names[] = {[SOURCE_ORIGINAL] = "original",
                                        [SOURCE_LRA] = "lra",
                                        [SOURCE_PCE] = "pce",
                                        [SOURCE_ADAPTIVE] = "adaptive"};
    return names[kind];
}

bool source_equal(result_source a, result_source b) {
    return a.kind == b.kind && a.n == b.n;
}

bool event_uses_output(const study_spec *study, size_t event, size_t output) {
    const size_t response = study->events[event].event.output;
    if (response < study->output_count) {
        return response == output;
    }
    return formula_uses(study->limit_states[response - study->output_count].formula,
                        study->inputs.count + output);
}

double surrogate_error(const surrogate_row *row) {
    return isnan(row->err_validation) ? row->err_design : row->err_validation;
}

bool surrogate_is_poor(const surrogate_row *row) {
    return surrogate_error(row) > POOR_SURROGATE_ERROR;
}

bool has_larger_design(const study_spec *study, result_source source) {
    const study_design *design = &study->design;
    return (source.kind == SOURCE_LRA || source.kind == SOURCE_PCE) && design->size_count > 0 &&
           source.n < design->sizes[design->size_count - 1];
}

bool surrogate_is_superseded(const study_spec *study, const surrogate_row *row) {
    return isnan(row->err_validation) && has_larger_design(study, row->source);
}

double estimate_gap(const tr_estimate *low, const tr_estimate *high) {
    return fmin(high->pf_low, high->pf) / fmax(low->pf_high, low->pf);
}

static void clear_surrogate(void *element) {
    surrogate_row *row = element;
    any_surrogate_clear(&row->surrogate);
}

static void clear_curve(void *element) {
    result_curve *curve = element;
    g_free(curve->x);
    g_free(curve->y);
}

static GArray *new_rows(size_t row_size, GDestroyNotify clear) {
    GArray *rows = g_array_new(FALSE, TRUE, (guint)row_size);
    g_array_set_clear_func(rows, clear);
    return rows;
}

study_results *study_results_new(const study_spec *study, uint64_t seed) {
    study_results *results = g_new(study_results, 1);
    *results = (study_results){
        .study = study,
        .seed = seed,
        .surrogates = new_rows(sizeof(surrogate_row), clear_surrogate),
        .reliability = new_rows(sizeof(reliability_row), NULL),
        .validated = new_rows(sizeof(tr_estimate), NULL),
        .conditional = new_rows(sizeof(conditional_row), NULL),
        .design_points = new_rows(sizeof(design_point_row), NULL),
        .moments = new_rows(sizeof(moment_row), NULL),
        .sensitivity = new_rows(sizeof(sensitivity_row), NULL),
        .quantiles = new_rows(sizeof(quantile_row), NULL),
        .adaptive = new_rows(sizeof(adaptive_row), NULL),
        .densities = new_rows(sizeof(result_curve), clear_curve),
        .tails = new_rows(sizeof(result_curve), clear_curve),
        .timings = new_rows(sizeof(timing_row), NULL),
    };
    return results;
}

void study_results_free(study_results *results) {
    if (!results) {
        return;
    }
    GArray *const arrays[] = {results->surrogates,    results->reliability, results->conditional,
                              results->design_points, results->moments,     results->sensitivity,
                              results->quantiles,     results->adaptive,    results->densities,
                              results->tails,         results->timings,     results->validated};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++) {
        g_array_unref(arrays[i]);
    }
    g_free(results);
}
