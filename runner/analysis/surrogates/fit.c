#include "analysis/surrogates/fit.h"

#include "analysis/surrogates/view.h"
#include "base/console.h"
#include "base/fault.h"

#include <math.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(tr_lra_fitter, tr_lra_fitter_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(tr_pce_fitter, tr_pce_fitter_free)

static tr_status fit_lra(const analysis_context *analysis, const tr_training_set *data,
                         surrogate_row *row) {
    const tr_lra_options *asked = &analysis->study->lra;
    g_autoptr(tr_lra_fitter) fitter = NULL;
    tr_status status = tr_lra_fitter_create(&fitter);
    if (status == TR_OK) {
        tr_lra_fitter_set_ranks(fitter, asked->min_rank, asked->max_rank);
        tr_lra_fitter_set_degrees(fitter, asked->min_degree, asked->max_degree);
        tr_lra_fitter_set_sweeps(fitter, asked->max_iterations, asked->tolerance);
        tr_lra_fitter_set_transform(fitter, asked->choose_transform);
        tr_lra_fitter_set_stream(fitter, analysis_stream(analysis->results->seed, STREAM_FOLDS));
        tr_lra_fitter_set_progress(fitter, console_search_callback());
        status = tr_lra_fitter_fit(fitter, data, &row->surrogate.lra);
    }
    if (status != TR_OK) {
        return status;
    }
    row->rank = (double)row->surrogate.lra->rank;
    row->degree = (double)row->surrogate.lra->degree;
    row->err_design = tr_lra_fitter_cv_error(fitter);
    row->err_empirical = tr_lra_fitter_empirical_error(fitter);
    if (!tr_lra_fitter_converged(fitter)) {
        console_warn("lra of %s, n = %zu: a correction step used all %zu iterations without "
                     "meeting the tolerance. Judge this surrogate by its errors.",
                     analysis->study->outputs[row->output].name, row->source.n,
                     asked->max_iterations);
    }
    return TR_OK;
}

static void warn_of_memory(const tr_pce_fitter *fitter, const char *output, size_t n, size_t runs) {
    size_t degree = 0;
    double q = 0;
    const size_t skipped = tr_pce_fitter_skipped(fitter, &degree, &q);
    if (skipped > 0) {
        console_warn("pce of %s, n = %zu: skipped %zu candidate %s too large for memory, from "
                     "degree %zu with q = %g.",
                     output, n, skipped, skipped == 1 ? "basis" : "bases", degree, q);
    }
    if (tr_pce_fitter_points(fitter) < runs) {
        console_note("pce of %s, n = %zu: its basis had memory for %zu of the runs, which were "
                     "chosen at random.",
                     output, n, tr_pce_fitter_points(fitter));
    }
}

static tr_status fit_pce(const analysis_context *analysis, const tr_training_set *data,
                         surrogate_row *row) {
    const tr_pce_options *asked = &analysis->study->pce;
    g_autoptr(tr_pce_fitter) fitter = NULL;
    tr_status status = tr_pce_fitter_create(&fitter);
    status = status == TR_OK ? tr_pce_fitter_set_norms(fitter, asked->q_count, asked->q) : status;
    if (status == TR_OK) {
        tr_pce_fitter_set_degrees(fitter, asked->min_degree, asked->max_degree);
        tr_pce_fitter_set_memory(fitter, asked->max_bytes);
        tr_pce_fitter_set_transform(fitter, asked->choose_transform);
        tr_pce_fitter_set_progress(fitter, console_search_callback());
        status = tr_pce_fitter_fit(fitter, data, &row->surrogate.pce);
    }
    if (status != TR_OK) {
        return status;
    }
    row->degree = (double)tr_pce_fitter_degree(fitter);
    row->q = tr_pce_fitter_norm(fitter);
    row->terms = (double)row->surrogate.pce->terms;
    row->err_design = tr_pce_fitter_loo_error(fitter);
    row->err_empirical = tr_pce_fitter_empirical_error(fitter);
    warn_of_memory(fitter, analysis->study->outputs[row->output].name, row->source.n, data->count);
    return TR_OK;
}

/* Copies the runs among the design's first n that gave outputs. u: dimension x n; y: n. */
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
    if (inputs->has_discrete) {
        input_space_snap(inputs, count, u, u);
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
    surrogate_view_attach(analysis, &row);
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
