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
    MAX_CENTRES = 16,
    SCATTERED_PROBES = 24,
    BLOCKS_PER_CHUNK = 16,
    /* The least effective number of failures whose scatter tells the CoV. */
    ENOUGH_FAILURES = 20
};

/* Another failure region gets a centre unless it is this many times less likely. */
static const double NEGLIGIBLE_RATIO = 30;
/* A centre covers the directions whose cosine with it is larger. */
static const double COVERED = 0.8;

typedef struct {
    tr_limit_state limit;
    const tr_sampling_options *options;
    tr_failures *failures;
    size_t inputs, chunk;
    /* The centres all lie at one radius. The first has half the points, if there are others. */
    size_t centre_count;
    double *centres; /* MAX_CENTRES x inputs */
    double radius, spread;
    double *u, *g, *choices, *point;
    /* Weights are kept over exp(-radius^2 / 2), so that their squares do not underflow. */
    double samples, lost_samples;
    double sum, squares, largest, lost_sum, lost_squares;
} sampler;

static tr_status open_sampler(const tr_model *model, const tr_event *event,
                              const tr_sampling_options *options, tr_failures *failures,
                              sampler *self) {
    const size_t n = model->inputs;
    *self = (sampler){
        .options = options, .failures = failures, .inputs = n, .centre_count = 1, .spread = 1};
    if (options->batch == 0 || !(options->cov > 0)) {
        return TR_FAIL(TR_INVALID, "importance sampling needs a positive batch (%zu) and cov (%g)",
                       options->batch, options->cov);
    }
    const size_t most = tr_sampler_block(model) * (model->concurrent ? BLOCKS_PER_CHUNK : 1);
    self->chunk = options->batch < most ? options->batch : most;
    const size_t probes = tr_probe_sphere_count(n, SCATTERED_PROBES);
    const size_t room = self->chunk > probes ? self->chunk : probes;
    const tr_status status =
        tr_limit_state_open(model, event, room, options->max_runs, &self->limit);
    if (status != TR_OK) {
        return status;
    }
    self->u = TR_NEW_BLOCK(n + 2, room);
    self->centres = TR_NEW_BLOCK(MAX_CENTRES + 1, n);
    if (!self->u || !self->centres) {
        return TR_FAIL_MEMORY();
    }
    self->g = self->u + n * room;
    self->choices = self->g + room;
    self->point = self->centres + MAX_CENTRES * n;
    return TR_OK;
}

static void close_sampler(const sampler *self) {
    tr_limit_state_close(&self->limit);
    free(self->u);
    free(self->centres);
}

/* A point beyond a centre's tangent plane, or in nearly its direction, is sampled well enough. */
static bool is_covered(const sampler *self, double distance) {
    const double least = self->radius * fmin(self->radius, COVERED * distance);
    for (size_t c = 0; c < self->centre_count; c++) {
        if (tr_dot(self->inputs, &self->centres[c * self->inputs], self->point) >= least) {
            return true;
        }
    }
    return false;
}

/* Samples around one design point would never show that there are other regions of failure, or
 * regions where runs give no result, which the interval must allow for. */
static tr_status add_other_regions(sampler *self) {
    const size_t n = self->inputs;
    const size_t count = tr_probe_sphere_count(n, SCATTERED_PROBES);
    if (self->radius == 0 || !tr_limit_state_affords(&self->limit, 2 * count)) {
        return TR_OK;
    }
    const double distance = tr_probe_radius(self->radius, NEGLIGIBLE_RATIO);
    tr_probe_sphere(n, self->centres, distance, count, self->u);
    const tr_status status = tr_limit_state_evaluate(&self->limit, count, self->u, self->g);
    for (size_t k = 0; status == TR_OK && k < count && self->centre_count < MAX_CENTRES; k++) {
        tr_block_get(n, count, self->u, k, self->point);
        const bool fails = self->g[k] < 0 || (self->g[k] == 0 && self->limit.sign > 0);
        if ((fails || isnan(self->g[k])) && !is_covered(self, distance)) {
            double *centre = &self->centres[self->centre_count++ * n];
            for (size_t i = 0; i < n; i++) {
                centre[i] = self->point[i] * self->radius / distance;
            }
        }
    }
    return status;
}

static void draw(const sampler *self, size_t count) {
    const size_t n = self->inputs;
    const uint64_t first = (uint64_t)self->samples;
    const double others = (double)self->centre_count - 1;
    tr_random_normal(self->options->stream, n, first, count, self->u);
    if (others > 0) {
        tr_random_uniform(self->options->stream, 1, first, count, self->choices);
    }
    for (size_t i = 0; i < n; i++) {
        double *row = &self->u[i * count];
        for (size_t k = 0; k < count; k++) {
            const bool other = others > 0 && self->choices[k] < 0.5;
            const size_t c = other ? 1 + (size_t)(2 * self->choices[k] * others) : 0;
            row[k] = self->spread * row[k] + self->centres[c * n + i];
        }
    }
}

/* Either the centres are away from the origin or the spread is not 1, never both. */
static double weight_of(const sampler *self, const double *u) {
    const size_t n = self->inputs;
    const double others = (double)self->centre_count - 1;
    if (self->spread != 1) {
        return exp((double)n * log(self->spread) -
                   0.5 * tr_dot(n, u, u) * (1 - 1 / (self->spread * self->spread)));
    }
    double density = 0;
    for (size_t c = 0; c < self->centre_count; c++) {
        const double share = others == 0 ? 1 : c == 0 ? 0.5 : 0.5 / others;
        density += share * exp(tr_dot(n, &self->centres[c * n], u) - self->radius * self->radius);
    }
    return 1 / density;
}

static tr_status add_chunk(sampler *self, size_t count) {
    draw(self, count);
    const tr_status status = tr_limit_state_evaluate(&self->limit, count, self->u, self->g);
    for (size_t k = 0; status == TR_OK && k < count; k++) {
        if (self->g[k] > 0 || (self->g[k] == 0 && self->limit.sign < 0)) {
            continue;
        }
        tr_block_get(self->inputs, count, self->u, k, self->point);
        const double weight = weight_of(self, self->point);
        if (isnan(self->g[k])) {
            self->lost_samples++;
            self->lost_sum += weight;
            self->lost_squares += weight * weight;
        } else {
            self->sum += weight;
            self->squares += weight * weight;
            self->largest = fmax(self->largest, weight);
            if (self->limit.sign > 0) {
                tr_failures_add(self->failures, self->point, 1, weight);
            }
        }
    }
    self->samples += (double)count;
    return status;
}

static double cov_of(const sampler *self, double sum, double squares) {
    return sqrt(fmax(squares / (sum * sum) - 1 / self->samples, 0));
}

/* The CoV must survive one more of the largest weights, so that a lucky sample stops nothing. */
static bool has_converged(const sampler *self) {
    return self->sum > 0 && self->sum * self->sum >= ENOUGH_FAILURES * self->squares &&
           cov_of(self, self->sum, self->squares + self->largest * self->largest) <=
               self->options->cov;
}

static tr_estimate conclude(const sampler *self) {
    const bool known = has_converged(self) && !tr_lost_runs_outweigh((uint64_t)self->lost_samples,
                                                                     self->lost_sum, self->sum);
    tr_estimate estimate =
        tr_limit_state_estimate(&self->limit, known ? TR_VERDICT_OK : TR_VERDICT_UNCONVERGED);
    estimate.pf_low = 0;
    estimate.pf_high = 1;
    if (!(self->sum > 0)) {
        return estimate;
    }
    const double unit = exp(-0.5 * self->radius * self->radius) / self->samples;
    const double cov = cov_of(self, self->sum, self->squares);
    const double with_lost = self->sum + self->lost_sum;
    const double cov_with_lost = cov_of(self, with_lost, self->squares + self->lost_squares);
    const double among_finished = self->sum / (1 - self->lost_samples / self->samples);
    const double rare = fmin(unit * fmin(among_finished, with_lost), 1);
    const double low = fmin(unit * self->sum * exp(-TR_Z_95 * cov), rare);
    const double high = fmin(unit * with_lost * exp(TR_Z_95 * cov_with_lost), 1);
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
            const double excess = cov_of(self, self->sum, self->squares) / self->options->cov;
            const double needed =
                self->sum > 0 ? self->samples * fmax(excess * excess, 1) : HUGE_VAL;
            status = tr_progress_report(self->options->progress, self->samples,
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

tr_status tr_sample_around(const tr_model *model, const tr_event *event,
                           const tr_design_point *point, const tr_sampling_options *options,
                           tr_estimate *estimate, tr_failures *failures) {
    const double beta = tr_dot(model->inputs, point->u, point->alpha);
    if (!isfinite(beta)) {
        return TR_FAIL(TR_INVALID, "importance sampling needs a design point, and FORM found none");
    }
    sampler self;
    tr_status status = open_sampler(model, event, options, failures, &self);
    if (status == TR_OK) {
        self.limit.sign = beta < 0 ? -1 : 1;
        self.radius = sqrt(tr_dot(self.inputs, point->u, point->u));
        tr_block_get(self.inputs, 1, point->u, 0, self.centres);
        status = add_other_regions(&self);
    }
    if (status == TR_OK && self.radius > TR_NORMAL_EDGE && self.centre_count == 1) {
        *estimate = beyond_range(&self);
    } else if (status == TR_OK) {
        status = sample(&self, estimate);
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
        status = sample(&self, estimate);
    }
    close_sampler(&self);
    return status;
}
