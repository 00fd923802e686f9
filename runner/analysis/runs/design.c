#include "analysis/runs/design.h"

#include "analysis/adaptive/kept_run.h"
#include "analysis/runs/model_runs.h"
#include "analysis/runs/responses.h"
#include "base/console.h"
#include "base/fault.h"

#include <math.h>
#include <string.h>

/* Standard deviations: no design or sample that a surrogate is judged on goes further. */
static const double FAR_OUT = 6;

/* The first `count` points of a block of rows x total. */
static double *first_points(const double *block, size_t rows, size_t total, size_t count) {
    double *start = g_malloc_n(count, rows * sizeof *start);
    for (size_t row = 0; row < rows; row++) {
        memcpy(start + row * count, block + row * total, count * sizeof *start);
    }
    return start;
}

double *design_points(const study_spec *study, uint64_t seed, size_t count, GError **error) {
    /* A Latin hypercube depends on the sizes up to the one that holds the last point. */
    const study_design *design = &study->design;
    g_autofree size_t *sizes = g_new(size_t, design->size_count + 1);
    size_t size_count = 0;
    size_t total = 0;
    while (total < count) {
        total = size_count < design->size_count ? design->sizes[size_count] : count;
        sizes[size_count++] = total;
    }
    const size_t dimension = study->inputs.model_dimension;
    g_autofree double *u = g_malloc_n(total, dimension * sizeof *u);
    if (!fault_check(tr_design_generate(design->method, analysis_stream(seed, STREAM_DESIGN),
                                        dimension, size_count, sizes, u),
                     error)) {
        return NULL;
    }
    return total == count ? g_steal_pointer(&u) : first_points(u, dimension, total, count);
}

size_t design_find_far_point(const input_space *inputs, size_t count, const double *u,
                             const study_input **culprit) {
    for (size_t k = 0; k < count; k++) {
        for (size_t axis = 0; axis < inputs->model_dimension; axis++) {
            if (fabs(u[axis * count + k]) > FAR_OUT && inputs->bases[axis] != TR_LEGENDRE) {
                *culprit = inputs->on_axis[axis];
                return k;
            }
        }
    }
    return count;
}

static void warn_of_far_runs(const analysis_context *analysis) {
    const study_input *input = NULL;
    const size_t run = design_find_far_point(&analysis->study->inputs, analysis->design_count,
                                             analysis->design_u, &input);
    if (run < analysis->design_count) {
        console_warn("%s: in run %zu, %s lies at the very end of its %s distribution, which can "
                     "spoil the surrogates. Check its unit, or leave out such runs.",
                     analysis->study->design.file, run + 1, input->name, input_family_name(input));
    }
}

/* The design is a sample of the inputs, so its failures say something of each probability. The
 * inputs outside the model are drawn for it. */
static void count_failures(const analysis_context *analysis) {
    const study_spec *study = analysis->study;
    const size_t count = analysis->design_count;
    const size_t rows = responses_dimension(study);
    g_autofree double *u = g_malloc_n(count, rows * sizeof *u);
    tr_random_normal(analysis_stream(analysis->results->seed, STREAM_DESIGN_COUNT), rows, 0, count,
                     u);
    memcpy(u, analysis->design_u, study->inputs.model_dimension * count * sizeof *u);
    g_autofree double *values = g_malloc_n(count, study->event_count * sizeof *values);
    responses_observe(analysis,
                      &(run_block){rows, count, u, analysis->design_y, analysis->design_collapsed},
                      values);
    g_autofree tr_tally *tallies = g_new0(tr_tally, study->event_count);
    analysis_tally(study, count, values, tallies);
    g_autoptr(failure_log) failures = failure_log_new(study, rows, failure_sample_limit(study));
    for (size_t e = 0; e < study->event_count; e++) {
        failure_log_offer(failures, e, count, u, analysis->design_y, values + e * count);
    }
    analysis_record_counts(analysis, ESTIMATOR_DESIGN, tallies, failures);
}

static run_block design_runs(const analysis_context *analysis) {
    return (run_block){analysis->study->inputs.model_dimension, analysis->design_count,
                       analysis->design_u, analysis->design_y, analysis->design_collapsed};
}

static void keep_series(void *context, const known_run *run) {
    const analysis_context *analysis = context;
    if (run->series && !analysis->design_series->pdata[run->position]) {
        analysis->design_series->pdata[run->position] = kept_run_new(analysis->study, run);
    }
}

/* An adaptive design lists them with its own. */
static void record_runs(const analysis_context *analysis) {
    const study_spec *study = analysis->study;
    const size_t count = analysis->design_count;
    g_autofree double *u = g_new(double, study->inputs.model_dimension);
    g_autofree double *x = g_new(double, study->inputs.model_count);
    g_autofree double *y = g_new(double, study->output_count);
    for (size_t k = 0; k < MIN(count, MOST_RUN_ROWS) && !study->adaptive.asked; k++) {
        const known_run run = design_get_run(analysis, k, u, x, y);
        model_runs_add(analysis, &run);
    }
}

known_run design_get_run(const analysis_context *analysis, size_t k, double *u, double *x,
                         double *y) {
    const study_spec *study = analysis->study;
    for (size_t i = 0; i < study->inputs.model_dimension; i++) {
        u[i] = analysis->design_u[i * analysis->design_count + k];
    }
    input_space_model_to_physical(&study->inputs, 1, u, x);
    const kept_run *kept = analysis->design_series ? analysis->design_series->pdata[k] : NULL;
    known_run run = {
        .outcome = OUTCOME_RESULT, .x = x, .y = y, .series = kept ? kept->series : NULL};
    for (size_t i = 0; i < study->output_count; i++) {
        y[i] = analysis->design_y[i * analysis->design_count + k];
        run.outcome = isnan(y[i]) ? OUTCOME_NONE : run.outcome;
    }
    run.outcome = analysis->design_collapsed[k] ? OUTCOME_COLLAPSED : run.outcome;
    return run;
}

bool design_run(analysis_context *analysis) {
    const study_spec *study = analysis->study;
    const study_design *design = &study->design;
    if (design->size_count == 0) {
        return true;
    }
    const size_t count = design->sizes[design->size_count - 1];
    analysis->design_count = count;
    analysis->design_collapsed = g_new0(bool, count);
    if (design->file) {
        analysis->design_u =
            first_points(design->u, study->inputs.model_dimension, design->rows, count);
        analysis->design_y = first_points(design->y, study->output_count, design->rows, count);
        memcpy(analysis->design_collapsed, design->collapsed, count * sizeof *design->collapsed);
        warn_of_far_runs(analysis);
        const run_block runs = design_runs(analysis);
        responses_observe(analysis, &runs, NULL);
        record_runs(analysis);
        return true;
    }

    const gint64 started = g_get_monotonic_time();
    analysis->design_u = design_points(study, analysis->results->seed, count, analysis->error);
    if (!analysis->design_u) {
        return false;
    }
    analysis->design_y = g_malloc_n(count, study->output_count * sizeof(double));
    g_auto(responses) original = responses_of(analysis, (result_source){SOURCE_ORIGINAL, 0});
    original.request = (run_request){.purpose = "design", .store = true};
    if (study->adaptive.asked) {
        analysis->design_series = g_ptr_array_new_with_free_func(kept_run_free);
        g_ptr_array_set_size(analysis->design_series, (int)count);
        original.request.visit = keep_series;
        original.request.context = analysis;
    }
    console_step("running the design");
    const run_block runs = design_runs(analysis);
    if (!fault_check(responses_run(&original, &runs, NULL), analysis->error)) {
        return false;
    }
    analysis_record_time(analysis, "design", original.source, started);
    count_failures(analysis);
    record_runs(analysis);
    return true;
}
