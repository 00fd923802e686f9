/* What is known of one event, and the estimate that follows from it.
 *
 * All the work is done on the event's rare side: its failures, or its survivals if it fails more
 * often than not. The surrogate's error at a point is split into a part that all points share,
 * which moves the probability, and a part of its own, which averages out: the one-factor model of
 * Vasicek (2002), "The distribution of loan portfolio value". */
#ifndef TR_ADAPTIVE_EVENT_STATE_H
#define TR_ADAPTIVE_EVENT_STATE_H

#include "adaptive/weighted_sample.h"

/* Sums over clouds of their estimates of the rare side's probability. */
typedef struct {
    size_t clouds;
    double middle, middle_squares;
    double low, high;
    double predicted; /* by the surrogate's mean alone */
} tr_evidence;

/* Points whose side of the threshold is in doubt. */
typedef struct {
    size_t count;
    double *u;        /* dimension x count */
    double *shares;   /* count: of the doubt, adding up to 1 */
    double *loadings; /* outputs x count: see tr_emulator_loadings */
} tr_candidate_points;

typedef struct {
    tr_event event;
    bool survival;    /* the rare side is the one that does not fail */
    double sign;      /* 1 if the rare side is above the threshold, or -1 */
    double threshold; /* on the scale of the forecasts */
    double reach;     /* from the median to the threshold */
    bool flat;        /* every run gave the same */
    bool torn;        /* some runs lie far beyond all the others */
    bool approached;  /* a run came near the threshold */
    bool crossed;     /* a run lies on the rare side */
    bool to_pursue;   /* none came near, and another is to be sent there */
    size_t pursuits;  /* runs sent there so far */
    double sharing;   /* the correlation of a point's error with the shared part */
    tr_evidence evidence;
    tr_candidate_points candidates;
} tr_event_state;

enum {
    TR_WATCH_PILOT = 128 /* points from which the median is taken */
};

/* Finds the event's rare side, and forgets the evidence and the candidates. pilot: dimension x
 * TR_WATCH_PILOT, standard normal. */
tr_status tr_event_state_orient(tr_event_state *state, const tr_emulator *emulator,
                                const double *pilot, tr_emulator_scratch *scratch);

/* How far point k is into the rare side, and its standard deviation towards the threshold. */
static inline double tr_event_state_excess(const tr_event_state *state, const tr_forecast *forecast,
                                           size_t k, double *deviation) {
    const double difference = forecast->centres[k] - state->threshold;
    *deviation = difference < 0 ? forecast->rises[k] : forecast->falls[k];
    return state->sign * difference;
}

/* Adds a cloud to the evidence. */
void tr_event_state_weigh(tr_event_state *state, const tr_weighted_sample *cloud);

/* The reliability index of the rare side, capped where clouds stop resolving it. */
double tr_event_state_index(const tr_event_state *state);
/* Half the width of the interval that the surrogate's error gives the index, and the standard error
 * that sampling gives it: both as fractions of the index, or of 1 if that is more. */
double tr_event_state_doubt(const tr_event_state *state);
double tr_event_state_noise(const tr_event_state *state);

/* Without its counts of runs. `tests`: predictions that were checked against later runs. */
tr_estimate tr_event_state_estimate(const tr_event_state *state, size_t usable_runs, size_t tests);

/* Whether both ends of the interval are within a fraction of |beta|, or of `least_index` if more.
 */
bool tr_estimate_is_within(const tr_estimate *estimate, double fraction, double least_index);

#endif
