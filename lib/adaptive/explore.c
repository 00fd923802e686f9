/* Exploration asks nothing of the surrogate, which cannot doubt what it has never seen a sign of.
 * It fills a ball by the maximin rule of Johnson, Moore and Ylvisaker (1990), "Minimax and maximin
 * distance designs", one point at a time. */
#include "adaptive/proposal.h"

#include <cblas.h>
#include <math.h>

enum {
    TRIALS = 256,
    PICKS_PER_DRAW = 16
};

/* A region this much farther out than the known ones adds little to the probability. */
static const double BEYOND = 0.7;
/* The index that is explored for when there is no event, and the most: that of 1e-9. */
static const double LEAST_INDEX = 2;
static const double MOST_INDEX = 6;

/* A failure point lies at the index along one direction, and anywhere along the others. */
static double exploring_radius(const tr_survey *survey) {
    double index = LEAST_INDEX;
    for (size_t e = 0; e < survey->count; e++) {
        index = fmax(index, tr_event_state_index(&survey->states[e]));
    }
    return hypot(fmin(index, MOST_INDEX) + BEYOND,
                 sqrt((double)survey->emulator->runs->inputs - 1));
}

/* trials: dimension x TRIALS, uniform in the ball of the model's inputs. */
static void draw_trials(const tr_runs *runs, double radius, tr_stream stream, double *trials) {
    double fractions[TRIALS];
    tr_random_normal(stream, runs->dimension, 0, TRIALS, trials);
    tr_random_uniform(stream, 1, 0, TRIALS, fractions);
    for (size_t k = 0; k < TRIALS; k++) {
        const double length = radius * pow(fractions[k], 1 / (double)runs->inputs);
        cblas_dscal((int)runs->inputs, length / cblas_dnrm2((int)runs->inputs, trials + k, TRIALS),
                    trials + k, TRIALS);
    }
}

static void keep_away(size_t inputs, const tr_batch *batch, size_t point, const double *trials,
                      double *gaps) {
    for (size_t k = 0; k < TRIALS; k++) {
        double square = 0;
        for (size_t i = 0; i < inputs; i++) {
            const double difference = trials[i * TRIALS + k] - batch->u[i * batch->size + point];
            square += difference * difference;
        }
        gaps[k] = fmin(gaps[k], square);
    }
}

tr_status tr_propose_explorers(tr_survey *survey, tr_stream stream, tr_batch *batch) {
    const tr_runs *runs = survey->emulator->runs;
    const tr_status status = tr_scratch_reserve(&survey->work, runs->dimension * TRIALS);
    while (status == TR_OK && batch->filled < batch->needed) {
        double *trials = survey->work.values;
        double gaps[TRIALS];
        draw_trials(runs, exploring_radius(survey), tr_stream_branch(stream, batch->filled),
                    trials);
        for (size_t k = 0; k < TRIALS; k++) {
            gaps[k] = tr_runs_squared_gap(runs, trials + k, TRIALS);
        }
        for (size_t point = 0; point < batch->filled; point++) {
            keep_away(runs->inputs, batch, point, trials, gaps);
        }
        for (size_t pick = 0; pick < PICKS_PER_DRAW && batch->filled < batch->needed; pick++) {
            const size_t farthest = cblas_idamax(TRIALS, gaps, 1);
            tr_copy_point(runs->dimension, trials + farthest, TRIALS, batch->u + batch->filled,
                          batch->size);
            keep_away(runs->inputs, batch, batch->filled++, trials, gaps);
        }
    }
    return status;
}
