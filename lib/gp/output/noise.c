#include "gp/output/noise.h"

#include <cblas.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

enum {
    FEWEST_DIFFERING = 2,
    /* Twins of a noisy flag agree more often than not, so it takes more of them. */
    MOST_TWINS = 5,
    MOST_FLAG_TWINS = 20,
    /* A flag's runs seldom show its noise unasked, so it gets a few twins as they grow. */
    RUNS_PER_ROUTINE_TWIN = 10,
    MOST_ROUTINE_TWINS = 14,
    SPARE_RUNS = 6 /* beyond a plane's, before a nugget means anything */
};

static const double TWIN_DISTANCE = 0.05;
/* Twins differ if their residuals are this many deviations apart, as 86% do under noise. */
static const double DIFFERING = 0.25;
/* Of the spread: noise below this moves no probability, and is left in the deviations. */
static const double LEAST_NOISE = 0.02;
/* Of the spread: values that are too far apart for twins without noise, and a misfit that may be
 * noise which a rough kernel has taken for shape. */
static const double UNLIKE = 0.1;
static const double SUSPECT_MISFIT = 0.3;
/* In deviations of the noise: runs that are predicted this near a threshold show the noise there.
 */
static const double NEAR = 4;
/* In standard errors: how much louder or quieter it must be there. A heavy tail is quiet in most
 * samples. */
static const double LOUDER = 2;
static const double QUIETER = 3.5;
/* For the same reason, errors are those of a distribution that is so many times as skewed. */
static const double HIDDEN_SKEWNESS = 2;
/* The variances of the skewness and kurtosis that are expected before any run, and their limits. */
static const double SKEWNESS_PRIOR = 0.5;
static const double KURTOSIS_PRIOR = 1;
static const double MOST_SKEWNESS = 2;
static const double LEAST_KURTOSIS = -1.2;
static const double MOST_KURTOSIS = 3;
/* Beyond this many deviations the corrections level off, which keeps the quantiles rising. */
static const double LEVELLING = 5;
/* An outlier errs by so many deviations, at a point that is not this unlikely. */
static const double OUTLIER = 5;
static const double UNLIKELY = 1e-5;
static const double SKEWNESS_STEP = 0.1;
/* What a flag tells of the size of the noise, beside an exact value. */
static const double FLAG_INFORMATION = 0.1;

static bool are_twins(const tr_observations *observations, size_t a, size_t b) {
    double square = 0;
    for (size_t i = 0; i < observations->inputs && square < TWIN_DISTANCE * TWIN_DISTANCE; i++) {
        const double *row = observations->u + i * observations->count;
        square += (row[a] - row[b]) * (row[a] - row[b]);
    }
    return square < TWIN_DISTANCE * TWIN_DISTANCE;
}

/* A run's residual is the nugget times its coefficient. Two runs at a clamp show nothing. */
static void count_twins(const tr_kriging *r, double spread, size_t *twins, size_t *unlike,
                        size_t *differing) {
    const tr_observations *o = &r->observations;
    const double deviation = sqrt(r->covariance.nugget);
    for (size_t a = 0; a < tr_observations_own(o); a++) {
        size_t b = 0;
        while (b < a && !are_twins(o, a, b)) {
            b++;
        }
        if (b < a) {
            const double gap = deviation * fabs(r->coefficients[a] - r->coefficients[b]);
            *twins += 1;
            *unlike += (o->two_valued ? o->y[a] != o->y[b]
                                      : a < o->exact && fabs(r->z[a] - r->z[b]) > UNLIKE * spread)
                           ? 1
                           : 0;
            *differing += o->y[a] != o->y[b] && gap > DIFFERING ? 1 : 0;
        }
    }
}

size_t tr_noise_doubtful_run(const tr_kriging *regression) {
    const tr_observations *o = &regression->observations;
    size_t worst = o->count;
    double largest = 0;
    for (size_t a = 0; a < o->count; a++) {
        const double error = fabs(regression->coefficients[a]) / sqrt(regression->precisions[a]);
        size_t b = 0;
        while (error > largest && b < o->count && (b == a || !are_twins(o, a, b))) {
            b++;
        }
        if (b == o->count) {
            worst = a;
            largest = error;
        }
    }
    return worst;
}

typedef struct {
    double count, squares, cubes, fourths;
    double shares; /* of the errors' variances that are noise */
} moments;

/* Of the standardised leave-one-out errors that are mostly noise, at the runs that are predicted
 * within `reach` of the thresholds. */
static moments measure_errors(const tr_kriging *r, double reach) {
    const tr_observations *o = &r->observations;
    const double lowest = tr_warp_apply(&r->columns->warp, o->lowest_threshold);
    const double highest = tr_warp_apply(&r->columns->warp, o->highest_threshold);
    moments sums = {0};
    for (size_t k = 0; k < o->count; k++) {
        const double predicted = tr_kriging_left_out(r, 0, k);
        if (r->covariance.nugget * r->precisions[k] > 0.5 && isfinite(o->high[k] - o->low[k]) &&
            !(predicted < lowest - reach || predicted > highest + reach)) {
            const double error = r->coefficients[k] / sqrt(r->precisions[k]);
            sums.count++;
            sums.shares += r->covariance.nugget * r->precisions[k];
            sums.squares += error * error;
            sums.cubes += error * error * error;
            sums.fourths += error * error * error * error;
        }
    }
    return sums;
}

/* The variance of an estimate that has been drawn towards 0 by its prior. */
static double posterior_variance(double prior, double per_run, double runs) {
    return 1 / (1 / prior + runs / per_run);
}

/* The warp takes up noise that grows with the response only as far as the mean allows, so the runs
 * near the thresholds decide where they differ from the rest by more than chance. */
static moments relevant_errors(const tr_kriging *r, moments all) {
    const moments near = measure_errors(r, NEAR * sqrt(r->covariance.nugget));
    const double contrast = log(near.squares / near.count / (all.squares / all.count));
    const double kurtosis = all.fourths * all.count / (all.squares * all.squares);
    const double chance = sqrt(fmax(2, kurtosis - 1) * (1 / near.count - 1 / all.count));
    const bool differs = contrast > LOUDER * chance || contrast < -QUIETER * chance;
    return near.count > SPARE_RUNS && differs ? near : all;
}

static double skewness_variance(double skewness, double runs) {
    return posterior_variance(SKEWNESS_PRIOR, 6 * (1 + skewness * skewness), runs);
}

/* The regression's own errors are normal, and dilute the noise's shape. */
static void measure_shape(const tr_kriging *r, tr_noise *noise) {
    const moments m = relevant_errors(r, measure_errors(r, INFINITY));
    noise->runs = fmax(m.count, FLAG_INFORMATION * (double)tr_observations_own(&r->observations));
    if (m.count <= SPARE_RUNS) {
        return;
    }
    const double variance = m.squares / m.count;
    const double share = m.shares / m.count;
    const double skewness = m.cubes / m.count / pow(variance * share, 1.5) *
                            (1 - skewness_variance(0, m.count) / SKEWNESS_PRIOR);
    noise->size *= sqrt(variance);
    noise->skewness = fmax(-MOST_SKEWNESS, fmin(MOST_SKEWNESS, skewness));
    /* A sample's kurtosis falls far short of a skewed distribution's, so beside a skewness only
     * what lies beyond the lognormal's, or below the normal's, is believed. */
    const double excess = (m.fourths / m.count / (variance * variance) - 3) / (share * share);
    const double kurtosis = excess < 0 ? excess : fmax(0, excess - 16 * skewness * skewness / 9);
    noise->kurtosis =
        kurtosis * (1 - posterior_variance(KURTOSIS_PRIOR, 24, m.count) / KURTOSIS_PRIOR);
    noise->kurtosis = fmax(LEAST_KURTOSIS, fmin(MOST_KURTOSIS, noise->kurtosis));
}

/* Far out, an error may be that of the regression, so the run must lie where the others do. */
static bool has_outliers(const tr_kriging *r) {
    const tr_observations *o = &r->observations;
    const double farthest = sqrt(gsl_cdf_chisq_Qinv(UNLIKELY, (double)o->inputs));
    for (size_t k = 0; k < o->exact; k++) {
        const double predicted = tr_kriging_left_out(r, 0, k);
        const double side = r->z[k] > predicted ? 1 : -1;
        const double threshold =
            tr_warp_apply(&r->columns->warp, side > 0 ? o->highest_threshold : o->lowest_threshold);
        if (!(side * threshold < 0) && r->covariance.nugget * r->precisions[k] > 0.5 &&
            side * (r->z[k] - predicted) > OUTLIER / sqrt(r->precisions[k]) &&
            cblas_dnrm2((int)o->inputs, o->u + k, (int)o->count) < farthest) {
            return true;
        }
    }
    return false;
}

tr_noise tr_noise_measure(const tr_kriging *regression, double spread, double misfit) {
    const tr_observations *observations = &regression->observations;
    const size_t runs = tr_observations_own(observations);
    const double size = sqrt(regression->covariance.nugget);
    const bool suspected = size >= LEAST_NOISE * spread;
    if (runs < observations->inputs + SPARE_RUNS ||
        !(suspected || observations->two_valued || misfit > SUSPECT_MISFIT)) {
        return (tr_noise){0};
    }
    size_t twins = 0;
    size_t differing = 0;
    tr_noise noise = {0};
    count_twins(regression, spread, &twins, &noise.unlike_twins, &differing);
    if (!suspected) {
        const size_t due = (runs - observations->inputs - SPARE_RUNS) / RUNS_PER_ROUTINE_TWIN;
        const size_t routine = observations->two_valued ? MOST_ROUTINE_TWINS : FEWEST_DIFFERING;
        const size_t most = observations->two_valued ? MOST_FLAG_TWINS : MOST_TWINS;
        noise.wants_twin = twins < (noise.unlike_twins > 0 ? most : tr_smaller(due, routine));
        return noise;
    }
    const bool bounded = 2 * observations->exact < runs;
    const size_t most = bounded ? MOST_FLAG_TWINS : MOST_TWINS;
    if (differing < FEWEST_DIFFERING || differing * most < FEWEST_DIFFERING * twins) {
        const bool refuted = !bounded && differing == 0 && twins >= FEWEST_DIFFERING;
        noise.wants_twin = twins < most && !refuted;
        return noise;
    }
    noise.size = size;
    measure_shape(regression, &noise);
    noise.outliers = has_outliers(regression);
    return noise;
}

static double levelling(double normal) {
    return 1 / (1 + normal * normal / (LEVELLING * LEVELLING));
}

/* A shifted lognormal variable of a normal one with stretched tails. To first order that is the
 * expansion of Cornish and Fisher, which itself turns back in the tails. */
double tr_noise_quantile(const tr_noise *noise, double normal) {
    const double stretched =
        normal * exp(noise->kurtosis / 24 * (normal * normal - 3) * levelling(normal));
    const double bend = noise->skewness / 3;
    if (fabs(bend) < 1e-6) {
        return noise->size * stretched;
    }
    return noise->size * expm1(bend * stretched - bend * bend / 2) /
           copysign(sqrt(expm1(bend * bend)), bend);
}

double tr_noise_error(const tr_noise *noise, double normal) {
    const double square = normal * normal;
    tr_noise more_skewed = *noise;
    more_skewed.skewness += SKEWNESS_STEP;
    const double quantile = tr_noise_quantile(noise, normal) / noise->size;
    const double by_skewness =
        (tr_noise_quantile(&more_skewed, normal) / noise->size - quantile) / SKEWNESS_STEP;
    const double by_kurtosis = normal * (square - 3) / 24 * levelling(normal);
    const double skewness = fmin(MOST_SKEWNESS, HIDDEN_SKEWNESS * fabs(noise->skewness));
    const double of_size =
        (2 + fmax(0, noise->kurtosis) + 2 * skewness * skewness) / (4 * noise->runs);
    const double of_skewness = skewness_variance(skewness, noise->runs);
    /* In a skewed sample, the same few runs make both the size and the skewness too large or small.
     */
    const double common =
        skewness * fabs(quantile * by_skewness) * sqrt(of_skewness / (2 * noise->runs));
    return noise->size *
           sqrt(common + quantile * quantile * of_size + by_skewness * by_skewness * of_skewness +
                by_kurtosis * by_kurtosis * posterior_variance(KURTOSIS_PRIOR, 24, noise->runs));
}
