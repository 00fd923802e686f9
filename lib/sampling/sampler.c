#include "sampling/sampler.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/parallel.h"

#include <math.h>
#include <omp.h>

enum {
    /* A cheap model's block stays in the core's own caches, and is whole tiles of any kernel. */
    CACHED_NUMBERS = 1 << 14,
    POINT_STEP = 64,
    MAX_CACHED_POINTS = 512,
    MAX_ROUND_BLOCKS = 4096,
    MAX_ROUND_GROWTH = 64,
    /* Enough to share a round evenly, and few enough that handing them out costs nothing. */
    TASKS_PER_WORKER = 128,
    /* A simulator's block keeps a cluster busy, within 64 MB. */
    BATCH_NUMBERS = 1 << 23,
    MAX_BATCH_POINTS = 1 << 18
};

/* Rounds grow until they last this long: long against waking the threads, short against a user's
 * wait for progress or for a stop. */
static const double ROUND_SECONDS = 0.05;

typedef struct {
    const tr_model *model;
    tr_stream stream;
    tr_sample_visitor visitor;
    size_t workers, block;
    double *u, *y; /* a block for each worker */
    uint64_t round_first;
    size_t round_count, round_tasks;
} sampler;

static size_t clamp(size_t value, size_t low, size_t high) {
    return value < low ? low : value > high ? high : value;
}

size_t tr_sampler_block(const tr_model *model) {
    const size_t rows = model->inputs + model->outputs + 1;
    if (!model->concurrent) {
        return clamp(BATCH_NUMBERS / rows, 1, MAX_BATCH_POINTS);
    }
    return clamp(CACHED_NUMBERS / rows / POINT_STEP * POINT_STEP, POINT_STEP, MAX_CACHED_POINTS);
}

size_t tr_sampler_round(const tr_model *model) {
    return tr_sampler_block(model) * (model->concurrent ? MAX_ROUND_BLOCKS : 1);
}

static tr_status sample_blocks(void *context, size_t task, size_t worker) {
    const sampler *self = context;
    const tr_model *model = self->model;
    double *u = self->u + worker * model->inputs * self->block;
    double *y = self->y + worker * model->outputs * self->block;
    for (size_t offset = task * self->block; offset < self->round_count;
         offset += self->round_tasks * self->block) {
        const size_t count = clamp(self->round_count - offset, 1, self->block);
        tr_random_normal(self->stream, model->inputs, self->round_first + offset, count, u);
        const tr_status status = model->evaluate(model->context, count, u, y);
        if (status != TR_OK) {
            return status;
        }
        self->visitor.visit(self->visitor.context, &(tr_sampled_block){offset, count, worker, y});
    }
    return TR_OK;
}

static tr_status run_round(sampler *self, size_t count) {
    self->round_count = count;
    self->round_tasks = clamp((count - 1) / self->block + 1, 1, TASKS_PER_WORKER * self->workers);
    const tr_status status = tr_parallel_for(self->round_tasks, sample_blocks, self);
    if (status == TR_OK && self->visitor.end_round) {
        self->visitor.end_round(self->visitor.context, count);
    }
    self->round_first += count;
    return status;
}

static tr_status run_rounds(sampler *self, uint64_t samples, tr_progress progress) {
    const size_t longest = tr_sampler_round(self->model);
    size_t round = clamp(self->workers * self->block, 1, longest);
    tr_status status = TR_OK;
    while (self->round_first < samples && status == TR_OK) {
        const uint64_t left = samples - self->round_first;
        const double start = omp_get_wtime();
        status = run_round(self, left < round ? (size_t)left : round);
        const double growth = fmin(ROUND_SECONDS / (omp_get_wtime() - start), MAX_ROUND_GROWTH);
        round = clamp(round * (size_t)fmax(growth, 1), 1, longest);
        if (status == TR_OK) {
            status = tr_progress_report(progress, (double)self->round_first, (double)samples);
        }
    }
    return status;
}

tr_status tr_sampler_check(const tr_model *model, uint64_t samples) {
    if (samples == 0) {
        return TR_FAIL(TR_INVALID, "the number of samples is 0");
    }
    if (model->outputs == 0) {
        return TR_FAIL(TR_INVALID, "the model has no outputs");
    }
    return TR_OK;
}

tr_status tr_sampler_run(const tr_model *model, tr_stream stream, uint64_t samples,
                         tr_progress progress, tr_sample_visitor visitor) {
    tr_status status = tr_sampler_check(model, samples);
    if (status != TR_OK) {
        return status;
    }
    sampler self = {.model = model, .stream = stream, .visitor = visitor};
    self.workers = model->concurrent ? tr_threads_get() : 1;
    self.block = tr_sampler_block(model);
    self.block = samples < self.block ? (size_t)samples : self.block;
    self.u = TR_NEW_BLOCK(model->inputs, self.workers * self.block);
    self.y = TR_NEW_BLOCK(model->outputs, self.workers * self.block);
    status = self.u && self.y ? TR_OK : TR_FAIL_MEMORY();
    if (status == TR_OK) {
        status = run_rounds(&self, samples, progress);
    }
    free(self.u);
    free(self.y);
    return status;
}
