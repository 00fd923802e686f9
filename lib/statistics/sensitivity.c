/* Sobol' indices from two samples A and B, and from A with one variable at a time taken from B:
 * Saltelli and others (2010), Variance based sensitivity analysis of model output, table 2, (b)
 * for first-order and (f) for total indices. */
#include "statistics/sensitivity.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "sampling/sampler.h"

#include <math.h>

enum {
    /* Each slice sums its own blocks in order, whichever thread runs it. */
    CONCURRENT_SLICES = 64
};

/* Sums over points, of responses less a shift that keeps them from cancelling. */
typedef struct {
    double value, square;
} response_sums;

/* Sums of the change in response when one variable is taken from B. */
typedef struct {
    double change, square, times_b;
} input_sums;

typedef struct {
    const tr_model *model;
    tr_mixer mixer; /* or NULL */
    size_t groups;
    const size_t *ends; /* of each group; NULL where each input is its own */
    tr_stream stream_a, stream_b;
    uint64_t samples, round_first;
    size_t block, slices;
    double shift;
    double *scratch;          /* workers x scratch_rows x block */
    response_sums *responses; /* slices */
    input_sums *inputs;       /* slices x groups */
} sampling;

static size_t scratch_rows(const tr_model *model) {
    return 3 * model->inputs + 3 * model->outputs;
}

static void swap_rows(size_t count, double *restrict a, double *restrict b) {
    for (size_t k = 0; k < count; k++) {
        const double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

static void add_responses(response_sums *sums, double shift, size_t count, const double *y) {
    response_sums next = *sums;
    for (size_t k = 0; k < count; k++) {
        next.value += y[k] - shift;
        next.square += (y[k] - shift) * (y[k] - shift);
    }
    *sums = next;
}

static void add_changes(input_sums *sums, double shift, size_t count, const double *y_a,
                        const double *y_b, const double *y_mixed) {
    input_sums next = *sums;
    for (size_t k = 0; k < count; k++) {
        const double change = y_mixed[k] - y_a[k];
        next.change += change;
        next.square += change * change;
        next.times_b += change * (y_b[k] - shift);
    }
    *sums = next;
}

/* A group's other outputs spill into the rows of the next groups, which are written later. */
static tr_status mix_by_swapping(const sampling *self, size_t count, double *a, double *b,
                                 double *y_mixed) {
    tr_status status = TR_OK;
    for (size_t g = 0, start = 0; g < self->groups && status == TR_OK; g++) {
        const size_t end = (self->ends != NULL ? self->ends[g] : g + 1) * count;
        swap_rows(end - start, a + start, b + start);
        status = self->model->evaluate(self->model->context, count, a, y_mixed + g * count);
        swap_rows(end - start, a + start, b + start);
        start = end;
    }
    return status;
}

static tr_status sample_slice(void *context, size_t slice, size_t worker) {
    const sampling *self = context;
    const tr_model *model = self->model;
    const uint64_t first = self->round_first + slice * self->block;
    if (first >= self->samples) {
        return TR_OK;
    }
    const uint64_t left = self->samples - first;
    const size_t count = left < self->block ? (size_t)left : self->block;
    double *a = self->scratch + worker * scratch_rows(model) * self->block;
    double *b = a + model->inputs * count;
    double *y_a = b + model->inputs * count;
    double *y_b = y_a + model->outputs * count;
    double *y_mixed = y_b + model->outputs * count;
    tr_random_normal(self->stream_a, model->inputs, first, count, a);
    tr_random_normal(self->stream_b, model->inputs, first, count, b);
    tr_status status = model->evaluate(model->context, count, a, y_a);
    if (status == TR_OK) {
        status = model->evaluate(model->context, count, b, y_b);
    }
    add_responses(&self->responses[slice], self->shift, count, y_a);
    add_responses(&self->responses[slice], self->shift, count, y_b);
    if (status == TR_OK) {
        status = self->mixer != NULL
                     ? self->mixer(model->context, self->groups, self->ends, count, a, b, y_mixed)
                     : mix_by_swapping(self, count, a, b, y_mixed);
    }
    for (size_t g = 0; g < self->groups && status == TR_OK; g++) {
        add_changes(&self->inputs[slice * self->groups + g], self->shift, count, y_a, y_b,
                    y_mixed + g * count);
    }
    return status;
}

/* The shift is the response at A's first point. */
static tr_status find_shift(sampling *self) {
    const tr_model *model = self->model;
    double *y = self->scratch + model->inputs;
    tr_random_normal(self->stream_a, model->inputs, 0, 1, self->scratch);
    const tr_status status = model->evaluate(model->context, 1, self->scratch, y);
    self->shift = y[0];
    return status;
}

static tr_status run_rounds(sampling *self, tr_progress progress) {
    tr_status status = find_shift(self);
    const double total = (double)self->samples;
    while (self->round_first < self->samples && status == TR_OK) {
        status = tr_parallel_for(self->slices, sample_slice, self);
        self->round_first += self->slices * self->block;
        if (status == TR_OK) {
            status = tr_progress_report(progress, fmin((double)self->round_first, total), total);
        }
    }
    return status;
}

/* Sampling error may not carry an index out of [0, 1]. */
static double share_of(double part, double variance) {
    const double share = part / variance;
    return variance > 0 && isfinite(share) ? fmin(fmax(share, 0), 1) : (double)NAN;
}

static void conclude(const sampling *self, tr_sensitivity *sensitivity) {
    const double n = (double)self->samples;
    response_sums all = {0};
    for (size_t slice = 0; slice < self->slices; slice++) {
        all.value += self->responses[slice].value;
        all.square += self->responses[slice].square;
    }
    const double offset = all.value / (2 * n);
    const double variance = (all.square - offset * all.value) / (2 * n - 1);
    sensitivity->mean = isfinite(offset) ? self->shift + offset : (double)NAN;
    sensitivity->std = sqrt(variance);
    for (size_t i = 0; i < self->groups; i++) {
        double first = 0;
        double total = 0;
        for (size_t slice = 0; slice < self->slices; slice++) {
            const input_sums *sums = &self->inputs[slice * self->groups + i];
            first += sums->times_b - offset * sums->change;
            total += sums->square;
        }
        sensitivity->first[i] = share_of(first / n, variance);
        sensitivity->total[i] = share_of(total / (2 * n), variance);
    }
}

static tr_status check_groups(size_t inputs, size_t groups, const size_t *ends) {
    size_t g = 0;
    size_t end = 0;
    while (g < groups && (ends == NULL || ends[g] > end)) {
        end = ends != NULL ? ends[g] : g + 1;
        g++;
    }
    return g < groups || end != inputs
               ? TR_FAIL(TR_INVALID, "the ends of the %zu groups do not rise to the %zu inputs",
                         groups, inputs)
               : TR_OK;
}

tr_status tr_sensitivity_sample_mixed(const tr_model *model, tr_mixer mixer, size_t groups,
                                      const size_t *ends, tr_stream stream, uint64_t samples,
                                      tr_progress progress, tr_sensitivity *sensitivity) {
    tr_status status = tr_sampler_check(model, samples);
    if (status == TR_OK) {
        status = check_groups(model->inputs, groups, ends);
    }
    if (status != TR_OK) {
        return status;
    }
    sampling self = {.model = model,
                     .mixer = mixer,
                     .groups = groups,
                     .ends = ends,
                     .stream_a = tr_stream_branch(stream, 0),
                     .stream_b = tr_stream_branch(stream, 1),
                     .samples = samples,
                     .block = tr_sampler_block(model),
                     .slices = model->concurrent ? CONCURRENT_SLICES : 1};
    const size_t workers = model->concurrent ? tr_threads_get() : 1;
    self.scratch = TR_NEW_BLOCK(scratch_rows(model), workers * self.block);
    self.responses = TR_NEW(response_sums, self.slices);
    self.inputs = tr_allocate(self.slices, groups, sizeof(input_sums));
    status = self.scratch && self.responses && self.inputs ? TR_OK : TR_FAIL_MEMORY();
    if (status == TR_OK) {
        status = run_rounds(&self, progress);
    }
    if (status == TR_OK) {
        conclude(&self, sensitivity);
    }
    free(self.scratch);
    free(self.responses);
    free(self.inputs);
    return status;
}

tr_status tr_sensitivity_sample(const tr_model *model, tr_stream stream, uint64_t samples,
                                tr_progress progress, tr_sensitivity *sensitivity) {
    return tr_sensitivity_sample_mixed(model, NULL, model->inputs, NULL, stream, samples, progress,
                                       sensitivity);
}

tr_status tr_sensitivity_sample_groups(const tr_model *model, size_t groups, const size_t *ends,
                                       tr_stream stream, uint64_t samples, tr_progress progress,
                                       tr_sensitivity *sensitivity) {
    return tr_sensitivity_sample_mixed(model, NULL, groups, ends, stream, samples, progress,
                                       sensitivity);
}
