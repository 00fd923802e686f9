#include "study/design/repeats.h"

#include "base/console.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

/* In standard deviations of the output. Below the first, a repeat is a copy with other digits. The
 * last, if it is left out, raises a reliability index by 2%. */
static const double COPY_DIFFERENCE = 0.002;
static const double NOTABLE_DIFFERENCE = 0.02;
static const double GRAVE_SCATTER = 0.2;

typedef struct {
    double projection;
    size_t row;
} sorted_run;

static int compare_runs(const void *a, const void *b) {
    const sorted_run *first = a;
    const sorted_run *second = b;
    return first->projection != second->projection
               ? (first->projection > second->projection) - (first->projection < second->projection)
               : (first->row > second->row) - (first->row < second->row);
}

/* By a weighted mean of the coordinates, which differs no more than they do. Its weights share no
 * ratio, so that the points of a grid fall apart. */
static sorted_run *sort_runs(size_t dimension, size_t count, const double *u) {
    sorted_run *sorted = g_new(sorted_run, count);
    for (size_t k = 0; k < count; k++) {
        sorted[k] = (sorted_run){0, k};
    }
    for (size_t axis = 0; axis < dimension; axis++) {
        const double weight = sin((double)axis + 1) / (double)dimension;
        for (size_t k = 0; k < count; k++) {
            sorted[k].projection += weight * u[axis * count + k];
        }
    }
    qsort(sorted, count, sizeof *sorted, compare_runs);
    return sorted;
}

/* In standard space. It takes in a run that was printed twice with different digits, or a step of a
 * finite difference, but is well under the least distance between so many random points. */
static double repeat_distance(size_t dimension, size_t count) {
    return fmin(fmin(0.01, 20 / (double)count), 0.05 * pow((double)count, -2 / (double)dimension));
}

static bool are_close(size_t dimension, size_t count, const double *u, size_t row, size_t other,
                      double distance) {
    size_t axis = 0;
    while (axis < dimension && fabs(u[axis * count + row] - u[axis * count + other]) <= distance) {
        axis++;
    }
    return axis == dimension;
}

typedef struct {
    double deviation; /* over all the runs */
    double squares;   /* about the mean of each point */
} output_scatter;

typedef struct {
    size_t row, other, output;
    double value, other_value;
    double size; /* in standard deviations */
} disagreement;

typedef struct {
    const study_spec *study;
    point_table *runs;
    size_t output_count;
    output_scatter *outputs;
    size_t freedom; /* of the squares */
    disagreement worst;
    size_t unsure_collapse; /* a run with a result where another collapsed, or runs->count */
} merger;

static double *outputs_of(const merger *in, size_t output) {
    return in->runs->x + (in->study->inputs.model_count + output) * in->runs->count;
}

static bool has_numbers(const merger *in, size_t row) {
    size_t j = 0;
    while (j < in->output_count && !isnan(outputs_of(in, j)[row])) {
        j++;
    }
    return j == in->output_count && !in->runs->collapsed[row];
}

static double deviation_of(const double *values, size_t count) {
    g_autofree double *known = g_new(double, count);
    size_t size = 0;
    for (size_t k = 0; k < count; k++) {
        known[size] = values[k];
        size += isnan(values[k]) ? 0 : 1;
    }
    return size > 1 ? gsl_stats_sd(known, 1, size) : 0;
}

/* True if they are more than copies of the first. */
static bool compare_outputs(merger *in, const size_t *rows, size_t count) {
    bool differ = false;
    for (size_t j = 0; j < in->output_count; j++) {
        const double *values = outputs_of(in, j);
        for (size_t i = 1; in->outputs[j].deviation > 0 && i < count; i++) {
            const double size = fabs(values[rows[i]] - values[rows[0]]) / in->outputs[j].deviation;
            differ = differ || size > COPY_DIFFERENCE;
            if (size > in->worst.size) {
                in->worst =
                    (disagreement){rows[0], rows[i], j, values[rows[0]], values[rows[i]], size};
            }
        }
    }
    return differ;
}

/* Of the inputs too, which may differ by a hair. */
static void take_mean(merger *in, const size_t *rows, size_t count) {
    const size_t first_output = in->study->inputs.model_count;
    for (size_t c = 0; c < in->runs->width; c++) {
        double *values = in->runs->x + c * in->runs->count;
        double *mean = &values[rows[0]];
        for (size_t i = 1; i < count; i++) {
            const double step = values[rows[i]] - *mean;
            *mean += step / (double)(i + 1);
            if (c >= first_output) {
                in->outputs[c - first_output].squares += step * (values[rows[i]] - *mean);
            }
        }
    }
    in->freedom += count - 1;
}

/* Gives the row that stands for all. A collapse outweighs a result, and that a run without one. */
static size_t merge(merger *in, size_t *rows, size_t count) {
    const size_t first = rows[0];
    size_t collapsed = in->runs->count;
    size_t results = 0;
    for (size_t i = 0; i < count; i++) {
        collapsed = in->runs->collapsed[rows[i]] ? MIN(collapsed, rows[i]) : collapsed;
        if (has_numbers(in, rows[i])) {
            rows[results++] = rows[i];
        }
    }
    if (collapsed < in->runs->count) {
        in->unsure_collapse = results > 0 ? MIN(in->unsure_collapse, rows[0]) : in->unsure_collapse;
        return collapsed;
    }
    if (compare_outputs(in, rows, results)) {
        take_mean(in, rows, results);
    }
    return results > 0 ? rows[0] : first;
}

static void warn_of_repeats(const merger *in, const bool *dropped) {
    const char *file = in->study->design.file;
    const int *lines = in->runs->lines;
    size_t count = 0;
    size_t first = 0;
    for (size_t k = in->runs->count; k-- > 0;) {
        count += dropped[k];
        first = dropped[k] ? k : first;
    }
    if (count > 0) {
        console_warn(
            "%s:%d: %zu row%s the inputs of another, from this one on. Each point is used "
            "once, with the mean of its results, as repeats would hide the surrogates' error.",
            file, lines[first], count, count == 1 ? " repeats" : "s repeat");
    }
    const disagreement *worst = &in->worst;
    if (worst->size > NOTABLE_DIFFERENCE) {
        console_warn(
            "%s:%d: %s is %.6g here, but %.6g on line %d, with the same inputs. Either the "
            "model is random, or it has changed, or the study lacks one of its inputs.",
            file, lines[worst->other], in->study->outputs[worst->output].name, worst->other_value,
            worst->value, lines[worst->row]);
    }
    if (in->unsure_collapse < in->runs->count) {
        console_warn("%s:%d: this run has a result, but another with the same inputs collapsed. "
                     "The point counts as collapsed.",
                     file, lines[in->unsure_collapse]);
    }
}

static char *describe_scatter(const merger *in) {
    for (size_t j = 0; in->freedom > 0 && j < in->output_count; j++) {
        const double scatter = sqrt(in->outputs[j].squares / (double)in->freedom);
        if (scatter > GRAVE_SCATTER * in->outputs[j].deviation) {
            return g_strdup_printf("%s scatters by %.2g among runs with the same inputs, which a "
                                   "surrogate of those inputs cannot show",
                                   in->study->outputs[j].name, scatter);
        }
    }
    return NULL;
}

static int compare_rows(const void *a, const void *b) {
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

char *merge_repeated_runs(const study_spec *study, point_table *runs, const double *u,
                          bool *dropped) {
    const size_t dimension = study->inputs.model_dimension;
    const size_t count = runs->count;
    const size_t output_count = runs->width - study->inputs.model_count;
    g_autofree output_scatter *outputs = g_new0(output_scatter, output_count);
    merger in = {study, runs, output_count, outputs, .unsure_collapse = count};
    for (size_t j = 0; j < output_count; j++) {
        outputs[j].deviation = deviation_of(outputs_of(&in, j), count);
    }
    const double distance = repeat_distance(dimension, count);
    g_autofree sorted_run *sorted = sort_runs(dimension, count, u);
    g_autofree bool *is_merged = g_new0(bool, count);
    g_autofree size_t *rows = g_new(size_t, count);
    for (size_t i = 0; i < count; i++) {
        size_t size = 0;
        for (size_t j = i;
             !is_merged[i] && j < count && sorted[j].projection - sorted[i].projection <= distance;
             j++) {
            if (!is_merged[j] &&
                are_close(dimension, count, u, sorted[i].row, sorted[j].row, distance)) {
                rows[size++] = sorted[j].row;
                is_merged[j] = j > i;
            }
        }
        if (size > 1) {
            qsort(rows, size, sizeof *rows, compare_rows);
            for (size_t k = 0; k < size; k++) {
                dropped[rows[k]] = true;
            }
            dropped[merge(&in, rows, size)] = false;
        }
    }
    warn_of_repeats(&in, dropped);
    return describe_scatter(&in);
}
