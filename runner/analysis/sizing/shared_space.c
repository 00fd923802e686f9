#include "analysis/sizing/shared_space.h"

#include "analysis/runs/responses.h"
#include "base/fault.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* An axis has, this many standard deviations out, the farthest values that the designs have there.
 */
static const double SPAN = 2;
/* No run is made farther than this beyond all the designs' distributions. */
static const double FARTHEST = 8;
/* Within this, a value is one of a design's own. */
static const double USUAL = 3;
/* A positive quantity gets a logarithmic axis, unless one design's values come this near to zero.
 */
static const double LEAST_RATIO = 0.05;

typedef struct {
    size_t row; /* of the model's x */
    bool moves, is_field;
    double least, most;
    const tr_distribution *steps; /* of a discrete input that moves, if its values stay the same */
} shared_axis;

struct shared_space {
    const GPtrArray *designs;
    const input_space *inputs; /* of the first design */
    bool only_those, is_plain;
    size_t dimension;
    shared_axis *axes;
    tr_joint *joint; /* of independent variables; NULL if the space is plain */
};

static const input_space *inputs_of(const shared_space *space, size_t design) {
    return &((const study_spec *)space->designs->pdata[design])->inputs;
}

static bool constant_moves(const shared_space *space, size_t row) {
    bool moves = false;
    for (size_t d = 1; d < space->designs->len; d++) {
        moves |= inputs_of(space, d)->of_model[row]->value != space->inputs->of_model[row]->value;
    }
    return moves;
}

static bool distribution_moves(const shared_space *space, size_t axis) {
    bool moves = false;
    for (size_t d = 1; d < space->designs->len; d++) {
        moves |= !tr_distribution_equal(tr_joint_distribution(inputs_of(space, d)->joint, axis),
                                        tr_joint_distribution(space->inputs->joint, axis));
    }
    return moves;
}

static bool dependence_moves(const study_spec *study) {
    bool moves = false;
    for (size_t i = 0; i < study->sizing.count; i++) {
        moves |= study->inputs.dependence_moves_with[study->sizing.varied[i].parameter];
    }
    return moves;
}

static const tr_distribution *common_steps(const shared_space *space, size_t axis) {
    const tr_distribution *first = tr_joint_distribution(space->inputs->joint, axis);
    const double *values = NULL;
    const double *others = NULL;
    const double *probabilities = NULL;
    const size_t count = tr_distribution_get_points(first, &values, &probabilities);
    bool same = tr_distribution_is_discrete(first);
    for (size_t d = 1; d < space->designs->len && same; d++) {
        const tr_distribution *other = tr_joint_distribution(inputs_of(space, d)->joint, axis);
        same = tr_distribution_get_points(other, &others, &probabilities) == count &&
               (count == 0 || memcmp(values, others, count * sizeof *values) == 0) &&
               tr_distribution_get_shift(other) == tr_distribution_get_shift(first);
    }
    return same ? first : NULL;
}

static void list_axes(shared_space *space) {
    const input_space *inputs = space->inputs;
    space->axes = g_new(shared_axis, inputs->model_dimension + inputs->count);
    for (size_t a = 0; a < inputs->model_dimension; a++) {
        const bool moves = distribution_moves(space, a);
        space->axes[space->dimension++] =
            (shared_axis){.row = inputs->on_axis[a]->first_row,
                          .moves = moves,
                          .is_field = inputs->on_axis[a]->field != NULL,
                          .steps = moves ? common_steps(space, a) : NULL};
        space->is_plain &= !moves;
    }
    for (size_t i = 0; i < inputs->count; i++) {
        const study_input *input = &inputs->all[i];
        if (input->in_model && input->is_constant && constant_moves(space, input->first_row)) {
            space->axes[space->dimension++] = (shared_axis){.row = input->first_row, .moves = true};
            space->is_plain = false;
        }
    }
}

/* Sets the axis's limits too. */
static tr_status widen(const shared_space *space, shared_axis *axis, tr_distribution **wide) {
    double low = INFINITY;
    double high = -INFINITY;
    bool logarithmic = true;
    axis->least = INFINITY;
    axis->most = -INFINITY;
    for (size_t d = 0; d < space->designs->len; d++) {
        const study_input *input = inputs_of(space, d)->of_model[axis->row];
        low = fmin(low, input_at(input, -SPAN));
        high = fmax(high, input_at(input, SPAN));
        axis->least = fmin(axis->least, input_at(input, -FARTHEST));
        axis->most = fmax(axis->most, input_at(input, FARTHEST));
        logarithmic &=
            axis->least > 0 && input_at(input, -SPAN) > LEAST_RATIO * input_at(input, SPAN);
    }
    if (low == high) {
        low = axis->least;
        high = axis->most;
    }
    low = logarithmic ? log(low) : low;
    high = logarithmic ? log(high) : high;
    const double parameters[TR_MAX_PARAMETERS] = {(low + high) / 2, (high - low) / (2 * SPAN)};
    return tr_distribution_create(logarithmic ? TR_DISTRIBUTION_LOGNORMAL : TR_DISTRIBUTION_NORMAL,
                                  parameters, wide);
}

static tr_status compose_joint(shared_space *space) {
    g_autofree const tr_distribution **all = g_new0(const tr_distribution *, space->dimension);
    g_autofree tr_distribution **wide = g_new0(tr_distribution *, space->dimension);
    tr_status status = TR_OK;
    for (size_t a = 0; a < space->dimension && status == TR_OK; a++) {
        status = space->axes[a].moves ? widen(space, &space->axes[a], &wide[a]) : TR_OK;
        all[a] = space->axes[a].moves ? wide[a] : tr_joint_distribution(space->inputs->joint, a);
    }
    if (status == TR_OK) {
        status = tr_joint_compose(space->dimension, all, NULL, 0, NULL, &space->joint);
    }
    for (size_t a = 0; a < space->dimension; a++) {
        tr_distribution_free(wide[a]);
    }
    return status;
}

shared_space *shared_space_new(const GPtrArray *designs, bool only_those, GError **error) {
    const study_spec *first = designs->pdata[0];
    shared_space *space = g_new(shared_space, 1);
    *space = (shared_space){.designs = designs,
                            .inputs = &first->inputs,
                            .only_those = only_those,
                            .is_plain = !dependence_moves(first)};
    list_axes(space);
    if (!space->is_plain && !fault_check(compose_joint(space), error)) {
        shared_space_free(space);
        return NULL;
    }
    return space;
}

void shared_space_free(shared_space *space) {
    if (space) {
        tr_joint_free(space->joint);
        g_free(space->axes);
        g_free(space);
    }
}

bool shared_space_is_plain(const shared_space *space) {
    return space->is_plain;
}

size_t shared_space_dimension(const shared_space *space) {
    return space->dimension;
}

const tr_joint *shared_space_joint(const shared_space *space) {
    return space->is_plain ? space->inputs->joint : space->joint;
}

static double nearest_step(const tr_distribution *steps, double value) {
    const double *values = NULL;
    const double *probabilities = NULL;
    const size_t count = tr_distribution_get_points(steps, &values, &probabilities);
    const double shift = tr_distribution_get_shift(steps);
    double nearest = count > 0 ? values[0] : round(value - shift);
    for (size_t k = 1; k < count; k++) {
        if (fabs(values[k] + shift - value) < fabs(nearest + shift - value)) {
            nearest = values[k];
        }
    }
    return nearest + shift;
}

/* A swept constant may be a count or a switch, which means nothing between its values. */
static void take_nearest_constants(const shared_space *space, size_t count, const double *u,
                                   double *x) {
    const size_t first = space->inputs->model_dimension;
    double least = INFINITY;
    for (size_t d = 0; d < space->designs->len; d++) {
        const study_input *const *rows = inputs_of(space, d)->of_model;
        double square = 0;
        for (size_t a = first; a < space->dimension; a++) {
            double own = 0;
            tr_distribution_to_standard(tr_joint_distribution(space->joint, a), 1,
                                        &rows[space->axes[a].row]->value, &own);
            square += (own - u[a * count]) * (own - u[a * count]);
        }
        for (size_t a = first; a < space->dimension && square < least; a++) {
            x[space->axes[a].row * count] = rows[space->axes[a].row]->value;
        }
        least = fmin(least, square);
    }
}

void shared_space_to_model(const shared_space *space, size_t count, const double *u, double *x) {
    input_space_model_to_physical(space->inputs, count, u, x);
    for (size_t a = 0; a < space->dimension; a++) {
        const shared_axis *axis = &space->axes[a];
        double *row = x + axis->row * count;
        if (!axis->is_field) {
            tr_distribution_to_physical(tr_joint_distribution(space->joint, a), count,
                                        u + a * count, row);
        }
        for (size_t k = 0; k < count && axis->moves; k++) {
            row[k] = CLAMP(row[k], axis->least, axis->most);
            row[k] = axis->steps ? nearest_step(axis->steps, row[k]) : row[k];
        }
    }
    for (size_t k = 0; k < count && space->only_those; k++) {
        take_nearest_constants(space, count, u + k, x + k);
    }
    input_space_model_derive(space->inputs, count, x);
}

/* Whether a run's derived inputs follow from its other ones. */
static bool is_consistent(const input_space *inputs, size_t count, const double *x,
                          const double *derived) {
    bool consistent = true;
    for (size_t i = 0; i < inputs->derived_count; i++) {
        const size_t at = inputs->derived[i]->first_row * count;
        consistent &= !inputs->derived[i]->in_model ||
                      fabs(x[at] - derived[at]) <= sqrt(DBL_EPSILON) * fabs(derived[at]);
    }
    return consistent;
}

/* What stays the same in all designs is checked, and a field projected, as for the first one. */
static void match_fixed_inputs(const shared_space *space, size_t count, double *x, double *u) {
    for (size_t a = 0; a < space->dimension; a++) {
        const size_t row = space->axes[a].row;
        for (size_t k = 0; k < count && space->axes[a].moves; k++) {
            x[row * count + k] = input_at(space->inputs->of_model[row], 0);
        }
    }
    input_space_model_derive(space->inputs, count, x);
    input_space_model_match(space->inputs, count, x, u);
}

void shared_space_to_standard(const shared_space *space, size_t count, const double *x, double *u) {
    g_autofree double *copy = g_memdup2(x, space->inputs->model_count * count * sizeof *x);
    g_autofree bool *usable = g_new(bool, count);
    input_space_model_derive(space->inputs, count, copy);
    for (size_t k = 0; k < count; k++) {
        usable[k] = is_consistent(space->inputs, count, x + k, copy + k);
    }
    match_fixed_inputs(space, count, copy, u);
    for (size_t k = 0; k < count; k++) {
        usable[k] &= isfinite(u[k]) != 0;
        for (size_t a = 0; a < space->dimension; a++) {
            if (!space->axes[a].is_field) {
                tr_distribution_to_standard(tr_joint_distribution(space->joint, a), 1,
                                            x + space->axes[a].row * count + k, u + a * count + k);
            }
            usable[k] &= isfinite(u[a * count + k]) != 0;
        }
        for (size_t a = 0; a < space->dimension && !usable[k]; a++) {
            u[a * count + k] = NAN;
        }
    }
}

/* Where a design has the value that is `u` of its own standard deviations from its median. */
static double locate(const shared_space *space, const study_spec *design, size_t axis, double u) {
    double value = input_at(design->inputs.of_model[space->axes[axis].row], u);
    tr_distribution_to_standard(tr_joint_distribution(space->joint, axis), 1, &value, &value);
    return value;
}

bool shared_space_extent(const shared_space *space, const study_spec *design, size_t axis,
                         double *low, double *high) {
    if (space->axes[axis].moves) {
        *low = locate(space, design, axis, -USUAL);
        *high = locate(space, design, axis, USUAL);
    }
    return space->axes[axis].moves;
}

void shared_space_move_to(const shared_space *space, const study_spec *design, size_t stride,
                          double *u) {
    for (size_t a = 0; a < space->dimension; a++) {
        if (space->axes[a].moves) {
            u[a * stride] = locate(space, design, a, 0);
        }
    }
}

tr_status design_case_map(void *context, size_t count, const double *u, double *model_u) {
    const design_case *design = context;
    const shared_space *space = design->space;
    const input_space *inputs = &design->study->inputs;
    memcpy(model_u, u, inputs->model_dimension * count * sizeof *u);
    if (inputs->correlated) {
        tr_joint_to_physical(inputs->joint, inputs->model_dimension, count, u, model_u);
    }
    for (size_t a = 0; a < space->dimension; a++) {
        const shared_axis *axis = &space->axes[a];
        const tr_distribution *wide = tr_joint_distribution(space->joint, a);
        double *row = model_u + a * count;
        if (a >= inputs->model_dimension) {
            tr_distribution_to_standard(wide, 1, &inputs->of_model[axis->row]->value, row);
            for (size_t k = 1; k < count; k++) {
                row[k] = row[0];
            }
        } else if (axis->moves || inputs->correlated) {
            if (!inputs->correlated) {
                tr_distribution_to_physical(tr_joint_distribution(inputs->joint, a), count, row,
                                            row);
            }
            for (size_t k = 0; k < count && axis->moves; k++) {
                row[k] = CLAMP(row[k], axis->least, axis->most);
            }
            tr_distribution_to_standard(wide, count, row, row);
        }
    }
    return TR_OK;
}

tr_status design_case_add(design_case *design, size_t index, bool targets_only,
                          tr_learner *learner) {
    const study_spec *study = design->study;
    const tr_limit_states limit_states = responses_limit_states(study);
    tr_status status = tr_learner_add_case(learner, responses_dimension(study),
                                           design->space->is_plain ? NULL : design_case_map, design,
                                           study->limit_state_count > 0 ? &limit_states : NULL);
    for (size_t e = 0; e < study->event_count && status == TR_OK; e++) {
        if (study->events[e].has_target || !targets_only) {
            status = tr_learner_add_event(learner, index, study->events[e].event);
        }
    }
    return status;
}
