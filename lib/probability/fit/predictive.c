/* Each family's predictive distribution: the average of the family over the parameters that the
 * sample allows. With the prior 1 / scale, the quantiles of a family of locations and scales are
 * exceeded exactly as often as they claim: Eaton and Sudderth (2004), Sankhya 66(3).
 * Where the likelihood depends on more of the sample than its size and its fit, it is replaced by
 * its expectation under that fit, so that those few numbers describe the distribution. */
#include "probability/fit/predictive.h"

#include <gsl/gsl_sf_psi.h>
#include <tailrank/distribution_fit.h>

#include "core/error.h"
#include "core/memory.h"
#include "probability/incomplete.h"
#include "probability/student.h"

enum {
    MAX_NODES_EACH_SIDE = 300
};

/* Less than a thousandth of the probability beyond the last knot. */
static const double LEAST_LOG_WEIGHT = -61;
/* Beyond this, the allowance is lost in the rounding of the weights. */
static const double LARGEST_SIZE = 1e7;
static const double LARGEST_GAMMA_SHAPE = 1e6;

/* The parameter that has no closed form is integrated by the trapezoidal rule. */
typedef struct {
    double value, weight;
    double offset, factor; /* what the family makes of the value */
} node;

typedef struct mixture mixture;
struct mixture {
    double n;
    double shape;                /* as fitted, of gamma, gev and gpd */
    bool mirrored;               /* z is minus that of the components */
    const tr_predictive *gumbel; /* for gev */
    tr_tails (*component)(const mixture *self, const node *at, double z);
    size_t count;
    node nodes[2 * MAX_NODES_EACH_SIDE + 1];
};

static tr_tails from_logarithms(tr_log_tails tails, double jacobian) {
    return (tr_tails){exp(tails.density) * jacobian, exp(tails.below), exp(tails.above)};
}

static tr_tails mixture_tails(const void *context, double z) {
    const mixture *self = context;
    tr_tails sum = {0};
    double total = 0;
    for (const node *at = self->nodes; at < self->nodes + self->count; at++) {
        const tr_tails part = self->component(self, at, self->mirrored ? -z : z);
        sum.density += at->weight * part.density;
        sum.below += at->weight * (self->mirrored ? part.above : part.below);
        sum.above += at->weight * (self->mirrored ? part.below : part.above);
        total += at->weight;
    }
    return (tr_tails){sum.density / total, sum.below / total, sum.above / total};
}

/* `node_at` gives the logarithm of the weight, a distance t from the fit. */
static void place_nodes(mixture *self, node (*node_at)(const mixture *self, double t),
                        double spacing) {
    const double peak = node_at(self, 0).weight;
    for (int side = -1; side <= 1; side += 2) {
        for (int i = side < 0 ? 0 : 1; i <= MAX_NODES_EACH_SIDE; i++) {
            node next = node_at(self, side * i * spacing / sqrt(self->n));
            if (!(next.weight - peak > LEAST_LOG_WEIGHT)) {
                break;
            }
            next.weight = exp(next.weight - peak);
            self->nodes[self->count++] = next;
        }
    }
}

static void place_one_node(mixture *self, double value, double offset) {
    self->nodes[self->count++] = (node){.value = value, .weight = 1, .offset = offset};
}

/* Normal: Student's distribution. */

static tr_tails student_component(const mixture *self, const node *at, double z) {
    return from_logarithms(tr_student_tails(self->n - 1, at->value * z), at->value);
}

/* Smallest extreme value, with b the inverse of the scale. The location integrates in closed form.
 */

static node extreme_node(const mixture *self, double t) {
    const double b = exp(t);
    int sign = 0;
    const double log_mean = lgamma_r(1 + b, &sign); /* of exp(b z) over the sample */
    return (node){.value = b,
                  .weight = (self->n - 1) * t - self->n * (TR_EULER_GAMMA * b + log_mean),
                  .offset = log(self->n) + log_mean};
}

static tr_tails extreme_component(const mixture *self, const node *at, double z) {
    const double a = at->value * z - at->offset;
    const double hazard = self->n * tr_log_sum(0, a);
    const double above = exp(-hazard);
    return (tr_tails){above * self->n * at->value / (1 + exp(-a)), -expm1(-hazard), above};
}

/* Logistic. The variance of the location, 3 / n, is added by widening the scale. */

static node logistic_node(const mixture *self, double t) {
    const double b = exp(t);
    const double step = 0.125;
    const int last = 320;
    double expected = 0;
    for (int i = -last; i <= last; i++) {
        expected += step * exp(tr_logistic_tails(i * step).density) *
                    tr_logistic_tails(b * i * step).density;
    }
    return (node){.value = b / sqrt(1 + 9 / (M_PI * M_PI * self->n)),
                  .weight = (self->n - 1) * t + self->n * expected};
}

static tr_tails logistic_component(const mixture *self, const node *at, double z) {
    (void)self;
    return from_logarithms(tr_logistic_tails(at->value * z), at->value);
}

/* Gamma, with the prior 1 / shape. Given the shape k, a value's share of its sum with the sample is
 * a beta variable with shapes k and n k. */

static double gamma_log_spread(double shape) {
    return sqrt(1 + shape) / shape;
}

static node gamma_node(const mixture *self, double t) {
    const double k = self->shape * exp(t);
    const double log_of_means = log(self->shape) - gsl_sf_psi(self->shape);
    return (node){.value = k,
                  .weight = self->n * (tr_gamma_log_peak(k) - k * log_of_means) -
                            tr_gamma_log_peak(self->n * k),
                  .offset = log(self->n),
                  .factor = gamma_log_spread(self->shape)};
}

static tr_tails gamma_component(const mixture *self, const node *at, double z) {
    return from_logarithms(
        tr_beta_tails(at->value, self->n * at->value, at->factor * z - at->offset), at->factor);
}

/* gev and gpd. The shape is normal about its fit, with its asymptotic variance, and each shape
 * keeps the fitted quantiles whose estimates are uncorrelated with it. What remains is the
 * predictive distribution of a Gumbel or an exponential variable. */

/* A small sample gives too low a shape, and a wider scatter of it than the asymptotic one. These
 * corrections, each over n, were found by simulation. Without them, 20 values give an upper 0.1%
 * quantile that is exceeded five to seven times too often. */
typedef struct {
    double bias, widening;
} correction;

static const correction GEV_CORRECTION = {1, 10};
static const correction GPD_CORRECTION = {5, 5};

static double shape_at(const mixture *self, correction small_sample, double deviation) {
    return self->shape + small_sample.bias / self->n +
           deviation * (1 + small_sample.widening / self->n);
}

static node gev_node(const mixture *self, double t) {
    const double low = -0.77; /* Gumbel values of those quantiles */
    const double high = 1.39;
    const double shape = shape_at(self, GEV_CORRECTION, t * 0.69 * exp(fmax(self->shape, 0)));
    const double factor =
        (tr_shape_stretch(shape, high) - tr_shape_stretch(shape, low)) /
        (tr_shape_stretch(self->shape, high) - tr_shape_stretch(self->shape, low));
    return (node){shape, -self->n * t * t / 2,
                  tr_shape_stretch(shape, low) - factor * tr_shape_stretch(self->shape, low),
                  factor};
}

static tr_tails gev_component(const mixture *self, const node *at, double z) {
    const double y = tr_shape_undo(at->value, at->offset + at->factor * z);
    if (isinf(y)) {
        return (tr_tails){0, y > 0, y < 0};
    }
    const double u = tr_predictive_standard(self->gumbel, y);
    return (tr_tails){at->factor * exp(tr_predictive_log_pdf(self->gumbel, y) - at->value * y),
                      tr_normal_cdf(u), tr_normal_cdf(-u)};
}

static node gpd_node(const mixture *self, double t) {
    const double kept = 2; /* the exponential value of that quantile */
    const double shape = shape_at(self, GPD_CORRECTION, t * (1 + fmax(self->shape, 0)));
    return (node){.value = shape,
                  .weight = -self->n * t * t / 2,
                  .factor = tr_shape_stretch(shape, kept) / tr_shape_stretch(self->shape, kept)};
}

static tr_tails gpd_component(const mixture *self, const node *at, double z) {
    const double y = tr_shape_undo(at->value, at->factor * exp(z));
    if (isinf(y)) {
        return (tr_tails){0, 1, 0};
    }
    const double hazard = self->n * log1p(y / self->n);
    return (tr_tails){at->factor * exp(z - at->value * y - hazard) / (1 + y / self->n),
                      -expm1(-hazard), exp(-hazard)};
}

static tr_standardisation standardisation_of(tr_distribution_family family, const double *p) {
    switch (family) {
    case TR_DISTRIBUTION_LOGNORMAL:
        return (tr_standardisation){true, 0, p[0], p[1]};
    case TR_DISTRIBUTION_WEIBULL:
    case TR_DISTRIBUTION_FRECHET:
        return (tr_standardisation){true, 0, log(p[1]), 1 / p[0]};
    case TR_DISTRIBUTION_GAMMA:
        return (tr_standardisation){true, 0, log(p[0] * p[1]), gamma_log_spread(p[0])};
    case TR_DISTRIBUTION_EXPONENTIAL:
        return (tr_standardisation){true, 0, -log(p[0]), 1};
    case TR_DISTRIBUTION_RAYLEIGH:
        return (tr_standardisation){true, 0, log(M_SQRT2 * p[0]), 0.5};
    case TR_DISTRIBUTION_GPD:
        return (tr_standardisation){true, p[0], log(p[1]), 1};
    default:
        return (tr_standardisation){false, 0, p[0], p[1]};
    }
}

static void compose(tr_distribution_family family, const double *p, mixture *self) {
    const double spacing = 0.25; /* times 1 / sqrt(n), which is about a standard error */
    switch (family) {
    case TR_DISTRIBUTION_NORMAL:
    case TR_DISTRIBUTION_LOGNORMAL:
        self->component = student_component;
        place_one_node(self, sqrt((self->n - 1) / (self->n + 1)), 0);
        break;
    case TR_DISTRIBUTION_EXPONENTIAL:
    case TR_DISTRIBUTION_RAYLEIGH:
        self->component = extreme_component;
        place_one_node(self, 1, log(self->n));
        break;
    case TR_DISTRIBUTION_LOGISTIC:
        self->component = logistic_component;
        place_nodes(self, logistic_node, spacing);
        break;
    case TR_DISTRIBUTION_GAMMA:
        self->shape = p[0];
        self->component = gamma_component;
        place_nodes(self, gamma_node, 3 * spacing);
        break;
    case TR_DISTRIBUTION_GEV:
    case TR_DISTRIBUTION_GPD:
        self->shape = p[2];
        self->component = family == TR_DISTRIBUTION_GEV ? gev_component : gpd_component;
        place_nodes(self, family == TR_DISTRIBUTION_GEV ? gev_node : gpd_node, spacing);
        break;
    default:
        self->mirrored = family == TR_DISTRIBUTION_GUMBEL || family == TR_DISTRIBUTION_FRECHET;
        self->component = extreme_component;
        place_nodes(self, extreme_node, spacing);
    }
}

tr_status tr_predictive_check(tr_distribution_family family, const double *p, size_t size) {
    const char *name = tr_distribution_family_name(family);
    const size_t least = tr_fit_least_size(family);
    if (least == 0) {
        return TR_FAIL(TR_INVALID, "a %s distribution is not fitted to a sample", name);
    }
    if (size < least) {
        return TR_FAIL(TR_INVALID, "a %s distribution needs a sample of at least %zu, not %zu",
                       name, least, size);
    }
    if (family == TR_DISTRIBUTION_GAMMA && p[0] > LARGEST_GAMMA_SHAPE) {
        return TR_FAIL(TR_INVALID,
                       "a gamma distribution with shape %g is as good as normal; fit that instead",
                       p[0]);
    }
    if ((family == TR_DISTRIBUTION_GEV || family == TR_DISTRIBUTION_GPD) && !(fabs(p[2]) <= 1)) {
        return TR_FAIL(TR_INVALID, "the fitted shape of a %s distribution is from -1 to 1, not %g",
                       name, p[2]);
    }
    return TR_OK;
}

tr_status tr_predictive_create(tr_distribution_family family, const double *parameters, size_t size,
                               tr_predictive **predictive) {
    tr_predictive *gumbel = NULL;
    tr_status status = tr_predictive_check(family, parameters, size);
    if (status == TR_OK && family == TR_DISTRIBUTION_GEV) {
        status =
            tr_predictive_create(TR_DISTRIBUTION_GUMBEL, (const double[]){0, 1}, size, &gumbel);
    }
    tr_predictive *made = *predictive = status == TR_OK ? TR_NEW(tr_predictive, 1) : NULL;
    if (made) {
        mixture parts = {.n = fmin((double)size, LARGEST_SIZE), .gumbel = gumbel};
        compose(family, parameters, &parts);
        made->standardisation = standardisation_of(family, parameters);
        tr_predictive_tabulate(mixture_tails, &parts, made);
    } else if (status == TR_OK) {
        status = TR_FAIL_MEMORY();
    }
    free(gumbel);
    return status;
}
