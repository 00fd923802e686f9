/* Importance sampling from a mixture of normal densities: Melchers (1989). Where the origin
 * fails, it samples the safe side, which is the rare one. */
#include "reliability/sampling.h"

#include <math.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"
#include "probability/normal.h"
#include "reliability/limit_state.h"
#include "reliability/probes.h"
#include "sampling/sampler.h"

enum {
    /* With so few inputs, the probes on a sphere leave no gap for corners to fill. */
    FEW_INPUTS = 2,
    SCATTERED_PROBES = 24,
    BLOCKS_PER_CHUNK = 16,
    /* The least effective number of failures whose scatter tells the CoV. */
    ENOUGH_FAILURES = 20
};

/* Another failure region gets a centre unless it is this many times less likely. */
static const double NEGLIGIBLE_RATIO = 30;
/* A convex region is less likely than its distance says. If its index turns out to be so much
 * higher, the search did not reach far enough. */
static const double HIGHER_INDEX = 0.5;

/* Of the weights, in the mixture's unit. */
typedef struct {
    double samples, lost_samples;
    double sum, squares, largest, lost_sum, lost_squares;
} totals;

typedef struct {
    tr_limit_state limit;
    const tr_sampling_options *options;
    tr_failures *failures;
    size_t inputs, chunk;
    tr_mixture mixture;
    double radius; /* of the first centre */
    double spread;
    bool incomplete; /* some region may have no centre */
    double *u, *g, *choices, *point;
    totals all;
} sampler;

static tr_status open_sampler(const tr_model *model, const tr_event *event,
                              const tr_sampling_options *options, tr_failures *failures,
                              sampler *self) {
    const size_t n = model->inputs;
    *self = (sampler){.options = options, .failures = failures, .inputs = n, .spread = 1};
    if (options->batch == 0 || !(options->cov > 0)) {
        return TR_FAIL(TR_INVALID, "importance sampling needs a positive batch (%zu) and cov (%g)",
                       options->batch, options->cov);
    }
    const size_t most = tr_sampler_block(model) * (model->concurrent ? BLOCKS_PER_CHUNK : 1);
    self->chunk = options->batch < most ? options->batch : most;
    const size_t probes = tr_probe_sphere_count(n, SCATTERED_PROBES);
    const size_t room = self->chunk > probes ? self->chunk : probes;
    tr_status status = tr_limit_state_open(model, event, room, options->max_runs, &self->limit);
    status = status == TR_OK ? tr_mixture_open(n, &self->mixture) : status;
    if (status != TR_OK) {
        return status;
    }
    self->u = TR_NEW_BLOCK(n + 2, room);
    self->point = TR_NEW(double, n);
    if (!self->u || !self->point) {
        return TR_FAIL_MEMORY();
    }
    self->g = self->u + n * room;
    self->choices = self->g + room;
    return TR_OK;
}

static void close_sampler(const sampler *self) {
    tr_limit_state_close(&self->limit);
    free(self->u);
    free(self->point);
    tr_mixture_close(&self->mixture);
}

/* A point beyond a centre's tangent plane, or in nearly its direction, is sampled well enough. */
static bool is_covered(const sampler *self, double distance) {
    const tr_mixture *mixture = &self->mixture;
    for (size_t c = 0; c < mixture->count; c++) {
        const double least = mixture->radii[c] * fmin(mixture->radii[c], TR_COVERED * distance);
        if (tr_dot(self->inputs, tr_mixture_centre(mixture, c), self->point) >= least) {
            return true;
        }
    }
    return false;
}

/* Samples around one design point would never show that there are other regions of failure, or
 * regions where runs give no result, which the interval must allow for. */
static tr_status probe_sphere(sampler *self) {
    const size_t n = self->inputs;
    const size_t count = tr_probe_sphere_count(n, SCATTERED_PROBES);
    if (self->radius == 0 || !tr_limit_state_affords(&self->limit, 2 * count)) {
        return TR_OK;
    }
    const double distance = tr_probe_radius(self->radius, NEGLIGIBLE_RATIO);
    tr_probe_sphere(n, self->mixture.centres, distance, count, self->u);
    const tr_status status = tr_limit_state_evaluate(&self->limit, count, self->u, self->g);
    for (size_t k = 0; status == TR_OK && k < count; k++) {
        tr_block_get(n, count, self->u, k, self->point);
        const bool fails = self->g[k] < 0 || (self->g[k] == 0 && self->limit.sign > 0);
        if (!(fails || isnan(self->g[k])) || is_covered(self, distance)) {
            continue;
        }
        if (self->mixture.count == TR_MAX_CENTRES) {
            self->incomplete = self->incomplete || fails;
            continue;
        }
        for (size_t i = 0; i < n; i++) {
            self->point[i] = self->point[i] * self->radius / distance;
        }
        tr_mixture_add(&self->mixture, self->point, 1, self->radius);
    }
    return status;
}

/* Where failure is the common side, a further region of it changes nothing. */
static tr_status search_corners(sampler *self, tr_search_listener listener, double index) {
    if (self->inputs <= FEW_INPUTS || self->limit.sign < 0 || self->radius == 0) {
        return TR_OK;
    }
    const tr_region_search search = {.limit = &self->limit,
                                     .stream = tr_stream_branch(self->options->stream, 0),
                                     .listener = listener,
                                     .index = index,
                                     .ratio = NEGLIGIBLE_RATIO};
    bool complete = false;
    const tr_status status = tr_search_regions(&search, &self->mixture, &complete);
    self->incomplete = self->incomplete || !complete;
    return status;
}

/* Either the centres are away from the origin or the spread is not 1, never both. */
static double weight_of(const sampler *self, const double *u) {
    const size_t n = self->inputs;
    if (self->spread != 1) {
        return exp((double)n * log(self->spread) -
                   0.5 * tr_dot(n, u, u) * (1 - 1 / (self->spread * self->spread)));
    }
    return tr_mixture_weight(&self->mixture, u);
}

static tr_status add_chunk(sampler *self, size_t count) {
    tr_mixture_draw(&self->mixture, self->options->stream, (uint64_t)self->all.samples, count,
                    self->spread, self->u, self->choices);
    const tr_status status = tr_limit_state_evaluate(&self->limit, count, self->u, self->g);
    for (size_t k = 0; status == TR_OK && k < count; k++) {
        if (self->g[k] > 0 || (self->g[k] == 0 && self->limit.sign < 0)) {
            continue;
        }
        tr_block_get(self->inputs, count, self->u, k, self->point);
        const double weight = weight_of(self, self->point);
        if (isnan(self->g[k])) {
            self->all.lost_samples++;
            self->all.lost_sum += weight;
            self->all.lost_squares += weight * weight;
        } else {
            self->all.sum += weight;
            self->all.squares += weight * weight;
            self->all.largest = fmax(self->all.largest, weight);
            if (self->limit.sign > 0) {
                tr_failures_add(self->failures, self->point, 1, weight);
            }
        }
    }
    self->all.samples += (double)count;
    return status;
}

static double cov_of(const sampler *self, double sum, double squares) {
    return sqrt(fmax(squares / (sum * sum) - 1 / self->all.samples, 0));
}

/* The CoV must survive one more of the largest weights, so that a lucky sample stops nothing. */
static bool has_converged(const sampler *self) {
    return self->all.sum > 0 &&
           self->all.sum * self->all.sum >= ENOUGH_FAILURES * self->all.squares &&
           cov_of(self, self->all.sum, self->all.squares + self->all.largest * self->all.largest) <=
               self->options->cov;
}

static tr_estimate conclude(const sampler *self) {
    const bool known =
        has_converged(self) && !self->incomplete &&
        !tr_lost_runs_outweigh((uint64_t)self->all.lost_samples, self->all.lost_sum, self->all.sum);
    tr_estimate estimate =
        tr_limit_state_estimate(&self->limit, known ? TR_VERDICT_OK : TR_VERDICT_UNCONVERGED);
    estimate.pf_low = 0;
    estimate.pf_high = 1;
    if (!(self->all.sum > 0)) {
        return estimate;
    }
    const double unit = tr_mixture_unit(&self->mixture) / self->all.samples;
    const double cov = cov_of(self, self->all.sum, self->all.squares);
    const double with_lost = self->all.sum + self->all.lost_sum;
    const double cov_with_lost =
        cov_of(self, with_lost, self->all.squares + self->all.lost_squares);
    const double among_finished = self->all.sum / (1 - self->all.lost_samples / self->all.samples);
    const double rare = fmin(unit * fmin(among_finished, with_lost), 1);
    const double low = fmin(unit * self->all.sum * exp(-TR_Z_95 * cov), rare);
    const double high =
        self->incomplete ? 1 : fmin(unit * with_lost * exp(TR_Z_95 * cov_with_lost), 1);
    const bool turned = self->limit.sign < 0;
    estimate.pf = turned ? 1 - rare : rare;
    estimate.beta =
        rare > 0 && rare < 1 ? self->limit.sign * tr_reliability_index(rare) : (double)NAN;
    estimate.cov = turned ? cov * rare / (1 - rare) : cov;
    estimate.pf_low = turned ? 1 - high : low;
    estimate.pf_high = turned ? 1 - low : high;

    return estimate;
}

static tr_status add_batch(sampler *self) {
    const uint64_t left = self->limit.max_runs - self->limit.runs;
    size_t wanted = self->options->batch < left ? self->options->batch : (size_t)left;
    tr_status status = TR_OK;
    while (status == TR_OK && wanted > 0) {
        const size_t count = wanted < self->chunk ? wanted : self->chunk;
        status = add_chunk(self, count);
        wanted -= count;
    }
    return status;
}

static tr_status sample(sampler *self, tr_estimate *estimate) {
    tr_status status = TR_OK;
    while (status == TR_OK && !has_converged(self) && tr_limit_state_affords(&self->limit, 1)) {
        status = add_batch(self);
        if (status == TR_OK) {
            const double excess =
                cov_of(self, self->all.sum, self->all.squares) / self->options->cov;
            const double needed =
                self->all.sum > 0 ? self->all.samples * fmax(excess * excess, 1) : HUGE_VAL;
            status = tr_progress_report(self->options->progress, self->all.samples,
                                        fmin(needed, (double)self->limit.max_runs));
        }
    }
    *estimate = conclude(self);
    return status;
}

/* So far out, every weight is zero to the last digit, and no run could change the answer. */
static tr_estimate beyond_range(const sampler *self) {
    tr_estimate estimate = tr_limit_state_estimate(&self->limit, TR_VERDICT_OK);
    estimate.beta = self->limit.sign * self->radius;
    estimate.pf = estimate.pf_low = estimate.pf_high = self->limit.sign < 0;
    return estimate;
}

/* A sample that was drawn without a region's centre is of no use, so it starts again. */
static tr_status search_further(sampler *self, tr_search_listener listener, tr_estimate *estimate) {
    const size_t known = self->mixture.count;
    const tr_status status = search_corners(self, listener, estimate->beta);
    if (self->mixture.count > known) {
        self->all = (totals){0};
        self->failures->count = 0;
    }
    return status == TR_OK ? sample(self, estimate) : status;
}

tr_status tr_sample_around(const tr_model *model, const tr_event *event,
                           const tr_design_point *point, const tr_sampling_options *options,
                           tr_search_listener listener, tr_estimate *estimate,
                           tr_failures *failures) {
    const double beta = tr_dot(model->inputs, point->u, point->alpha);
    if (!isfinite(beta)) {
        return TR_FAIL(TR_INVALID, "importance sampling needs a design point, and FORM found none");
    }
    sampler self;
    tr_status status = open_sampler(model, event, options, failures, &self);
    if (status == TR_OK) {
        self.limit.sign = beta < 0 ? -1 : 1;
        self.radius = sqrt(tr_dot(self.inputs, point->u, point->u));
        tr_mixture_add(&self.mixture, point->u, 1, self.radius);
        status = search_corners(&self, listener, self.radius);
    }
    status = status == TR_OK ? probe_sphere(&self) : status;
    if (status == TR_OK && self.radius > TR_NORMAL_EDGE && self.mixture.count == 1) {
        *estimate = beyond_range(&self);
    } else if (status == TR_OK) {
        status = sample(&self, estimate);
    }
    if (status == TR_OK && estimate->verdict == TR_VERDICT_OK &&
        estimate->beta > self.radius + HIGHER_INDEX) {
        status = search_further(&self, listener, estimate);
    }
    close_sampler(&self);
    return status;
}

tr_status tr_sample_widely(const tr_model *model, const tr_event *event, double spread,
                           const tr_sampling_options *options, tr_estimate *estimate,
                           tr_failures *failures) {
    sampler self;
    tr_status status = open_sampler(model, event, options, failures, &self);
    if (status == TR_OK) {
        self.spread = spread;
        tr_mixture_add(&self.mixture, self.point, 0, 0);
        status = sample(&self, estimate);
    }
    close_sampler(&self);
    return status;
}
