/* Standard Gaussian random fields on a box, by expansion optimal linear estimation (EOLE): a few
 * independent standard normal variables stand for the whole field. The correlation of two places
 * is the product over the axes of exp(-(distance / length)^2). */
#ifndef TAILRANK_FIELD_H
#define TAILRANK_FIELD_H

#include <stddef.h>
#include <tailrank/status.h>

enum {
    TR_FIELD_MAX_AXES = 3,
    TR_FIELD_MAX_AXIS_NODES = 2000,
    TR_FIELD_MAX_NODES = 4000000
};

typedef struct {
    double lower, upper;
    size_t nodes;  /* evenly spaced, both ends included; a half to a third of `length` apart */
    double length; /* of correlation */
} tr_field_axis;

/* The places along one axis at which a field is wanted. */
typedef struct {
    size_t count;
    const double *coordinates;
} tr_field_places;

typedef struct tr_field tr_field;

/* Keeps the fewest terms whose eigenvalues make up `share` of the sum, such as 0.99, and none that
 * is mere rounding. The modes do not depend on the eigensolver: the largest eigenvalue comes
 * first, in a tie the mode that varies less along the earlier axis, and each is positive at the
 * lower corner. */
TR_API tr_status tr_field_create(size_t axis_count, const tr_field_axis *axes, double share,
                                 tr_field **field);
TR_API void tr_field_free(tr_field *field);

TR_API size_t tr_field_terms(const tr_field *field);
/* Of the correlation matrix of the nodes; terms count from 0. */
TR_API double tr_field_eigenvalue(const tr_field *field, size_t term);

/* The field for one value of `xi` for each term, on the grid that `places`, one for each axis,
 * span. values: the product of their counts, the first axis fastest. Safe in any thread. */
TR_API tr_status tr_field_evaluate(const tr_field *field, const double *xi,
                                   const tr_field_places *places, double *values);

#endif
