/* The mean of a Gaussian process, as a surrogate that stands by itself. */
#ifndef TR_GP_SURROGATE_GP_H
#define TR_GP_SURROGATE_GP_H

#include "gp/coordinates.h"
#include "gp/surrogate/steps.h"

#include <tailrank/gp.h>

/* Functions of the same points. Several of them are padded to whole groups. */
typedef struct {
    size_t count;
    const double *constants;    /* count */
    const double *effects;      /* count x (TR_GP_DEGREE x inputs) */
    const double *coefficients; /* count x rows */
} tr_gp_functions;

struct tr_gp {
    tr_gp_parts parts;
    tr_coordinates coordinates;
    size_t rows;              /* the points, rounded up to whole groups */
    double *weighted, *norms; /* as in tr_anchors */
    double *storage;

    tr_gp_functions functions; /* that of the parts, or the elements of a series */
    double *elements;          /* NULL, or as in tr_gp_set_series; it also holds the functions */
    tr_take take;
    tr_steps steps;
    tr_gp_joining joining;
    size_t piece_count;
    tr_gp *pieces[TR_GP_MAX_PIECES];
};

#endif
