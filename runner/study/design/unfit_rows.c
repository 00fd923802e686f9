#include "study/design/unfit_rows.h"

#include "base/console.h"
#include "base/fault.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_SUMMARY_ROWS = 8,
    FEWEST_SUMMED_ROWS = 5,
    MOST_ON_BOUNDS_PERCENT = 10
};

typedef struct {
    double sum, low, high;
    size_t count;
} column_tally;

static column_tally tally_column(const double *values, size_t count) {
    column_tally tally = {.low = INFINITY, .high = -INFINITY};
    for (size_t k = 0; k < count; k++) {
        if (!isnan(values[k])) {
            tally = (column_tally){tally.sum + values[k], fmin(tally.low, values[k]),
                                   fmax(tally.high, values[k]), tally.count + 1};
        }
    }
    return tally;
}

typedef enum {
    SUM,
    MEAN,
    LEAST,
    GREATEST,
    STATISTIC_COUNT
} statistic;

/* In every column that varies, to the digits that a spreadsheet shows. A run at the centre of a
 * design is at the inputs' mean too, but has the output's only where it adds nothing to the others.
 */
static bool holds_statistic(const point_table *runs, const column_tally *above, size_t row,
                            statistic kind) {
    static const double tolerance = 1e-4;
    bool holds = true;
    for (size_t c = 0; holds && c < runs->width; c++) {
        const column_tally *tally = &above[c];
        const double statistics[STATISTIC_COUNT] = {tally->sum, tally->sum / (double)tally->count,
                                                    tally->low, tally->high};
        const double range = tally->high - tally->low;
        holds = !(range > 0) || fabs(runs->x[c * runs->count + row] - statistics[kind]) <=
                                    tolerance * (kind == SUM ? fabs(tally->sum) : range);
    }
    return holds;
}

/* How many of the rows from `end` on are statistics of those before. */
static size_t mark_statistics(const point_table *runs, size_t end, bool *dropped) {
    g_autofree column_tally *above = g_new(column_tally, runs->width);
    for (size_t c = 0; c < runs->width; c++) {
        above[c] = tally_column(runs->x + c * runs->count, end);
    }
    const bool varies = above[runs->width - 1].low < above[runs->width - 1].high;
    size_t count = 0;
    for (size_t row = end; varies && row < runs->count && (row == end || count > 0); row++) {
        for (statistic kind = SUM; kind < STATISTIC_COUNT && !dropped[row]; kind++) {
            dropped[row] = holds_statistic(runs, above, row, kind);
        }
        count += dropped[row];
    }
    return count;
}

void find_summary_rows(const study_spec *study, const point_table *runs, bool *dropped) {
    size_t end = MAX(runs->count, FEWEST_SUMMED_ROWS + MOST_SUMMARY_ROWS) - MOST_SUMMARY_ROWS;
    for (; end < runs->count; end++) {
        const size_t count = mark_statistics(runs, end, dropped);
        if (count > 0) {
            console_warn(
                "%s:%d: %zu row%s left out, from this one on: the sum, mean or extremes of "
                "the rows above are a summary, not a run.",
                study->design.file, runs->lines[end], count, count == 1 ? " is" : "s are");
            return;
        }
    }
}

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

static bool has_result(const point_table *runs, size_t first_output, size_t row) {
    size_t c = first_output;
    while (c < runs->width && !isnan(runs->x[c * runs->count + row])) {
        c++;
    }
    return c == runs->width || runs->collapsed[row];
}

typedef struct {
    size_t row, other, column;
    double share; /* of the output's range */
} disagreement;

static void compare_outputs(const point_table *runs, size_t first_output, const double *ranges,
                            size_t row, size_t other, disagreement *worst) {
    for (size_t c = first_output; c < runs->width; c++) {
        const double *values = runs->x + c * runs->count;
        const double share = fabs(values[row] - values[other]) / ranges[c];
        *worst = share > worst->share ? (disagreement){row, other, c, share} : *worst;
    }
}

static void warn_of_repeats(const study_spec *study, const point_table *runs, const bool *dropped,
                            disagreement worst) {
    static const double notable_share = 0.005;
    size_t count = 0;
    size_t first = 0;
    for (size_t k = runs->count; k-- > 0;) {
        count += dropped[k];
        first = dropped[k] ? k : first;
    }
    if (count > 0) {
        console_warn("%s:%d: %zu row%s the inputs of another, from this one on. Each point is used "
                     "once, as repeats would hide the surrogates' error.",
                     study->design.file, runs->lines[first], count,
                     count == 1 ? " repeats" : "s repeat");
    }
    if (worst.share > notable_share) {
        const double *values = runs->x + worst.column * runs->count;
        console_warn(
            "%s:%d: %s is %.6g here, but %.6g on line %d, with the same inputs. Either the "
            "model is random, or it has changed, or the study lacks one of its inputs.",
            study->design.file, runs->lines[worst.other],
            study->outputs[worst.column - study->inputs.model_count].name, values[worst.other],
            values[worst.row], runs->lines[worst.row]);
    }
}

/* One of them stays as it is: their mean would hide a random model's scatter. */
void find_repeated_runs(const study_spec *study, const point_table *runs, const double *u,
                        bool *dropped) {
    const size_t dimension = study->inputs.model_dimension;
    const size_t first_output = study->inputs.model_count;
    const size_t count = runs->count;
    const double distance = repeat_distance(dimension, count);
    g_autofree sorted_run *sorted = sort_runs(dimension, count, u);
    g_autofree double *ranges = g_new0(double, runs->width);
    for (size_t c = first_output; c < runs->width; c++) {
        const column_tally tally = tally_column(runs->x + c * count, count);
        ranges[c] = tally.high - tally.low;
    }
    disagreement worst = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; !dropped[sorted[i].row] && j < count &&
                               sorted[j].projection - sorted[i].projection <= distance;
             j++) {
            const size_t row = MIN(sorted[i].row, sorted[j].row);
            const size_t other = MAX(sorted[i].row, sorted[j].row);
            if (!dropped[sorted[j].row] && are_close(dimension, count, u, row, other, distance)) {
                const bool is_retry =
                    !has_result(runs, first_output, row) && has_result(runs, first_output, other);
                dropped[is_retry ? row : other] = true;
                compare_outputs(runs, first_output, ranges, row, other, &worst);
            }
        }
    }
    warn_of_repeats(study, runs, dropped, worst);
}

/* The value beyond which there is no more room on one side, or an infinity. */
static double bound_of(const study_input *input, double side) {
    const double near = input_at(input, 6.5 * side);
    const double spread = input_at(input, 1) - input_at(input, -1);
    return fabs(input_at(input, 7.5 * side) - near) < 1e-3 * spread ? near
                                                                    : side * (double)INFINITY;
}

bool find_runs_on_bounds(const study_spec *study, const point_table *runs, bool *dropped,
                         GError **error) {
    const input_space *inputs = &study->inputs;
    g_autofree char *first = NULL;
    size_t count = 0;
    for (size_t axis = 0; axis < inputs->model_dimension; axis++) {
        const study_input *input = inputs->on_axis[axis];
        if (input->field || input->is_discrete || inputs->bases[axis] == TR_LEGENDRE) {
            continue;
        }
        const double low = bound_of(input, -1);
        const double high = bound_of(input, 1);
        for (size_t k = 0; k < runs->count; k++) {
            const double x = runs->x[input->first_row * runs->count + k];
            if (!dropped[k] && (x <= low || x >= high)) {
                dropped[k] = true;
                count++;
                first = first
                            ? first
                            : g_strdup_printf("%s:%d: %s is %.6g, the very end of its distribution",
                                              study->design.file, runs->lines[k], input->name, x);
            }
        }
    }
    if (100 * count > MOST_ON_BOUNDS_PERCENT * runs->count) {
        return FAULT(error, FAULT_INPUT,
                     "%s. Polynomials can be fitted to such a run only for a uniform input that is "
                     "not correlated, and %zu of the %zu runs are like it; use runs inside the "
                     "bounds, as from `tailrank sample`",
                     first, count, runs->count);
    }
    if (count > 0) {
        console_warn("%s, which would spoil the polynomials. Such runs are left out: %zu in all.",
                     first, count);
    }
    return true;
}
