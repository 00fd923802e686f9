#include "analysis/importance/modes.h"

#include "analysis/importance/importance.h"
#include "analysis/results/rows.h"
#include "analysis/runs/responses.h"
#include "base/console.h"

#include <math.h>
#include <string.h>

enum {
    MOST_RESAMPLED_MODES = 20
};

/* The system's failed points hold too few of a mode with a smaller share to measure it well. */
static const double RARE_SHARE = 0.2;
static const double MODE_COV = 0.05;
/* Three over the number of points bounds a share that none of them had, with 95% confidence. */
static const double UNSEEN_POINTS = 3;
static const double FEWEST_POINTS = 10;

/* u: inputs.dimension x count; y: output_count x count; g: mode_count x count. */
static void evaluate_modes(const study_spec *study, const study_limit_state *system, size_t count,
                           const double *u, const double *y, double *g) {
    g_autofree double *values =
        g_malloc_n(count, (study->inputs.count + study->output_count) * sizeof *values);
    input_space_to_physical(&study->inputs, count, u, values);
    memcpy(values + study->inputs.count * count, y, study->output_count * count * sizeof *y);
    for (size_t m = 0; m < system->mode_count; m++) {
        formula_evaluate(system->modes[m], count, values, g + m * count);
    }
}

/* A collapse fails every mode that needs the outputs. A point that fails only by the model's noise
 * or the surrogate's error goes to the mode that is lowest there. Returns whether any collapsed. */
static bool count_modes(const study_spec *study, const study_limit_state *system,
                        const failure_sample *failures, failure_mode *modes) {
    const size_t count = failures->count;
    g_autofree double *g = g_malloc_n(count, system->mode_count * sizeof *g);
    evaluate_modes(study, system, count, failures->u, failures->y, g);
    double total = 0;
    double squares = 0;
    bool collapsed = false;
    for (size_t k = 0; k < count; k++) {
        double lowest = INFINITY;
        for (size_t m = 0; m < system->mode_count; m++) {
            collapsed |= isnan(g[m * count + k]) != 0;
            lowest = isnan(g[m * count + k]) ? 0 : fmin(lowest, g[m * count + k]);
        }
        for (size_t m = 0; m < system->mode_count; m++) {
            modes[m].share += g[m * count + k] > fmax(0, lowest) ? 0 : failures->weights[k];
        }
        total += failures->weights[k];
        squares += failures->weights[k] * failures->weights[k];
    }
    for (size_t m = 0; m < system->mode_count; m++) {
        modes[m].share /= total;
        modes[m].resolution =
            modes[m].share > 0 ? 0 : fmin(1, UNSEEN_POINTS * squares / (total * total));
        if (modes[m].share * total * total / squares < FEWEST_POINTS) {
            modes[m].status = modes[m].share > 0 ? STATUS_FEW_FAILURES : STATUS_NO_FAILURES;
        }
    }
    return collapsed;
}

typedef struct {
    const study_spec *study;
    const study_limit_state *system;
    tr_model surrogates; /* the outputs first */
} mode_model;

static tr_status evaluate_on_surrogates(void *context, size_t count, const double *u, double *g) {
    const mode_model *model = context;
    g_autofree double *y = g_malloc_n(count, model->surrogates.outputs * sizeof *y);
    const tr_status status = model->surrogates.evaluate(model->surrogates.context, count, u, y);
    if (status == TR_OK) {
        evaluate_modes(model->study, model->system, count, u, y, g);
    }
    return status;
}

static tr_status resample_rare_modes(const analysis_context *analysis,
                                     const reliability_row *answer, const study_limit_state *system,
                                     failure_mode *modes) {
    g_auto(responses) source = responses_of(analysis, answer->source);
    tr_event whole;
    mode_model context = {analysis->study, system,
                          responses_for_event(&source, answer->event, &whole)};
    const tr_model model = {.inputs = context.surrogates.inputs,
                            .outputs = system->mode_count,
                            .evaluate = evaluate_on_surrogates,
                            .context = &context,
                            .concurrent = true};
    const tr_stream stream = analysis_stream(analysis->results->seed, STREAM_RARE_EVENTS);
    const tr_sampling_options options = {.batch = 4000,
                                         .cov = MODE_COV,
                                         .max_runs = 200000,
                                         .stream = stream,
                                         .progress = console_search_callback()};
    tr_status status = TR_OK;
    for (size_t m = 0; m < system->mode_count && status == TR_OK; m++) {
        tr_estimate estimate = {0};
        if (modes[m].share < RARE_SHARE) {
            status = tr_subset_simulation(&model, &(tr_event){.output = m}, &options, &estimate);
        }
        if (estimate.pf > 0) {
            modes[m] = (failure_mode){.share = fmin(1, estimate.pf / answer->estimate.pf)};
        }
    }
    return status;
}

tr_status modes_find(const analysis_context *analysis, const reliability_row *answer,
                     GArray *modes) {
    const study_spec *study = analysis->study;
    if (!is_limit_state(study, answer->event)) {
        return TR_OK;
    }
    const study_limit_state *system =
        &study->limit_states[study->events[answer->event].event.output - study->output_count];
    const bool has_sample = answer->failures.count > 0;
    g_autofree failure_mode *found = g_new0(failure_mode, system->mode_count);
    tr_status status = TR_OK;
    if (has_sample && system->mode_count > 0 &&
        !count_modes(study, system, &answer->failures, found) &&
        answer->source.kind != SOURCE_ORIGINAL && system->mode_count <= MOST_RESAMPLED_MODES) {
        status = resample_rare_modes(analysis, answer, system, found);
    }
    for (size_t m = 0; m < system->mode_count; m++) {
        found[m].formula = formula_text(system->modes[m]);
        found[m].status = has_sample ? found[m].status : STATUS_NOT_APPLICABLE;
        found[m].status = is_ok(answer) ? found[m].status : answer->status;
        found[m].share = has_sample ? found[m].share : (double)NAN;
        found[m].pf = found[m].share * answer->estimate.pf;
        g_array_append_val(modes, found[m]);
    }
    return status;
}
