#include "probability/family/family.h"

#include "probability/family/functions.h"

typedef struct {
    const char *name;
    const tr_family_functions *functions;
    struct {
        const char *name;
        bool positive;
    } parameters[TR_MAX_PARAMETERS];
} description;

/* In the order of tr_distribution_family. */
static const description FAMILIES[] = {
    {"normal", &tr_normal_functions, {{"mean", false}, {"std", true}}},
    {"lognormal", &tr_lognormal_functions, {{"mu_log", false}, {"sigma_log", true}}},
    {"gumbel", &tr_gumbel_functions, {{"location", false}, {"scale", true}}},
    {"gumbel_min", &tr_gumbel_min_functions, {{"location", false}, {"scale", true}}},
    {"weibull", &tr_weibull_functions, {{"shape", true}, {"scale", true}}},
    {"frechet", &tr_frechet_functions, {{"shape", true}, {"scale", true}}},
    {"gamma", &tr_gamma_functions, {{"shape", true}, {"scale", true}}},
    {"beta",
     &tr_beta_functions,
     {{"alpha", true}, {"beta", true}, {"lower", false}, {"upper", false}}},
    {"uniform", &tr_uniform_functions, {{"lower", false}, {"upper", false}}},
    {"triangular", &tr_triangular_functions, {{"lower", false}, {"mode", false}, {"upper", false}}},
    {"exponential", &tr_exponential_functions, {{"rate", true}}},
    {"gev", &tr_gev_functions, {{"location", false}, {"scale", true}, {"shape", false}}},
    {"gpd", &tr_gpd_functions, {{"location", false}, {"scale", true}, {"shape", false}}},
    {"student", &tr_student_functions, {{"location", false}, {"scale", true}, {"dof", true}}},
    {"logistic", &tr_logistic_functions, {{"location", false}, {"scale", true}}},
    {"rayleigh", &tr_rayleigh_functions, {{"scale", true}}},
    {"loguniform", &tr_loguniform_functions, {{"lower", true}, {"upper", true}}},
    {"poisson", NULL, {{"mean", true}}},
    {.name = "discrete"},
    {.name = "table"},
};

const char *tr_distribution_family_name(tr_distribution_family family) {
    return (size_t)family < sizeof FAMILIES / sizeof *FAMILIES ? FAMILIES[family].name : NULL;
}

const char *tr_distribution_parameter_name(tr_distribution_family family, size_t index) {
    return tr_distribution_family_name(family) && index < TR_MAX_PARAMETERS
               ? FAMILIES[family].parameters[index].name
               : NULL;
}

bool tr_family_parameter_is_positive(tr_distribution_family family, size_t index) {
    return FAMILIES[family].parameters[index].positive;
}

const tr_family_functions *tr_family_get(tr_distribution_family family) {
    return FAMILIES[family].functions;
}

tr_range tr_family_support(tr_distribution_family family, const double *p) {
    switch (family) {
    case TR_DISTRIBUTION_NORMAL:
    case TR_DISTRIBUTION_GUMBEL:
    case TR_DISTRIBUTION_GUMBEL_MIN:
    case TR_DISTRIBUTION_STUDENT:
    case TR_DISTRIBUTION_LOGISTIC:
        return (tr_range){-INFINITY, INFINITY};
    case TR_DISTRIBUTION_BETA:
        return (tr_range){p[2], p[3]};
    case TR_DISTRIBUTION_UNIFORM:
    case TR_DISTRIBUTION_LOGUNIFORM:
        return (tr_range){p[0], p[1]};
    case TR_DISTRIBUTION_TRIANGULAR:
        return (tr_range){p[0], p[2]};
    case TR_DISTRIBUTION_GEV:
    case TR_DISTRIBUTION_GPD:
        return (tr_range){tr_family_get(family)->to_physical(p, -INFINITY),
                          tr_family_get(family)->to_physical(p, INFINITY)};
    default:
        return (tr_range){0, INFINITY};
    }
}

tr_range tr_family_tail_indices(tr_distribution_family family, const double *p) {
    switch (family) {
    case TR_DISTRIBUTION_FRECHET:
        return (tr_range){INFINITY, p[0]};
    case TR_DISTRIBUTION_GEV:
    case TR_DISTRIBUTION_GPD:
        return (tr_range){INFINITY, p[2] > 0 ? 1 / p[2] : (double)INFINITY};
    case TR_DISTRIBUTION_STUDENT:
        return (tr_range){p[2], p[2]};
    default:
        return (tr_range){INFINITY, INFINITY};
    }
}
