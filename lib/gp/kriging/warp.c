#include "gp/kriging/warp.h"

#include <cblas.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* A width this far below the distance to the centre makes asinh a logarithm. */
static const double LOGARITHMIC_WIDTH = 1e-6;
/* What a warp with a fitted parameter must gain, in log likelihood. */
static const double FITTED_WARP_COST = 3;
static const double WORTHWHILE_GAIN = 0.05;
/* Of the range: a warp whose centre is among the values and that is sharper has a pole there. */
static const double SHARPEST_SQUEEZE = 1e-4;
static const double LARGEST_EXPONENT = 600;

/* Each family has one parameter: the logarithm of a length, over the responses' range. */
typedef enum {
    POLE_BELOW,
    POLE_ABOVE,
    SQUEEZE,
    FAMILY_COUNT
} family;

enum {
    SHORTEST_LOG_LENGTH = -100,
    FIRST_LOG_LENGTH = -5,
    LAST_LOG_LENGTH = 3,
    HALVINGS = 14
};

static bool is_fitted(const tr_gp_warp *warp) {
    return warp->width > 0 && warp->centre != 0;
}

/* The centre of a squeeze. */
static double middle_of(const tr_observations *observations) {
    const double middle = (observations->lowest_threshold + observations->highest_threshold) / 2;
    return isnan(middle) ? 0 : middle;
}

static double bend(const tr_gp_warp *warp, double y) {
    return warp->width > 0 ? asinh((y - warp->centre) / warp->width) : y;
}

double tr_warp_apply(const tr_gp_warp *warp, double y) {
    return (bend(warp, y) - warp->offset) / warp->scale;
}

double tr_warp_invert(const tr_gp_warp *warp, double z) {
    const double t = warp->offset + warp->scale * z;
    if (warp->width > 0) {
        const double capped = fabs(t) > LARGEST_EXPONENT ? copysign(LARGEST_EXPONENT, t) : t;
        return warp->centre + warp->width * sinh(capped);
    }
    return t;
}

/* A pole between the responses and a threshold would put the threshold out of reach. */
tr_gp_warp tr_warp_logarithm(size_t count, const double *y, double lowest_threshold,
                             double highest_threshold) {
    const double low = fmin(gsl_stats_min(y, 1, count), lowest_threshold);
    const double high = fmax(gsl_stats_max(y, 1, count), highest_threshold);
    return (tr_gp_warp){
        .width = low > 0 || high < 0 ? LOGARITHMIC_WIDTH * fmin(fabs(low), fabs(high)) : 0};
}

double tr_warp_cost(const tr_gp_warp *warp, const tr_observations *observations, const double *y) {
    double cost = is_fitted(warp) ? FITTED_WARP_COST : 0;
    for (size_t k = 0; warp->width > 0 && k < observations->exact; k++) {
        cost += log(hypot(y[k] - warp->centre, warp->width));
    }
    return cost + (double)observations->exact * log(warp->scale);
}

double tr_warp_standardise(tr_gp_warp *warp, const tr_observations *observations, const double *y,
                           double *z) {
    const size_t count = observations->count;
    if (observations->fixed != NULL) {
        *warp = *observations->fixed;
    }
    double mean = 0;
    for (size_t k = 0; k < count; k++) {
        z[k] = bend(warp, y[k]);
        mean += z[k] / (double)count;
    }
    for (size_t k = 0; k < count; k++) {
        z[k] -= mean;
    }
    warp->offset = mean;
    if (observations->fixed == NULL) {
        /* Those of a column's runs that are selected may all be equal. */
        const double scale = cblas_dnrm2((int)count, z, 1) / sqrt((double)count);
        warp->scale = scale > 0 ? scale : 1;
    }
    for (size_t k = 0; k < count; k++) {
        z[k] /= warp->scale;
    }
    return tr_warp_cost(warp, observations, y);
}

void tr_warp_bounds(const tr_gp_warp *warp, const tr_observations *observations,
                    tr_bounds *bounds) {
    for (size_t k = 0; k < bounds->count; k++) {
        bounds->low[k] = tr_warp_apply(warp, observations->low[observations->exact + k]);
        bounds->high[k] = tr_warp_apply(warp, observations->high[observations->exact + k]);
    }
    tr_bounds_reset(bounds);
}

bool tr_warp_suits(const tr_gp_warp *warp, const tr_observations *observations) {
    if (warp->width == 0 || observations->fixed != NULL) {
        return true;
    }
    double low = observations->lowest_threshold;
    double high = observations->highest_threshold;
    for (size_t k = 0; k < observations->count; k++) {
        if (!observations->branch || observations->low[k] == observations->high[k]) {
            low = fmin(low, observations->y[k]);
            high = fmax(high, observations->y[k]);
        }
    }
    const bool squeezes = warp->width > SHARPEST_SQUEEZE * (high - low) ||
                          (is_fitted(warp) && warp->centre == middle_of(observations));
    return squeezes || warp->centre < low || warp->centre > high;
}

bool tr_warp_can_improve(const tr_observations *observations) {
    return observations->columns == 1 && observations->fixed == NULL &&
           (observations->exact == observations->count ||
            observations->exact > observations->inputs + 2);
}

typedef struct {
    tr_observations exact; /* their factor is the leading block of the whole */
    const double *factor;
    size_t stride;
    double *workspace;
    double range, low, high, middle;
    tr_gp_warp best;
    double best_cost;
} search;

/* The negative log likelihood, with the covariance's overall size left free. */
static double try_warp(search *s, tr_gp_warp warp) {
    const int count = (int)s->exact.count;
    double cost = tr_warp_standardise(&warp, &s->exact, s->exact.y, s->workspace);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, count, s->factor,
                (int)s->stride, s->workspace, 1);
    cost += count * log(cblas_dnrm2(count, s->workspace, 1));
    if (!isfinite(cost)) {
        return INFINITY;
    }
    if (cost < s->best_cost) {
        s->best = warp;
        s->best_cost = cost;
    }
    return cost;
}

static double try_member(search *s, family kind, double log_length) {
    const double length = s->range * exp(log_length);
    if (kind == SQUEEZE) {
        return try_warp(s, (tr_gp_warp){.centre = s->middle, .width = length});
    }
    const double pole = kind == POLE_BELOW ? s->low - length : s->high + length;
    return try_warp(s, (tr_gp_warp){.centre = pole, .width = LOGARITHMIC_WIDTH * length});
}

/* A response that sticks at one value, such as a cap or a flag, would draw a warp's centre to it:
 * the Jacobian there grows without bound. */
static bool sticks_at(const tr_observations *observations, double value) {
    size_t count = 0;
    for (size_t k = 0; k < observations->count; k++) {
        count += observations->y[k] == value ? 1 : 0;
    }
    return count > 1;
}

/* A few wild responses, as from a collapse, make the range far larger than the others' spread, so
 * the squeeze goes on down to their median distance from the middle. */
static int first_log_length(const search *s, family kind) {
    const size_t count = s->exact.count;
    if (kind != SQUEEZE) {
        return FIRST_LOG_LENGTH;
    }
    for (size_t k = 0; k < count; k++) {
        s->workspace[k] = fabs(s->exact.y[k] - s->middle);
    }
    const double typical = log(gsl_stats_select(s->workspace, 1, count, count / 2) / s->range);
    return (int)fmax(SHORTEST_LOG_LENGTH, fmin(FIRST_LOG_LENGTH, floor(typical)));
}

/* A grid over the allowed families, then ever shorter steps around its best point. */
static void search_families(search *s, const bool allowed[FAMILY_COUNT]) {
    family best_kind = POLE_BELOW;
    double best_length = 0;
    double best = INFINITY;
    for (family kind = POLE_BELOW; kind < FAMILY_COUNT; kind++) {
        for (int length = first_log_length(s, kind); allowed[kind] && length <= LAST_LOG_LENGTH;
             length++) {
            const double cost = try_member(s, kind, length);
            if (cost < best) {
                best = cost;
                best_kind = kind;
                best_length = length;
            }
        }
    }
    for (int halving = 1; halving <= HALVINGS && isfinite(best); halving++) {
        const double last = best_length;
        for (int side = -1; side <= 1; side += 2) {
            const double length = last + ldexp(side, -halving);
            const double cost = try_member(s, best_kind, length);
            if (cost < best) {
                best = cost;
                best_length = length;
            }
        }
    }
}

bool tr_warp_improve(tr_gp_warp *warp, const tr_observations *observations, const double *factor,
                     size_t stride, double *workspace) {
    search s = {.exact = *observations, .factor = factor, .stride = stride, .best_cost = INFINITY};
    s.workspace = workspace;
    s.exact.count = observations->exact;
    gsl_stats_minmax(&s.low, &s.high, observations->y, 1, observations->count);
    s.range = s.high - s.low;
    s.middle = middle_of(observations);
    const bool allowed[FAMILY_COUNT] = {[POLE_BELOW] = !sticks_at(&s.exact, s.low),
                                        [POLE_ABOVE] = !sticks_at(&s.exact, s.high),
                                        [SQUEEZE] = !sticks_at(&s.exact, s.middle)};
    const family present_kind = warp->centre == s.middle  ? SQUEEZE
                                : warp->centre < s.middle ? POLE_BELOW
                                                          : POLE_ABOVE;
    s.low = fmin(s.low, observations->lowest_threshold);
    s.high = fmax(s.high, observations->highest_threshold);

    const double present =
        is_fitted(warp) && !allowed[present_kind] ? (double)INFINITY : try_warp(&s, *warp);
    try_warp(&s, (tr_gp_warp){0});
    if (observations->logarithms->width > 0) {
        try_warp(&s, *observations->logarithms);
    }
    search_families(&s, allowed);
    if (!(s.best_cost < present - WORTHWHILE_GAIN)) {
        return false;
    }
    *warp = s.best;
    return true;
}
