#include "adaptive/exploring/untried.h"

#include <math.h>

enum {
    /* An input with more values is taken for a quantity, and not for a list of cases. */
    MOST_VALUES = 20,
    /* Idle inputs are tried all up and all down, and then up and down in turn, both ways. */
    PATTERNS = 4,
    /* The likeliest failure may move between modes, and must not ask for runs without end. */
    ENOUGH_RUNS = 12
};

/* A value matters if its probability is this fraction of the event's. */
static const double MATTERING = 0.1;
/* Of the way to the likeliest failure: where idle inputs are tried, so that the known mode hides no
 * other that fails. */
static const double SHORT_OF_FAILURE = 0.8;
/* A run has made a trial if it has come this share of the way in its inputs. */
static const double FAR_ENOUGH = 0.6;

typedef struct {
    const tr_batch *batch;
    const tr_joint *joint;
    tr_idle_inputs idle;
    size_t inputs, count;
    double *x;                  /* inputs x count: the known points' physical values */
    double *centre, *likeliest; /* in the learner's space */
    double *trial, *spare;
} trials;

static bool is_continuous(const trials *t, size_t i) {
    return !tr_distribution_is_discrete(tr_joint_distribution(t->joint, i));
}

static bool is_idle(const trials *t, size_t i) {
    return t->idle.flags[i] && is_continuous(t, i);
}

/* Returns the number of idle inputs. */
static size_t place_trial(const trials *t, size_t pattern) {
    size_t idle = 0;
    for (size_t i = 0; i < t->inputs; i++) {
        idle += is_idle(t, i);
    }
    const double share = idle > 0 ? SHORT_OF_FAILURE : 1;
    for (size_t i = 0, seen = 0; i < t->inputs; i++) {
        t->trial[i] = t->centre[i] + share * (t->likeliest[i] - t->centre[i]);
        if (is_idle(t, i)) {
            const bool down = (pattern + pattern / 2 * seen++) % 2 == 1;
            t->trial[i] = down ? -t->idle.distance : t->idle.distance;
        }
    }
    return idle;
}

/* In the idle inputs, or in the other continuous ones. */
static bool goes_far_enough(const trials *t, const double *point, bool idle) {
    double product = 0;
    double square = 0;
    for (size_t i = 0; i < t->inputs; i++) {
        if (is_continuous(t, i) && is_idle(t, i) == idle) {
            product += (point[i] - t->centre[i]) * (t->trial[i] - t->centre[i]);
            square += pow(t->trial[i] - t->centre[i], 2);
        }
    }
    return product >= FAR_ENOUGH * square;
}

static bool is_made(const trials *t, size_t input, double value) {
    size_t runs = 0;
    for (size_t k = 0; k < t->count; k++) {
        const double *point = tr_batch_known_point(t->batch, k);
        if (t->x[input * t->count + k] == value && goes_far_enough(t, point, true) &&
            (goes_far_enough(t, point, false) || ++runs == ENOUGH_RUNS)) {
            return true;
        }
    }
    return false;
}

/* The other continuous variables stay as they are, even where the input is correlated with them, or
 * the trial would not count as made. */
static void set_value(const trials *t, size_t input, double value) {
    tr_joint_to_physical(t->joint, t->inputs, 1, t->trial, t->spare);
    t->spare[input] = value;
    tr_joint_to_standard(t->joint, t->inputs, 1, t->spare, t->spare);
    t->trial[input] = t->spare[input];
    tr_runs_snap(t->batch->runs, 1, t->trial);
}

/* Leaves a trial that has not been made in `trial`, if the value has one. */
static bool find_trial(const trials *t, size_t input, double value) {
    for (size_t pattern = 0; pattern < PATTERNS; pattern++) {
        const size_t idle = place_trial(t, pattern);
        if (pattern >= tr_larger(1, 2 * idle)) {
            break;
        }
        if (!is_made(t, input, value)) {
            set_value(t, input, value);
            if (tr_batch_is_new(t->batch, t->trial, 1)) {
                return true;
            }
        }
    }
    return false;
}

static bool search_input(const trials *t, size_t input, double least) {
    const tr_distribution *distribution = tr_joint_distribution(t->joint, input);
    const double *values = NULL;
    const double *probabilities = NULL;
    const size_t listed = is_continuous(t, input)
                              ? 0
                              : tr_distribution_get_points(distribution, &values, &probabilities);
    for (size_t j = 0; j < listed && listed <= MOST_VALUES; j++) {
        if (tr_distribution_pdf(distribution, values[j]) > least &&
            find_trial(t, input, values[j])) {
            return true;
        }
    }
    return false;
}

tr_status tr_find_untried_value(const tr_event_state *state, const tr_batch *batch,
                                tr_idle_inputs idle, double *point, bool *found) {
    const tr_case *domain = &state->quantity.domain;
    trials t = {batch,    batch->runs->discrete, idle, batch->runs->inputs, tr_batch_known(batch),
                .x = NULL};
    *found = false;
    if (t.joint == NULL) {
        return TR_OK;
    }
    double *origin = TR_NEW(double, domain->dimension + t.inputs * (t.count + 4));
    if (origin == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *rest = origin + domain->dimension;
    t.centre = tr_carve(&rest, t.inputs);
    t.likeliest = tr_carve(&rest, t.inputs);
    t.trial = tr_carve(&rest, t.inputs);
    t.spare = tr_carve(&rest, t.inputs);
    t.x = rest;
    for (size_t k = 0; k < t.count; k++) {
        tr_copy_point(t.inputs, tr_batch_known_point(batch, k), 1, t.x + k, t.count);
    }
    tr_joint_to_physical(t.joint, t.inputs, t.count, t.x, t.x);
    tr_status status = tr_case_to_model(domain, t.inputs, 1, origin, t.centre);
    if (status == TR_OK) {
        status = tr_case_to_model(domain, t.inputs, 1, state->candidates.likeliest, t.likeliest);
    }
    const double least = MATTERING * tr_chance_of_excess(-state->coarse_index, 1);
    for (size_t i = 0; i < t.inputs && status == TR_OK && !*found; i++) {
        *found = search_input(&t, i, least);
    }
    if (*found && point != NULL) {
        tr_copy_point(t.inputs, t.trial, 1, point, 1);
    }
    free(origin);
    return status;
}
