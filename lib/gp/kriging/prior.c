#include "gp/kriging/prior.h"

#include <math.h>

/* After these come a linear weight for each input, then a nonlinear one, then the ridges. */
enum {
    LINEAR,
    NONLINEAR, /* a factor on all the variances from EFFECT_2 to NUGGET */
    EFFECT_2,
    EFFECT_3,
    EFFECT_4,
    QUADRATIC,
    CUBIC,
    SMOOTH,
    ROUGH,
    NUGGET,
    SMOOTH_RATE,
    ROUGH_RATE,
    AMPLITUDE, /* a factor on all the variances */
    SHARED_COUNT
};

/* A density that is normal within `width` of its mode, and falls by `slope` per unit far from it.
 */
typedef struct {
    double mode, slope, width;
} belief;

static const belief SHARED[SHARED_COUNT] = {
    [LINEAR] = {0, 0.5, 2},    [NONLINEAR] = {-4, 0.3, 2},   [EFFECT_2] = {-1, 0.5, 2},
    [EFFECT_3] = {-3, 0.5, 2}, [EFFECT_4] = {-5, 0.5, 2},    [QUADRATIC] = {0, 0.5, 2},
    [CUBIC] = {-3, 0.5, 2},    [SMOOTH] = {1, 0.5, 2},       [ROUGH] = {-1, 0.5, 2},
    [NUGGET] = {-8, 0.3, 2},   [SMOOTH_RATE] = {-0.5, 2, 1}, [ROUGH_RATE] = {-0.5, 2, 1},
    [AMPLITUDE] = {0, 0.3, 2}};
/* The variance of the constant: wide, since the responses have variance 1. */
static const double CONSTANT_VARIANCE = 10;
static const double NOISY_NUGGET = 0.05;
static const belief LINEAR_WEIGHT = {0, 1, 3};
/* Runs that tell only a side would rule out an input whose slope they have merely not shown yet. */
static const belief FIRM_LINEAR_WEIGHT = {0, 5, 3};
static const belief NONLINEAR_WEIGHT = {0, 1.5, 2};
/* An input's nonlinear weight goes with this power of its linear one. */
static const double HEREDITY = 0.6;

static const belief RIDGE_COMPONENT = {0, 0.3, 3};
/* Each component of a ridge is fitted freely, so it would gain about this much on noise alone. */
static const double RIDGE_COMPONENT_COST = 2;

size_t tr_prior_size(size_t inputs, size_t ridges) {
    return SHARED_COUNT + (2 + ridges) * inputs;
}

void tr_prior_add_ridge(size_t inputs, size_t ridges, const double *direction, double *parameters) {
    for (size_t i = 0; i < inputs; i++) {
        parameters[tr_prior_size(inputs, ridges) + i] = direction[i] * sqrt((double)inputs);
    }
}

void tr_prior_start_noisy(double *parameters) {
    parameters[NUGGET] = log(NOISY_NUGGET) - SHARED[NUGGET].mode - SHARED[NONLINEAR].mode;
}

static double shared(const double *parameters, size_t index) {
    const bool nonlinear = index >= EFFECT_2 && index <= NUGGET;
    return exp(SHARED[index].mode + parameters[index] +
               (index <= NUGGET ? parameters[AMPLITUDE] : 0) +
               (nonlinear ? SHARED[NONLINEAR].mode + parameters[NONLINEAR] : 0));
}

void tr_prior_unpack(const double *parameters, tr_covariance *covariance) {
    const size_t inputs = covariance->inputs;
    const double *linear = parameters + SHARED_COUNT;
    const double *nonlinear = linear + inputs;
    for (size_t i = 0; i < inputs; i++) {
        const double weight = exp(HEREDITY * linear[i] + nonlinear[i]) / (double)inputs;
        covariance->weights[i] = weight;
        covariance->effects[i] = shared(parameters, LINEAR) * exp(linear[i]) / (double)inputs;
        for (size_t degree = 1; degree < TR_GP_DEGREE; degree++) {
            covariance->effects[degree * inputs + i] =
                shared(parameters, EFFECT_2 + degree - 1) * weight;
        }
    }
    for (size_t k = 0; k < covariance->ridges * inputs; k++) {
        covariance->directions[k] = nonlinear[inputs + k] / sqrt((double)inputs);
    }
    covariance->shape = (tr_gp_shape){.quadratic = shared(parameters, QUADRATIC),
                                      .cubic = shared(parameters, CUBIC),
                                      .smooth = shared(parameters, SMOOTH),
                                      .smooth_rate = shared(parameters, SMOOTH_RATE),
                                      .rough = shared(parameters, ROUGH),
                                      .rough_rate = shared(parameters, ROUGH_RATE)};
    covariance->constant = CONSTANT_VARIANCE * shared(parameters, AMPLITUDE);
    covariance->nugget = shared(parameters, NUGGET);
}

static const belief *belief_in(size_t inputs, bool sides_only, size_t index) {
    if (index < SHARED_COUNT) {
        return &SHARED[index];
    }
    if (index >= tr_prior_size(inputs, 0)) {
        return &RIDGE_COMPONENT;
    }
    if (index >= SHARED_COUNT + inputs) {
        return &NONLINEAR_WEIGHT;
    }
    return sides_only ? &FIRM_LINEAR_WEIGHT : &LINEAR_WEIGHT;
}

double tr_prior_cost(size_t inputs, size_t ridges, bool sides_only, const double *parameters) {
    double cost = RIDGE_COMPONENT_COST * (double)(ridges * inputs);
    for (size_t index = 0; index < tr_prior_size(inputs, ridges); index++) {
        const belief *b = belief_in(inputs, sides_only, index);
        cost += b->slope * (hypot(parameters[index], b->width) - b->width);
    }
    return cost;
}

void tr_prior_gradient(const double *parameters, const tr_covariance *slopes, bool free_amplitude,
                       bool sides_only, double *gradient) {
    const size_t inputs = slopes->inputs;
    gradient[LINEAR] = gradient[NONLINEAR] = 0;
    gradient[EFFECT_2] = gradient[EFFECT_3] = gradient[EFFECT_4] = 0;
    for (size_t i = 0; i < inputs; i++) {
        double by_weight = slopes->weights[i];
        for (size_t degree = 1; degree < TR_GP_DEGREE; degree++) {
            by_weight += slopes->effects[degree * inputs + i];
            gradient[EFFECT_2 + degree - 1] += slopes->effects[degree * inputs + i];
        }
        gradient[LINEAR] += slopes->effects[i];
        gradient[SHARED_COUNT + i] = slopes->effects[i] + HEREDITY * by_weight;
        gradient[SHARED_COUNT + inputs + i] = by_weight;
    }
    for (size_t k = 0; k < slopes->ridges * inputs; k++) {
        gradient[tr_prior_size(inputs, 0) + k] = slopes->directions[k] / sqrt((double)inputs);
    }
    gradient[QUADRATIC] = slopes->shape.quadratic;
    gradient[CUBIC] = slopes->shape.cubic;
    gradient[SMOOTH] = slopes->shape.smooth;
    gradient[ROUGH] = slopes->shape.rough;
    gradient[NUGGET] = slopes->nugget;
    gradient[SMOOTH_RATE] = slopes->shape.smooth_rate;
    gradient[ROUGH_RATE] = slopes->shape.rough_rate;
    for (size_t index = EFFECT_2; index <= NUGGET; index++) {
        gradient[NONLINEAR] += gradient[index];
    }
    gradient[AMPLITUDE] =
        free_amplitude ? slopes->constant + gradient[LINEAR] + gradient[NONLINEAR] : 0;
    for (size_t index = 0; index < tr_prior_size(inputs, slopes->ridges); index++) {
        const belief *b = belief_in(inputs, sides_only, index);
        gradient[index] += b->slope * parameters[index] / hypot(parameters[index], b->width);
    }
}
