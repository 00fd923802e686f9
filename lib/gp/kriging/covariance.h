/* The prior covariance of a process: a constant, a Hermite polynomial in each single input, the
 * terms of tr_gp_shape for interactions and for what no polynomial follows, and a nugget. */
#ifndef TR_GP_KRIGING_COVARIANCE_H
#define TR_GP_KRIGING_COVARIANCE_H

#include "gp/kriging/covariance_kernel.h"

/* Each variance grows by this fraction, which keeps the matrix positive definite. */
#define TR_JITTER 1e-11

typedef struct {
    size_t inputs;
    double constant;
    double *effects; /* TR_GP_DEGREE x inputs: the variances of the Hermite coefficients */
    double *weights, *directions; /* as in tr_gp_metric */
    size_t ridges;
    tr_gp_shape shape;
    double nugget;
} tr_covariance;

static inline tr_gp_metric tr_covariance_metric(const tr_covariance *covariance) {
    return (tr_gp_metric){covariance->weights, covariance->ridges, covariance->directions};
}

/* The values that a covariance takes from `storage`. */
size_t tr_covariance_size(size_t inputs);
tr_covariance tr_covariance_place(size_t inputs, size_t ridges, double *storage);

/* weighted (inputs) = the metric's matrix times a point whose coordinates are `stride` apart.
 * Returns the point's squared norm. */
double tr_metric_apply(tr_gp_metric metric, size_t inputs, const double *v, size_t stride,
                       double *weighted);

/* Up to TR_STRIP points, ready for covariances. Missing points stand at the origin. */
typedef struct {
    double *features; /* TR_GP_DEGREE x inputs x TR_STRIP; it starts with the coordinates */
    double norms[TR_STRIP];
} tr_strip;

/* Points with which strips are compared, one in each row. */
typedef struct {
    size_t count, rows; /* rows: count, rounded up to whole groups; the extra ones are zero */
    double *features;   /* rows x (TR_GP_DEGREE x inputs), times their variances */
    double *weighted;   /* rows x inputs: see tr_metric_apply */
    double *norms;      /* rows */
} tr_anchors;

/* The values in a strip's features. */
static inline size_t tr_strip_size(size_t inputs) {
    return TR_GP_DEGREE * inputs * TR_STRIP;
}

/* Takes the points from `first` on of v (inputs x count), and returns how many. */
size_t tr_strip_load(tr_strip *strip, size_t inputs, tr_gp_metric metric, size_t count,
                     const double *v, size_t first);
/* variances: TR_STRIP, with jitter and nugget. */
void tr_strip_variances(const tr_strip *strip, const tr_covariance *covariance, double *variances);

/* The values that anchors take from `storage`. */
size_t tr_anchors_size(size_t inputs, size_t count);
/* v: inputs x count. The strip is working space. */
tr_anchors tr_anchors_place(const tr_covariance *covariance, size_t count, const double *v,
                            tr_strip *strip, double *storage);

/* The covariances, without the nugget, of the first `rows` anchors with a strip, and the inner
 * products. covariances, products: rows x TR_STRIP. */
void tr_covariance_cross(const tr_covariance *covariance, const tr_anchors *anchors, size_t rows,
                         const tr_strip *strip, double *covariances, double *products);

/* Fills the lower triangle of the anchors' own covariance matrix, with the nugget, column by column
 * with leading dimension `stride`. v: their coordinates; workspace: 2 x rows x TR_STRIP. */
void tr_covariance_matrix(const tr_covariance *covariance, const tr_anchors *anchors,
                          const double *v, tr_strip *strip, double *workspace, size_t stride,
                          double *matrix);

#endif
