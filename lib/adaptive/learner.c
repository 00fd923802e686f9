#include "adaptive/learner.h"

#include <math.h>
#include <tailrank/design.h>

enum {
    /* The first design has a few more points than a plane needs. With many inputs it stops short of
     * that, since runs near the thresholds teach the slopes as well. */
    SPARE_POINTS = 3,
    SMALLEST_DESIGN = 8,
    LARGE_DESIGN = 30,
    INPUTS_PER_FURTHER_POINT = 5,
    /* Unless the caller sets their size, batches add this fraction to the runs. */
    BATCH_DIVISOR = 10
};

enum {
    DESIGN_STREAM,
    GLANCE_STREAM,
    EXPLORING_STREAM,
    SETTLING_STREAM
};

/* The share of the runs that explore, before and after every event's doubt is this small. Few
 * inputs make exploring more likely to find something, and add to the early share. */
static const double EARLY_EXPLORING = 0.1;
static const double FEW_INPUTS_EXPLORING = 0.4;
static const double LATE_EXPLORING = 0.7;
static const double SMALL_DOUBT = 0.004;
/* An explorer's error says less about the error near the thresholds. */
static const double EXPLORER_WEIGHT = 0.3;

static tr_stream stream_for(const tr_learner *c, uint64_t purpose) {
    return tr_stream_branch(tr_stream_branch(c->options->stream, purpose), c->spent);
}

tr_status tr_learner_start(const tr_model *model, const tr_limit_states *limit_states,
                           size_t event_count, const tr_event *events,
                           const tr_adaptive_options *options, tr_learner *learner) {
    tr_learner *c = learner;
    *c = (tr_learner){
        .model = model,
        .options = options,
        .runs = {.inputs = model->inputs,
                 .dimension = limit_states == NULL ? model->inputs : limit_states->inputs,
                 .outputs = model->outputs},
        .processes = TR_NEW(tr_process, model->outputs)};
    c->emulator = (tr_emulator){&c->runs, c->processes, limit_states};
    tr_status status = c->processes == NULL ? TR_FAIL_MEMORY() : TR_OK;
    if (status == TR_OK) {
        status = tr_survey_create(&c->emulator, event_count, events, &c->survey);
        c->survey.progress = options->progress;
        c->survey.total = (double)options->budget;
    }
    if (status == TR_OK) {
        status = tr_atlas_create(model->inputs, options->joint, &c->atlas);
    }
    if (status == TR_OK) {
        status = tr_runs_add(&c->runs, model->inputs, options->known_count, options->known_u,
                             options->known_y);
    }
    return status;
}

void tr_learner_clear(tr_learner *learner) {
    for (size_t output = 0; learner->processes != NULL && output < learner->runs.outputs;
         output++) {
        tr_process_clear(&learner->processes[output]);
    }
    tr_survey_clear(&learner->survey);
    free(learner->processes);
    free(learner->atlas.storage);
    free(learner->runs.records);
    free(learner->blocks.values);
}

static bool is_watched(const tr_learner *c, size_t output) {
    for (size_t e = 0; e < c->survey.count; e++) {
        const size_t quantity = c->survey.states[e].event.output;
        if (quantity == output || quantity >= c->runs.outputs) {
            return true;
        }
    }
    return false;
}

/* Updates the processes on which events depend, or else the others. */
static tr_status update_processes(tr_learner *c, bool watched) {
    const size_t count = tr_runs_usable(&c->runs);
    tr_status status =
        tr_scratch_reserve(&c->blocks, (c->runs.dimension + c->runs.outputs) * count);
    if (status != TR_OK) {
        return status;
    }
    double *u = c->blocks.values;
    double *y = u + c->runs.dimension * count;
    tr_runs_gather(&c->runs, u, y);
    for (size_t output = 0; output < c->runs.outputs && status == TR_OK; output++) {
        tr_responses responses = {count, y + output * count, NAN, NAN};
        for (size_t e = 0; e < c->survey.count; e++) {
            const tr_event *event = &c->survey.states[e].event;
            if (event->output == output) {
                responses.lowest_threshold = fmin(responses.lowest_threshold, event->threshold);
                responses.highest_threshold = fmax(responses.highest_threshold, event->threshold);
            }
        }
        if (is_watched(c, output) == watched) {
            status = tr_process_update(&c->processes[output], &c->atlas, u, &responses);
        }
    }
    return status;
}

/* The runs that the first design still lacks. */
static size_t design_shortfall(const tr_learner *c) {
    const size_t inputs = c->runs.inputs;
    const size_t size =
        tr_larger(SMALLEST_DESIGN, tr_smaller(inputs + SPARE_POINTS,
                                              LARGE_DESIGN + inputs / INPUTS_PER_FURTHER_POINT));
    return size - tr_smaller(size, tr_runs_usable(&c->runs));
}

static size_t batch_size(const tr_learner *c) {
    const size_t chosen = c->options->batch;
    if (!c->surveyed) {
        return tr_round_up(design_shortfall(c), tr_larger(1, chosen));
    }
    /* Known runs do not count: they may be many, and none of them near a threshold. */
    return chosen > 0 ? chosen : tr_larger(1, c->spent / BATCH_DIVISOR);
}

static tr_status propose_design(const tr_learner *c, tr_batch *batch) {
    const size_t values = c->runs.dimension * batch->size;
    const double width = tr_weighted_sample_width(c->runs.dimension);
    const tr_status status = tr_design_generate(TR_DESIGN_LHS, stream_for(c, DESIGN_STREAM),
                                                c->runs.dimension, 1, &batch->size, batch->u);
    for (size_t k = 0; k < values && status == TR_OK; k++) {
        batch->u[k] *= width;
    }
    return status;
}

static double exploring_share(const tr_survey *survey) {
    for (size_t e = 0; e < survey->count; e++) {
        const tr_event_state *state = &survey->states[e];
        if (state->candidates.count > 0 &&
            (state->to_pursue || tr_event_state_doubt(state) > SMALL_DOUBT)) {
            return EARLY_EXPLORING + FEW_INPUTS_EXPLORING / (double)survey->emulator->runs->inputs;
        }
    }
    return LATE_EXPLORING;
}

/* The refinements come first in the batch; `refinements` gets their number. */
static tr_status propose(tr_learner *c, tr_batch *batch, size_t *refinements) {
    if (!c->surveyed) {
        return propose_design(c, batch);
    }
    c->exploring_due += exploring_share(&c->survey) * (double)batch->size;
    const size_t explorers = (size_t)c->exploring_due;
    c->exploring_due -= (double)explorers;
    const tr_status status = tr_propose_refinements(&c->survey, batch->size - explorers, batch);
    *refinements = batch->filled;
    return status == TR_OK
               ? tr_propose_explorers(&c->survey, stream_for(c, EXPLORING_STREAM), batch)
               : status;
}

static tr_status test_predictions(tr_learner *c, size_t run, double weight) {
    const double *u = tr_runs_point(&c->runs, run);
    tr_status status = TR_OK;
    for (size_t output = 0; output < c->runs.outputs && status == TR_OK; output++) {
        if (is_watched(c, output)) {
            status = tr_process_score(&c->processes[output], u, u[c->runs.dimension + output],
                                      weight, &c->survey.scratch.process);
        }
    }
    c->tested++;
    return status;
}

static tr_status run_batch(tr_learner *c, size_t size) {
    const size_t dimension = c->runs.dimension;
    const size_t count = tr_smaller(size, c->options->budget - c->spent);
    tr_status status = tr_scratch_reserve(&c->blocks, (2 * dimension + c->runs.outputs) * size);
    tr_batch batch = {.size = size, .needed = count, .u = c->blocks.values};
    size_t refinements = 0;
    status = status == TR_OK ? propose(c, &batch, &refinements) : status;
    if (status != TR_OK) {
        return status;
    }
    double *u = batch.u + dimension * size;
    double *y = u + dimension * size;
    for (size_t k = 0; k < count; k++) {
        tr_copy_point(dimension, batch.u + k, size, u + k, count);
    }
    const size_t first = c->runs.count;
    status = c->model->evaluate(c->model->context, count, u, y);
    status = status == TR_OK ? tr_runs_add(&c->runs, dimension, count, u, y) : status;
    for (size_t k = 0; k < count && status == TR_OK; k++) {
        c->spent++;
        if (tr_runs_has_failed(&c->runs, first + k)) {
            c->failed++;
        } else if (c->surveyed) {
            status = test_predictions(c, first + k, k < refinements ? 1 : EXPLORER_WEIGHT);
        }
    }
    return status;
}

tr_status tr_learner_advance(tr_learner *learner) {
    tr_learner *c = learner;
    const size_t size = batch_size(c);
    tr_status status = size > 0 ? run_batch(c, size) : TR_OK;
    c->survey.done = (double)c->spent;
    if (status == TR_OK) {
        status = tr_progress_report(c->options->progress, c->survey.done, c->survey.total);
    }
    if (status != TR_OK || (design_shortfall(c) > 0 && c->spent < c->options->budget)) {
        return status;
    }
    if (tr_runs_usable(&c->runs) < TR_ADAPTIVE_MIN_RUNS) {
        return TR_FAIL(TR_NUMERICAL,
                       "%zu of the %zu runs failed, and a surrogate needs at least %d",
                       c->runs.failed_count, c->runs.count, TR_ADAPTIVE_MIN_RUNS);
    }
    c->surveyed = true;
    status = update_processes(c, true);
    return status == TR_OK ? tr_survey_glance(&c->survey, stream_for(c, GLANCE_STREAM)) : status;
}

tr_status tr_learner_settle(tr_learner *learner) {
    return tr_survey_settle(&learner->survey, stream_for(learner, SETTLING_STREAM));
}

void tr_learner_estimate(const tr_learner *learner, tr_estimate *estimates) {
    for (size_t e = 0; e < learner->survey.count; e++) {
        estimates[e] = tr_event_state_estimate(&learner->survey.states[e],
                                               tr_runs_usable(&learner->runs), learner->tested);
        estimates[e].runs = learner->spent;
        estimates[e].failed_runs = learner->failed;
    }
}

tr_status tr_learner_export(tr_learner *learner, tr_gp **surrogates) {
    tr_status status = update_processes(learner, false);
    for (size_t output = 0; output < learner->runs.outputs && status == TR_OK; output++) {
        status = tr_process_export(&learner->processes[output], &surrogates[output]);
    }
    return status;
}
