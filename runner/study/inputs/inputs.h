/* A study's inputs, and their map to standard space. Blocks are as in <tailrank/model.h>.
 *
 * Standard space has an axis for each random input: first those of the model, then those that only
 * limit states use, each group in the study's order. The model's inputs thus depend on the first
 * `model_dimension` axes alone. */
#ifndef RUNNER_STUDY_INPUTS_INPUTS_H
#define RUNNER_STUDY_INPUTS_INPUTS_H

#include <stdbool.h>
#include <tailrank/joint.h>
#include <tailrank/surrogate.h>

typedef struct {
    char *name;
    char *unit; /* NULL if none */
    int line;
    bool in_model;
    bool is_constant;
    double value;         /* of a constant */
    tr_marginal marginal; /* of a random input */
    size_t axis;          /* of a random input */
} study_input;

/* Owns all that it points to. */
typedef struct {
    size_t count;
    study_input *all; /* count, in the study's order */
    size_t model_count;
    const study_input **of_model; /* model_count: those in the model, constants too */
    size_t dimension, model_dimension;
    const study_input **on_axis; /* dimension */
    tr_basis *bases;             /* model_dimension */
    tr_joint *joint;
    bool correlated; /* some of the model's inputs are */
} input_space;

/* These three are safe in any thread. */

/* u: dimension x count; x: space->count x count. */
void input_space_to_physical(const input_space *space, size_t count, const double *u, double *x);
/* u: model_dimension x count; x: model_count x count. */
void input_space_model_to_physical(const input_space *space, size_t count, const double *u,
                                   double *x);
/* The inverse; NaN where a value is outside its distribution's support. */
void input_space_model_to_standard(const input_space *space, size_t count, const double *x,
                                   double *u);

#endif
