/* The second-order reliability method: Breitung (1984), and Hohenbichler and Rackwitz (1988).
 * Where the origin fails, the formulas give the probability of the safe side. */
#include "reliability/approximations.h"

#include <lapacke.h>
#include <math.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"
#include "probability/normal.h"
#include "reliability/limit_state.h"
#include "reliability/probes.h"

enum {
    SCATTERED_PROBES = 16,
    SURVEY_POINTS = TR_LINE_POINTS + 2,
    /* The eigenvalue routine's workspace, for each input. */
    WORK_PER_INPUT = 3
};

static const double SHORTEST_STEP = 0.02;
static const double LONGEST_STEP = 1;
static const double SLOPE_STEP = 0.1;
/* With more noise, in standard space, even the longest step shows only rounding. */
static const double MOST_NOISE = 0.01;
/* A factor 1 + beta kappa below this is too near the formulas' pole. */
static const double LEAST_FACTOR = 0.05;
/* The relative change in such a factor, on doubling the step, that tells of a kink. */
static const double KINK = 0.25;
/* Both formulas share one limit, so neither is near it if they differ by this ratio. */
static const double DISAGREEMENT = 1.5;
/* Another failure region counts unless it is this many times less likely. */
static const double NEGLIGIBLE_RATIO = 5;
/* No failure of the design point's own region lies this far short of its paraboloid. */
static const double CLEARLY_SAFE = 0.75;

typedef struct {
    tr_limit_state limit;
    size_t inputs, tangents;
    const double *centre;
    double beta, step, noise;
    /* Pairs of points on either side of the centre, then the sphere's probes. */
    size_t pairs, probes;
    double *block, *g, *sphere;
    double *normal;  /* away from the origin */
    double *basis;   /* tangents x inputs, and then a mixture of them */
    double *hessian; /* tangents x tangents, over the slope */
    double *curvatures, *workspace;
} surface;

static tr_status allocate(surface *self) {
    const size_t n = self->inputs;
    const size_t count = 2 * self->pairs + self->probes + SURVEY_POINTS;
    self->block = TR_NEW_BLOCK(n + 1, count);
    self->sphere = TR_NEW_BLOCK(n, self->probes + 2 * n + 2 + WORK_PER_INPUT);
    if (!self->block || !self->sphere) {
        return TR_FAIL_MEMORY();
    }
    self->g = self->block + n * count;
    self->normal = self->sphere + n * self->probes;
    self->basis = self->normal + n;
    self->hessian = self->basis + n * n;
    self->curvatures = self->hessian + n * n;
    self->workspace = self->curvatures + n;
    return TR_OK;
}

/* The tangents are columns of the Householder reflection of the last axis onto the normal. */
static void set_frame(const surface *self, const double *alpha) {
    const size_t n = self->inputs;
    for (size_t i = 0; i < n; i++) {
        self->normal[i] = self->limit.sign * alpha[i];
    }
    const double pivot = self->normal[n - 1] + copysign(1, self->normal[n - 1]);
    for (size_t t = 0; t < self->tangents; t++) {
        for (size_t i = 0; i < n; i++) {
            const double mirror = i == n - 1 ? pivot : self->normal[i];
            self->basis[t * n + i] = (i == t) - mirror * self->normal[t] / fabs(pivot);
            self->basis[self->tangents * n + i] +=
                self->basis[t * n + i] * tr_probe_skew(t) / sqrt((double)self->tangents);
        }
    }
}

/* Points k and k + 1: the centre plus and minus step * (a + b). */
static void place_pair(const surface *self, size_t count, size_t k, double step, const double *a,
                       const double *b) {
    for (size_t i = 0; i < self->inputs; i++) {
        const double offset = step * (a[i] + b[i]);
        self->block[i * count + k] = self->centre[i] + offset;
        self->block[i * count + k + 1] = self->centre[i] - offset;
    }
}

/* Chooses the step from the noise, whose effect on a curvature falls with the step's square. */
static tr_status survey(surface *self, double least_step, double *at_centre) {
    tr_probe_line(self->inputs, self->centre, SURVEY_POINTS, self->block);
    place_pair(self, SURVEY_POINTS, TR_LINE_POINTS, SLOPE_STEP / 2, self->normal, self->normal);
    const tr_status status =
        tr_limit_state_evaluate(&self->limit, SURVEY_POINTS, self->block, self->g);
    const double *pair = &self->g[TR_LINE_POINTS];
    self->noise = tr_probe_noise(self->g, fabs(pair[1] - pair[0]) / (2 * SLOPE_STEP));
    self->step = fmin(fmax(4 * sqrt(sqrt(self->noise)), SHORTEST_STEP), LONGEST_STEP);
    self->step = fmax(self->step, least_step);
    *at_centre = self->g[0];
    return status;
}

/* The pairs: along the normal, along the mixture at twice the step, and along each sum of two
 * tangents, row by row of the Hessian's lower triangle. */
static tr_status run_stencil(surface *self) {
    const size_t n = self->inputs;
    const size_t count = 2 * self->pairs + self->probes;
    const double *mixture = &self->basis[self->tangents * n];
    place_pair(self, count, 0, self->step / 2, self->normal, self->normal);
    place_pair(self, count, 2, self->step, mixture, mixture);
    size_t k = 4;
    for (size_t s = 0; s < self->tangents; s++) {
        for (size_t t = 0; t <= s; t++, k += 2) {
            place_pair(self, count, k, s == t ? self->step / 2 : self->step, &self->basis[s * n],
                       &self->basis[t * n]);
        }
    }
    tr_probe_sphere(n, self->normal, tr_probe_radius(self->beta, NEGLIGIBLE_RATIO), self->probes,
                    self->sphere);
    for (size_t p = 0; p < self->probes; p++) {
        tr_block_get(n, self->probes, self->sphere, p, self->workspace);
        tr_block_set(n, count, self->block, k + p, self->workspace);
    }
    return tr_limit_state_evaluate(&self->limit, count, self->block, self->g);
}

/* The second difference of a pair, over the slope. */
static double bend(const surface *self, double at_centre, size_t pair) {
    const double slope = (self->g[1] - self->g[0]) / (2 * self->step);
    const double *g = &self->g[2 * pair];
    return ((g[0] - at_centre) + (g[1] - at_centre)) / (self->step * self->step * slope);
}

static size_t pair_of(size_t s, size_t t) {
    return 2 + s * (s + 1) / 2 + t;
}

static bool set_hessian(const surface *self, double at_centre) {
    const size_t m = self->tangents;
    for (size_t s = 0; s < m; s++) {
        for (size_t t = 0; t <= s; t++) {
            double entry = bend(self, at_centre, pair_of(s, t));
            if (s != t) {
                entry -=
                    bend(self, at_centre, pair_of(s, s)) + bend(self, at_centre, pair_of(t, t));
                entry /= 2;
            }
            self->hessian[s * m + t] = self->hessian[t * m + s] = entry;
        }
    }
    return isfinite(tr_dot(m * m, self->hessian, self->hessian));
}

/* The Hessian's quadratic form on the tangential part of a vector. */
static double fitted_bend(const surface *self, const double *vector) {
    const size_t m = self->tangents;
    double *parts = self->curvatures;
    for (size_t t = 0; t < m; t++) {
        parts[t] = tr_dot(self->inputs, &self->basis[t * self->inputs], vector);
    }
    double sum = 0;
    for (size_t t = 0; t < m; t++) {
        sum += parts[t] * tr_dot(m, &self->hessian[t * m], parts);
    }
    return sum;
}

static bool has_kink(const surface *self, double at_centre) {
    const double fitted = fitted_bend(self, &self->basis[self->tangents * self->inputs]);
    const double scale = fmax(self->beta, 1);
    return scale * fabs(bend(self, at_centre, 1) / 4 - fitted) > KINK * (1 + scale * fabs(fitted));
}

/* Whether a probe fails far on the safe side of both the tangent plane and the paraboloid. */
static bool has_other_region(const surface *self) {
    for (size_t p = 0; p < self->probes; p++) {
        if (self->g[2 * self->pairs + p] < 0) {
            tr_block_get(self->inputs, self->probes, self->sphere, p, self->workspace);
            const double short_of_plane =
                self->beta - tr_dot(self->inputs, self->normal, self->workspace);
            if (short_of_plane + fmin(0.5 * fitted_bend(self, self->workspace), 0) > CLEARLY_SAFE) {
                return true;
            }
        }
    }
    return false;
}

static bool find_curvatures(const surface *self, double at_centre) {
    if (self->noise > MOST_NOISE || !set_hessian(self, at_centre) || has_kink(self, at_centre) ||
        has_other_region(self)) {
        return false;
    }
    const lapack_int m = (lapack_int)self->tangents;
    return m == 0 ||
           (self->g[1] > self->g[0] &&
            LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'L', m, self->hessian, m, self->curvatures,
                               self->workspace, WORK_PER_INPUT * m) == 0);
}

/* log(Phi(-beta) / sqrt(product of 1 + scale * kappa)); NaN where that is no probability. */
static double log_probability(const surface *self, double scale) {
    double log_p = tr_normal_log_cdf(-self->beta);
    for (size_t t = 0; t < self->tangents; t++) {
        const double factor = 1 + scale * self->curvatures[t];
        log_p -= factor >= LEAST_FACTOR ? 0.5 * log(factor) : (double)NAN;
    }
    return log_p < 0 ? log_p : (double)NAN;
}

static tr_estimate estimate_from(const surface *self, double log_p) {
    tr_estimate estimate = tr_limit_state_estimate(
        &self->limit, isnan(log_p) ? TR_VERDICT_NOT_APPLICABLE : TR_VERDICT_OK);
    if (!isnan(log_p)) {
        estimate.pf = self->limit.sign > 0 ? exp(log_p) : -expm1(log_p);
        estimate.beta = -self->limit.sign * tr_normal_quantile_of_log(log_p);
    }
    return estimate;
}

static void conclude(const surface *self, double at_centre, tr_estimate *breitung,
                     tr_estimate *hohenbichler) {
    double by_beta = NAN;
    double by_hazard = NAN;
    if (find_curvatures(self, at_centre)) {
        const double hazard = exp(tr_normal_log_pdf(self->beta) - tr_normal_log_cdf(-self->beta));
        by_beta = log_probability(self, self->beta);
        by_hazard = log_probability(self, hazard);
    }
    const bool disagree = fabs(by_beta - by_hazard) > log(DISAGREEMENT);
    *breitung = estimate_from(self, disagree ? (double)NAN : by_beta);
    *hohenbichler = estimate_from(self, disagree ? (double)NAN : by_hazard);
}

static tr_status fit(surface *self, const double *alpha, double least_step, tr_estimate *breitung,
                     tr_estimate *hohenbichler) {
    double at_centre = NAN;
    tr_status status = allocate(self);
    if (status == TR_OK) {
        set_frame(self, alpha);
        status = survey(self, least_step, &at_centre);
    }
    if (status == TR_OK) {
        status = run_stencil(self);
    }
    if (status == TR_OK) {
        conclude(self, at_centre, breitung, hohenbichler);
    }
    return status;
}

tr_status tr_correct_for_curvature(const tr_model *model, const tr_event *event,
                                   const tr_design_point *point, const tr_form_options *options,
                                   tr_estimate *breitung, tr_estimate *hohenbichler) {
    const size_t n = model->inputs;
    const double beta = tr_dot(n, point->u, point->alpha);
    if (!isfinite(beta)) {
        return TR_FAIL(TR_INVALID, "SORM needs a design point, and FORM found none");
    }
    surface self = {.inputs = n,
                    .tangents = n - 1,
                    .centre = point->u,
                    .beta = fabs(beta),
                    .pairs = pair_of(n - 1, 0),
                    .probes = tr_probe_sphere_count(n, SCATTERED_PROBES)};
    const size_t runs = SURVEY_POINTS + 2 * self.pairs + self.probes;
    tr_status status = tr_limit_state_open(model, event, runs, options->max_runs, &self.limit);
    self.limit.sign = beta < 0 ? -1 : 1;
    *breitung = *hohenbichler = tr_limit_state_estimate(&self.limit, TR_VERDICT_UNCONVERGED);
    if (status == TR_OK && tr_limit_state_affords(&self.limit, runs)) {
        status = fit(&self, point->alpha, options->step, breitung, hohenbichler);
    }
    tr_limit_state_close(&self.limit);
    free(self.block);
    free(self.sphere);
    return status;
}
