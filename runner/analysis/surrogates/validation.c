#include "analysis/surrogates/validation.h"

#include "analysis/runs/responses.h"
#include "analysis/surrogates/distribution.h"
#include "analysis/surrogates/tails.h"
#include "analysis/surrogates/view.h"
#include "base/console.h"
#include "base/fault.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Large enough to keep a cluster busy, and 32 MB of inputs. */
enum {
    BLOCK_NUMBERS = 1 << 22,
    OTHER_NUMBERS_FACTOR = 4
};

static const result_source ORIGINAL = {SOURCE_ORIGINAL, 0};

typedef struct {
    const analysis_context *analysis;
    tr_error_sum *errors;             /* one for each surrogate */
    tr_error_sum *conditional_errors; /* surrogates x events */
    tr_histogram **samples;           /* one for each output */
    tr_tally *tallies;                /* one for each event */
    tail_points *tails;
    failure_log *failures;
} validation;

static surrogate_row *surrogate_at(const validation *pass, size_t index) {
    return &g_array_index(pass->analysis->results->surrogates, surrogate_row, index);
}

void *validation_mark(const study_spec *study, const double *x, size_t stride) {
    guint mark = 1;
    for (size_t i = 0; i < study->inputs.model_count; i++) {
        const float rounded = (float)CLAMP(x[i * stride], -(double)FLT_MAX, (double)FLT_MAX);
        uint32_t bits = 0;
        memcpy(&bits, &rounded, sizeof bits);
        mark = 31 * mark + bits;
    }
    return GUINT_TO_POINTER(mark); /* NOLINT(performance-no-int-to-ptr) */
}

static void leave_out_learnt(const analysis_context *analysis, size_t count, const double *u,
                             double *actual) {
    const input_space *inputs = &analysis->study->inputs;
    g_autofree double *x = g_malloc_n(count, inputs->model_count * sizeof *x);
    input_space_model_to_physical(inputs, count, u, x);
    for (size_t k = 0; k < count; k++) {
        if (g_hash_table_contains(analysis->learnt,
                                  validation_mark(analysis->study, x + k, count))) {
            actual[k] = NAN;
        }
    }
}

static tr_status compare_surrogate(validation *pass, size_t index, size_t count, const double *u,
                                   const double *y) {
    const study_spec *study = pass->analysis->study;
    const surrogate_row *row = surrogate_at(pass, index);
    const tr_model model = surrogate_model(row);
    g_autofree double *predicted = g_new(double, count);
    const tr_status status = model.evaluate(model.context, count, u, predicted);
    if (status != TR_OK) {
        return status;
    }
    g_autofree double *actual = g_memdup2(y + row->output * count, count * sizeof *y);
    if (row->source.kind == SOURCE_ADAPTIVE && pass->analysis->free_runs > 0) {
        leave_out_learnt(pass->analysis, count, u, actual);
    }
    tr_error_add(&pass->errors[index], NULL, count, actual, predicted);
    for (size_t e = 0; e < study->event_count; e++) {
        if (study->events[e].event.output == row->output) {
            tr_error_add(&pass->conditional_errors[index * study->event_count + e],
                         &study->events[e].event, count, actual, predicted);
        }
    }
    return TR_OK;
}

static tr_status add_block(validation *pass, size_t count, const double *u, const double *y) {
    const analysis_context *analysis = pass->analysis;
    for (size_t output = 0; output < analysis->study->output_count; output++) {
        tr_histogram_add(pass->samples[output], count, y + output * count);
    }
    tail_points_offer(pass->tails, count, u, y);
    tr_status status = TR_OK;
    for (size_t s = 0; s < analysis->results->surrogates->len && status == TR_OK; s++) {
        status = compare_surrogate(pass, s, count, u, y);
    }
    return status;
}

static size_t block_size(const study_spec *study) {
    const size_t numbers =
        responses_dimension(study) + study->output_count + study->limit_state_count;
    /* A field has far more values than axes, and each event has a response of its own. */
    const size_t others = MAX(study->inputs.model_count, study->event_count) / OTHER_NUMBERS_FACTOR;
    return MAX(1, BLOCK_NUMBERS / MAX(numbers, others));
}

static tr_status run_blocks(validation *pass) {
    const study_spec *study = pass->analysis->study;
    const uint64_t size = study->validation_size;
    g_auto(responses) original = responses_of(pass->analysis, ORIGINAL);
    original.request =
        (run_request){.purpose = "validation", .store = study->stores_validation, .total = size};
    original.failures = pass->failures;
    const size_t rows = responses_dimension(study);
    const tr_stream stream = analysis_stream(pass->analysis->results->seed, STREAM_SAMPLE);
    const size_t block = MIN(size, block_size(study));
    g_autofree double *u = g_malloc_n(block, rows * sizeof *u);
    g_autofree double *y = g_malloc_n(block, study->output_count * sizeof *y);
    g_autofree double *values = g_malloc_n(block, study->event_count * sizeof *values);
    g_autofree bool *collapsed = g_new(bool, block);
    tr_status status = TR_OK;
    for (uint64_t first = 0; first < size && status == TR_OK; first += block) {
        const size_t count = MIN(block, size - first);
        tr_random_normal(stream, rows, first, count, u);
        status = responses_run(&original, &(run_block){rows, count, u, y, collapsed}, values);
        if (status == TR_OK) {
            analysis_tally(study, count, values, pass->tallies);
            status = add_block(pass, count, u, y);
        }
    }
    return status;
}

static uint64_t failed_runs(const validation *pass, size_t output) {
    return pass->analysis->study->validation_size - tr_histogram_count(pass->samples[output]);
}

static void record_errors(const validation *pass) {
    const study_spec *study = pass->analysis->study;
    study_results *results = pass->analysis->results;
    for (size_t s = 0; s < results->surrogates->len; s++) {
        surrogate_at(pass, s)->err_validation = tr_error_relative(&pass->errors[s]);
    }
    for (size_t e = 0; e < study->event_count; e++) {
        for (size_t s = 0; s < results->surrogates->len; s++) {
            const surrogate_row *fitted = surrogate_at(pass, s);
            const tr_error_sum *sum = &pass->conditional_errors[s * study->event_count + e];
            if (fitted->output == study->events[e].event.output) {
                const conditional_row row = {e, fitted->source, sum->points, tr_error_relative(sum),
                                             failed_runs(pass, fitted->output)};
                g_array_append_val(results->conditional, row);
            }
        }
    }
}

static void record_distributions(const validation *pass) {
    for (size_t output = 0; output < pass->analysis->study->output_count; output++) {
        moment_row row = {output, ORIGINAL, NAN, NAN, failed_runs(pass, output)};
        tr_histogram_moments(pass->samples[output], &row.mean, &row.std);
        g_array_append_val(pass->analysis->results->moments, row);
        distribution_of_sample(pass->analysis, output, ORIGINAL, pass->samples[output],
                               row.failed_runs);
    }
}

static tr_status validate(const analysis_context *analysis, tail_points *tails) {
    const study_spec *study = analysis->study;
    const size_t surrogates = analysis->results->surrogates->len;
    const gint64 started = g_get_monotonic_time();
    g_autoptr(failure_log) failures =
        failure_log_new(study, responses_dimension(study), failure_sample_limit(study));
    validation pass = {.analysis = analysis,
                       .errors = g_new0(tr_error_sum, surrogates),
                       .conditional_errors =
                           g_malloc0_n(surrogates, study->event_count * sizeof(tr_error_sum)),
                       .samples = g_new0(tr_histogram *, study->output_count),
                       .tallies = g_new0(tr_tally, study->event_count),
                       .tails = tails,
                       .failures = failures};
    tr_status status = TR_OK;
    for (size_t output = 0; output < study->output_count && status == TR_OK; output++) {
        status = tr_histogram_create(&pass.samples[output]);
    }
    if (status == TR_OK) {
        console_step("running the validation set");
        status = run_blocks(&pass);
    }
    if (status == TR_OK) {
        record_errors(&pass);
        record_distributions(&pass);
        analysis_record_counts(analysis, ESTIMATOR_VALIDATION, pass.tallies, failures);
        analysis_record_time(analysis, "validation", ORIGINAL, started);
    }
    for (size_t output = 0; output < study->output_count; output++) {
        tr_histogram_free(pass.samples[output]);
    }
    g_free(pass.tallies);
    g_free(pass.samples);
    g_free(pass.conditional_errors);
    g_free(pass.errors);
    return status;
}

bool validation_run(const analysis_context *analysis) {
    g_autoptr(tail_points) tails = tail_points_new(analysis->study);
    return (analysis->study->validation_size == 0 ||
            fault_check(validate(analysis, tails), analysis->error)) &&
           fault_check(tail_points_record(tails, analysis), analysis->error);
}
