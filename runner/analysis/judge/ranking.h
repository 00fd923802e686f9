/* The judge's order of each event's estimates, from the most trusted. */
#ifndef RUNNER_ANALYSIS_JUDGE_RANKING_H
#define RUNNER_ANALYSIS_JUDGE_RANKING_H

#include "analysis/results/results.h"

/* The kinds of estimate, from the most trusted. */
typedef enum {
    STANDING_WHOLE_ERROR, /* converged, with an interval that leaves no surrogate's error out */
    STANDING_SORM,        /* on the model */
    STANDING_FORM,        /* on the model */
    STANDING_ADAPTIVE,    /* not converged */
    STANDING_SAFER,       /* of an LRA and a PCE that fit about as well, the higher probability */
    STANDING_SURROGATE,   /* its interval leaves the surrogate's error out */
    STANDING_ROUGH,       /* on the model, but only a bound or a magnitude */
    STANDING_REFUTED,     /* contradicted by the model's runs */
    STANDING_NONE         /* no figure at all */
} standing;

typedef struct {
    const reliability_row *row;
    standing standing;
    /* For a surrogate: the error that it was judged by, and where that was measured. */
    double error;
    enum {
        ERROR_OF_DESIGN,
        ERROR_OF_VALIDATION,
        ERROR_OF_TAIL
    } error_kind;
    bool superseded;
} ranked_estimate;

typedef struct ranking {
    const study_results *results;
    GArray **of_event; /* for each event, its ranked_estimate entries from the most trusted */
} ranking;

ranking *ranking_new(const study_results *results);
void ranking_free(ranking *ranks);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ranking, ranking_free)

/* The standing that a row has by its method and status, whatever speaks against it. */
standing ranking_claimed_standing(const reliability_row *row);

/* Each is NULL where there is none. */

/* The most trusted estimate from one source. */
const reliability_row *ranking_best_from(const ranking *ranks, size_t event, result_source source);
/* The most trusted estimate on the original model, if its status is ok. */
const reliability_row *ranking_reference(const ranking *ranks, size_t event);

#endif
