#include "adaptive/no_results.h"

#include "core/scratch.h"

#include <math.h>

enum {
    /* So many runs in a row without a result mark a region. Where chance is known to strike, it
     * takes more. */
    RUNS_OF_A_REGION = 3,
    FURTHER_RUNS_WITH_CHANCE = 2,
    /* Once so many retries gave a result, a lone run without one is taken for chance. Else the last
     * run of a budget, which can't be retried, would often cost the status. */
    RETRIES_THAT_SHOW_CHANCE = 2,
    /* Then older runs are not retried, since a large sample may hold hundreds. */
    RECENT_RUNS = 40
};

static const double RETRY_STEP = 0.03;
/* Runs this near to each other are at the same place. It spans the longest row of retries. */
static const double SAME_PLACE = 0.16;

/* What lies at the same place as a run without a result. */
typedef struct {
    bool result_beyond;
    bool retried;
    size_t without_result; /* with the run itself */
} neighbours;

static neighbours look_around(const tr_runs *runs, size_t run) {
    neighbours found = {0};
    const double *point = tr_runs_point(runs, run);
    for (size_t other = 0; other < runs->count; other++) {
        const double *neighbour = tr_runs_point(runs, other);
        if (fabs(neighbour[0] - point[0]) > SAME_PLACE ||
            tr_squared_distance(runs->inputs, point, 1, neighbour) > SAME_PLACE * SAME_PLACE) {
            continue;
        }
        if (runs->each[other].outcome == TR_RUN_NO_RESULT) {
            found.without_result++;
            found.retried |= other > run;
        } else {
            /* At the edge of a region, the runs with a result are on the inner side. */
            found.result_beyond |= tr_runs_radius(runs, other) >= tr_runs_radius(runs, run);
        }
    }
    return found;
}

void tr_no_results_classify(tr_runs *runs, tr_retries *retries) {
    size_t retried_well = 0;
    size_t longest_row = 0;
    for (size_t run = 0; run < runs->count; run++) {
        if (runs->each[run].outcome == TR_RUN_NO_RESULT) {
            const neighbours found = look_around(runs, run);
            runs->each[run].by_chance = found.result_beyond;
            retried_well += found.result_beyond && !found.retried;
            longest_row = tr_larger(longest_row, found.result_beyond ? 0 : found.without_result);
        }
    }
    const bool chance = retried_well >= RETRIES_THAT_SHOW_CHANCE;
    const size_t row = RUNS_OF_A_REGION + (retried_well > 0 ? FURTHER_RUNS_WITH_CHANCE : 0);
    const bool region = longest_row >= row;
    retries->count = 0;
    for (size_t run = runs->count; run-- > 0;) {
        if (runs->each[run].outcome != TR_RUN_NO_RESULT || runs->each[run].by_chance) {
            continue;
        }
        const neighbours found = look_around(runs, run);
        runs->each[run].by_chance = chance && !region && found.without_result < RUNS_OF_A_REGION;
        const bool due = chance ? run + RECENT_RUNS >= runs->count : !region && retries->count == 0;
        if (due && !found.retried && found.without_result < row &&
            retries->count < TR_MOST_RETRIES) {
            retries->runs[retries->count++] = run;
        }
    }
}

void tr_no_results_retry(const tr_runs *runs, size_t run, double *u) {
    const double radius = tr_runs_radius(runs, run);
    for (size_t i = 0; i < runs->inputs; i++) {
        const double value = tr_runs_point(runs, run)[i];
        u[i] = value + RETRY_STEP * (radius > 0 ? value / radius : 1 / sqrt((double)runs->inputs));
    }
}
