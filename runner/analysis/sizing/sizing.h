/* The step of a study that answers for many designs: a sweep, or the search for an optimum. */
#ifndef RUNNER_ANALYSIS_SIZING_SIZING_H
#define RUNNER_ANALYSIS_SIZING_SIZING_H

#include "analysis/context.h"
#include "analysis/sizing/shared_space.h"
#include "study/sizing_design.h"

/* One event at one point of a sweep. */
typedef struct {
    const study_spec *study; /* at the point */
    reliability_row row;     /* without failed points */
    target_verdict verdict;
} sweep_row;

/* The best design after so many runs. */
typedef struct {
    uint64_t runs;
    double objective;
    bool feasible;
} optimum_step;

typedef struct sizing_results {
    GArray *sweep; /* sweep_row, point by point */

    /* Of an optimum, whose design is the results' study. */
    GArray *steps; /* optimum_step */
    double objective;
    bool feasible; /* otherwise the design is the one that comes nearest to its targets */
    /* The best objective that the surrogate's error leaves possible; NaN if no design may do. */
    double hoped_objective;
    bool is_covered; /* runs were made in all parts of the range that might do better */

    /* What the learner and its surrogates borrow. */
    GPtrArray *designs; /* of sizing_designs */
    shared_space *space;
    design_case *cases;
    study_spec *optimum;
} sizing_results;

/* The designs that span a sweep or an optimisation, as study_spec. A sweep's are the study's own
 * and then its points. NULL if the study is not valid at one of them. */
GPtrArray *sizing_designs(const study_spec *study, GError **error);

/* Takes the place of the adaptive step, and sets results->sizing. After an optimisation, the study
 * of the analysis and of its results is the one at the optimum. */
bool sizing_run(analysis_context *analysis);

/* Once the results are judged: a sweep's points share the study's surrogate, so runs that speak
 * against it there speak against it at every point. */
void sizing_share_evidence(study_results *results);

/* The worst of the answers' verdicts. It is missed only if no other design can do either. */
target_verdict optimum_verdict(const study_results *results);

/* FAULT_UNCONVERGED if a point of a sweep did not converge or is contradicted, or the optimum is
 * undecided. `folder` is for the message. */
bool sizing_is_conclusive(const study_results *results, const char *folder, GError **error);

#endif
