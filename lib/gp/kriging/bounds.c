#include "gp/kriging/bounds.h"

#include "core/scratch.h"

#include <cblas.h>
#include <gsl/gsl_sf_erf.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    /* Rounding builds up in the updated inverse, so it is taken afresh after a few sweeps. */
    SWEEPS_PER_INVERSE = 3,
    MAX_INVERSES = 5
};

/* Changes of a run's posterior, in its deviations: one not worth an update, and the largest of a
 * sweep that ends the iteration. The likelihood's error is of the order of its square. */
static const double NEGLIGIBLE_CHANGE = 0.003;
static const double SETTLED_CHANGE = 0.05;
/* A site removes at least this share of the variance, and leaves at least as much. */
static const double LEAST_SHARE = 1e-6;
/* Below this width, times the slope of the log density, the density is flat within an interval. */
static const double NARROW = 0.02;
/* Beyond this many deviations the formula of the variance cancels, and the tail is exponential. */
static const double FAR_TAIL = 50;
/* In deviations: about where the normal distribution passes the edge of a flat one, and more. */
static const double TAIL_START = 2.7;
static const double LOG_ROOT_TWO_PI = 0.91893853320467274;

static double mills_ratio(double x) {
    return x > FAR_TAIL * FAR_TAIL ? 1 / x : 1 / gsl_sf_hazard(x);
}

/* For low + high >= 0. The mass is taken over the density at `low` where that is in the tail. */
static tr_truncated_normal truncate_upper(double low, double high) {
    const double width = high - low;
    if (width * fmax(1, high) < NARROW) {
        const double middle = low + width / 2;
        return (tr_truncated_normal){log(width) - middle * middle / 2 - LOG_ROOT_TWO_PI, middle,
                                     width * width / 12};
    }
    const double log_unit = low > 0 ? -low * low / 2 - LOG_ROOT_TWO_PI : 0;
    const double at_low = low > 0 ? 1 : exp(-low * low / 2 - LOG_ROOT_TWO_PI);
    const double at_high =
        low > 0 ? exp(-width * (high + low) / 2) : exp(-high * high / 2 - LOG_ROOT_TWO_PI);
    const double mass = low > 0 ? mills_ratio(low) - at_high * mills_ratio(high)
                                : (erfc(low * M_SQRT1_2) - erfc(high * M_SQRT1_2)) / 2;
    const double mean = (at_low - at_high) / mass;
    const double ends = (at_low > 0 ? low * at_low : 0) - (at_high > 0 ? high * at_high : 0);
    const double variance =
        low > FAR_TAIL ? 1 / (low * low + 12 / (width * width)) : 1 + ends / mass - mean * mean;
    return (tr_truncated_normal){log_unit + log(mass), mean, variance};
}

tr_truncated_normal tr_truncate_normal(double low, double high) {
    if (high >= -low) {
        return truncate_upper(low, high);
    }
    tr_truncated_normal mirrored = truncate_upper(-high, -low);
    mirrored.mean = -mirrored.mean;
    return mirrored;
}

double tr_hidden_variance(double low, double high) {
    if (!(low < high) || low > FAR_TAIL || high < -FAR_TAIL) {
        return 0;
    }
    const tr_truncated_normal within = tr_truncate_normal(low, high);
    return exp(within.log_probability) * within.variance;
}

double tr_tail_factor(double depth) {
    const double square = depth > 0 ? depth * depth / (TAIL_START * TAIL_START) : 0;
    return 1 / (1 + square * square);
}

size_t tr_bounds_size(size_t count) {
    return count * (2 * count + 6);
}

tr_bounds tr_bounds_place(size_t count, double *storage) {
    tr_bounds bounds = {.count = count};
    bounds.schur = tr_carve(&storage, count * count);
    bounds.inverse = tr_carve(&storage, count * count);
    bounds.low = tr_carve(&storage, count);
    bounds.high = tr_carve(&storage, count);
    bounds.variances = tr_carve(&storage, count);
    bounds.prior_means = tr_carve(&storage, count);
    bounds.coefficients = tr_carve(&storage, count);
    bounds.column = storage;
    return bounds;
}

void tr_bounds_reset(tr_bounds *bounds) {
    for (size_t k = 0; k < bounds->count; k++) {
        const double width = bounds->high[k] - bounds->low[k];
        bounds->variances[k] = fmin(1, width * width / 12);
    }
}

/* Moves site k by `shift` and adds `growth` to its variance, in the inverse and the coefficients.
 */
static void update_inverse(tr_bounds *bounds, size_t k, double shift, double growth) {
    const int count = (int)bounds->count;
    double *column = bounds->column;
    cblas_dcopy((int)k, bounds->inverse + k, count, column, 1);
    cblas_dcopy(count - (int)k, bounds->inverse + k * (bounds->count + 1), 1, column + k, 1);
    const double factor = growth / (1 + growth * column[k]);
    cblas_daxpy(count, shift - factor * (bounds->coefficients[k] + shift * column[k]), column, 1,
                bounds->coefficients, 1);
    cblas_dsyr(CblasColMajor, CblasLower, count, -factor, column, 1, bounds->inverse, count);
}

/* Matches one site to its bounds, adds its term to `cost`, and returns how much that changed. The
 * cavity is the run's distribution given all the other runs. */
static double update_site(tr_bounds *bounds, size_t k, double *site, double *cost) {
    const double total = 1 / bounds->inverse[k * (bounds->count + 1)];
    const double before = bounds->variances[k];
    const double variance = fmax(total - before, LEAST_SHARE * LEAST_SHARE * before);
    const double deviation = sqrt(variance);
    const double cavity = *site - bounds->coefficients[k] * total;
    const tr_truncated_normal cut = tr_truncate_normal((bounds->low[k] - cavity) / deviation,
                                                       (bounds->high[k] - cavity) / deviation);
    const double left = fmin(1 - LEAST_SHARE, fmax(LEAST_SHARE * LEAST_SHARE, cut.variance));
    const double change =
        fabs(cut.mean - (*site - cavity) * deviation / (variance + before)) / sqrt(left) +
        fabs(log(left * (variance + before) / before)) / 2;
    if (change > NEGLIGIBLE_CHANGE) {
        const double value = cavity + deviation * cut.mean / (1 - left);
        bounds->variances[k] = variance * left / (1 - left);
        update_inverse(bounds, k, value - *site, bounds->variances[k] - before);
        *site = value;
    }
    const double spread = variance + bounds->variances[k];
    *cost -= cut.log_probability + (log(spread) + (*site - cavity) * (*site - cavity) / spread) / 2;
    return change;
}

/* factor: the bounded runs' block of the whole factor. */
static bool factorise_sites(const tr_bounds *bounds, size_t stride, double *factor) {
    const int count = (int)bounds->count;
    LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'L', count, count, bounds->schur, count, factor,
                        (int)stride);
    cblas_daxpy(count, 1, bounds->variances, 1, factor, (int)stride + 1);
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', count, factor, (int)stride) == 0;
}

static void invert(tr_bounds *bounds, size_t stride, const double *factor, const double *sites) {
    const int count = (int)bounds->count;
    for (size_t k = 0; k < bounds->count; k++) {
        bounds->coefficients[k] = sites[k] - bounds->prior_means[k];
    }
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', count, 1, factor, (int)stride, bounds->coefficients,
                        count);
    LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'L', count, count, factor, (int)stride, bounds->inverse,
                        count);
    LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', count, bounds->inverse, count);
}

static double propagate(tr_bounds *bounds, size_t stride, double *factor, double *sites) {
    double cost = 0;
    bool settled = false;
    for (size_t inverses = 0; isfinite(cost) && factorise_sites(bounds, stride, factor);
         inverses++) {
        if (settled || inverses == MAX_INVERSES) {
            return cost;
        }
        invert(bounds, stride, factor, sites);
        for (size_t sweep = 0; sweep < SWEEPS_PER_INVERSE && !settled; sweep++) {
            settled = true;
            cost = 0;
            for (size_t k = 0; k < bounds->count; k++) {
                settled &= update_site(bounds, k, sites + k, &cost) < SETTLED_CHANGE;
            }
        }
    }
    /* The next attempt must not start from what went wrong in this one. */
    tr_bounds_reset(bounds);
    for (size_t k = 0; k < bounds->count; k++) {
        sites[k] = isfinite(bounds->low[k]) ? bounds->low[k] : bounds->high[k];
    }
    return INFINITY;
}

double tr_bounds_factorise(tr_bounds *bounds, size_t runs, size_t stride, double *matrix, double *z,
                           double *workspace) {
    const int count = (int)bounds->count;
    const size_t exact = runs - bounds->count;
    const int lead = (int)stride;
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)exact, matrix, lead) != 0) {
        return INFINITY;
    }
    if (count == 0) {
        return 0;
    }
    /* The bounded runs' prior is their distribution given the exact ones. */
    double *cross = matrix + exact;
    double *block = cross + exact * stride;
    memset(bounds->prior_means, 0, bounds->count * sizeof *z);
    if (exact > 0) {
        cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, count,
                    (int)exact, 1, matrix, lead, cross, lead);
        cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, count, (int)exact, -1, cross, lead, 1,
                    block, lead);
        memcpy(workspace, z, exact * sizeof *z);
        cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, (int)exact, matrix, lead,
                    workspace, 1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, count, (int)exact, 1, cross, lead, workspace, 1, 0,
                    bounds->prior_means, 1);
    }
    LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'L', count, count, block, lead, bounds->schur, count);
    return propagate(bounds, stride, block, z + exact);
}
