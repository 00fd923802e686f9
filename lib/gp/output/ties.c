#include "gp/output/ties.h"

#include <float.h>
#include <gsl/gsl_sort_double.h>
#include <string.h>

enum {
    MOST_DIGITS = 5,
    MOST_STEPS_IN_GAP = 64, /* in the smallest gap between two values */
    FEWEST_RUNS = 3,
    MOST_GRADES = 10
};

static const double SAME_VALUE = 16 * DBL_EPSILON;
/* In steps: how far a value may lie from the grid, as a third does that is printed in decimals. */
static const double OFF_GRID = 1e-5;
/* Steps, as shares of the range: one too fine to look for, and one that is fitted as an interval.
 */
static const double FINEST_STEP = 1e-4;
static const double COARSE_STEP = 0.003;

static bool are_same(double a, double b) {
    return fabs(a - b) <= SAME_VALUE * fabs(a);
}

/* The widest step on whose multiples all the values lie, or 0. */
static double find_step(size_t count, const double *values) {
    const double range = values[count - 1] - values[0];
    double gap = range;
    for (size_t k = 1; k < count; k++) {
        gap = fmin(gap, values[k] - values[k - 1]);
    }
    for (int parts = 1; parts <= MOST_STEPS_IN_GAP && gap / parts >= FINEST_STEP * range; parts++) {
        const double step = range / round(range / gap * parts);
        size_t k = 1;
        while (k < count && fabs(remainder(values[k] - values[0], step)) < OFF_GRID * step) {
            k++;
        }
        if (k == count) {
            return step;
        }
    }
    return 0;
}

/* The fewest significant digits that hold all the values, or 0. */
static unsigned find_digits(size_t count, const double *values) {
    tr_steps steps = {.digits = 1};
    for (size_t k = 0; k < count && steps.digits <= MOST_DIGITS;) {
        if (are_same(values[k], tr_steps_round(&steps, values[k]))) {
            k++;
        } else {
            steps.digits++;
        }
    }
    return steps.digits <= MOST_DIGITS ? steps.digits : 0;
}

static double step_at(const tr_steps *steps, double value) {
    return tr_steps_edge(steps, value, true) - tr_steps_edge(steps, value, false);
}

/* Where both a grid and a number of digits fit, the coarser would hardly do so by chance. */
static void find_rounding(size_t count, const double *values, tr_ties *ties) {
    const double step = find_step(count, values);
    const tr_steps by_digits = {.digits = find_digits(count, values)};
    const double middle = values[count / 2] != 0 ? values[count / 2] : values[count / 2 + 1];
    if (by_digits.digits > 0 && step_at(&by_digits, middle) > (1 + OFF_GRID) * step) {
        ties->steps.digits = by_digits.digits;
    } else if (step > 0) {
        ties->steps.origin = values[0];
        ties->steps.step = step;
    }
    /* The quartiles, since a few runs far out may make the range anything. */
    const double range = 2 * (values[count - 1 - count / 4] - values[count / 4]);
    ties->coarse = step_at(&ties->steps, middle) > COARSE_STEP * range;
}

/* One run that differs from all the others may be a flag's, or the first off a clamp. It is taken
 * for the latter where only that leaves a threshold within reach. */
static bool is_flag(const tr_responses *responses, double low, double high, bool both_tied) {
    return responses->count >= FEWEST_RUNS && (both_tied || !(responses->lowest_threshold < low ||
                                                              responses->highest_threshold > high));
}

tr_ties tr_ties_find(const tr_responses *responses, double *sorted) {
    const size_t count = responses->count;
    memcpy(sorted, responses->y, count * sizeof *sorted);
    gsl_sort(sorted, 1, count);
    const double low = sorted[0];
    const double high = sorted[count - 1];
    tr_ties ties = {.steps = TR_NO_STEPS, .constant = are_same(low, high)};
    if (ties.constant) {
        return ties;
    }
    const bool low_tied = are_same(low, sorted[1]);
    const bool high_tied = are_same(high, sorted[count - 2]);
    size_t distinct = 1;
    for (size_t k = 1; k < count; k++) {
        if (!are_same(sorted[distinct - 1], sorted[k])) {
            sorted[distinct++] = sorted[k];
        }
    }
    if (distinct == 2 && is_flag(responses, low, high, low_tied && high_tied)) {
        return (tr_ties){
            .steps = {.origin = low, .step = high - low, .lowest = low, .highest = high},
            .two_valued = true,
            .coarse = true};
    }
    if (distinct > 2) {
        find_rounding(distinct, sorted, &ties);
    }
    /* Among a few grades, one that was taken for a clamp would keep the runs from the next. */
    const bool graded = ties.coarse && distinct <= MOST_GRADES;
    const bool goes_lower = graded && responses->lowest_threshold < low;
    const bool goes_higher = graded && responses->highest_threshold > high;
    ties.steps.lowest = low_tied && !goes_lower ? low : -(double)INFINITY;
    ties.steps.highest = high_tied && !goes_higher ? high : (double)INFINITY;
    return ties;
}

void tr_ties_bound(const tr_ties *ties, double y, double *low, double *high) {
    *low = ties->coarse ? tr_steps_edge(&ties->steps, y, false) : y;
    *high = ties->coarse ? tr_steps_edge(&ties->steps, y, true) : y;
    if (are_same(y, ties->steps.lowest)) {
        *low = -INFINITY;
    } else if (are_same(y, ties->steps.highest)) {
        *high = INFINITY;
    }
}
