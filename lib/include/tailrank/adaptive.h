/* Adaptive design: spends a budget of model runs where they matter to the events, and gives each
 * probability an interval that includes the surrogate's own error. */
#ifndef TAILRANK_ADAPTIVE_H
#define TAILRANK_ADAPTIVE_H

#include <tailrank/estimate.h>
#include <tailrank/joint.h>
#include <tailrank/model.h>
#include <tailrank/random.h>

/* The Gaussian-process surrogate of one output. */
typedef struct tr_gp tr_gp;

TR_API void tr_gp_free(tr_gp *gp);
/* A concurrent model of one output, which borrows `gp`. */
TR_API tr_model tr_gp_model(const tr_gp *gp);
/* The leave-one-out error, relative to the variance of the responses. */
TR_API double tr_gp_error(const tr_gp *gp);

/* The variables in which a process is written. */
typedef enum {
    TR_GP_STANDARD,    /* u */
    TR_GP_PHYSICAL,    /* x */
    TR_GP_LOGARITHMIC, /* log x for the inputs that have a knee, and x for the others */
    TR_GP_SPACE_COUNT
} tr_gp_space;

enum {
    TR_GP_DEGREE = 4, /* of the polynomial in each single input */
    TR_GP_MAX_RIDGES = 4
};

/* The process models z = (t - offset) / scale, where t = asinh((y - centre) / width), or y itself
 * if width is 0. */
typedef struct {
    double centre, width, offset, scale;
} tr_gp_warp;

/* The inner product of points a and b: the sum of weights[i] a[i] b[i], plus, for each direction d,
 * (d . a) (d . b). */
typedef struct {
    const double *weights; /* inputs */
    size_t ridges;
    const double *directions; /* ridges x inputs */
} tr_gp_metric;

/* The covariance quadratic s^2 + cubic s^3 + smooth M52(smooth_rate r) + rough M32(rough_rate r).
 * s and r are the metric's inner product and distance of two points, M52(a) = (1 + a + a^2 / 3)
 * exp(-a), and M32(a) = (1 + a) exp(-a). */
typedef struct {
    double quadratic, cubic, smooth, smooth_rate, rough, rough_rate;
} tr_gp_shape;

/* All that predictions need. Coordinate i is v = (variable - centres[i]) / scales[i]; below a
 * positive knee, a logarithm goes on along its tangent. Then z is the constant, plus the
 * orthonormal Hermite polynomials of each v times `effects`, plus the covariances with `points`
 * times `coefficients`. */
typedef struct {
    size_t inputs, count;
    tr_gp_space space;
    const double *centres, *scales, *knees; /* inputs each */
    tr_gp_warp warp;
    double constant;
    const double *effects; /* TR_GP_DEGREE x inputs, from degree 1 */
    tr_gp_shape shape;
    tr_gp_metric metric;
    const double *points;       /* inputs x count, as coordinates */
    const double *coefficients; /* count */
    double error;               /* as tr_gp_error gives it */
} tr_gp_parts;

/* The arrays belong to `gp`. */
TR_API tr_gp_parts tr_gp_describe(const tr_gp *gp);
/* Copies the parts, and borrows `joint`, which may be NULL for TR_GP_STANDARD. */
TR_API tr_status tr_gp_create(const tr_gp_parts *parts, const tr_joint *joint, tr_gp **gp);

enum {
    TR_ADAPTIVE_MIN_RUNS = 3 /* the fewest runs with a result from which anything is estimated */
};

typedef struct {
    size_t budget; /* model runs in all; under a larger budget the same points come first */
    size_t batch;  /* points proposed at a time; 0 lets the method choose */
    /* Stop once each interval of beta is within this fraction of beta; 0 spends the budget. */
    double precision;
    /* Runs made beforehand, outside the budget: inputs x count, and outputs x count. */
    size_t known_count;
    const double *known_u, *known_y;
    tr_stream stream;
    tr_progress progress;
    /* Optional: the inputs' distribution, which lets the surrogates work in the physical variables
     * or their logarithms, and saves many runs. The surrogates borrow it. */
    const tr_joint *joint;
} tr_adaptive_options;

/* Owns all that it points to. */
typedef struct {
    size_t outputs, event_count, steps;
    tr_gp **surrogates;   /* outputs */
    tr_estimate *history; /* steps x event_count, the events fastest; the last step is the answer */
} tr_adaptive_result;

TR_API tr_adaptive_options tr_adaptive_defaults(size_t budget);
/* limit_states may be NULL. */
TR_API tr_status tr_adaptive_run(const tr_model *model, const tr_limit_states *limit_states,
                                 size_t event_count, const tr_event *events,
                                 const tr_adaptive_options *options, tr_adaptive_result **result);
TR_API void tr_adaptive_result_free(tr_adaptive_result *result);

#endif
