/* A search from a run in some region towards the centre, which needs only the side on which each
 * run fell. It keeps no state: its moves lie between the run and the centre in every input. */
#ifndef TR_ADAPTIVE_EXPLORING_INWARD_SEARCH_H
#define TR_ADAPTIVE_EXPLORING_INWARD_SEARCH_H

#include "adaptive/batch.h"
#include "adaptive/event_state.h"

/* The boundary is expected at this share of the distance of the best point. */
#define TR_INWARD_EDGE 0.9

typedef enum {
    TR_SIDE_INSIDE,
    TR_SIDE_OUTSIDE,
    TR_SIDE_PENDING,
    TR_SIDE_UNTOLD /* the run was lost by chance */
} tr_side;

/* Where an event's case lies in the learner's space. */
typedef struct {
    size_t inputs;
    double *centre, *scales;
} tr_inward_space;

/* storage: 2 x inputs. */
tr_status tr_inward_space_place(const tr_event_state *state, double *storage,
                                tr_inward_space *space);

double tr_inward_radius(const tr_inward_space *space, const double *point);
bool tr_inward_is_between(const tr_inward_space *space, const double *start, const double *point);

typedef struct {
    size_t run;
    const tr_side *sides; /* of the batch's known points */
    bool draws_in;        /* the run may lie deep in the region */
    /* What each of its inputs does to the known failure mode, and the sum at which that mode could
     * pass for the region. */
    const double *effects;
    double most_effect;
} tr_inward_start;

/* The run inside the region that the search has brought nearest to the centre. */
const double *tr_inward_best(const tr_inward_space *space, const tr_runs *runs,
                             const tr_inward_start *start);

/* Writes the next move to `next` (inputs), if there is one. */
tr_status tr_inward_move(const tr_inward_space *space, const tr_batch *batch,
                         const tr_inward_start *start, double *next, bool *found);

/* After the search from `run` has ended at `best`: writes the next of a few points, in opposite
 * pairs, on the plane where the boundary is expected. They show how it is tilted. False if there
 * is none, or if a move is still running. */
bool tr_inward_scatter(const tr_inward_space *space, const tr_batch *batch, size_t run,
                       const double *best, double *next);

#endif
