#include "study/design/coverage.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

enum {
    LISTED_INPUTS = 5,
    FEWEST_COMPARED_RUNS = 12,
    MOST_COMPARED_RUNS = 1000,
    MOST_COMPARED_INPUTS = 200
};

static const double *values_of(const study_input *input, const point_table *runs) {
    return runs->x + input->first_row * runs->count;
}

/* Counts up to three. */
static size_t count_levels(const double *values, size_t count) {
    double second = values[0];
    for (size_t k = 1; k < count; k++) {
        if (values[k] != values[0] && values[k] != second && second != values[0]) {
            return 3;
        }
        second = values[k] != values[0] ? values[k] : second;
    }
    return second != values[0] ? 2 : 1;
}

const study_input *find_fixed_input(const input_space *inputs, const point_table *runs) {
    for (size_t axis = 0; axis < inputs->model_dimension; axis++) {
        if (count_levels(values_of(inputs->on_axis[axis], runs), runs->count) == 1) {
            return inputs->on_axis[axis];
        }
    }
    return NULL;
}

static void list_name(GString *list, size_t *count, const char *name) {
    if (++*count <= LISTED_INPUTS) {
        g_string_append_printf(list, "%s%s", *count > 1 ? ", " : "", name);
    } else if (*count == LISTED_INPUTS + 1) {
        g_string_append(list, " and more");
    }
}

/* Where the runs span little of an input's probability, and less than chance would explain. */
static char *describe_narrow(const input_space *inputs, size_t count, const double *u) {
    static const double least_share = 0.6;
    static const double least_chance = 1e-3;
    g_autoptr(GString) list = g_string_new(NULL);
    size_t listed = 0;
    for (size_t axis = 0; axis < inputs->model_dimension; axis++) {
        const study_input *input = inputs->on_axis[axis];
        double low = 0;
        double high = 0;
        gsl_stats_minmax(&low, &high, u + axis * count, 1, count);
        const double share = gsl_cdf_ugaussian_P(high) - gsl_cdf_ugaussian_P(low);
        const double n = (double)count;
        const double chance =
            pow(share, n - 1) * (n - (n - 1) * share); /* the range's distribution */
        if (!input->is_discrete && share < least_share &&
            chance * (double)inputs->model_dimension < least_chance) {
            g_autofree char *entry =
                g_strdup_printf("%s only from %+.2g to %+.2g", input->name, low, high);
            list_name(list, &listed, entry);
        }
    }
    return listed == 0
               ? NULL
               : g_strdup_printf("the runs vary %s standard deviations, so they cannot show "
                                 "what the model does beyond that",
                                 list->str);
}

static int compare_values(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double commonest_value(const double *values, size_t count) {
    g_autofree double *sorted = g_memdup2(values, count * sizeof *values);
    qsort(sorted, count, sizeof *sorted, compare_values);
    size_t best = 0;
    size_t most = 0;
    for (size_t k = 0, start = 0; k < count; k++) {
        start = sorted[k] == sorted[start] ? start : k;
        best = k - start > most ? k : best;
        most = MAX(most, k - start);
    }
    return sorted[best];
}

/* Where an input leaves its base value only in runs that keep all others at theirs. */
static char *describe_one_at_a_time(const input_space *inputs, const point_table *runs) {
    const size_t dimension = inputs->model_dimension;
    g_autofree double *base = g_new(double, dimension);
    g_autofree size_t *moved = g_new0(size_t, runs->count);
    for (size_t axis = 0; axis < dimension; axis++) {
        const double *values = values_of(inputs->on_axis[axis], runs);
        base[axis] = commonest_value(values, runs->count);
        for (size_t k = 0; k < runs->count; k++) {
            moved[k] += values[k] != base[axis];
        }
    }
    g_autoptr(GString) list = g_string_new(NULL);
    size_t listed = 0;
    for (size_t axis = 0; dimension > 1 && axis < dimension; axis++) {
        const double *values = values_of(inputs->on_axis[axis], runs);
        size_t k = 0;
        while (k < runs->count && (values[k] == base[axis] || moved[k] == 1)) {
            k++;
        }
        if (k == runs->count) {
            list_name(list, &listed, inputs->on_axis[axis]->name);
        }
    }
    return listed == 0 ? NULL
                       : g_strdup_printf("the runs vary one input at a time (%s), so they cannot "
                                         "show how the inputs act together",
                                         list->str);
}

static char *describe_two_levels(const input_space *inputs, const point_table *runs) {
    g_autoptr(GString) list = g_string_new(NULL);
    size_t listed = 0;
    for (size_t axis = 0; axis < inputs->model_dimension; axis++) {
        const study_input *input = inputs->on_axis[axis];
        if (!input->is_discrete && count_levels(values_of(input, runs), runs->count) == 2) {
            list_name(list, &listed, input->name);
        }
    }
    return listed == 0 ? NULL
                       : g_strdup_printf("the runs have only two values of %s, so they cannot show "
                                         "whether the response is curved",
                                         list->str);
}

static char *describe_tied_pair(const input_space *inputs, size_t count, const double *u) {
    static const double most_correlation = 0.99;
    const size_t compared = MIN(inputs->model_dimension, MOST_COMPARED_INPUTS);
    const size_t stride = (count + MOST_COMPARED_RUNS - 1) / MOST_COMPARED_RUNS;
    for (size_t a = 0; count >= FEWEST_COMPARED_RUNS && a < compared; a++) {
        for (size_t b = 0; b < a; b++) {
            if (fabs(gsl_stats_correlation(u + a * count, stride, u + b * count, stride,
                                           count / stride)) > most_correlation) {
                return g_strdup_printf(
                    "the runs always vary %s and %s in step, so they cannot show "
                    "the effect of each",
                    inputs->on_axis[b]->name, inputs->on_axis[a]->name);
            }
        }
    }
    return NULL;
}

char *describe_blind_spot(const input_space *inputs, const point_table *runs, const double *u) {
    const study_input *fixed = find_fixed_input(inputs, runs);
    if (fixed) {
        return g_strdup_printf("%s never varies: it is %.10g in every run, so the runs cannot show "
                               "its effect",
                               fixed->name, values_of(fixed, runs)[0]);
    }
    char *gap = describe_one_at_a_time(inputs, runs);
    gap = gap ? gap : describe_narrow(inputs, runs->count, u);
    gap = gap ? gap : describe_two_levels(inputs, runs);
    return gap ? gap : describe_tied_pair(inputs, runs->count, u);
}
