#include "study/design/unfit_rows.h"

#include "base/console.h"
#include "base/fault.h"

#include <math.h>

enum {
    MOST_SUMMARY_ROWS = 8,
    FEWEST_SUMMED_ROWS = 5,
    MOST_ON_BOUNDS_PERCENT = 25 /* more are a coarse grid, whose inside misses the tails */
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
