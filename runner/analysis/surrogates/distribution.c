#include "analysis/surrogates/distribution.h"

#include "analysis/surrogates/view.h"
#include "base/console.h"
#include "base/fault.h"

#include <math.h>
#include <tailrank/gp.h>

enum {
    DENSITY_POINTS = 400,
    PLOTTED_OUTPUTS = 12,
    /* A quantile or a density with fewer sample points beyond it is noise. */
    FEWEST_POINTS_BEYOND = 5,
    POLYNOMIAL_SAMPLES = 1000000,
    MOST_POLYNOMIAL_SAMPLES = 10000000,
    /* A Gaussian process costs about as much as a polynomial for each run that it holds. */
    ADAPTIVE_SAMPLES = 200000,
    FULLY_SAMPLED_OUTPUTS = 10,
    FEWEST_ADAPTIVE_SAMPLES = 10000,
    FEWEST_SENSITIVITY_SAMPLES = 4096
};

/* A density costs more than all of an output's other statistics, and serves only its plot. */
static bool may_be_plotted(const study_spec *study, size_t output) {
    for (size_t e = 0; e < study->event_count; e++) {
        if (event_uses_output(study, e, output)) {
            return true;
        }
    }
    return output < PLOTTED_OUTPUTS;
}

static void add_density(const analysis_context *analysis, size_t output, result_source source,
                        const tr_histogram *sample) {
    const double count = (double)tr_histogram_count(sample);
    if (count <= 2 * FEWEST_POINTS_BEYOND || !may_be_plotted(analysis->study, output)) {
        return;
    }
    const double low = tr_histogram_quantile(sample, FEWEST_POINTS_BEYOND / count);
    const double high = tr_histogram_quantile(sample, 1 - FEWEST_POINTS_BEYOND / count);
    g_autofree double *y = g_new(double, DENSITY_POINTS);
    g_autofree double *density = g_new(double, DENSITY_POINTS);
    for (size_t k = 0; k < DENSITY_POINTS; k++) {
        y[k] = low + (high - low) * (double)k / (DENSITY_POINTS - 1);
    }
    if (high > low && tr_histogram_density(sample, DENSITY_POINTS, y, density) == TR_OK) {
        const result_curve curve = {.output = output,
                                    .source = source,
                                    .count = DENSITY_POINTS,
                                    .x = g_steal_pointer(&y),
                                    .y = g_steal_pointer(&density)};
        g_array_append_val(analysis->results->densities, curve);
    }
}

void distribution_of_sample(const analysis_context *analysis, size_t output, result_source source,
                            const tr_histogram *sample, uint64_t failed_runs) {
    const double count = (double)tr_histogram_count(sample);
    for (size_t q = 0; q < analysis->study->quantile_count; q++) {
        const double p = analysis->study->quantiles[q];
        const bool known = count * fmin(p, 1 - p) >= FEWEST_POINTS_BEYOND;
        const quantile_row row = {
            output, source, p, known ? tr_histogram_quantile(sample, p) : (double)NAN, failed_runs};
        g_array_append_val(analysis->results->quantiles, row);
    }
    add_density(analysis, output, source, sample);
}

/* Of many outputs, only the first few that have events get a full sample, or they would take longer
 * than the adaptive design itself. */
static uint64_t adaptive_sample_size(const study_spec *study, size_t output) {
    size_t watched = 0;
    bool is_watched = false;
    for (size_t earlier = 0; earlier <= output && watched <= FULLY_SAMPLED_OUTPUTS; earlier++) {
        is_watched = false;
        for (size_t e = 0; e < study->event_count && !is_watched; e++) {
            is_watched = event_uses_output(study, e, earlier);
        }
        watched += is_watched;
    }
    if (is_watched && watched <= FULLY_SAMPLED_OUTPUTS) {
        return ADAPTIVE_SAMPLES;
    }
    return MAX(FEWEST_ADAPTIVE_SAMPLES, (uint64_t)ADAPTIVE_SAMPLES * FULLY_SAMPLED_OUTPUTS /
                                            MAX(FULLY_SAMPLED_OUTPUTS, study->output_count));
}

/* As many points as the study's own Monte Carlo uses, within bounds. */
static uint64_t sample_size(const study_spec *study, const surrogate_row *fitted) {
    if (fitted->source.kind == SOURCE_ADAPTIVE) {
        return adaptive_sample_size(study, fitted->output);
    }
    uint64_t size = POLYNOMIAL_SAMPLES;
    for (size_t m = 0; m < study->on_surrogates.count; m++) {
        size = MAX(size, study->on_surrogates.methods[m].samples);
    }
    return MIN(size, MOST_POLYNOMIAL_SAMPLES);
}

/* One group of axes for each of the model's random inputs: a field has many. Returns their number.
 * ends: model_dimension. */
static size_t group_axes(const input_space *inputs, size_t *ends) {
    size_t groups = 0;
    for (size_t axis = 0; axis < inputs->model_dimension; axis = ends[groups++]) {
        ends[groups] = axis + inputs->on_axis[axis]->axis_count;
    }
    return groups;
}

/* The closed forms are of single axes, whose indices do not add up to a field's. */
static bool has_closed_form(const analysis_context *analysis, const surrogate_row *fitted) {
    const any_surrogate *surrogate = &fitted->surrogate;
    return !fitted->view && !analysis->study->inputs.has_field &&
           ((surrogate->lra && surrogate->lra->transform == TR_TRANSFORM_NONE) ||
            (surrogate->pce && surrogate->pce->transform == TR_TRANSFORM_NONE));
}

static tr_status find_sensitivity(const analysis_context *analysis, const surrogate_row *fitted,
                                  const tr_histogram *sample, size_t groups, const size_t *ends,
                                  tr_sensitivity *found) {
    const any_surrogate *surrogate = &fitted->surrogate;
    if (has_closed_form(analysis, fitted)) {
        return surrogate->lra ? tr_lra_sensitivity(surrogate->lra, found)
                              : tr_pce_sensitivity(surrogate->pce, found);
    }
    const tr_model model = surrogate_model(fitted);
    const uint64_t size = sample_size(analysis->study, fitted);
    const uint64_t fewest = FEWEST_SENSITIVITY_SAMPLES / (size < ADAPTIVE_SAMPLES ? 4U : 1U);
    const uint64_t samples = MAX(size / (groups + 2), fewest);
    const tr_stream stream = analysis_stream(analysis->results->seed, STREAM_SENSITIVITY);
    const tr_status status =
        surrogate->gp && !fitted->view
            ? tr_gp_sensitivity(surrogate->gp, groups, ends, stream, samples,
                                console_progress_callback(), found)
            : tr_sensitivity_sample_groups(&model, groups, ends, stream, samples,
                                           console_progress_callback(), found);
    /* The histogram's sample is the larger one. */
    tr_histogram_moments(sample, &found->mean, &found->std);
    return status;
}

static tr_status add_sensitivity(const analysis_context *analysis, const surrogate_row *fitted,
                                 const tr_histogram *sample) {
    const input_space *inputs = &analysis->study->inputs;
    g_autofree double *first = g_new(double, inputs->model_dimension);
    g_autofree double *total = g_new(double, inputs->model_dimension);
    g_autofree size_t *ends = g_new(size_t, inputs->model_dimension);
    const size_t groups = group_axes(inputs, ends);
    tr_sensitivity found = {.first = first, .total = total};
    const tr_status status = find_sensitivity(analysis, fitted, sample, groups, ends, &found);
    if (status != TR_OK) {
        return status;
    }
    const moment_row moments = {fitted->output, fitted->source, found.mean, found.std,
                                fitted->failed_runs};
    g_array_append_val(analysis->results->moments, moments);

    const char *note = has_closed_form(analysis, fitted) ? NULL : "estimated by sampling";
    if (found.std == 0) {
        note = "the response is constant";
    }
    for (size_t group = 0; group < groups; group++) {
        const sensitivity_row row = {.output = fitted->output,
                                     .source = fitted->source,
                                     .input =
                                         (size_t)(inputs->on_axis[ends[group] - 1] - inputs->all),
                                     .first = first[group],
                                     .total = total[group],
                                     .note = note,
                                     .failed_runs = fitted->failed_runs};
        g_array_append_val(analysis->results->sensitivity, row);
    }
    return TR_OK;
}

static tr_status describe(const analysis_context *analysis, const surrogate_row *fitted) {
    const tr_model model = surrogate_model(fitted);
    tr_histogram *sample = NULL;
    tr_status status = tr_histogram_create(&sample);
    if (status == TR_OK) {
        status = tr_histogram_sample(
            sample, &model, analysis_stream(analysis->results->seed, STREAM_SAMPLE),
            sample_size(analysis->study, fitted), console_progress_callback());
    }
    if (status == TR_OK) {
        distribution_of_sample(analysis, fitted->output, fitted->source, sample,
                               fitted->failed_runs);
        status = add_sensitivity(analysis, fitted, sample);
    }
    tr_histogram_free(sample);
    return status;
}

bool distribution_of_surrogates(const analysis_context *analysis, result_source source) {
    const gint64 started = g_get_monotonic_time();
    analysis_announce("sampling", source);
    for (size_t output = 0; output < analysis->study->output_count; output++) {
        if (!fault_check(describe(analysis, analysis_surrogate(analysis, output, source)),
                         analysis->error)) {
            return false;
        }
    }
    analysis_record_time(analysis, "statistics", source, started);
    return true;
}
