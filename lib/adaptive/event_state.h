/* What is known of one event.
 *
 * All the work is done on the event's rare side: its failures, or its survivals if it fails more
 * often than not. The surrogate's error at a point is split into a part that all points share,
 * which moves the probability, and a part of its own, which averages out: the one-factor model of
 * Vasicek (2002), "The distribution of loan portfolio value". */
#ifndef TR_ADAPTIVE_EVENT_STATE_H
#define TR_ADAPTIVE_EVENT_STATE_H

#include "adaptive/weighted_sample.h"

/* Sums over independent samples of their estimates of the rare side's probability. */
typedef struct {
    size_t samples;
    double middle, middle_squares;
    double low, high;
    double predicted; /* by the surrogates' means alone */
    double collapse;  /* the part of `middle` where the structure collapses */
    double unknown;   /* the part of high - low that is due to runs without a result */
} tr_evidence;

/* Points whose side of the threshold is uncertain, in the learner's space. */
typedef struct {
    size_t count;
    double *u;         /* inputs x count */
    double *shares;    /* count: of the uncertainty, adding up to 1 */
    double *loadings;  /* sources x count: see tr_emulator_correlate */
    double *likeliest; /* the one nearest to the origin, in the case's space */
} tr_candidate_points;

typedef struct {
    size_t case_index;
    tr_event event;
    tr_quantity quantity;
    double *storage; /* of the slopes, the likeliest point and the range */
    double *range; /* 2 x inputs: the least and the greatest that the case's map plausibly gives */

    tr_process_traits traits;
    bool survival;    /* the rare side is the one that does not fail */
    double sign;      /* 1 if the rare side is above the threshold, or -1 */
    double threshold; /* on the scale of the forecasts */
    double reach;     /* from the median to the threshold */
    double spread;    /* between the first and last deciles */

    bool has_jump;     /* some runs lie far beyond all the others */
    bool approached;   /* a run came near the threshold */
    size_t crossings;  /* the runs that lie on the rare side */
    bool contradicted; /* a run lies on the side where the surrogate is sure that it does not */
    bool lone_failure, erratic; /* see tr_lone_failures_assess */
    double unexplored;          /* see tr_probes_assess */
    size_t idle_inputs;

    double doubt;   /* the shared error at the upper end of the interval, in deviations */
    double sharing; /* the correlation of a point's error with the shared part */
    tr_evidence evidence;
    /* From the coarse estimate. New points depend on these, and not on any closer sampling. */
    double coarse_index, coarse_halfwidth;
    bool coarse_exact;
    tr_candidate_points candidates;
} tr_event_state;

/* Finds the event's rare side, from a small sample. */
tr_status tr_event_state_orient(tr_event_state *state, tr_stream stream, tr_scratch *pilot,
                                tr_emulator_scratch *scratch);

/* Whether the event's case could give a point of the learner's space. */
bool tr_event_state_reaches(const tr_event_state *state, const double *model_u);

/* Whether the model has shown a kink, a jump, a clamp, or a region where it gives up. */
bool tr_event_state_has_edges(const tr_event_state *state);

/* Roughly the standard deviation that the event's case gives an input of the learner's space. */
double tr_event_state_deviation(const tr_event_state *state, size_t input);

/* How far a point is into the rare side, and its standard deviation towards the threshold. */
static inline double tr_event_state_excess(const tr_event_state *state, const tr_forecast *forecast,
                                           double *deviation) {
    const double difference = forecast->centre - state->threshold;
    *deviation = difference < 0 ? forecast->rise : forecast->fall;
    return state->sign * difference;
}

static inline bool tr_event_state_is_rare(const tr_event_state *state, double excess) {
    return state->survival ? excess > 0 : excess >= 0;
}

/* The probability that an excess with this standard deviation is above 0. */
double tr_chance_of_excess(double excess, double deviation);

static inline double tr_chance_of_region(const tr_forecast *forecast, tr_region region) {
    return tr_chance_of_excess(forecast->regions[region].excess,
                               forecast->regions[region].deviation);
}

/* Adds one estimate to the evidence. parts: a sample for each part, empty for an absent region. */
void tr_event_state_weigh(tr_event_state *state, const tr_weighted_sample *parts);

/* The reliability index of the rare side, capped where samples stop resolving it. */
double tr_event_state_index(const tr_event_state *state);
/* Half the width of the interval that the surrogate's error gives the index, and the standard error
 * that sampling gives it: both as fractions of the index, or of 1 if that is more. */
double tr_event_state_halfwidth(const tr_event_state *state);
double tr_event_state_sampling_error(const tr_event_state *state);
/* Whether the surrogate leaves next to no doubt of the index. */
bool tr_event_state_is_exact(const tr_event_state *state);
/* The coefficient of variation of the mean over the samples. */
double tr_evidence_cov(const tr_evidence *evidence);

#endif
