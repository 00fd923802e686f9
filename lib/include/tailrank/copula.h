/* Copulas under which extremes come together, each on a group of a joint distribution's variables.
 * All pairs in a group depend on each other alike. The first variables of a group therefore have
 * the same copula on their own, and the same map to standard space. */
#ifndef TAILRANK_COPULA_H
#define TAILRANK_COPULA_H

#include <stddef.h>
#include <tailrank/status.h>

/* Each with the range of its parameter. */
typedef enum {
    TR_COPULA_CLAYTON, /* theta from 0 to 200; low values come together */
    TR_COPULA_GUMBEL,  /* theta from 1 to 100; high values come together */
    TR_COPULA_FRANK,   /* theta from 0, or for a pair -400, to 400; neither do */
    TR_COPULA_STUDENT  /* -1 / (size - 1) < rho < 1, with dof from 1; both do */
} tr_copula_family;

/* NULL past the last one. */
TR_API const char *tr_copula_family_name(tr_copula_family family);
/* The parameter that gives Kendall's tau, and the reverse. */
TR_API tr_status tr_copula_parameter_from_tau(tr_copula_family family, double tau,
                                              double *parameter);
TR_API double tr_copula_tau(tr_copula_family family, double parameter);

typedef struct tr_copula tr_copula;

/* variables: `size` distinct indices, two or more, in any order. Only Student's reads `dof`. */
TR_API tr_status tr_copula_create(tr_copula_family family, double parameter, double dof,
                                  size_t size, const size_t *variables, tr_copula **copula);
TR_API void tr_copula_free(tr_copula *copula);

TR_API tr_copula_family tr_copula_get_family(const tr_copula *copula);
TR_API double tr_copula_get_parameter(const tr_copula *copula);
TR_API double tr_copula_get_dof(const tr_copula *copula);
/* Returns the size. The handle owns the indices, which rise. */
TR_API size_t tr_copula_get_variables(const tr_copula *copula, const size_t **variables);

#endif
