/* Guesses at which runs belong to which of two pieces. Fitting pieces costs several trainings, so
 * only those guesses are made that ties, an outlier or two planes speak for. */
#ifndef TR_GP_OUTPUT_LABELLING_H
#define TR_GP_OUTPUT_LABELLING_H

#include "gp/output/surface.h"

enum {
    /* Each of two clamps, an outlier, and a gap and two planes, each as branches or regimes; and
     * two directions. */
    TR_MOST_LABELLINGS = 8
};

typedef struct {
    tr_gp_joining joining;
    double *labels; /* 0 or 1 for each run */
} tr_labelling;

typedef struct {
    size_t count;
    tr_labelling each[TR_MOST_LABELLINGS];
    double *storage; /* the owner frees it, even after a failure */
} tr_labellings;

/* Branches take their own runs as exact, which rules out clamps and very coarse rounding. */
bool tr_labellings_may_branch(const tr_surface *single);

/* The runs are the surface's own. */
tr_status tr_labellings_suggest(const tr_atlas *atlas, const tr_gp_runs *runs,
                                const tr_surface *single, tr_labellings *suggested);

/* After that, for a branch that fits its runs badly: two modes lie in two directions from the
 * centre, and that shows long before either has the runs for a plane. */
tr_status tr_labellings_add_by_direction(const tr_gp_runs *runs, const tr_surface *branch,
                                         tr_gp_joining joining, tr_labellings *suggested);

#endif
