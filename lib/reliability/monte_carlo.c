#include <tailrank/monte_carlo.h>

#include "core/error.h"
#include "core/memory.h"
#include "reliability/sampling.h"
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
    /* The positions in the stream of the first points that fail, as each worker saw them. */
    size_t most;
    uint64_t round_start;
    uint64_t *positions; /* event_count x workers x most, each list rising and counted from 1 */
    size_t workers;
} counting;

static tr_tally *tallies_of(const counting *self, size_t worker) {
    return self->tallies + worker * (self->event_count + PADDING);
}

static uint64_t *positions_of(const counting *self, size_t event, size_t worker) {
    return self->positions + (event * self->workers + worker) * self->most;
}

/* `known` points of this worker have failed before the block. Blocks may come in any order. */
static void note_positions(const counting *self, size_t event, uint64_t known,
                           const tr_sampled_block *block) {
    uint64_t *positions = positions_of(self, event, block->worker);
    const uint64_t first = self->round_start + block->offset + 1;
    size_t count = known < self->most ? (size_t)known : self->most;
    const double *y = block->y + self->events[event].output * block->count;
    for (size_t k = 0; k < block->count; k++) {
        if (count == self->most && positions[count - 1] < first + k) {
            return;
        }
        if (tr_event_margin(&self->events[event], y[k]) <= 0) {
            size_t place = count < self->most ? count++ : count - 1;
            for (; place > 0 && positions[place - 1] > first + k; place--) {
                positions[place] = positions[place - 1];
            }
            positions[place] = first + k;
        }
    }
}

static void end_round(void *context, size_t count) {
    ((counting *)context)->round_start += count;
}

static int compare_positions(const void *first, const void *second) {
    const uint64_t a = *(const uint64_t *)first;
    const uint64_t b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

/* The points are drawn again, which costs less than keeping them while it is open which are first.
 */
static void keep_failures(const counting *self, size_t event, tr_stream stream, double *point,
                          tr_failures *failures) {
    uint64_t *positions = positions_of(self, event, 0);
    const size_t count = self->workers * self->most;
    qsort(positions, count, sizeof *positions, compare_positions);
    for (size_t k = 0; k < count && failures->count < failures->most; k++) {
        if (positions[k] > 0) {
            tr_random_normal(stream, failures->inputs, positions[k] - 1, 1, point);
            tr_failures_add(failures, point, 1, 1);
        }
    }
}

static void count_block(void *context, const tr_sampled_block *block) {
    const counting *self = context;
    tr_tally *tallies = tallies_of(self, block->worker);
    for (size_t e = 0; e < self->event_count; e++) {
        const uint64_t known = tallies[e].failures;
        tr_tally_add(&tallies[e], &self->events[e], block->count, block->y);
        if (self->most > 0 && tallies[e].failures > known) {
            note_positions(self, e, known, block);
        }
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

tr_status tr_sample_plainly(const tr_model *model, size_t event_count, const tr_event *events,
                            tr_stream stream, uint64_t samples, tr_progress progress,
                            tr_estimate *estimates, tr_failures *failures) {
    tr_status status = check_events(model, event_count, events);
    if (status != TR_OK || event_count == 0) {
        return status;
    }
    const size_t workers = tr_threads_get();
    const size_t most = failures ? failures->most : 0;
    counting self = {.event_count = event_count,
                     .events = events,
                     .tallies = tr_allocate(workers, event_count + PADDING, sizeof(tr_tally)),
                     .most = most,
                     .positions = tr_allocate(event_count * workers, most, sizeof(uint64_t)),
                     .workers = workers};
    double *point = TR_NEW(double, model->inputs);
    if (self.tallies && self.positions && point) {
        status = tr_sampler_run(model, stream, samples, progress,
                                (tr_sample_visitor){count_block, end_round, &self});
    } else {
        status = TR_FAIL_MEMORY();
    }
    for (size_t e = 0; e < event_count && status == TR_OK; e++) {
        estimates[e] = estimate_event(&self, workers, e);
        if (most > 0) {
            keep_failures(&self, e, stream, point, &failures[e]);
        }
    }
    free(point);
    free(self.positions);
    free(self.tallies);
    return status;
}
