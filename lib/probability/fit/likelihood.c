#include "probability/fit/likelihood.h"

#include <gsl/gsl_sf_psi.h>

#include "core/error.h"
#include "core/memory.h"
#include "probability/bisection.h"
#include "probability/family/family.h"

enum {
    MAX_NEWTON_STEPS = 100
};

/* Newton's method squares the error, so the step after one this small is exact. */
static const double NEWTON_TOLERANCE = 1e-9;

typedef struct {
    double location, scale;
} placement;

static double mean_of(size_t count, const double *x) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += x[i] - x[0];
    }
    return x[0] + sum / (double)count;
}

/* x rises or falls. */
static placement fit_normal(size_t count, const double *x) {
    const double mean = mean_of(count, x);
    const double range = fabs(x[count - 1] - x[0]);
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        const double deviation = (x[i] - mean) / range;
        squares += deviation * deviation;
    }
    return (placement){mean, range * sqrt(squares / (double)count)};
}

/* Of maxima for a `sign` of 1, and of minima for -1; x rises. The scale is the mean less the mean
 * with weights exp(-x / scale), and the miss of that equation rises with the scale. */
static placement fit_gumbel(size_t count, const double *x, double sign) {
    const double least = sign > 0 ? x[0] : x[count - 1];
    const placement normal = fit_normal(count, x);
    const double mean = sign * (normal.location - least) / normal.scale;
    tr_range bracket = {0, mean};
    double scale = fmin(1 / TR_GUMBEL_STD, mean / 2);
    double total = 0;
    bool converged = false;
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        double first = 0;
        double second = 0;
        total = 0;
        for (size_t i = 0; i < count; i++) {
            const double z = sign * (x[i] - least) / normal.scale;
            const double weight = exp(-z / scale);
            total += weight;
            first += weight * z;
            second += weight * z * z;
        }
        if (converged) {
            break;
        }
        first /= total;
        const double miss = scale - mean + first;
        const double change = -miss / (1 + (second / total - first * first) / (scale * scale));
        *(miss < 0 ? &bracket.lower : &bracket.upper) = scale;
        converged = fabs(change) < NEWTON_TOLERANCE * scale;
        scale += change;
        if (!converged && !(scale > bracket.lower && scale < bracket.upper)) {
            scale = (bracket.lower + bracket.upper) / 2;
        }
    }
    scale *= normal.scale;
    return (placement){least - sign * scale * log(total / (double)count), scale};
}

/* Newton's method on z = b x - a, in which the log-likelihood is concave. */
static placement fit_logistic(size_t count, const double *x) {
    const placement normal = fit_normal(count, x);
    double a = 0;
    double b = TR_LOGISTIC_STD;
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        double slope_a = 0, slope_b = (double)count / b;
        double aa = 0, ab = 0, bb = (double)count / (b * b);
        for (size_t i = 0; i < count; i++) {
            const double v = (x[i] - normal.location) / normal.scale;
            const double pull = tanh((b * v - a) / 2);
            const double curvature = (1 - pull * pull) / 2;
            slope_a += pull;
            slope_b -= pull * v;
            aa += curvature;
            ab -= curvature * v;
            bb += curvature * v * v;
        }
        const double change_a = (bb * slope_a - ab * slope_b) / (aa * bb - ab * ab);
        const double change_b = (aa * slope_b - ab * slope_a) / (aa * bb - ab * ab);
        const double size = fmax(fabs(change_a), 2 * fabs(change_b) / b);
        a += change_a / fmax(size, 1);
        b += change_b / fmax(size, 1);
        if (size < NEWTON_TOLERANCE) {
            break;
        }
    }
    return (placement){normal.location + normal.scale * a / b, normal.scale / b};
}

static bool gamma_shape_is_low(const void *log_of_means, double shape) {
    return log(shape) - gsl_sf_psi(shape) > *(const double *)log_of_means;
}

static tr_status fit_gamma(size_t count, const double *x, double *p) {
    const double mean = mean_of(count, x);
    double log_of_means = 0; /* of the arithmetic over the geometric */
    for (size_t i = 0; i < count; i++) {
        log_of_means += (x[i] / mean - 1 - log(x[i] / mean)) / (double)count;
    }
    if (!isnormal(log_of_means) || log_of_means < 1e-6) {
        return TR_FAIL(TR_INVALID, "the values vary too little, or too much, for a gamma "
                                   "distribution; fit a normal or a lognormal one");
    }
    p[0] = tr_bisect(gamma_shape_is_low, &log_of_means, 0.5 / log_of_means, 1 / log_of_means);
    p[1] = mean / p[0];
    return TR_OK;
}

/* For gev and gpd. With the end of the range fixed at z = -1 / bend, log(1 + bend z) / bend is a
 * Gumbel or an exponential variable, so only the bend needs a search: Grimshaw (1993). */
typedef struct {
    bool is_gev;
    size_t count;
    const double *x;
    placement unit; /* z = (x - location) / scale runs from 0 to 1 */
    double *y;
} profile;

/* `t` is log(1 + bend), which may be any number. Returns the mean log-likelihood of z. */
static double profile_at(const profile *self, double t, double *p) {
    const double bend = expm1(t);
    for (size_t i = 0; i < self->count; i++) {
        self->y[i] = tr_shape_undo(bend, (self->x[i] - self->unit.location) / self->unit.scale);
    }
    const double mean = mean_of(self->count, self->y);
    const placement fit = self->is_gev ? fit_gumbel(self->count, self->y, 1) : (placement){0, mean};
    p[0] = self->unit.location + self->unit.scale * tr_shape_stretch(bend, fit.location);
    p[1] = self->unit.scale * fit.scale * exp(bend * fit.location);
    p[2] = bend * fit.scale;
    return -log(fit.scale) - (mean - fit.location) / fit.scale - bend * mean;
}

static bool profile_rises(const void *context, double t) {
    const double step = 1e-5;
    double p[TR_MAX_PARAMETERS];
    return profile_at(context, t + step, p) > profile_at(context, t - step, p);
}

/* The likelihood grows without bound at both ends, so the estimate is the highest local maximum. */
static tr_status fit_generalised(const profile *self, double *p) {
    const double spacing = 0.25;
    const int last = 80;
    double best = -INFINITY;
    double best_t = NAN;
    double before = INFINITY;
    double current = INFINITY;
    for (int i = -last; i <= last; i++) {
        const double next = profile_at(self, i * spacing, p);
        if (current > before && current >= next && current > best) {
            best = current;
            best_t = (i - 1) * spacing;
        }
        before = current;
        current = next;
    }
    if (!isnan(best_t)) {
        profile_at(self, tr_bisect(profile_rises, self, best_t - spacing, best_t + spacing), p);
    }
    if (isnan(best_t) || !(fabs(p[2]) < 1)) {
        return TR_FAIL(TR_INVALID,
                       "the values fix no %s distribution with a shape between -1 and 1; fit %s",
                       self->is_gev ? "gev" : "gpd",
                       self->is_gev ? "gumbel or weibull" : "exponential or weibull");
    }
    return TR_OK;
}

static double root_mean_square(size_t count, const double *x) {
    const placement normal = fit_normal(count, x);
    return hypot(normal.location, normal.scale);
}

/* y holds the logarithms of x, and may be overwritten. */
static tr_status maximise(tr_distribution_family family, size_t count, const double *x, double *y,
                          double *p) {
    placement fit = {0};
    switch (family) {
    case TR_DISTRIBUTION_NORMAL:
    case TR_DISTRIBUTION_LOGNORMAL:
        fit = fit_normal(count, family == TR_DISTRIBUTION_NORMAL ? x : y);
        break;
    case TR_DISTRIBUTION_GUMBEL:
    case TR_DISTRIBUTION_GUMBEL_MIN:
        fit = fit_gumbel(count, x, family == TR_DISTRIBUTION_GUMBEL ? 1 : -1);
        break;
    case TR_DISTRIBUTION_LOGISTIC:
        fit = fit_logistic(count, x);
        break;
    case TR_DISTRIBUTION_WEIBULL:
    case TR_DISTRIBUTION_FRECHET:
        fit = fit_gumbel(count, y, family == TR_DISTRIBUTION_FRECHET ? 1 : -1);
        p[0] = 1 / fit.scale;
        p[1] = exp(fit.location);
        return TR_OK;
    case TR_DISTRIBUTION_EXPONENTIAL:
        p[0] = 1 / mean_of(count, x);
        return TR_OK;
    case TR_DISTRIBUTION_POISSON:
        p[0] = mean_of(count, x);
        return TR_OK;
    case TR_DISTRIBUTION_RAYLEIGH:
        p[0] = root_mean_square(count, x) / M_SQRT2;
        return TR_OK;
    case TR_DISTRIBUTION_GAMMA:
        return fit_gamma(count, x, p);
    default: {
        const bool is_gev = family == TR_DISTRIBUTION_GEV;
        const double start = is_gev ? x[0] : 0;
        return fit_generalised(&(profile){is_gev, count, x, {start, x[count - 1] - start}, y}, p);
    }
    }
    p[0] = fit.location;
    p[1] = fit.scale;
    return TR_OK;
}

tr_status tr_maximise_likelihood(tr_distribution_family family, size_t count, const double *x,
                                 double *parameters) {
    double *y = TR_NEW(double, count);
    if (!y) {
        return TR_FAIL_MEMORY();
    }
    for (size_t i = 0; i < count; i++) {
        y[i] = log(x[i]);
    }
    const tr_status status = maximise(family, count, x, y, parameters);
    free(y);
    return status == TR_OK ? tr_family_check(family, parameters) : status;
}
