#include <tailrank/monte_carlo.h>

#include "core/error.h"
#include "core/memory.h"
#include "sampling/sampler.h"

#include <math.h>
#include <tailrank/machine.h>

enum {
    /* Unused tallies between two workers' own, so that they share no cache line. */
    PADDING = 6
};

typedef struct {
    size_t event_count;
    const tr_event *events;
    tr_tally *tallies; /* workers x (event_count + PADDING) */
} counting;

static tr_tally *tallies_of(const counting *self, size_t worker) {
    return self->tallies + worker * (self->event_count + PADDING);
}

static void count_block(void *context, const tr_sampled_block *block) {
    const counting *self = context;
    tr_tally *tallies = tallies_of(self, block->worker);
    for (size_t e = 0; e < self->event_count; e++) {
        tr_tally_add(&tallies[e], &self->events[e], block->count, block->y);
    }
}

static tr_estimate estimate_event(const counting *self, size_t workers, size_t event) {
    tr_tally total = {0};
    for (size_t worker = 0; worker < workers; worker++) {
        const tr_tally *tally = &tallies_of(self, worker)[event];
        total.samples += tally->samples;
        total.failures += tally->failures;
        total.failed_runs += tally->failed_runs;
    }
    return tr_tally_estimate(&total);
}

static tr_status check_events(const tr_model *model, size_t event_count, const tr_event *events) {
    for (size_t e = 0; e < event_count; e++) {
        if (events[e].output >= model->outputs) {
            return TR_FAIL(TR_INVALID, "event %zu names output %zu, but the model has %zu", e,
                           events[e].output, model->outputs);
        }
        if (isnan(events[e].threshold)) {
            return TR_FAIL(TR_INVALID, "the threshold of event %zu is not a number", e);
        }
    }
    return TR_OK;
}

tr_status tr_monte_carlo(const tr_model *model, size_t event_count, const tr_event *events,
                         tr_stream stream, uint64_t samples, tr_progress progress,
                         tr_estimate *estimates) {
    tr_status status = check_events(model, event_count, events);
    if (status != TR_OK || event_count == 0) {
        return status;
    }
    const size_t workers = tr_threads_get();
    counting self = {event_count, events,
                     tr_allocate(workers, event_count + PADDING, sizeof(tr_tally))};
    if (!self.tallies) {
        return TR_FAIL_MEMORY();
    }
    status = tr_sampler_run(model, stream, samples, progress,
                            (tr_sample_visitor){.visit = count_block, .context = &self});
    for (size_t e = 0; e < event_count && status == TR_OK; e++) {
        estimates[e] = estimate_event(&self, workers, e);
    }
    free(self.tallies);
    return status;
}
