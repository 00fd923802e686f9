/* A study's inputs, and their map to standard space. Blocks are as in <tailrank/model.h>.
 *
 * There are three lists:
 * - `all` has an entry for each input of the study file, and then a constant for each parameter.
 * - `of_model` has one for each number that the model gets, and so one for each point of a field.
 * - `on_axis` has one for each axis of standard space: a random input has one axis, and a field one
 *   for each term. The model's axes come first, then those that only limit states use, each group
 *   in the study's order. The model thus depends on the first `model_dimension` axes alone. */
#ifndef RUNNER_STUDY_INPUTS_INPUTS_H
#define RUNNER_STUDY_INPUTS_INPUTS_H

#include "formats/formula.h"
#include "study/inputs/data.h"
#include "study/inputs/field.h"

#include <stdbool.h>
#include <tailrank/joint.h>
#include <tailrank/surrogate.h>

typedef struct study_input {
    char *name;
    char *unit, *description; /* NULL if none */
    int line;
    bool in_model;
    size_t first_row;        /* in of_model, if it is in the model */
    size_t axis, axis_count; /* a constant or derived input has no axis */
    bool *moves_with;        /* for each parameter; NULL if with none */

    bool is_constant, is_parameter;
    bool is_replaced, is_set; /* the file's value of a parameter is replaced; and by --set */
    double value;
    char *text; /* the constant as it was typed; NULL where a solver might not read that */

    tr_distribution *distribution; /* of a random input, or of each point of a field */
    input_data *data;              /* NULL unless the distribution is fitted */
    bool is_discrete;
    double fractile, characteristic; /* what partial factors refer to; NaN if nothing */

    formula *formula; /* of a derived input, over `all` */
    size_t argument_count;
    const struct study_input **arguments; /* in `all`; in the model, if this input is */

    input_field *field;
    struct study_input *elements;    /* of a field: its entries in of_model, which borrow from it */
    const struct study_input *whole; /* of such an entry: the field */
    size_t element;                  /* and its point, from 0 */
} study_input;

/* Owns all that it points to. */
typedef struct {
    size_t count;
    study_input *all;
    size_t parameter_count;
    const study_input *parameters; /* the end of `all` */
    size_t model_count;
    const study_input **of_model;
    size_t dimension, model_dimension;
    const study_input **on_axis; /* entries of `all` */
    size_t derived_count;
    const study_input **derived; /* each after its arguments */
    tr_basis *bases;             /* model_dimension */
    tr_joint *joint;             /* of the axes; a field's terms are standard normal in it */
    size_t group_count, stated_group_count; /* the rest join inputs that share a fit */
    tr_copula **groups;
    bool correlated; /* some of the model's inputs are */
    bool has_discrete, has_field;
    bool *dependence_moves_with; /* parameter_count: whether correlations or copulas use it */
} input_space;

/* All that follows is safe in any thread. */

/* u: dimension x count; x: space->count x count, with NaN for a field. */
void input_space_to_physical(const input_space *space, size_t count, const double *u, double *x);
/* u: model_dimension x count; x: model_count x count. */
void input_space_model_to_physical(const input_space *space, size_t count, const double *u,
                                   double *x);
/* The inverse; NaN where a value is outside its distribution's support. It ignores constants and
 * derived inputs, and takes the nearest field that the terms can make. */
void input_space_model_to_standard(const input_space *space, size_t count, const double *x,
                                   double *u);
/* The same, but all of a point's u is NaN unless these inputs can give its x. */
void input_space_model_match(const input_space *space, size_t count, const double *x, double *u);
/* misfit: for each point, the most that a field's value lies from what its terms can make, in
 * standard deviations. */
void input_space_field_misfit(const input_space *space, size_t count, const double *x,
                              double *misfit);
/* A discrete value owns a whole interval of u. This moves the model's axes to the one point that
 * input_space_model_to_standard gives for their x. In place if wanted. */
void input_space_snap(const input_space *space, size_t count, const double *u, double *snapped);
/* Fills the derived rows of the model's x from its other rows. */
void input_space_model_derive(const input_space *space, size_t count, double *x);

/* The values that a row of the model's x takes within `u` standard deviations. For a derived input
 * it is an estimate. */
void input_space_range(const input_space *space, size_t row, double u, double *low, double *high);

/* NULL if there is none. It looks in `all`. */
const study_input *input_space_find(const input_space *space, const char *name);

/* These take an entry of any of the lists. For a derived input, the numbers are NaN. */

/* Also "constant", "parameter" or "derived". */
const char *input_family_name(const study_input *input);
void input_moments(const study_input *input, double *mean, double *std);
/* The value with the same probability below it as the standard normal value `u`. */
double input_at(const study_input *input, double u);
double input_quantile(const study_input *input, double probability);
/* The least and the greatest value; infinite where there is none. */
void input_bounds(const study_input *input, double *lower, double *upper);
/* The range that a picture of a random input's density should cover. */
void input_plot_range(const study_input *input, double *lower, double *upper);
/* Whether its distribution, value or formula depends on a parameter. */
bool input_moves_with(const study_input *input, size_t parameter);

/* The distribution that a fitted input would have with another of its candidates. The caller frees
 * it. NULL where that cannot be, as when its values overflow. For the main thread only. */
tr_distribution *input_candidate(const study_input *input, size_t candidate);
/* Whether the values leave it open, beside the first candidate. */
bool input_candidate_is_rival(const study_input *input, size_t candidate);

#endif
