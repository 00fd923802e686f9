#include "analysis/surrogates/fit.h"

#include "base/console.h"
#include "base/fault.h"

#include <math.h>

static tr_status fit_lra(const analysis_context *analysis, const tr_training_set *data,
                         surrogate_row *row) {
    tr_lra_options options = analysis->study->lra;
    options.stream = analysis_stream(analysis->results->seed, STREAM_FOLDS);
    options.progress = console_search_callback();
    tr_lra_quality quality;
    const tr_status status = tr_lra_fit(data, &options, &row->surrogate.lra, &quality);
    if (status != TR_OK) {
        return status;
    }
    row->rank = (double)row->surrogate.lra->rank;
    row->degree = (double)row->surrogate.lra->degree;
    row->err_design = quality.cv_error;
    row->err_empirical = quality.empirical_error;
    if (!quality.converged) {
        console_warn("lra of %s, n = %zu: a correction step used all %zu iterations without "
                     "meeting the tolerance. Judge this surrogate by its errors.",
                     analysis->study->outputs[row->output].name, row->source.n,
                     options.max_iterations);
    }
    return TR_OK;
}

static tr_status fit_pce(const analysis_context *analysis, const tr_training_set *data,
                         surrogate_row *row) {
    tr_pce_options options = analysis->study->pce;
    options.progress = console_search_callback();
    tr_pce_quality quality;
    const tr_status status = tr_pce_fit(data, &options, &row->surrogate.pce, &quality);
    if (status != TR_OK) {
        return status;
    }
    row->degree = (double)quality.degree;
    row->q = quality.q;
    row->terms = (double)row->surrogate.pce->terms;
    row->err_design = quality.loo_error;
    row->err_empirical = quality.empirical_error;
    if (quality.skipped_bases > 0) {
        console_warn("pce of %s, n = %zu: skipped %zu candidate %s too large for memory, from "
                     "degree %zu with q = %g.",
                     analysis->study->outputs[row->output].name, row->source.n,
                     quality.skipped_bases, quality.skipped_bases == 1 ? "basis" : "bases",
                     quality.skipped_degree, quality.skipped_q);
    }
    return TR_OK;
}

/* Copies the runs among the design's first n that did not fail. u: dimension x n; y: n. */
static tr_training_set finished_runs(const analysis_context *analysis, size_t output, size_t n,
                                     double *u, double *y) {
    const input_space *inputs = &analysis->study->inputs;
    const double *all_y = analysis->design_y + output * analysis->design_count;
    size_t count = 0;
    for (size_t k = 0; k < n; k++) {
        if (!isnan(all_y[k])) {
            y[count++] = all_y[k];
        }
    }
    double *next = u;
    for (size_t i = 0; i < inputs->model_dimension; i++) {
        for (size_t k = 0; k < n; k++) {
            if (!isnan(all_y[k])) {
                *next++ = analysis->design_u[i * analysis->design_count + k];
            }
        }
    }
    return (tr_training_set){inputs->model_dimension, count, inputs->bases, u, y};
}

static bool fit_output(const analysis_context *analysis, size_t output, result_source source) {
    const study_spec *study = analysis->study;
    g_autofree double *u = g_malloc_n(source.n, study->inputs.model_dimension * sizeof *u);
    g_autofree double *y = g_new(double, source.n);
    const tr_training_set data = finished_runs(analysis, output, source.n, u, y);
    surrogate_row row = analysis_surrogate_row(output, source);
    row.failed_runs = source.n - data.count;
    for (size_t k = 0; k < source.n; k++) {
        row.collapsed_runs += analysis->design_collapsed[k];
    }
    const tr_status status =
        source.kind == SOURCE_LRA ? fit_lra(analysis, &data, &row) : fit_pce(analysis, &data, &row);
    if (status == TR_INVALID) {
        g_autofree char *failures =
            row.failed_runs == 0 ? g_strdup("")
                                 : g_strdup_printf(" (%zu gave no outputs)", source.n - data.count);
        return FAULT(analysis->error, row.failed_runs > 0 ? FAULT_MODEL : FAULT_INPUT,
                     "%s: cannot fit the %s of %s to %zu runs%s: %s", study->path,
                     source_name(source.kind), study->outputs[output].name, source.n, failures,
                     tr_error_message());
    }
    if (!fault_check(status, analysis->error)) {
        return false;
    }
    g_array_append_val(analysis->results->surrogates, row);
    return true;
}

static bool fit_each_size(const analysis_context *analysis, source_kind kind) {
    const study_spec *study = analysis->study;
    for (size_t s = 0; s < study->design.size_count; s++) {
        const result_source source = {kind, study->design.sizes[s]};
        const gint64 started = g_get_monotonic_time();
        analysis_announce("fitting", source);
        for (size_t output = 0; output < study->output_count; output++) {
            if (!fit_output(analysis, output, source)) {
                return false;
            }
        }
        analysis_record_time(analysis, "fit", source, started);
    }
    return true;
}

bool fit_surrogates(const analysis_context *analysis) {
    return (!analysis->study->builds_lra || fit_each_size(analysis, SOURCE_LRA)) &&
           (!analysis->study->builds_pce || fit_each_size(analysis, SOURCE_PCE));
}
