/* Plain Monte Carlo, for any number of events in one pass. */
#ifndef TAILRANK_MONTE_CARLO_H
#define TAILRANK_MONTE_CARLO_H

#include <tailrank/estimate.h>
#include <tailrank/model.h>
#include <tailrank/random.h>

/* Evaluates the model at the stream's first `samples` normal points. estimates: event_count. */
TR_API tr_status tr_monte_carlo(const tr_model *model, size_t event_count, const tr_event *events,
                                tr_stream stream, uint64_t samples, tr_progress progress,
                                tr_estimate *estimates);

/* The counts behind one estimate, for a caller that does its own sampling. Start from {0}. */
typedef struct {
    uint64_t samples, failures, failed_runs;
} tr_tally;

/* y: a block of the model's outputs at `count` points. */
TR_API void tr_tally_add(tr_tally *tally, const tr_event *event, size_t count, const double *y);
/* pf is the share of failures among the runs that finished, and beta is NaN where pf is 0 or 1. The
 * interval is Clopper and Pearson's. Under 10 failures are few. It is unconverged if no run has a
 * result, or if over 10 runs have none, and over four for each failure. */
TR_API tr_estimate tr_tally_estimate(const tr_tally *tally);

#endif
