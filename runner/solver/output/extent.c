#include "solver/output/extent.h"

#include <math.h>

/* A solver that chooses its steps may end a step past the last time, and takes more in some runs.
 * Matches, as of increments, vary more than the rows of a table. */
static const double LATE_SHARE = 0.05;
static const double FEW_ROWS = 0.75;
static const double FEW_MATCHES = 0.34;
enum {
    REGULAR_RUNS = 5 /* with as many values each, which shows that the steps are fixed */
};

static void add_run(extent_range *range, const selection *found) {
    if (range->runs++ == 0) {
        range->fewest = found->count;
        range->earliest_end = range->latest_end = found->end;
    }
    range->runs_with_most =
        found->count > range->most ? 1 : range->runs_with_most + (found->count == range->most);
    range->fewest = MIN(range->fewest, found->count);
    range->most = MAX(range->most, found->count);
    range->earliest_end = fmin(range->earliest_end, found->end);
    range->latest_end = fmax(range->latest_end, found->end);
    range->longest_span = fmax(range->longest_span, found->end - found->start);
    range->lacks_positions = range->lacks_positions || (found->count > 1 && isnan(found->end));
}

/* NULL if the runs agree well enough. */
static char *describe_difference(const extent_range *range, const study_output *output) {
    const double lag = range->latest_end - range->earliest_end;
    const bool has_odd_run = range->fewest < range->most && range->runs_with_most >= REGULAR_RUNS &&
                             range->runs_with_most + 1 == range->runs;
    if (output->along) {
        return lag > (has_odd_run ? 0 : LATE_SHARE * range->longest_span)
                   ? g_strdup_printf("`along` ends at %.6g in one run and at %.6g in another",
                                     range->earliest_end, range->latest_end)
                   : NULL;
    }
    const bool ends_alike = !range->lacks_positions && range->longest_span > 0 && lag == 0;
    const double least = (output->match ? FEW_MATCHES : FEW_ROWS) * (double)range->most;
    return !ends_alike && (has_odd_run || (double)range->fewest < least)
               ? g_strdup_printf("it has %zu value%s in one run and %zu in another", range->fewest,
                                 range->fewest == 1 ? "" : "s", range->most)
               : NULL;
}

void extent_compare(extent_range *range, selection *found) {
    if (found->output->take == TAKE_FIRST) {
        return;
    }
    add_run(range, found);
    g_autofree char *difference = describe_difference(range, found->output);
    if (difference) {
        selection_doubt(
            found, DOUBT_EXTENT,
            g_strdup_printf("%s. If the solver stopped early, the shorter run's result "
                            "is wrong; `collapse` can recognise such a run by a message",
                            difference));
    }
}
