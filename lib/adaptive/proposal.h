/* Where to run the model next. */
#ifndef TR_ADAPTIVE_PROPOSAL_H
#define TR_ADAPTIVE_PROPOSAL_H

#include "adaptive/survey.h"

/* A batch that is being filled. */
typedef struct {
    size_t size, filled;
    size_t needed; /* the budget ends after so many of its points */
    double *u;     /* dimension x size */
} tr_batch;

/* Adds up to `wanted` of the survey's candidates: those whose runs would remove the most doubt. */
tr_status tr_propose_refinements(tr_survey *survey, size_t wanted, tr_batch *batch);

/* Fills the batch with points far from all the runs, wherever a failure region that has not been
 * found would still matter. */
tr_status tr_propose_explorers(tr_survey *survey, tr_stream stream, tr_batch *batch);

#endif
