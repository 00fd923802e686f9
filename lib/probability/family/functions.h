/* The functions of each continuous family that has parameters, for family.c's table. */
#ifndef TR_PROBABILITY_FAMILY_FUNCTIONS_H
#define TR_PROBABILITY_FAMILY_FUNCTIONS_H

#include <math.h>

#include "probability/family/family.h"

#define TR_FAMILY_FUNCTIONS(name)                                                                  \
    { name##_physical, name##_standard, name##_log_pdf, name##_moments }

extern const tr_family_functions tr_normal_functions, tr_lognormal_functions, tr_student_functions,
    tr_logistic_functions, tr_gumbel_functions, tr_gumbel_min_functions, tr_weibull_functions,
    tr_frechet_functions, tr_exponential_functions, tr_rayleigh_functions, tr_gev_functions,
    tr_gpd_functions, tr_gamma_functions, tr_beta_functions, tr_uniform_functions,
    tr_triangular_functions, tr_loguniform_functions;

/* At an edge near which the density is x^(shape - 1) * factor. */
static inline double tr_edge_log_pdf(double shape, double factor) {
    return shape == 1 ? log(factor) : copysign(INFINITY, 1 - shape);
}

#endif
