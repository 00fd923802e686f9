/* The local searches behind FORM. They take the origin to be on the safe side. */
#ifndef TR_RELIABILITY_FORM_SEARCH_H
#define TR_RELIABILITY_FORM_SEARCH_H

#include <tailrank/reliability.h>

#include "reliability/limit_state.h"

enum {
    TR_MAX_PLANES = 12
};

typedef enum {
    TR_SEARCH_LOST,
    TR_SEARCH_SMOOTH, /* at a design point */
    TR_SEARCH_CORNER  /* at a design point that has no tangent plane */
} tr_search_end;

typedef struct {
    tr_limit_state limit;
    tr_form_options options;
    size_t inputs;
    /* The first failure of the model. After it, or when the runs are spent, every value is NaN. */
    tr_status status;
    bool spent;
    bool crossed; /* some point has failed */

    double *u, *gradient;
    double g, slope; /* at u; the slope is the gradient's length */
    double noise;    /* as a distance in standard space */
    double step;
    bool central;

    /* Where a search ended, unless it was lost. */
    double beta;
    double *alpha;

    double *block, *values; /* room for tr_search_capacity points */
    double *trial, *direction, *old_gradient, *product;
    double *inverse_hessian; /* inputs x inputs */
    double *planes;          /* TR_MAX_PLANES x inputs */
} tr_search;

size_t tr_search_capacity(size_t inputs);
/* Close it whatever the status. */
tr_status tr_search_open(const tr_model *model, const tr_event *event,
                         const tr_form_options *options, tr_search *search);
void tr_search_close(const tr_search *search);

/* From the block's first `count` points to `values`. */
void tr_search_evaluate(tr_search *search, size_t count);
double tr_search_value(tr_search *search, const double *point);

/* Moves u a little aside, and finds there the noise, g and a rough gradient. With `orient`, u is
 * the origin, and g is turned over if it fails. The gradient functions tell if there is a slope. */
bool tr_search_begin(tr_search *search, bool orient);
bool tr_search_differentiate(tr_search *search);
/* Takes central differences, and longer ones, from now on. */
void tr_search_coarsen(tr_search *search);
/* How near to the limit state a design point must be. */
double tr_search_reach(const tr_search *search);

/* Both go on from u, g and the gradient. */
tr_search_end tr_search_descend(tr_search *search);
tr_search_end tr_search_corner(tr_search *search);

#endif
