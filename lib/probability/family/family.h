/* Each family as its parameters give it, before any shift or truncation. */
#ifndef TR_PROBABILITY_FAMILY_FAMILY_H
#define TR_PROBABILITY_FAMILY_FAMILY_H

#include <math.h>
#include <tailrank/distribution.h>

typedef struct {
    double lower, upper;
} tr_range;

typedef struct {
    double mean, std;
} tr_family_moments;

/* A map from and to a standard normal variable. `p` holds the parameters; x lies in the support. */
typedef struct {
    double (*to_physical)(const double *p, double u);
    double (*to_standard)(const double *p, double x);
    double (*log_pdf)(const double *p, double x);
    tr_family_moments (*moments)(const double *p);
} tr_family_functions;

/* NULL for a table and the discrete families. */
const tr_family_functions *tr_family_get(tr_distribution_family family);
bool tr_family_parameter_is_positive(tr_distribution_family family, size_t index);
tr_range tr_family_support(tr_distribution_family family, const double *p);
/* For each tail, the order from which moments no longer exist. */
tr_range tr_family_tail_indices(tr_distribution_family family, const double *p);

/* These name the number that is wrong. */
tr_status tr_check_number(const char *name, double value, bool positive);
tr_status tr_check_bounds(double lower, double upper);
tr_status tr_family_check(tr_distribution_family family, const double *p);

/* log(1 + cov^2) of E^power, for a unit exponential E: the power is 1 / shape for a Weibull
 * variable, and -1 / shape for a Frechet variable. */
double tr_power_log_spread(double power);

/* (exp(shape y) - 1) / shape, and its inverse, which is infinite beyond the range. */
static inline double tr_shape_stretch(double shape, double y) {
    return shape == 0 ? y : expm1(shape * y) / shape;
}

static inline double tr_shape_undo(double shape, double z) {
    return shape == 0 ? z : log1p(fmax(shape * z, -1)) / shape;
}

#define TR_EULER_GAMMA 0.57721566490153286061
/* pi / sqrt(6) and pi / sqrt(3) */
#define TR_GUMBEL_STD 1.28254983016186409554
#define TR_LOGISTIC_STD 1.81379936423421785059

#endif
