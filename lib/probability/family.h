/* Each family before truncation, as a map from and to a standard normal variable. */
#ifndef TR_PROBABILITY_FAMILY_H
#define TR_PROBABILITY_FAMILY_H

#include <tailrank/marginal.h>

typedef struct {
    double lower, upper;
} tr_range;

typedef struct {
    double mean, std;
} tr_family_moments;

/* `p` holds the parameters, and x lies in the support. */
typedef struct {
    double (*to_physical)(const double *p, double u);
    double (*to_standard)(const double *p, double x);
    double (*log_pdf)(const double *p, double x);
    tr_family_moments (*moments)(const double *p);
} tr_family_functions;

const tr_family_functions *tr_family_get(tr_family family);
tr_range tr_family_support(const tr_marginal *marginal);

/* log(1 + cov^2) of E^power, for a unit exponential E: the power is 1 / shape for a Weibull
 * variable, and -1 / shape for a Frechet variable. */
double tr_power_log_spread(double power);

#define TR_EULER_GAMMA 0.57721566490153286061
/* pi / sqrt(6) */
#define TR_GUMBEL_STD 1.28254983016186409554

#endif
