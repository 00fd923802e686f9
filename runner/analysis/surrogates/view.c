#include "analysis/surrogates/view.h"

#include <string.h>

struct surrogate_view {
    const analysis_context *analysis; /* so a view serves only while the analysis lasts */
    tr_model own;
    bool is_mapped;
};

void surrogate_view_attach(const analysis_context *analysis, surrogate_row *row) {
    const bool is_adaptive = row->source.kind == SOURCE_ADAPTIVE;
    row->is_over_designs = is_adaptive && analysis->learner_map;
    if (row->is_over_designs || (!is_adaptive && analysis->study->inputs.has_discrete)) {
        row->view = g_new(struct surrogate_view, 1);
        *row->view = (struct surrogate_view){analysis, any_surrogate_model(&row->surrogate),
                                             row->is_over_designs};
    }
}

tr_status surrogate_evaluate_mapped(const analysis_context *analysis, const tr_model *model,
                                    size_t rows, size_t count, const double *u, double *y) {
    if (!analysis->learner_map) {
        return model->evaluate(model->context, count, u, y);
    }
    g_autofree double *whole = g_malloc0_n(count, analysis->study->inputs.dimension * sizeof *u);
    g_autofree double *mapped = g_malloc_n(count, model->inputs * sizeof *u);
    memcpy(whole, u, rows * count * sizeof *u);
    const tr_status status =
        analysis->learner_map(analysis->learner_map_context, count, whole, mapped);
    return status == TR_OK ? model->evaluate(model->context, count, mapped, y) : status;
}

static tr_status evaluate_view(void *context, size_t count, const double *u, double *y) {
    const struct surrogate_view *view = context;
    const input_space *inputs = &view->analysis->study->inputs;
    if (view->is_mapped) {
        return surrogate_evaluate_mapped(view->analysis, &view->own, inputs->model_dimension, count,
                                         u, y);
    }
    g_autofree double *snapped = g_malloc_n(count, inputs->model_dimension * sizeof *u);
    input_space_snap(inputs, count, u, snapped);
    return view->own.evaluate(view->own.context, count, snapped, y);
}

tr_model surrogate_model(const surrogate_row *row) {
    if (!row->view) {
        return any_surrogate_model(&row->surrogate);
    }
    return (tr_model){.inputs = row->view->analysis->study->inputs.model_dimension,
                      .outputs = 1,
                      .evaluate = evaluate_view,
                      .context = row->view,
                      .concurrent = true};
}
