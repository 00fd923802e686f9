/* Shows the runs to the surrogates. Each run is predicted before it is learnt, so many runs that
 * come at once are learnt in stages, much as if the learner had asked for them. */
#include "adaptive/exploring/space_filling.h"
#include "adaptive/learner.h"
#include "adaptive/review.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

enum {
    /* A stage adds half of the runs so far, or twice as many once fitting is slow. */
    SMALLEST_STAGE = 4,
    RUNS_OF_QUICK_FITS = 120,
    MOST_TESTS_IN_STAGE = 64
};

/* An error far from the thresholds says less about the error near them. */
static const double FAR_TEST_WEIGHT = 0.3;
static const double NEAR_THRESHOLD = 0.3; /* in reaches */
/* Nor does one far out. Its square grows with about this power of the distance. */
static const double FAR_POWER = 4;
static const double FORESEEN = 0.2; /* as a chance */
/* A run is far out if it is this much beyond the index, and that unlikely in the other directions.
 * A threshold that seems out of reach has the largest index, so the runs sent after it are learnt.
 */
static const double BEYOND_INDEX = 1;
static const double UNLIKELY = 1e-3;

static bool is_needed(const tr_learner *learner, size_t output) {
    for (size_t e = 0; e < learner->events.count; e++) {
        const size_t quantity = learner->events.states[e].event.output;
        if (quantity == output || quantity >= learner->emulator.runs.outputs) {
            return true;
        }
    }
    return false;
}

static size_t count_fitted(const tr_runs *runs) {
    size_t count = 0;
    for (size_t run = 0; run < runs->count; run++) {
        count += runs->each[run].fitted;
    }
    return count;
}

/* Gathers `width` values of each fitted run, which are `stride` apart from run to run. */
static const double *gather(const tr_runs *runs, size_t count, const double *values, size_t width,
                            size_t stride, double **rest) {
    double *block = tr_carve(rest, width * count);
    for (size_t run = 0, k = 0; run < runs->count; run++) {
        if (runs->each[run].fitted) {
            tr_copy_point(width, values + run * stride, 1, block + k++, count);
        }
    }
    return block;
}

static tr_responses responses_of(const tr_learner *learner, size_t output, size_t count,
                                 double **rest) {
    const tr_runs *runs = &learner->emulator.runs;
    const size_t stride = runs->inputs + 2 * runs->outputs;
    tr_responses responses = {
        .count = count,
        .y = gather(runs, count, tr_runs_outputs(runs, 0) + output, 1, stride, rest),
        .lowest_threshold = NAN,
        .highest_threshold = NAN};
    for (size_t e = 0; e < learner->events.count; e++) {
        const tr_event *event = &learner->events.states[e].event;
        if (event->output == output) {
            responses.lowest_threshold = fmin(responses.lowest_threshold, event->threshold);
            responses.highest_threshold = fmax(responses.highest_threshold, event->threshold);
        }
    }

    const tr_series *series = &runs->series[output];
    responses.length = tr_runs_series_length(runs, output);
    if (responses.length > 0) {
        responses.elements =
            gather(runs, count, series->values, series->length, series->length, rest);
        responses.take = series->take;
    }
    return responses;
}

static tr_status update_outputs(tr_learner *learner, bool all) {
    tr_emulator *emulator = &learner->emulator;
    const tr_runs *runs = &emulator->runs;
    const size_t count = count_fitted(runs);
    size_t rows = runs->inputs + runs->outputs;
    for (size_t output = 0; output < runs->outputs; output++) {
        rows += tr_runs_series_length(runs, output);
    }
    double *block = TR_NEW_BLOCK(rows, count);
    tr_responses *responses = TR_NEW(tr_responses, runs->outputs);
    tr_status status = block == NULL || responses == NULL ? TR_FAIL_MEMORY() : TR_OK;
    double *rest = block;
    for (size_t output = 0; output < runs->outputs && status == TR_OK; output++) {
        if (learner->fitted_counts[output] != count && (all || is_needed(learner, output))) {
            responses[output] = responses_of(learner, output, count, &rest);
        }
    }
    if (status == TR_OK && rest != block) {
        const double *u = gather(runs, count, runs->records, runs->inputs,
                                 runs->inputs + 2 * runs->outputs, &rest);
        status = tr_processes_update(&emulator->outputs, &emulator->atlas, u, responses);
    }
    for (size_t output = 0; output < runs->outputs && status == TR_OK; output++) {
        learner->fitted_counts[output] =
            responses[output].count > 0 ? count : learner->fitted_counts[output];
    }
    free(responses);
    free(block);
    return status;
}

/* 1 in the region and 0 outside, or NaN if the run does not tell. */
static double label_of(const tr_run *run, tr_region region) {
    if (run->outcome == TR_RUN_NO_RESULT) {
        return region == TR_REGION_NO_RESULT && !run->by_chance ? 1 : (double)NAN;
    }
    return region == TR_REGION_COLLAPSE && run->outcome == TR_RUN_COLLAPSED;
}

static tr_status update_classifier(tr_emulator *emulator, tr_region region, size_t end) {
    const tr_runs *runs = &emulator->runs;
    size_t count = 0;
    bool inhabited = false;
    for (size_t run = 0; run < end; run++) {
        count += isnan(label_of(&runs->each[run], region)) ? 0 : 1;
        inhabited |= label_of(&runs->each[run], region) == 1;
    }
    emulator->has_region[region] = false;
    if (!inhabited) {
        return TR_OK;
    }
    double *u = TR_NEW_BLOCK(runs->inputs + 1, count);
    if (u == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *labels = u + runs->inputs * count;
    for (size_t run = 0, k = 0; run < end; run++) {
        if (!isnan(label_of(&runs->each[run], region))) {
            tr_copy_point(runs->inputs, tr_runs_point(runs, run), 1, u + k, count);
            labels[k++] = label_of(&runs->each[run], region);
        }
    }
    const tr_responses responses = {
        .count = count, .y = labels, .lowest_threshold = 0.5, .highest_threshold = 0.5};
    const tr_status status =
        tr_process_update(&emulator->classifiers[region], &emulator->atlas, u, &responses);
    emulator->has_region[region] = status == TR_OK;
    free(u);
    return status;
}

static double far_radius(const tr_learner *learner) {
    const double inputs = (double)learner->emulator.runs.inputs;
    return hypot(learner->index + BEYOND_INDEX, sqrt(gsl_cdf_chisq_Qinv(UNLIKELY, inputs)));
}

/* weights: one for each run. */
static tr_status weigh_tests(tr_learner *learner, size_t first, size_t end, double *weights) {
    tr_event_set *set = &learner->events;
    tr_status status = tr_scratch_reserve(&set->blocks, learner->emulator.runs.count);
    for (size_t run = first; run < end; run++) {
        weights[run - first] = FAR_TEST_WEIGHT;
    }
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        const tr_event_state *state = &set->states[e];
        const bool placed = tr_quantity_has_run_values(&state->quantity);
        status = placed ? tr_review_excesses(set, state, set->blocks.values) : TR_OK;
        for (size_t run = first; run < end && status == TR_OK; run++) {
            if (!placed || set->blocks.values[run] > -NEAR_THRESHOLD * state->reach) {
                weights[run - first] = 1;
            }
        }
    }
    return status;
}

static tr_status test_run(tr_learner *learner, size_t run, double weight) {
    tr_emulator *emulator = &learner->emulator;
    const tr_runs *runs = &emulator->runs;
    tr_scratch *scratch = &learner->events.scratch.process;
    const tr_query query = {.count = 1, .u = tr_runs_point(runs, run), .level = {.y = NAN}};
    tr_status status = TR_OK;
    for (size_t output = 0; output < runs->outputs && status == TR_OK; output++) {
        tr_process *process = &emulator->outputs.each[output];
        double mean = 0;
        double deviation = 0;
        if (!is_needed(learner, output)) {
            continue;
        }
        status = tr_process_forecast(process, &query, scratch, &mean, &deviation);
        tr_runs_prediction(runs, run)[output] = tr_process_value(process, mean);
        if (status == TR_OK && runs->each[run].fitted) {
            status = tr_process_score(process, query.u, tr_runs_outputs(runs, run)[output], weight,
                                      scratch);
        }
    }
    tr_forecast forecast = {0};
    if (status == TR_OK) {
        status =
            tr_emulator_forecast_regions(emulator, 1, query.u, &learner->events.scratch, &forecast);
    }
    for (tr_region region = 0; region < TR_REGION_COUNT && status == TR_OK; region++) {
        const double label = label_of(&runs->each[run], region);
        runs->each[run].foreseen |= label == 1 && tr_chance_of_region(&forecast, region) > FORESEEN;
        if (emulator->has_region[region] && !isnan(label)) {
            status = tr_process_score(&emulator->classifiers[region], query.u, label, 1, scratch);
        }
    }
    learner->tested += runs->each[run].outcome != TR_RUN_NO_RESULT;
    return status;
}

static tr_status test_predictions(tr_learner *learner, size_t end) {
    const size_t first = tr_larger(learner->learnt, end - tr_smaller(end, MOST_TESTS_IN_STAGE));
    double weights[MOST_TESTS_IN_STAGE];
    tr_status status = weigh_tests(learner, first, end, weights);
    const double far = far_radius(learner);
    for (size_t run = first; run < end && status == TR_OK; run++) {
        const double nearness = far / tr_runs_radius(&learner->emulator.runs, run);
        status = test_run(learner, run, weights[run - first] * pow(fmin(1, nearness), FAR_POWER));
    }
    return status;
}

static bool has_first_design(const tr_learner *learner) {
    const tr_runs *runs = &learner->emulator.runs;
    return learner->fitted && count_fitted(runs) >= tr_first_design_size(runs->inputs);
}

/* The first stage ends with the run that completes the first design. */
static size_t end_of_stage(const tr_learner *learner) {
    const tr_runs *runs = &learner->emulator.runs;
    if (has_first_design(learner)) {
        const size_t size = learner->learnt < RUNS_OF_QUICK_FITS
                                ? tr_larger(SMALLEST_STAGE, learner->learnt / 2)
                                : 2 * learner->learnt;
        return tr_smaller(runs->count, learner->learnt + size);
    }
    size_t end = learner->learnt;
    size_t results = count_fitted(runs);
    do {
        results += runs->each[end++].outcome == TR_RUN_RESULT;
    } while (end < runs->count && results < tr_first_design_size(runs->inputs));
    return end;
}

static tr_status refit(tr_learner *learner) {
    const tr_status status = update_outputs(learner, false);
    return status == TR_OK
               ? tr_event_set_orient(&learner->events, tr_learner_stream(learner, TR_STREAM_COARSE))
               : status;
}

static tr_status learn_stage(tr_learner *learner) {
    tr_emulator *emulator = &learner->emulator;
    const bool predicts = has_first_design(learner);
    const size_t end = end_of_stage(learner);
    size_t added = 0;
    tr_status status = tr_review_admit(&learner->events, &emulator->runs, end,
                                       predicts ? far_radius(learner) : (double)INFINITY, &added);
    status = status == TR_OK && predicts ? test_predictions(learner, end) : status;
    learner->learnt = end;
    for (tr_region region = 0; region < TR_REGION_COUNT && status == TR_OK; region++) {
        status = update_classifier(emulator, region, end);
    }
    status = status == TR_OK ? refit(learner) : status;
    learner->fitted |= status == TR_OK;
    return status;
}

tr_status tr_learner_fit(tr_learner *learner, bool all) {
    tr_runs *runs = &learner->emulator.runs;
    if (runs->results < TR_ADAPTIVE_MIN_RUNS) {
        return TR_OK;
    }
    const bool news = learner->learnt < runs->count;
    tr_status status = TR_OK;
    if (learner->fitted && !learner->events.oriented) {
        status = refit(learner);
    }
    if (news) {
        tr_no_results_classify(runs, &learner->retries);
    }
    while (status == TR_OK && learner->learnt < runs->count) {
        const tr_event_set *set = &learner->events;
        status = tr_progress_report(set->progress, set->done, set->total);
        status = status == TR_OK ? learn_stage(learner) : status;
    }
    /* With new surrogates or events, a run that was left aside may have something to teach. */
    if (status == TR_OK && (news || !learner->has_estimates)) {
        size_t added = 0;
        status = tr_review_admit(&learner->events, runs, runs->count, far_radius(learner), &added);
        status = status == TR_OK && added > 0 ? refit(learner) : status;
    }
    return status == TR_OK && all ? update_outputs(learner, true) : status;
}
