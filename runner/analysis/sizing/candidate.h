/* A design that is moved towards the optimum of the learner's surrogate. */
#ifndef RUNNER_ANALYSIS_SIZING_CANDIDATE_H
#define RUNNER_ANALYSIS_SIZING_CANDIDATE_H

#include "analysis/sizing/shared_space.h"
#include "analysis/sizing/tail_sample.h"

/* What the candidates share. */
typedef struct {
    const study_spec *study;
    const shared_space *space;
    tr_learner *learner;
    const GArray *spread; /* positions from which to start */
    tr_stream stream;
    GError **error;
    size_t target_count;  /* the events that have a target */
    tail_sample *samples; /* for each target */
    /* For each target, by how much a tail sample's reserve is too hopeful: it knows nothing of the
     * surrogate's error or the model's noise, and has a sampling error of its own. */
    double *offsets;
} design_problem;

typedef struct {
    const design_problem *problem;
    /* The surrogate is taken to be wrong by so many deviations, in the design's favour. */
    double optimism;
    double position[MAX_VARIED_PARAMETERS];
    /* The rest is as of the last move. */
    bool feasible;
    double objective;
    double *reserves; /* for each target, less its offset; borrowed */
} design_candidate;

/* These two leave the learner without cases. */

/* Draws the problem's tail samples at the candidate's position, and sets its reserves there. */
bool candidate_draw(design_candidate *candidate, size_t level_size);
/* Moves to the best design by those samples: in all the range, or else nearby. */
bool candidate_move(design_candidate *candidate, bool anywhere, double tolerance);

#endif
