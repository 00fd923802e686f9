/* What can be said of one input by itself. */
#include "study/inputs/inputs.h"

#include <math.h>

const char *input_family_name(const study_input *input) {
    if (input->is_constant) {
        return input->is_parameter ? "parameter" : "constant";
    }
    return input->formula
               ? "derived"
               : tr_distribution_family_name(tr_distribution_get_family(input->distribution));
}

void input_moments(const study_input *input, double *mean, double *std) {
    *mean = input->is_constant ? input->value : (double)NAN;
    *std = input->is_constant ? 0 : (double)NAN;
    if (input->distribution) {
        tr_distribution_moments(input->distribution, mean, std);
    }
}

double input_at(const study_input *input, double u) {
    double x = input->is_constant ? input->value : (double)NAN;
    if (input->distribution) {
        tr_distribution_to_physical(input->distribution, 1, &u, &x);
    }
    return x;
}

double input_quantile(const study_input *input, double probability) {
    return input->distribution ? tr_distribution_quantile(input->distribution, probability)
                               : input_at(input, 0);
}

void input_bounds(const study_input *input, double *lower, double *upper) {
    *lower = *upper = input->is_constant ? input->value : (double)NAN;
    if (input->distribution) {
        tr_distribution_bounds(input->distribution, lower, upper);
    }
}

void input_plot_range(const study_input *input, double *lower, double *upper) {
    static const double tail = 0.001;
    /* A heavy tail would squeeze the body into a corner. */
    const double reach = 2 * (input_quantile(input, 0.95) - input_quantile(input, 0.05));
    const double median = input_quantile(input, 0.5);
    double low = input_quantile(input, tail);
    double high = input_quantile(input, 1 - tail);
    if (!input->is_discrete) {
        low = fmax(low, median - reach);
        high = fmin(high, median + reach);
    }
    input_bounds(input, lower, upper);
    const double near = (high - low) / 10;
    *lower = low - *lower <= near ? *lower : low;
    *upper = *upper - high <= near ? *upper : high;
}

bool input_moves_with(const study_input *input, size_t parameter) {
    return input->moves_with && input->moves_with[parameter];
}

static double derived_at(const input_space *space, const study_input *input, const double *u,
                         double *x) {
    input_space_to_physical(space, 1, u, x);
    return x[input - space->all];
}

/* Looks along each axis, and then along the direction in which those looks found most change. */
static void derived_range(const input_space *space, const study_input *input, double reach,
                          double *low, double *high) {
    g_autofree double *u = g_new0(double, space->dimension);
    g_autofree double *slope = g_new0(double, space->dimension);
    g_autofree double *x = g_new(double, space->count);
    double length = 0;
    *low = *high = derived_at(space, input, u, x);
    for (size_t axis = 0; axis < space->model_dimension; axis++) {
        for (int side = -1; side <= 1 && !space->on_axis[axis]->field; side += 2) {
            u[axis] = side * reach;
            const double value = derived_at(space, input, u, x);
            *low = fmin(*low, value);
            *high = fmax(*high, value);
            slope[axis] += isfinite(value) ? side * value : 0;
        }
        u[axis] = 0;
        length = hypot(length, slope[axis]);
    }
    for (int side = -1; side <= 1 && length > 0; side += 2) {
        for (size_t axis = 0; axis < space->model_dimension; axis++) {
            u[axis] = side * reach * slope[axis] / length;
        }
        const double value = derived_at(space, input, u, x);
        *low = fmin(*low, value);
        *high = fmax(*high, value);
    }
}

void input_space_range(const input_space *space, size_t row, double u, double *low, double *high) {
    const study_input *input = space->of_model[row];
    if (input->formula) {
        derived_range(space, input, u, low, high);
    } else {
        *low = input_at(input, -u);
        *high = input_at(input, u);
    }
}
