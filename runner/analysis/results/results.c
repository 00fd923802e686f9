#include "analysis/results/results.h"

#include "analysis/judge/ranking.h"

#include <math.h>
#include <string.h>

static const double POOR_SURROGATE_ERROR = 0.1;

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

static void clear_surrogate(void *element) {
    surrogate_row *row = element;
    any_surrogate_clear(&row->surrogate);
    g_free(row->view);
}

static void clear_estimate(void *element) {
    reliability_row *row = element;
    failure_sample_clear(&row->failures);
    g_free(row->design_point);
}

static void clear_run(void *element) {
    run_row *row = element;
    g_free(row->y);
    g_free(row->predicted);
    g_free(row->responses);
}

static void clear_curve(void *element) {
    result_curve *curve = element;
    g_free(curve->x);
    g_free(curve->y);
}

#define TABLE(name, type, clear)                                                                   \
    { offsetof(study_results, name), sizeof(type), clear, false }
/* Its rows start with their output or event, and then their source. */
#define SORTED_TABLE(name, type, clear)                                                            \
    { offsetof(study_results, name), sizeof(type), clear, true }

static const struct {
    size_t offset, row_size;
    GDestroyNotify clear;
    bool sorted;
} TABLES[] = {
    SORTED_TABLE(surrogates, surrogate_row, clear_surrogate),
    SORTED_TABLE(reliability, reliability_row, clear_estimate),
    TABLE(counts, reliability_row, clear_estimate),
    TABLE(answers, answer_row, NULL),
    SORTED_TABLE(conditional, conditional_row, NULL),
    SORTED_TABLE(design_points, design_point_row, NULL),
    SORTED_TABLE(moments, moment_row, NULL),
    SORTED_TABLE(sensitivity, sensitivity_row, NULL),
    SORTED_TABLE(quantiles, quantile_row, NULL),
    TABLE(adaptive, adaptive_row, NULL),
    TABLE(series, series_row, NULL),
    TABLE(model_runs, run_row, clear_run),
    TABLE(alternatives, alternative_row, NULL),
    SORTED_TABLE(densities, result_curve, clear_curve),
    SORTED_TABLE(tails, result_curve, clear_curve),
    TABLE(timings, timing_row, NULL),
};

static GArray **table_at(study_results *results, size_t table) {
    return (GArray **)(void *)((char *)results + TABLES[table].offset);
}

study_results *study_results_new(const study_spec *study, uint64_t seed) {
    study_results *results = g_new(study_results, 1);
    *results = (study_results){.study = study, .seed = seed};
    for (size_t t = 0; t < G_N_ELEMENTS(TABLES); t++) {
        GArray *rows = g_array_new(FALSE, TRUE, (guint)TABLES[t].row_size);
        g_array_set_clear_func(rows, TABLES[t].clear);
        *table_at(results, t) = rows;
    }
    return results;
}

void study_results_free(study_results *results) {
    if (!results) {
        return;
    }
    g_clear_pointer(&results->ranks, ranking_free);
    for (size_t t = 0; t < G_N_ELEMENTS(TABLES); t++) {
        g_array_unref(*table_at(results, t));
    }
    g_clear_pointer(&results->importance, g_array_unref);
    /* Last, since surrogates borrow its distribution. */
    if (results->sizing) {
        results->free_sizing(results->sizing);
    }
    g_free(results);
}

typedef struct {
    size_t subject;
    result_source source;
} row_key;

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

void study_results_sort(study_results *results) {
    for (size_t t = 0; t < G_N_ELEMENTS(TABLES); t++) {
        if (TABLES[t].sorted) {
            g_array_sort(*table_at(results, t), compare_rows);
        }
    }
}
