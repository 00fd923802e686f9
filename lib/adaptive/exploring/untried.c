#include "adaptive/exploring/untried.h"

#include <math.h>

enum {
    /* An input with more values is taken for a quantity, and not for a list of cases. */
    MOST_VALUES = 20
};

/* A value matters if its probability is this fraction of the event's. */
static const double MATTERING = 0.1;

/* x: the physical values of one input at `count` points. NaN if all that matter are among them. */
static double untried_value(const tr_distribution *distribution, double least, size_t count,
                            const double *x) {
    const double *values = NULL;
    const double *probabilities = NULL;
    const size_t listed = tr_distribution_is_discrete(distribution)
                              ? tr_distribution_get_points(distribution, &values, &probabilities)
                              : 0;
    for (size_t j = 0; j < listed && listed <= MOST_VALUES; j++) {
        size_t k = 0;
        while (k < count && x[k] != values[j]) {
            k++;
        }
        if (k == count && tr_distribution_pdf(distribution, values[j]) > least) {
            return values[j];
        }
    }
    return NAN;
}

static tr_status place_point(const tr_event_state *state, size_t input, double value,
                             double *point) {
    const tr_runs *runs = &state->quantity.emulator->runs;
    const tr_status status = tr_case_to_model(&state->quantity.domain, runs->inputs, 1,
                                              state->candidates.likeliest, point);
    if (status == TR_OK) {
        tr_joint_to_physical(runs->discrete, runs->inputs, 1, point, point);
        point[input] = value;
        tr_joint_to_standard(runs->discrete, runs->inputs, 1, point, point);
    }
    return status;
}

tr_status tr_find_untried_value(const tr_event_state *state, const tr_batch *batch, double *point,
                                bool *found) {
    const tr_runs *runs = batch->runs;
    const size_t count = tr_batch_known(batch);
    *found = false;
    if (runs->discrete == NULL) {
        return TR_OK;
    }
    double *x = TR_NEW_BLOCK(runs->inputs, count);
    if (x == NULL) {
        return TR_FAIL_MEMORY();
    }
    for (size_t k = 0; k < count; k++) {
        tr_copy_point(runs->inputs, tr_batch_known_point(batch, k), 1, x + k, count);
    }
    tr_joint_to_physical(runs->discrete, runs->inputs, count, x, x);
    const double least = MATTERING * tr_chance_of_excess(-state->coarse_index, 1);
    tr_status status = TR_OK;
    for (size_t i = 0; i < runs->inputs && !*found; i++) {
        const double value =
            untried_value(tr_joint_distribution(runs->discrete, i), least, count, x + i * count);
        *found = !isnan(value);
        status = *found && point != NULL ? place_point(state, i, value, point) : TR_OK;
    }
    free(x);
    return status;
}
