#include "analysis/runs/model_runs.h"

#include "analysis/results/rows.h"
#include "analysis/runs/responses.h"

#include <math.h>

/* Passes over a run that the study's inputs cannot give. values: event_count, or NULL. */
static void observe(const analysis_context *analysis, const known_run *run, double *values) {
    const study_spec *study = analysis->study;
    const size_t rows = study->inputs.model_dimension;
    g_autofree double *u = g_new(double, rows);
    input_space_model_match(&study->inputs, 1, run->x, u);
    if (rows > 0 && isnan(u[0])) {
        return;
    }
    g_autofree double *y = g_memdup2(run->y, study->output_count * sizeof *y);
    bool collapsed = run->outcome == OUTCOME_COLLAPSED;
    responses_observe(analysis, &(run_block){rows, 1, u, y, &collapsed}, values);
}

static void observe_stored(void *context, const known_run *run) {
    const analysis_context *analysis = context;
    if (!analysis->learner || g_strcmp0(run->payer, analysis->payer) != 0) {
        observe(analysis, run, NULL);
    }
}

bool model_runs_observe_stored(const analysis_context *analysis) {
    analysis_context borrowed = *analysis;
    return analysis->study->model.kind == MODEL_NONE || analysis->study->event_count == 0 ||
           simulator_list(analysis->simulator, observe_stored, &borrowed, analysis->error);
}

static double *unknown(size_t count) {
    double *values = g_new(double, count);
    for (size_t i = 0; i < count; i++) {
        values[i] = NAN;
    }
    return values;
}

run_row *model_runs_add(const analysis_context *analysis, const known_run *run) {
    const study_spec *study = analysis->study;
    GArray *rows = analysis->results->model_runs;
    const run_row row = {run->outcome, g_memdup2(run->y, study->output_count * sizeof *run->y),
                         unknown(study->output_count), unknown(study->event_count)};
    observe(analysis, run, row.responses);
    for (size_t e = 0; e < study->event_count; e++) {
        /* A run of another design is no evidence, but its output can be held to the threshold. */
        if (isnan(row.responses[e]) && !is_limit_state(study, e)) {
            row.responses[e] = run->y[study->events[e].event.output];
        }
        row.responses[e] = isinf(row.responses[e]) ? (double)NAN : row.responses[e];
    }
    g_array_append_val(rows, row);
    return &g_array_index(rows, run_row, rows->len - 1);
}
