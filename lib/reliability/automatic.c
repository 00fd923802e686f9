/* Choosing a method for a cheap model. None of the three needs a design point or a smooth limit
 * state, and each is held against the ones before it. */
#include <tailrank/reliability.h>

#include <math.h>

#include "core/error.h"
#include "reliability/sampling.h"

enum {
    MONTE_CARLO_SAMPLES = 1000000,
    /* With more inputs, the weights of a widened density scatter too much to tell anything. */
    WIDENED_INPUTS = 20,
    WIDENED_BATCH = 1 << 18,
    /* A full run follows the first batch if this many batches promise to be enough. */
    WIDENED_BATCHES = 16,
    /* A level of subset simulation has this many numbers, to stay in the cache, within these limits
     * on its points. */
    LEVEL_NUMBERS = 400000,
    SMALLEST_LEVEL = 2000,
    LARGEST_LEVEL = 20000,
    MAX_RUNS = 40000000
};

/* The widened density suits a reliability index of this size. */
static const double TYPICAL_BETA = 5.5;
/* A 95% lower bound is divided by this before it may contradict another method. */
static const double BENEFIT_OF_DOUBT = 2;

const char *tr_method_name(tr_method method) {
    static const char *const names[] = {
        [TR_METHOD_MC] = "mc", [TR_METHOD_FORM] = "form",     [TR_METHOD_SORM] = "sorm",
        [TR_METHOD_IS] = "is", [TR_METHOD_SUBSET] = "subset",
    };
    return (size_t)method < sizeof names / sizeof *names ? names[method] : "unknown";
}

typedef struct {
    const tr_model *model;
    double cov;
    tr_stream stream;
    /* The caller sees one stage for the Monte Carlo pass, and one for each event. */
    tr_progress progress;
    double stage, stages, done;
} chooser;

static bool report_stage(void *context, double done, double total) {
    chooser *self = context;
    self->done = fmax(self->done, self->stage + done / total);
    return !self->progress.report ||
           self->progress.report(self->progress.context, self->done, self->stages);
}

static tr_sampling_options options_for(chooser *self, uint64_t attempt, size_t batch,
                                       uint64_t max_runs) {
    return (tr_sampling_options){.batch = batch,
                                 .cov = self->cov,
                                 .max_runs = max_runs,
                                 .stream = tr_stream_branch(self->stream, attempt),
                                 .progress = {report_stage, self}};
}

static bool is_settled(const chooser *self, const tr_estimate *estimate) {
    return estimate->verdict == TR_VERDICT_OK && estimate->cov <= self->cov;
}

/* The estimate so far for one event. */
typedef struct {
    const tr_event *event;
    tr_estimate estimate;
    tr_method method;
    tr_failures *failures, *spare; /* the estimate's, and those of the method being tried */
} answer;

/* A method can miss a failure region but cannot invent one. So a later estimate takes the place of
 * an earlier one, unless it has seen less. */
static void weigh(answer *best, tr_estimate next, tr_method method) {
    const tr_estimate *known = &best->estimate;
    const uint64_t runs = known->runs + next.runs;
    const uint64_t failed_runs = known->failed_runs + next.failed_runs;
    const bool missed = next.pf_high < known->pf_low / BENEFIT_OF_DOUBT;
    const bool blind = !(next.pf > 0) && (known->pf > 0 || next.pf_high >= known->pf_high);
    if (!missed && !blind) {
        best->estimate = next;
        best->method = method;
        const tr_failures replaced = *best->failures;
        *best->failures = *best->spare;
        *best->spare = replaced;
    }
    best->spare->count = 0;
    best->estimate.runs = runs;
    best->estimate.failed_runs = failed_runs;
}

static tr_status try_widened(chooser *self, uint64_t batches, answer *best) {
    const double spread = sqrt(1 + TYPICAL_BETA * TYPICAL_BETA / (double)self->model->inputs);
    const tr_sampling_options options =
        options_for(self, batches, WIDENED_BATCH, batches * WIDENED_BATCH);
    tr_estimate estimate;
    const tr_status status =
        tr_sample_widely(self->model, best->event, spread, &options, &estimate, best->spare);
    if (status == TR_OK) {
        weigh(best, estimate, TR_METHOD_IS);
    }
    return status;
}

static tr_status try_subset(chooser *self, answer *best) {
    const size_t fitting = LEVEL_NUMBERS / (self->model->inputs + 1);
    const size_t size = (size_t)fmin(fmax((double)fitting, SMALLEST_LEVEL), LARGEST_LEVEL);
    const tr_sampling_options options = options_for(self, 0, size, MAX_RUNS);
    tr_estimate estimate;
    const tr_status status = tr_sample_by_levels(self->model, best->event, &options,
                                                 &(tr_search_listener){0}, &estimate, best->spare);
    if (status == TR_OK) {
        weigh(best, estimate, TR_METHOD_SUBSET);
    }
    return status;
}

static tr_status settle(chooser *self, answer *best) {
    const tr_estimate *estimate = &best->estimate;
    const bool few_inputs = self->model->inputs <= WIDENED_INPUTS;
    tr_status status = few_inputs ? try_widened(self, 1, best) : TR_OK;
    if (status == TR_OK && !is_settled(self, estimate) && best->method == TR_METHOD_IS &&
        estimate->cov < self->cov * sqrt(WIDENED_BATCHES) / 2) {
        status = try_widened(self, WIDENED_BATCHES, best);
    }
    if (status == TR_OK && !is_settled(self, estimate)) {
        status = try_subset(self, best);
    }
    /* Subset simulation has been led astray, or has found no slope to follow. */
    if (status == TR_OK && !is_settled(self, estimate) && few_inputs && estimate->pf > 0) {
        status = try_widened(self, MAX_RUNS / WIDENED_BATCH, best);
    }
    if (estimate->verdict == TR_VERDICT_OK && !is_settled(self, estimate)) {
        best->estimate.verdict = TR_VERDICT_UNCONVERGED;
    }
    return status;
}

tr_status tr_sample_as_needed(const tr_model *model, size_t event_count, const tr_event *events,
                              double cov, tr_stream stream, tr_progress progress,
                              tr_estimate *estimates, tr_method *methods, tr_failures *failures) {
    if (!(cov > 0)) {
        return TR_FAIL(TR_INVALID, "cov must be positive, not %g", cov);
    }
    chooser self = {.model = model,
                    .cov = cov,
                    .stream = stream,
                    .progress = progress,
                    .stages = (double)event_count + 1};
    tr_status status = tr_sample_plainly(model, event_count, events, stream, MONTE_CARLO_SAMPLES,
                                         (tr_progress){report_stage, &self}, estimates, failures);
    for (size_t e = 0; status == TR_OK && e < event_count; e++) {
        tr_failures none = {0};
        tr_failures spare = {0};
        answer best = {&events[e], estimates[e], TR_METHOD_MC, failures ? &failures[e] : &none,
                       &spare};
        self.stage++;
        if (!is_settled(&self, &best.estimate) && model->inputs > 0) {
            status = tr_failures_open(model->inputs, best.failures->most, &spare);
            status = status == TR_OK ? settle(&self, &best) : status;
        }
        tr_failures_close(&spare);
        estimates[e] = best.estimate;
        methods[e] = best.method;
    }
    return status;
}
