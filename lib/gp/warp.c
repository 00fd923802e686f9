#include "gp/warp.h"

#include <cblas.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* A width this far below the distance to the centre makes asinh a logarithm. */
static const double LOGARITHMIC_WIDTH = 1e-6;
/* What a warp with a fitted parameter must gain, in log likelihood. */
static const double FITTED_WARP_COST = 3;
static const double WORTHWHILE_GAIN = 0.05;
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

static void find_range(const tr_responses *responses, double *low, double *high) {
    *low = INFINITY;
    *high = -INFINITY;
    for (size_t k = 0; k < responses->count; k++) {
        *low = fmin(*low, responses->y[k]);
        *high = fmax(*high, responses->y[k]);
    }
}

/* A pole between the responses and a threshold would put the threshold out of reach. */
static void include_thresholds(const tr_responses *responses, double *low, double *high) {
    *low = fmin(*low, responses->lowest_threshold);
    *high = fmax(*high, responses->highest_threshold);
}

bool tr_warp_logarithm(const tr_responses *responses, tr_gp_warp *warp) {
    double low = 0;
    double high = 0;
    find_range(responses, &low, &high);
    include_thresholds(responses, &low, &high);
    *warp = (tr_gp_warp){.width = LOGARITHMIC_WIDTH * fmin(fabs(low), fabs(high))};
    return (low > 0 || high < 0) && warp->width > 0;
}

double tr_warp_standardise(tr_gp_warp *warp, const tr_responses *responses, double *z) {
    const double count = (double)responses->count;
    double cost = is_fitted(warp) ? FITTED_WARP_COST : 0;
    warp->offset = 0;
    for (size_t k = 0; k < responses->count; k++) {
        z[k] = bend(warp, responses->y[k]);
        warp->offset += z[k] / count;
        cost += warp->width > 0 ? log(hypot(responses->y[k] - warp->centre, warp->width)) : 0;
    }
    for (size_t k = 0; k < responses->count; k++) {
        z[k] -= warp->offset;
    }
    warp->scale = cblas_dnrm2((int)responses->count, z, 1) / sqrt(count);
    for (size_t k = 0; k < responses->count; k++) {
        z[k] /= warp->scale;
    }
    return cost + count * log(warp->scale);
}

typedef struct {
    const tr_responses *responses;
    const double *factor;
    size_t stride;
    double *work;
    double range, low, high, middle;
    tr_gp_warp best;
    double best_cost;
} search;

/* The negative log likelihood, with the covariance's overall size left free. */
static double try_warp(search *s, tr_gp_warp warp) {
    const int count = (int)s->responses->count;
    double cost = tr_warp_standardise(&warp, s->responses, s->work);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, count, s->factor,
                (int)s->stride, s->work, 1);
    cost += count * log(cblas_dnrm2(count, s->work, 1));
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
static bool sticks_at(const tr_responses *responses, double value) {
    size_t count = 0;
    for (size_t k = 0; k < responses->count; k++) {
        count += responses->y[k] == value ? 1 : 0;
    }
    return count > 1;
}

/* A few wild responses, as from a collapse, make the range far larger than the others' spread, so
 * the squeeze goes on down to their median distance from the middle. */
static int first_log_length(const search *s, family kind) {
    const size_t count = s->responses->count;
    if (kind != SQUEEZE) {
        return FIRST_LOG_LENGTH;
    }
    for (size_t k = 0; k < count; k++) {
        s->work[k] = fabs(s->responses->y[k] - s->middle);
    }
    const double typical = log(gsl_stats_select(s->work, 1, count, count / 2) / s->range);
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

bool tr_warp_improve(tr_gp_warp *warp, const tr_responses *responses, const double *factor,
                     size_t stride, double *work) {
    search s = {.responses = responses, .factor = factor, .stride = stride, .best_cost = INFINITY};
    s.work = work;
    find_range(responses, &s.low, &s.high);
    s.range = s.high - s.low;
    s.middle = (responses->lowest_threshold + responses->highest_threshold) / 2;
    s.middle = isnan(s.middle) ? 0 : s.middle;
    const bool allowed[FAMILY_COUNT] = {[POLE_BELOW] = !sticks_at(responses, s.low),
                                        [POLE_ABOVE] = !sticks_at(responses, s.high),
                                        [SQUEEZE] = !sticks_at(responses, s.middle)};
    const family present_kind = warp->centre == s.middle  ? SQUEEZE
                                : warp->centre < s.middle ? POLE_BELOW
                                                          : POLE_ABOVE;
    include_thresholds(responses, &s.low, &s.high);

    const double present =
        is_fitted(warp) && !allowed[present_kind] ? (double)INFINITY : try_warp(&s, *warp);
    try_warp(&s, (tr_gp_warp){0});
    tr_gp_warp logarithm;
    if (tr_warp_logarithm(responses, &logarithm)) {
        try_warp(&s, logarithm);
    }
    search_families(&s, allowed);
    if (!(s.best_cost < present - WORTHWHILE_GAIN)) {
        return false;
    }
    *warp = s.best;
    return true;
}
