/* A fixed set of weighted points by which any design can be held against one target.
 *
 * A target is met where the quantile of the margin at the target's probability is above zero, as in
 * Moustapha et al. (2016), "Quantile-based optimization under uncertainties using adaptive Kriging
 * surrogate models". Unlike a probability, that quantile changes steadily even where no point
 * fails, and on fixed points it has no noise for an optimiser to trip over. All designs have the
 * same standard space, so points that a subset simulation drew for one serve the others too. */
#ifndef RUNNER_ANALYSIS_SIZING_TAIL_SAMPLE_H
#define RUNNER_ANALYSIS_SIZING_TAIL_SAMPLE_H

#include <tailrank/model.h>
#include <tailrank/random.h>

enum {
    TAIL_DECIDING_POINTS = 16
};

typedef struct {
    size_t count;
    double *u;       /* the margin's inputs x count */
    double *weights; /* they add up to 1 */
    double target_beta;
    double scale; /* the fall of the margin for each unit of beta, where it was drawn */
} tail_sample;

/* margin: one output, at or below 0 where the event fails. Clear the sample even if this fails. */
tr_status tail_sample_draw(const tr_model *margin, double target_beta, size_t level_size,
                           tr_stream stream, tail_sample *sample);
void tail_sample_clear(tail_sample *sample);

/* Roughly how far beta lies above its target, given the margins at the sample's points. `deciding`
 * gets the numbers of TAIL_DECIDING_POINTS points whose margins are near the quantile. */
double tail_sample_reserve(const tail_sample *sample, const double *margins, size_t *deciding);

#endif
